"""Specifications as data: what evidence is about, and how it is looked into and copied."""
