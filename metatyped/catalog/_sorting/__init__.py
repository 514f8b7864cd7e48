"""Heapsort, by its definition and by pieces."""

# Pickles of the first release name these here.
from metatyped.catalog._sorting.jigsaws import Infinity, infinite_sorting_jigsaw, sorting_jigsaw

__all__ = ["Infinity", "infinite_sorting_jigsaw", "sorting_jigsaw"]
