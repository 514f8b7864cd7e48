"""Proving a law for all states, by running the user's own code on symbolic values.

Theory of operation
-------------------

A law is a function that computes both its sides (`_core/laws/`). The search calls it on many real
states. The prover calls the same function on one *symbolic* state. Arithmetic on a symbolic value
only writes down a term. When the code tests one, z3 is asked which answers are possible. The code
goes on with one of them, and is later called again from the start, to take the other. If the sides
are equal on every path, the law holds. If they differ on some path, z3 gives values that lead down
it, and the real code is run on those before anything is reported.

That is sound only if the code does with a symbolic value just what it would do with a real one. So
a static check first rejects whatever could tell the two apart, or keep hidden state. Python makes
`len`, `in`, `chr` and a few others insist on real values, so the code is run as an *instrumented*
copy, which calls the prover at those places.

This package is trusted: a fault here could be a false proof. So whatever it cannot follow ends in
`InconclusiveError`, and whatever it approximates allows more behaviour than Python has, never less.

The files
---------

- The proof: `proof` (which laws), `domain` and `items` (for which cases), `decision` (one law),
  `replay` (a counterexample), `confinement` (items at run time), `deadline`.
- The solver: `paths`, `terms`, `quantifiers`, `solver`.
- Symbolic values: `symbolic`, `numbers`, `sequences`, `containers`, and their `methods`,
  `unknown_functions`, `builtin_functions` and `messages`.
- States: `shapes` (their inferred types), `values` (one of a shape), `records` (comparing two).
- The static check: `subset`, `allowed` (values), `opcodes` (instructions), `functions`.
- Instrumented copies: `instrumenting`, `edits`, `substitutes`, `bytecode`.
- Errors: `unsupported`, `libraries`.
"""
