"""Matching in text that is not all there yet: which matches can no longer change?"""
