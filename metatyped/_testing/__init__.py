"""Testing a converter, in one of two ways.

`states/` tests the laws on the states of a specification. `runs/` compares whole runs under many
cuttings, which also works for a converter that hides its states.
"""
