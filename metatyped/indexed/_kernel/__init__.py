"""The trusted kernel: each axiom is the signature of a function here that calls `postulate`.

Its private members are shared with the runtime and the entry points, and with no one else.
What is marked `@for_lemmas` may be used in a lemma that is erased: see `_totality/`.
"""
