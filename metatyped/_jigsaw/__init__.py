"""The jigsaw algorithms as plain loops, with indices and proofs erased."""
