"""Converters of text and bytes. Each is a transducer; `split.py` is a short one to start with."""
