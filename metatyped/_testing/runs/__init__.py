"""Testing whole runs: one input, cut in many ways, must always give one result.

A processor, or a converter from another library, hides its states. All that can be seen is the
result of a whole run (`results.py`). So `runs.py` compares the results of one input under many
cuttings (`cuttings.py`), and `contrast.py` reports two that differ. `oracle.py` compares a run with
the user's `expected=`.

`grown.py` makes further inputs from the examples, by random mutation (`growth.py`) and by small
edits (`edits.py`). Some edits put in a trigger (`triggers.py`): a common token, a literal from the
converter's own code (`literals.py`), or a string that one of its patterns matches (`samples.py`).

`check_cuts.py` is the public function for converters from other libraries. It runs them through
`adapter.py`, in the trials of `trials.py` and `stalls.py`. The smart constructors use this package
too. Everything is seeded, and budgets count work, never seconds, so a verdict does not depend on
the speed of the machine.
"""
