"""Each law, stated once as a value that computes both of its sides. Tests and proofs share them.

`law.py` says what a law is, and `outcome.py` what one of its sides can be. `streaming.py` and
`jigsaw.py` state the paper's laws, `transducer.py` that of a transducer, `purity.py` what they all
assume, and `invariant.py` what a proof needs besides. `judge.py` tries one case of a law, and
`report.py` puts a failure into words. `finding.py` has the result of a check that found no failure.
"""
