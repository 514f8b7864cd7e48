"""Testing whole runs: one input, cut in many ways, must always give one result.

`trials.py` has the one class that runs a converter under many cuttings (`cuttings.py`), shrinks a
failure and reports it (`contrast.py`). It is given a `Runner` (`runner.py`), which knows how to get
the result of a run (`results.py`) and which laws that must obey. Three modules each choose a runner
and some trials:

- `check_cuts.py` is the public function for converters from other libraries. It runs them through
  `adapter.py`, and has one more trial in `stalls.py`.
- `processors.py` is for `check_processor`, and adds that no input may cause a crash.
- `transducers.py` is for `check_transducer`, and compares states as well as outputs.

They share the handling of arguments (`inputs.py`) and of `expected=` (`oracle.py`).

`grown.py` makes further inputs from the examples, by random mutation (`growth.py`) and by small
edits (`edits.py`), and `sizes.py` rules out the dangerous ones. Some edits put in a trigger
(`triggers.py`): a common token, a literal from the converter's own code (`literals.py`), or a
string that one of its patterns matches (`samples.py`). `limits.py` tries the large numbers in that
code as limits, on very long tokens (`stretches.py`).

Everything is seeded. Budgets count work, so a verdict does not depend on the speed of the machine.
The one exception is `limits.py`, which says why.
"""
