"""Random processors that use `through`, and what each means on a whole input.

A program is a list of steps. `law_of` runs it on a real reader. `Model` runs it on a string, and
knows nothing of chunks or of the library's stages.
"""

import re
import warnings
from functools import cache
from typing import NamedTuple

from metatyped import LimitError, MisuseError, TruncatedError, check_processor
from metatyped.catalog import blocks, each, split, until

CAUGHT = ValueError, LimitError


class Read(NamedTuple):
    name: str
    arguments: tuple = ()
    catches: bool = False


class Through(NamedTuple):
    inner: object
    """A program, or the name of a converter in `LEAVES`."""
    size: int | None = None
    until: str | None = None
    leave_after: int | None = None
    catches: bool = False


class Starved(BaseException):
    """The model needs more input, of an input that has not ended."""


async def _first_item(items):
    async for item in items:
        yield item
        return


def _pairs(text, ended):
    yield from re.findall("..?" if ended else "..", text)
    return _at_the_end(text, ended)


def _short_pieces(text, ended):
    *pieces, last = text.split("b")
    for piece in [*pieces, last]:
        if len(piece) > 1:
            raise LimitError
        if pieces or (ended and piece):
            yield piece
        pieces = pieces[1:]
    return _at_the_end(text, ended)


def _up_to_c(text, ended):
    before, found, _ = text.partition("c")
    yield from before
    return len(before) + 1 if found else _at_the_end(text, ended)


def _upper_up_to_c(text, ended):
    return (yield from _up_to_c(text.upper().replace("C", "c"), ended))


def _first_pair(text, ended):
    if len(text) < 2 and not ended:
        raise Starved
    if not text:
        return 0
    yield text[:2]
    return None  # the later stage has finished first


def _at_the_end(text, ended):
    if not ended:
        raise Starved
    return len(text)


LEAVES = {
    "pairs": (blocks(str, 2), _pairs),
    "short pieces": (split("b", limit=1), _short_pieces),
    "up to c": (until("c"), _up_to_c),
    "upper, up to c": (until("c") | each(str.upper), _upper_up_to_c),
    "first pair": (blocks(str, 2) | check_processor(_first_item, examples=[["ab"]]), _first_pair),
}


def random_program(random, depth=2):
    def step():
        catches = random.random() < 0.7
        if depth == 0 or random.random() < 0.4:
            name, *arguments = random.choice(
                [
                    ("take", 0),
                    ("take", 1),
                    ("take", 2),
                    ("until", "c"),
                    ("skip", "ab"),
                    ("at_end",),
                    ("match", "(?<=[ab]).|^"),
                ]
            )
            return Read(name, tuple(arguments), catches)
        inner = random.choice([*LEAVES, *[random_program(random, depth - 1)] * 4])
        stretch = random.choice(
            [{}, {"size": random.randrange(6)}, {"until": random.choice(["c", "ab", "aab", "aba"])}]
        )
        leave_after = random.choice([None, None, None, 1, 2])
        return Through(inner, **stretch, leave_after=leave_after, catches=catches)

    return tuple(step() for _ in range(random.randint(1, 4)))


@cache
def law_of(program):
    if program in LEAVES:
        return LEAVES[program][0]
    inner_laws = [law_of(step.inner) if isinstance(step, Through) else None for step in program]

    async def run(r):
        for step, inner in zip(program, inner_laws, strict=True):
            try:
                if isinstance(step, Read):
                    yield await getattr(r, step.name)(*step.arguments)
                    continue
                count = 0
                async for output in r.through(inner, size=step.size, until=step.until):
                    yield output
                    count += 1
                    if count == step.leave_after:
                        break
            except CAUGHT as error:
                if not step.catches:
                    raise
                yield type(error).__name__

    with warnings.catch_warnings(action="ignore"):  # the example may well be refused
        return check_processor(run, examples=["a"])


class Model:
    """A reader on a whole text. If the input has not `ended`, more may come after the text."""

    def __init__(self, text, ended=True):
        self.text, self.ended, self.at = text, ended, 0
        self.owes = None  # after a `through`: "unknown", "truncated" or nothing

    def run(self, program):
        """Yields the outputs, and returns how many items were used, or `None` if unknown."""
        if program in LEAVES:
            return (yield from LEAVES[program][1](self.text, self.ended))
        for step in program:
            try:
                self._settle_up()
                if isinstance(step, Read):
                    yield getattr(self, step.name)(*step.arguments)
                else:
                    yield from self._through(step)
            except CAUGHT as error:
                if not step.catches:
                    raise
                yield type(error).__name__
        if self.owes == "unknown":
            return None
        self._settle_up()
        return self.at

    def _wait(self):
        if not self.ended:
            raise Starved

    def _settle_up(self):
        if self.owes == "unknown":
            raise MisuseError
        if self.owes == "truncated":
            self._wait()
            self.owes = None
            raise TruncatedError("")

    def _through(self, step):
        rest = self.text[self.at :]
        if step.size is None and step.until is None:
            self.owes = "unknown"
            used = yield from self._left_early(Model(rest, self.ended), step)
            if isinstance(used, int):
                self.at, self.owes = self.at + used, None
            return
        if step.size is not None:
            inside, is_whole = rest[: step.size], len(rest) >= step.size
            self.at += len(inside)
        else:
            inside, found, _ = rest.partition(step.until)
            self.at += len(inside + found)
            if not (is_whole := bool(found)):
                ends = range(len(rest) + 1)
                inside = rest[: next(n for n in ends if step.until.startswith(rest[n:]))]
        self.owes = None if is_whole else "truncated"
        try:
            if (yield from self._left_early(Model(inside, is_whole), step)) == "left":
                return
        except Starved:
            pass
        self._settle_up()

    @staticmethod
    def _left_early(inner, step):
        outputs, count = inner.run(step.inner), 0
        while count != step.leave_after:
            try:
                output = next(outputs)
            except StopIteration as stop:
                return stop.value
            yield output
            count += 1
        return "left"

    def take(self, n):
        if self.at + n > len(self.text):
            self._wait()
            raise TruncatedError("")
        self.at += n
        return self.text[self.at - n : self.at]

    def until(self, delimiter):
        if delimiter not in self.text[self.at :]:
            self._wait()
            raise TruncatedError("")
        return self.take(self.text.index(delimiter, self.at) - self.at + 1)[:-1]

    def skip(self, prefix):
        if self.text.startswith(prefix, self.at):
            self.at += len(prefix)
            return True
        if prefix.startswith(self.text[self.at :]):
            self._wait()
        return False

    def at_end(self):
        if self.at == len(self.text):
            self._wait()
        return self.at == len(self.text)

    def match(self, pattern):
        if self.text[: self.at].endswith(("a", "b")):
            self.at_end()
        found = re.compile(pattern).match(self.text, self.at)
        return None if found is None else self.take(len(found[0]))
