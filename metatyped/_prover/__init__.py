"""Proving a law for all states, by running the user's own code on symbolic values.

Theory of operation
-------------------

A law is a function that computes both its sides (`_laws/`). The search calls it on many real
states. The prover calls the same function on one *symbolic* state, which has the shape of `initial`
(`shapes.py`), with a `Symbol` for each number (`numbers.py`) and a `Queue` for each tuple that
changes its length (`queues.py`). Arithmetic on a symbol only writes down a term. When the code
tests one, z3 is asked which answers are possible (`solver.py`). The code goes on with one of them,
and is later called again from the start, to take the other (`paths.py`). If the sides are equal on
every path, the law holds. If they differ on some path, z3 gives values that lead down it
(`decision.py`), and the real code is tried on those before anything is reported. `obligations.py`
says which laws make up a proof, and `deadline.py` bounds its time.

That is sound only if the code does with a symbol just what it would do with a number. So first
`subset.py` surveys all that the members can reach, and refuses whatever could tell the two apart or
keep hidden state: any instruction that `opcodes.py` does not list, and any value that `allowed.py`
does not. Python makes `len(queue)` and `(*queue, x)` give real values, so code that gets a queue is
run as an *instrumented* copy (`instrumenting.py`, `bytecode.py`), which calls `queues.py` at those
places. This package is trusted: a fault here could be a false proof. So all that it cannot follow
exactly ends in `InconclusiveError` (`refusal.py`).
"""
