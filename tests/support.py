"""What several test files share."""

import asyncio
import subprocess
import sys
from itertools import chain, islice, pairwise, product
from pathlib import Path

from metatyped import Feeder, astream, astream_chunks, stream, stream_chunks

ROOT = Path(__file__).parent.parent


def python(*arguments, **options):
    """Run a new interpreter, and return its finished process."""
    options = {"capture_output": True, "encoding": "utf-8", "check": False, **options}
    return subprocess.run([sys.executable, *map(str, arguments)], **options)


def output_of(code, **options):
    done = python("-c", code, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


def take(count, iterable):
    return list(islice(iterable, count))


def cuttings(whole):
    """Every way to cut a sequence into chunks."""
    for cuts in product([False, True], repeat=max(0, len(whole) - 1)):
        edges = [0, *(at + 1 for at, cut in enumerate(cuts) if cut), len(whole)]
        yield [whole[start:stop] for start, stop in pairwise(edges)]


def cut(whole, size):
    return [whole[start : start + size] for start in range(0, len(whole), size)]


def some_cuttings(whole, random, count=5):
    """Whole, item by item, and by chance."""
    yield from ([whole], cut(whole, 1))
    for _ in range(count):
        cuts = sorted(random.choices(range(len(whole) + 1), k=random.randint(1, 9)))
        yield [whole[start:stop] for start, stop in pairwise([0, *cuts, len(whole)])]


def words(letters, longest):
    return ("".join(w) for n in range(longest + 1) for w in product(letters, repeat=n))


async def source(values):
    for value in values:
        yield value


def drain(iterator):
    """An async iterator whose source never waits, with no event loop at all."""
    while True:
        try:
            iterator.__anext__().send(None)
        except StopIteration as result:
            yield result.value
        except StopAsyncIteration:
            return
        else:
            raise asyncio.InvalidStateError("the driver awaited something of its own")


def _fed(law, chunks):
    feeder = Feeder(law)
    for chunk in chunks:
        yield from feeder.feed(chunk)
    yield from feeder.close()


flat = chain.from_iterable
DRIVERS = {
    "stream": lambda law, chunks: stream(law, flat(chunks)),
    "stream_chunks": lambda law, chunks: flat(stream_chunks(law, chunks)),
    "Feeder": _fed,
    "astream": lambda law, chunks: drain(astream(law, source(flat(chunks)))),
    "astream_chunks": lambda law, chunks: flat(drain(astream_chunks(law, source(chunks)))),
}


def outcome(outputs):
    """The outputs, and the class of the error that ended them, if one did."""
    found = []
    try:
        found.extend(outputs)
    except Exception as error:
        return found, type(error)
    return found, None


def assert_every_cutting(law, whole, outputs, error=None):
    for chunks in cuttings(whole):
        for name, driver in DRIVERS.items():
            # The two drivers that take single items cannot tell one cutting from another.
            if len(chunks) == 1 or name not in ("stream", "astream"):
                assert outcome(driver(law, chunks)) == (list(outputs), error), (name, chunks)


def fraction_digits(value, base):
    """The expansion of a `Fraction` below 1, by schoolbook long division."""
    while value:
        digit, value = divmod(value * base, 1)
        yield digit
