"""The jigsaw placements."""

from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import islice
from random import Random

from measure import Row, best, exhaust, peak

from metatyped import jigsaw
from metatyped.catalog import fraction_jigsaw


def square(side, **options):
    digits = Random(0).choices(range(1, 10), k=side)
    exhaust(islice(jigsaw(fraction_jigsaw(10, 7), digits, **options), side))


def rows():
    wavefront = partial(square, placement="wavefront")
    wavefront(10)
    times = best(partial(square, 2000), partial(wavefront, 2000))
    yield Row("rows / wavefront, 2,000 by 2,000", *times, at_least=10)

    sizes = peak(partial(wavefront, 8000)), peak(partial(wavefront, 2000))
    yield Row("wavefront memory, four times the side", *sizes, at_most=5, unit="MB")

    with ProcessPoolExecutor(1) as one, ProcessPoolExecutor(2) as two:
        works = [partial(square, 5000, executor=pool) for pool in (None, one, two)]
        alone, single, double = best(*works, rounds=3)
    yield Row("one process / two, 5,000 by 5,000", single, double, at_least=1.5)
    yield Row("no executor / two processes", alone, double)
