"""Heapsort, as a metamorphism and as a jigsaw."""

# Pickles made by the first release look these names up in this module.
from metatyped.catalog._sorting.jigsaws import Infinity, infinite_sorting_jigsaw, sorting_jigsaw

__all__ = ["Infinity", "infinite_sorting_jigsaw", "sorting_jigsaw"]
