"""Each law, stated once as a value that gives both of its sides. Testing and proving read these.

`law.py` says what a law is, and `outcome.py` what one of its sides can be.
 `streaming.py` and `jigsaw.py` state the paper's, `purity.py` what they
take for granted, and `invariant.py` what a proof needs besides. `judge.py` tries one case of a law,
and `report.py` puts a failure into words.
"""
