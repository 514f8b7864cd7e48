"""Compression and decompression, by the real libraries.

`decompress.py` runs the phases (`phase.py`) of one format (`formats.py`). gzip and deflate have
phases of their own (`gzip_phases.py`), since `zlib`'s state can be copied and so no output is lost
before an error. The other formats share one adapter (`frames.py`) over `libraries.py`.
`windows.py` and `signatures.py` read the first bytes of a frame, for its memory and its format.
"""
