"""New inputs grown from examples, which a strict parser accepts far more often than random ones.

Growth knows no format. It sees an example as *tokens*: words, numbers, and repeats of other items.
"""

from collections.abc import Iterator, Sequence
from itertools import groupby
from random import Random

from metatyped._support.show import show
from metatyped._support.variables import A

LENGTHS = (70, 300, 1_100)
"""Token lengths just past the window sizes and limits that people choose: 64, 256, 1,024."""
CAPS = (4, 8, 10, 16, 32, 64, 100, 128, 255, 256)
"""Lengths at which, or next to which, a limit may be off by one."""
LETTERS, DIGITS = "a", "0"
"""The two token classes that have more than one member."""
_LONGEST_PARENT = 400  # items: of a longer example, only the start is grown
_SHARE_OF_RESIZINGS = 0.25  # of all mutations
# `random.choice` picks from these tuples, so a value that is listed twice is twice as likely.
_CHANGES_PER_MUTATION = (1, 1, 2, 3)
_SPAN_LENGTHS = (1, 1, 2, 3, 5, 8)
_EXTRA_COPIES = (1, 1, 2, 5)


def token_class(item: object) -> str:
    """`LETTERS`, `DIGITS`, or a class of the item's own. Neighbours of one class make a token."""
    letter = chr(item) if type(item) is int and 0 <= item < 128 else item
    if not isinstance(letter, str) or len(letter) != 1:
        return f"item {show(item)}"
    if letter.isalpha():
        return LETTERS
    return DIGITS if letter.isdigit() else letter


def tokens_of(example: Sequence[A]) -> list[list[A]]:
    """Split the example into tokens. Nothing is dropped.

    >>> ["".join(token) for token in tokens_of("id: 42--x")]
    ['id', ':', ' ', '42', '--', 'x']
    """
    return [list(token) for _, token in groupby(example, token_class)]


def resized(token: list[A], length: int) -> list[A]:
    """The token truncated to this length, or padded with copies of its last item."""
    return (token + token[-1:] * length)[:length]


def _with_resized(tokens: list[list[A]], index: int, length: int) -> list[A]:
    changed = [*tokens[:index], resized(tokens[index], length), *tokens[index + 1 :]]
    return [item for token in changed for item in token]


def lengthened(examples: Sequence[Sequence[A]], length: int, random: Random) -> Iterator[list[A]]:
    """Each example with one token grown to this length.

    A token is skipped if it and the two before it have already been seen together.
    """
    places: dict[str, tuple[list[list[A]], int]] = {}
    for example in examples:
        tokens = tokens_of(example[:_LONGEST_PARENT])
        for index in range(len(tokens)):
            context = show(tokens[max(0, index - 2) : index + 1])
            places.setdefault(context, (tokens, index))
    for tokens, index in random.sample(list(places.values()), len(places)):
        yield _with_resized(tokens, index, length)


def mutated(examples: Sequence[Sequence[A]], longest: int, random: Random) -> Iterator[list[A]]:
    """Without end: examples with parts dropped, repeated, spliced in, or resized to a cap."""
    parents = [list(example[:_LONGEST_PARENT]) for example in examples]
    in_tokens = [tokens_of(parent) for parent in parents if parent]
    if not in_tokens:
        return
    while True:
        items = random.choice(parents)
        if random.random() < _SHARE_OF_RESIZINGS:
            tokens = random.choice(in_tokens)
            length = random.choice(CAPS) + random.randint(-1, 1)
            items = _with_resized(tokens, random.randrange(len(tokens)), min(length, longest))
        else:
            for _ in range(random.choice(_CHANGES_PER_MUTATION)):
                items = _mutation(items, parents, random)
        yield items


def _span(items: list[A], random: Random) -> slice:
    """A random slice, most often a short one."""
    start = random.randrange(len(items) + 1)
    size = random.choice([*_SPAN_LENGTHS, random.randrange(len(items) + 1)])
    return slice(start, start + size)


def _mutation(items: list[A], parents: list[list[A]], random: Random) -> list[A]:
    """`items` with one random change, which may splice in all or part of one of `parents`."""
    span = _span(items, random)
    before, inside, after = items[: span.start], items[span], items[span.stop :]
    other = random.choice(parents)
    part = other[_span(other, random)]
    dropped = before + after
    repeated = before + inside + inside * random.choice(_EXTRA_COPIES) + after
    inserted = before + part + inside + after
    overwritten = before + part + items[span.start + len(part) :]
    nested = before + other + inside + after
    return random.choice([dropped, repeated, inserted, overwritten, nested, items + other])
