"""The erased tier: the paper's algorithms as plain loops, with indices and proofs erased."""
