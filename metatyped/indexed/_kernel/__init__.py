"""The trusted kernel: each axiom is the signature of a function here that calls `postulate`.

Only the runtime and the entry points may use its private members. A function or class marked
`@for_lemmas` is a *rule*: an erased lemma may use it (see `_totality/`).
"""
