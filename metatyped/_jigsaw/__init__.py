"""The jigsaw algorithms as plain loops, with indices and proofs erased.

A piece takes an item from above and an edge from its right. It gives an edge to its left, and an
item below. So a board has a column for each item and a row for each output, and pieces can be
placed in any order in which each comes after those two neighbours. `placement.py` has three such
orders, each of which fills one rectangle. A board may have no last row, so `bands.py` fills it in
horizontal bands of a few rows, and `tiles.py` splits those into rectangles for an executor.
`shortening.py` turns a jigsaw whose columns shorten into an ordinary one.
"""
