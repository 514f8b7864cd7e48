"""New inputs grown from examples, which a strict parser accepts far more often than random ones."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from random import Random

from metatyped._support.show import show
from metatyped._support.variables import A

_CAPS = (4, 8, 10, 16, 32, 64, 100, 128, 255, 256)
_LONGEST_SEED = 400  # items: a longer example gives stretches of itself


def _class(item: object) -> object:
    """Letters run together, as do digits. Anything else runs only with itself."""
    letter = chr(item) if type(item) is int and 0 <= item < 128 else item
    if isinstance(letter, str) and len(letter) == 1:
        return "a" if letter.isalpha() else "0" if letter.isdigit() else letter
    return show(item)


def _runs(example: Sequence[A]) -> list[list[A]]:
    return [list(run) for _, run in groupby(example[:_LONGEST_SEED], _class)]


def _flat(runs: Sequence[Sequence[A]]) -> list[A]:
    return [item for run in runs for item in run]


def _stretch(runs: list[list[A]], index: int, length: int) -> list[A]:
    """One run, which goes on with its last item."""
    longer = (runs[index] + runs[index][-1:] * length)[:length]
    return _flat([*runs[:index], longer, *runs[index + 1 :]])


def stretched(examples: Sequence[Sequence[A]], length: int, random: Random) -> Iterator[list[A]]:
    """Each example with one run grown to this length. Runs in like company count as one."""
    places: dict[str, tuple[list[list[A]], int]] = {}
    for runs in map(_runs, examples):
        for index in range(len(runs)):
            places.setdefault(show(runs[max(0, index - 2) : index + 1]), (runs, index))
    for runs, index in random.sample(list(places.values()), len(places)):
        yield _stretch(runs, index, length)


def mutated(examples: Sequence[Sequence[A]], longest: int, random: Random) -> Iterator[list[A]]:
    """Without end: examples with parts dropped, repeated, spliced in, or stretched to a cap."""
    seeds = [list(example[:_LONGEST_SEED]) for example in examples]
    every_run = [runs for seed in seeds if (runs := _runs(seed))]

    def span(items: list[A]) -> tuple[int, int]:
        start = random.randrange(len(items) + 1)
        return start, start + random.choice([1, 1, 2, 3, 5, 8, random.randrange(len(items) + 1)])

    def change(items: list[A]) -> list[A]:
        (start, stop), other = span(items), random.choice(seeds)
        part = other[slice(*span(other))]
        return random.choice(
            [
                items[:start] + items[stop:],
                items[:stop] + items[start:stop] * random.choice([1, 1, 2, 5]) + items[stop:],
                items[:start] + part + items[start:],
                items[:start] + part + items[start + len(part) :],
                items[:start] + other + items[start:],
                items + other,
            ]
        )

    while every_run:
        items = random.choice(seeds)
        if random.random() < 0.25:
            runs, length = random.choice(every_run), random.choice(_CAPS) + random.randint(-1, 1)
            items = _stretch(runs, random.randrange(len(runs)), min(length, longest))
        else:
            for _ in range(random.choice([1, 1, 2, 3])):
                items = change(items)
        yield items
