"""Two mistakes with `|` that typing.md lists, and their cures."""

from typing import assert_type

from metatyped import Processor
from metatyped import catalog as c

inferred = c.decode()
inferred |= c.mask(["secret"])  # rejected: assignment

declared: Processor[int, str] = c.decode()
declared |= c.mask(["secret"])
declared |= c.lines()

shouted = c.lines() | c.each(lambda line: line.upper())

upper: Processor[str, str] = c.each(lambda line: line.upper())
assert_type(c.lines() | upper, Processor[str, str])
assert_type(c.lines() | c.each(str.upper), Processor[str, str])
