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

Each group imports only from the groups above it, and there is no circle of imports.

- Errors and time: `libraries` (whose code is it), `unsupported`, `deadline`.
- The solver: `terms`, `quantifiers`, `solver`, `paths`.
- Symbolic values: `identity` (what may be rebuilt), `symbolic`, `numbers`, `sequences`,
  `searching`, `containers` (tuples, lists and text).
- States: `records` (comparing two), `shapes` (their inferred types), `values` (one of a shape).
- Operations: `tables`, `unknown_functions`, `binary`, `formatting`, `operators`, `methods`,
  `builtin_functions`.
- The static check: `opcodes` (instructions), `functions`, `allowed` (values), `type_tests`,
  `bound_methods`, `subset`.
- Instrumented copies: `bytecode`, `edits`, `substitutes`, `instrumenting`.
- One law: `items` and `domain` (for which cases), `decision`, `replay` (a counterexample), `lemmas`
  (laws that may fail).
- The proof: `buffers` and `chunking` (the append lemma and block members), `confinement` (items at
  run time), `proof` (which laws).

Where a new operation goes
--------------------------

- An operator of a symbolic value is a method of its class, in `numbers` or `containers`.
- A method such as `text.find` is a row of the table in `methods`. If a law seldom depends on its
  value, it is only a name in `unknown_functions`.
- A built-in function is listed in `allowed`. If it insists on real values, it also gets a
  replacement in `builtin_functions`.
- Syntax in which Python does not ask the symbolic operand, such as `"abc"[n]`, is a function in
  `operators`, and `edits` says which instruction calls it.

Each needs a test that compares it with Python, in `tests/prover/test_operations.py`.
"""
