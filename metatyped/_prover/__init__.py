"""Proving a law for all states, by running the user's own code on symbolic values.

This package is trusted: a fault here could be a false proof. `subset` refuses code that could tell
a symbol from a number, `numbers` gives symbols the arithmetic of Python, `queues` and `twins` do
the same for tuples of any length, and `paths` follows every branch. All that they cannot follow
exactly ends in `InconclusiveError`.
"""
