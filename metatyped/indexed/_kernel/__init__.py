"""The trusted kernel: the functions whose signatures are the axioms of the indexed tier.

An axiom that gives an equation calls `postulate`. Other functions give a list, a colist or a value
a type-level name, which mypy cannot check either: `CoalgList.after` and `LeftAlg.fold` are two.

Only `_runtime/` and the `run_*` functions may use the kernel's private members. A function or class
marked `@for_lemmas` is a *rule*: a lemma that `erased` skips may use it (see `_totality/`).
"""
