"""What goes between other stages: pieces to items and back, and plain functions."""
