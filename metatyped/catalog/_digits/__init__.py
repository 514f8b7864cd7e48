"""Converters of digits and bits."""
