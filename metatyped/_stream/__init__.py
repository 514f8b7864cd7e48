"""The streaming algorithm as plain loops, with indices and proofs erased."""
