"""Converters of text and bytes.

To add one, write a `Scanner` (see `_specs/scanner.py`) in a module of its own here. Then write a
function that passes it to `modelled`, under `@once` if its arguments can be hashed, and export that
from `catalog/__init__.py`. Give it a model whose arguments are so small that a short example meets
every branch and limit, and `gives_pieces=True` if its outputs are strings. `split.py` is a short
one to copy.
"""
