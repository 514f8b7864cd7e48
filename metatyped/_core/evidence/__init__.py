"""Evidence: values that show that a converter's laws have been checked.

`witness.py` has the static types, which are Protocols. `seal.py` has the one class that satisfies
them, and `label.py` the description that it prints. A smart constructor (`_constructors/`) seals a
checked record in a witness. A driver unseals the witness, and runs a fresh copy of the record.
"""
