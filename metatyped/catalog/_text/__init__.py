"""Converters of text and bytes."""
