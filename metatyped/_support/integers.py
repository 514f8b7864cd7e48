"""Big-integer arithmetic in subquadratic time: by gmpy2 if installed, or divide and conquer."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from operator import index
from typing import TYPE_CHECKING, cast

if TYPE_CHECKING:
    from gmpy2 import mpz

_LARGE = 4_000  # bits: below this, Python's own integers are as good as any
_LEAF = 32  # digits: up to this many are converted in a simple loop, with no recursion
_GUARD_BITS = 8  # extra bits kept when estimating a quotient, so that the estimate is very close
_LEAST_SHOWN = -98  # a message omits any lower base, since `str` raises for a huge int

NUMERALS = b"0123456789abcdefghijklmnopqrstuvwxyz"
# Tables for `bytes.translate`, between the values of digits and their characters.
TO_NUMERALS = bytes.maketrans(bytes(range(36)), NUMERALS)
FROM_NUMERALS = bytes.maketrans(NUMERALS, bytes(range(36)))


def check_base(name: str, base: int) -> int:
    """Return `base` as an `int`. If it is below 2, raise an error about the argument `name`."""
    if index(base) < 2:
        shown = base if base >= _LEAST_SHOWN else "< 0"
        raise ValueError(f"{name} must be a base, 2 or more, not {shown}")
    return index(base)


@cache
def _gmp() -> type[mpz] | None:
    """gmpy2's type of integers, if that is installed. It is imported at its first use."""
    try:
        from gmpy2 import mpz
    except ImportError:
        return None
    return mpz


def fast(number: int, bits: int = 0) -> int:
    """Convert a large number to gmpy2's faster `mpz`, if installed. `int()` converts it back.

    `bits` is the expected size of a result, for a small number that is about to grow.
    """
    if max(bits, number.bit_length()) < _LARGE:
        return number
    gmp = _gmp()
    if gmp is None:
        return number
    # mypy takes our word: an mpz has the arithmetic of an int. `int()` is applied before a user
    # sees it.
    return cast("int", gmp(number))


def power(base: int, exponent: int) -> int:
    """`base ** exponent`. A large result may be a gmpy2 integer."""
    result: int = fast(base, base.bit_length() * exponent) ** exponent
    return result


def low_bits(number: int, count: int) -> int:
    """`number % 2**count`."""
    return number & ((1 << count) - 1)


def divide(number: int, divisor: int) -> tuple[int, int]:
    """`divmod` of naturals, fast for huge ones. The recursion is logarithmic in their length."""
    size = divisor.bit_length()
    quotient_size = number.bit_length() - size
    if min(size, quotient_size) < _LARGE:
        return divmod(number, divisor)
    if divisor & (divisor - 1) == 0:  # a power of two
        return number >> (size - 1), number & (divisor - 1)
    if _gmp() is not None:
        return divmod(fast(number), divisor)
    surplus = size - quotient_size - _GUARD_BITS
    if surplus > 0:  # the divisor is far longer than the quotient: estimate from leading bits
        estimate, _ = divide(number >> surplus, divisor >> surplus)
        correction, remainder = divmod(number - estimate * divisor, divisor)
        return estimate + correction, remainder
    half = quotient_size // 2  # split the quotient in two, and find each half in turn
    high, remainder = divide(number >> half, divisor)
    low, remainder = divide((remainder << half) | low_bits(number, half), divisor)
    return (high << half) | low, remainder


def from_digits(digits: Sequence[int], base: int) -> int:
    """The number with these digits, most significant first. A large one may be a gmpy2 integer."""
    bits = len(digits) * base.bit_length()
    gmp = _gmp() if bits >= _LARGE and base <= len(NUMERALS) else None
    if gmp is not None:
        return fast(int(gmp(bytes(digits).translate(TO_NUMERALS), base)))
    if len(digits) > _LEAF:
        half = len(digits) // 2
        high = from_digits(digits[:-half], base)
        low = from_digits(digits[-half:], base)
        return high * power(base, half) + low
    number = 0
    for digit in digits:
        number = number * base + digit
    return number


def to_digits(number: int, base: int, count: int) -> Sequence[int]:
    """The `count` digits of a number below `base ** count`, most significant first."""
    gmp = _gmp() if number.bit_length() >= _LARGE and base <= len(NUMERALS) else None
    if gmp is not None:
        return gmp(number).digits(base).zfill(count).encode().translate(FROM_NUMERALS)
    if count > _LEAF:
        half = count // 2
        high, low = divide(number, power(base, half))
        return [*to_digits(high, base, count - half), *to_digits(low, base, half)]
    digits = [0] * count
    number = int(number)
    for place in reversed(range(count)):
        number, digits[place] = divmod(number, base)
    return digits
