"""Looking for a case that breaks a law. The prover looks at all cases; this looks at many.

How it works
------------

A *specification* shows its states, so its laws can be tried on them. `tester.py` is the way in. It
sees a converter or a puzzle as a `System`: an initial state, steps from state to state
(`steps.py`), and laws. There is one loop, `follow.py`. It takes an input, and gives the *column* of
states at each position: the one in which the run arrives, and those after each output. The
`Examiner` tries laws on those states, counts the cases, and ends the search at the first failure.
Three sources feed the loop, and differ in their inputs and in which states they pick:

- `walks.py` makes inputs of single items (`pool.py`), and takes outputs eagerly, lazily or by
  chance. Its shortest inputs share their beginnings, so it goes through them as a tree.
- `examples.py` takes the user's whole inputs, and others grown from them, on the
  schedule of the drivers. It also compares their results with the definition's (`play.py`).
- `grid.py` takes no output before the next item, and so meets every state that any cutting of an
  input can. That is the guarantee on examples.

`shrink.py` then makes the failure small, and `_laws/report.py` puts it into words.

A converter that hides its states is tested by whole runs instead: see `_cuts/`.

Every search is seeded, and its budgets count cases, never seconds. So a check gives one verdict on
every machine.
"""
