"""What makes the kernel run: names as hashes, laziness and audits. It states no equation.

How it works
------------

The types do the proving, and at run time they are gone. So that a mix-up which a checker lets
through is still an error, each name has a shadow, a `Term` (`terms.py`): a hash of the expression
that it stands for. An equation is a pair of terms, and a rule compares hashes wherever its type
asks for one name twice. That takes constant time, and touches no state. All the terms of a run
belong to one `World`, without which none of the kernel's objects can be made (`names.py`). In an
audit, terms also compute their values, and the world tries each law on those.

The figures recurse on their input, and Python's stack is short. So a colist or a row is a `Lazy`
(`lazy.py`), which says what it needs first, and is forced by a loop. A proof by induction puts its
hypothesis in `erased`, and `obligations.py` decides what becomes of that. One that `_totality/`
shows to be total is skipped. Any other is run, on a short stack, by `nesting.py`.
"""
