"""The paper's ideas, from a Protocol to a witness. Nothing here is fast.

`algebra.py` has the Protocols, and `definition.py` says what a metamorphism computes, with
`folds.py` and `colist.py`. `figure3.py` is the streaming algorithm. It agrees with the definition
if a law holds: `specs/` turns a user's object into a record of functions, `laws/` states each law
about such a record, and `evidence/` has the witness that a record has passed.
"""
