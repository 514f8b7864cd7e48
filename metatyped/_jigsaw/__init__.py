"""The jigsaw algorithms as plain loops, with indices and proofs erased.

A piece takes an item from above and an edge from its right. It gives an edge to its left, and an
item below. So a board has a column for each item and a row for each output, and any order of
placing will do in which a piece comes after those two neighbours. `placement.py` has three such
orders, each for one rectangle. A board may have no last row, so `bands.py` fills it a few rows at a
time, and `tiles.py` cuts those into tiles for an executor. `shortening.py` turns a jigsaw whose
columns shorten into an ordinary one.
"""
