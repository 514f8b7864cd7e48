"""The smart constructors: the functions that check a converter's laws, and make evidence.

Each takes three steps. It captures a private copy of the specification as a record (`capture.py`).
It has the record's laws tested or proved, which gives a `Finding` with a grade. Then it seals the
record and the finding in a witness (`_core/evidence/seal.py`).

`check.py` tests specifications and `prove.py` proves them. `check_jigsaws.py` and
`prove_jigsaws.py` do the same for jigsaws, and `transducer.py` and `processor.py` test the other
two forms. `tags.py` lets a type checker infer the user's class. `brackets.py` warns of a common
mistake in transducers. `assumption.py` makes evidence from the check of a smaller model, and only
the catalog uses it.
"""
