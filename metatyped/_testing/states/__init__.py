"""Property-based testing of the laws: a search for a state in which one of them fails.

How it works
------------

A specification exposes its states, so its laws can be tested on them. `tester.py` is the entry
point. It views a converter or a jigsaw as a transition system (`system.py`): an initial state,
steps from state to state (`steps.py`), and laws. There is one main loop, `follow.py`. It runs
through an input, and at each position yields the state on arrival and the state after each output.
The `Examiner` tests laws on those states, counts the cases, and ends the search at the first
failure. Three modules use the loop, and differ in their inputs and in which states they test:

- `walks.py` generates inputs from single items (`pool.py`), and takes outputs eagerly, lazily or at
  random. Its shortest inputs share prefixes, so it searches them breadth first, as a tree.
- `examples.py` runs the user's example inputs, and mutated and lengthened copies of them, taking
  outputs eagerly as `stream` does. It also compares the results with those of the definition, which
  consumes everything first (`play.py`).
- `grid.py` visits every combination of items consumed and outputs produced, and so every state that
  an input can reach, however it is split into chunks. That is the guarantee on examples.

`shrink.py` then minimizes the counterexample, and `_core/laws/report.py` formats it. `items.py` has
the type of the user's items, and `strategy.py` draws them from Hypothesis.

Every such search is seeded, and its budgets count cases, never seconds. So a check gives the same
verdict on every machine. `cross_check.py` is a separate, much shorter search, which follows every
proof and does have a time limit.

A converter that hides its states is tested by comparing whole runs instead: see `_testing/runs/`.
"""
