"""Witnesses, and the smart constructors that alone can make them."""
