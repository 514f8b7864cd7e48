"""Testing whole runs: one input, cut in many ways, must always give one result.

A processor, or a converter from another library, hides its states. All that can be seen is the
result of a whole run (`results.py`). So `runs.py` compares the results of one input under many
cuttings (`cuttings.py`), and `contrast.py` reports two that differ. `growth.py` and `edits.py` make
further inputs from the examples, and `oracle.py` compares a run with the user's `expected=`.

`check_cuts.py` is the public function for converters from other libraries. It runs them through
`adapter.py`, in the trials of `trials.py` and `stalls.py`. The smart constructors use this package
too. Everything is seeded, and budgets count work, never seconds, so a check gives the same verdict
on every machine.
"""
