"""JSON as it arrives."""
