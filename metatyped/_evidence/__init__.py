"""Evidence, and the smart constructors that alone can make it.

A smart constructor (`check.py`, `prove.py`) takes three steps. It captures a private copy of the
specification as a record (`capture.py`). It has the record's laws tested or proved. Then it seals
the record in a witness (`seal.py`), whose static type is one of the Protocols in `witness.py`. A
driver unseals the witness, and runs a fresh copy of the record.
"""
