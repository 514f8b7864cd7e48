"""Heapsort, by its definition and by pieces."""
