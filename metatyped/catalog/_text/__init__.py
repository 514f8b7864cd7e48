"""Converters of text and bytes.

To add one, write a `Scanner` (see `_specs/scanner.py`) in a module of its own here, and a function
that passes it to `modelled` with a small model and an example. Export that function from
`catalog/__init__.py`. `split.py` is a short one to copy.
"""
