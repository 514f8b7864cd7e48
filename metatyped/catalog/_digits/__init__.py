"""Converters of digits and bits.

`rational.py` is base conversion as the paper writes it: read that first. `conversion.py` is the
same on integers, and `constants.py` gives π and e. Both produce their digits by `interval.py`.
A state that is made for each digit is a plain tuple, unpacked by name where it is used, since a
named tuple takes several times as long to make.
"""
