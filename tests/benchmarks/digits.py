"""Base conversion, π and heapsort."""

import heapq
import shutil
import subprocess
import tempfile
from itertools import islice
from random import Random

import gmpy2
import mpmath
from measure import Row, best, best_fresh, fresh, timed

from metatyped.catalog import convert_fraction, heapsort

MILLION = 1_000_000
SETUP = """
from itertools import islice
from random import Random
from metatyped.catalog import convert_fraction, pi_digits
"""
WITH_GMP, WITHOUT_GMP = "import gmpy2" + SETUP, "import sys; sys.modules['gmpy2'] = None" + SETUP


def conversion(size, setup=WITH_GMP):
    setup += f"digits = Random(0).choices(range(10), k={size})"
    return setup, f"list(islice(convert_fraction(digits, source=10, target=7), {size}))"


def pi(size):
    return WITH_GMP, f"list(islice(pi_digits(), {size}))"


def by_mpmath(size):
    return "import mpmath", f"mpmath.mp.dps = {size}; str(+mpmath.pi)"


def one_shot(digits):
    """From a list to a list, as `convert_fraction` goes."""
    size, numerals = len(digits), b"0123456789"
    number = gmpy2.mpz(bytes(digits).translate(bytes.maketrans(bytes(range(10)), numerals)))
    text = (number * gmpy2.mpz(7) ** size // gmpy2.mpz(10) ** size).digits(7).zfill(size)
    return list(text.encode().translate(bytes.maketrans(numerals, bytes(range(10)))))


def by_heapq(items):
    heap = []
    for item in items:
        heapq.heappush(heap, item)
    return [heapq.heappop(heap) for _ in items]


def spigot(*arguments):
    return timed(lambda: subprocess.run(["spigot", *arguments], capture_output=True, check=True))


def against_spigot():
    with tempfile.NamedTemporaryFile("w") as file:
        print(
            "0." + "".join(map(str, Random(0).choices(range(10), k=100_000))), file=file, flush=True
        )
        theirs = spigot("-b", "7", "-d", "100000", f"base10xfile:{file.name}")
    fast, plain, ours = best_fresh(
        conversion(100_000), conversion(100_000, WITHOUT_GMP), pi(100_000)
    )
    yield Row("spigot / convert_fraction, 100,000 digits", theirs, fast, at_least=200)
    yield Row("the same, without gmpy2", theirs, plain, at_least=5)
    yield Row(
        "spigot / pi_digits, 100,000 digits", spigot("-d", "100000", "pi"), ours, at_least=100
    )


def rows():
    digits = Random(0).choices(range(10), k=MILLION)

    def streamed():
        return list(islice(convert_fraction(digits, source=10, target=7), MILLION))

    assert streamed() == one_shot(digits)
    times = best(streamed, lambda: one_shot(digits))
    yield Row("convert_fraction / one-shot gmpy2, 1,000,000 digits", *times, at_most=2.5)

    assert mpmath.libmp.BACKEND == "gmpy"
    times = best_fresh(pi(MILLION), by_mpmath(MILLION))
    yield Row("pi_digits / mpmath, 1,000,000 digits", *times, at_most=3)
    # Blocks double, so the worst length is one that needs just the start of another block.
    times = best_fresh(pi(1_050_000), by_mpmath(1_050_000))
    yield Row("the same at 1,050,000, just into a new block", *times)

    for name, program in ("convert_fraction", conversion), ("pi_digits", pi):
        programs = program(MILLION), program(MILLION // 10)
        yield Row(f"{name}, ten times the digits", *best_fresh(*programs), at_most=25)
        sizes = (fresh(*program)[1] for program in programs)
        yield Row(f"{name}, ten times the digits", *sizes, at_most=12, unit="MB")

    random = Random(0)
    floats = [random.random() for _ in range(100_000)]
    times = best(lambda: list(heapsort(floats)), lambda: by_heapq(floats))
    yield Row("heapsort / heapq, 100,000 floats", *times, at_most=20)

    if shutil.which("spigot"):
        yield from against_spigot()
    else:
        print("  spigot is not installed (it is a Debian package), so three rows are left out")
