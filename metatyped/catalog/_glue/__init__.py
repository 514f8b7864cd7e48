"""What goes between other stages: pieces to items and back, a plain function, and inflation."""
