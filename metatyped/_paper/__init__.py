"""The paper's vocabulary: algebras and coalgebras, folds, colists, and the two definitions.

Nothing here is checked or fast. Every algorithm in the library computes what `definition.py` does.
"""
