"""Heapsort, as a metamorphism and as a jigsaw."""

# Pickles of the first release name these here.
from metatyped.catalog._sorting.jigsaws import Infinity, infinite_sorting_jigsaw, sorting_jigsaw

__all__ = ["Infinity", "infinite_sorting_jigsaw", "sorting_jigsaw"]
