"""Series for π and e, and the bounds that a partial sum puts on its limit."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

from metatyped._support.integers import divide, fast

_LEAF = 16  # binary splitting stops at this many terms, whose numbers are small enough for a loop
_GUARD_BITS = 16  # extra precision kept when operands are truncated, so that the error is tiny


Terms: TypeAlias = tuple[int, int, int]
"""`(p, q, t)`: a span of terms sums to t / q, and scales the terms after it by p / q."""


def join(first: Terms, then: Terms) -> Terms:
    """Combine two adjacent spans of terms. It is associative, which allows binary splitting."""
    p1, q1, t1 = first
    p2, q2, t2 = then
    return p1 * p2, q1 * q2, t1 * q2 + p1 * t2


@dataclass(frozen=True)
class Series:
    """A series, and how its partial sums close in on a constant."""

    term: Callable[[int], Terms]
    """Given k, the span that consists of term k alone."""
    estimate: Callable[[int, Terms], tuple[int, int]]
    """Given a count of terms and their span, `(n, bits)` with `n - 1 < limit * 2**bits < n + 2`.

    From `head` terms on, each further term must add at least 3 to `bits`.
    """
    head: int
    """How many terms determine the whole part. They are summed before any digit is produced."""

    def terms(self, start: int, stop: int) -> Terms:
        """The span of terms from `start` up to `stop`. Large numbers may be gmpy2 integers."""
        if stop - start > _LEAF:
            middle = (start + stop) // 2
            p, q, t = self.terms(start, middle)
            return join((fast(p), fast(q), fast(t)), self.terms(middle, stop))
        span = (1, 1, 0)
        for k in range(start, stop):
            span = join(span, self.term(k))
        return span

    def bounds(self, count: int, terms: Terms) -> tuple[int, int, int]:
        """`(low, width, bits)`: the limit lies from `low` to `low + width`, over `2**bits`.

        The bounds are wider than `estimate` needs by `2**-bits` at each end. Bounds from more terms
        are narrower than that margin, so they lie inside these. That is why a digit that these
        bounds determine never changes later.
        """
        n, bits = self.estimate(count, terms)
        return n - 2, 5, bits


def _chudnovsky(k: int) -> Terms:
    """426880 √10005 / π = Σ (-1)^k (6k)! (13591409 + 545140134 k) / ((3k)! k!³ 640320^3k)."""
    if k == 0:
        return 1, 1, 13591409
    p = -(6 * k - 5) * (2 * k - 1) * (6 * k - 1)
    q = k**3 * (640320**3 // 24)
    return p, q, p * (13591409 + 545140134 * k)


def _root_10005(count: int) -> tuple[int, int]:
    """x / y just above √10005, where x + y √10005 = (4001 + 40 √10005) ** count.

    As x² - 10005 y² = 1, the relative error is below 4 / 8001 ** (2 count).
    """
    x, y = 1, 0
    for bit in f"{count:b}":  # square, and multiply
        x, y = 2 * fast(x) * x - 1, 2 * fast(x) * y
        if bit == "1":
            x, y = 4001 * x + 40 * 10005 * y, 40 * x + 4001 * y
    return x, y


def _pi(count: int, terms: Terms) -> tuple[int, int]:
    """Estimate π from `count` terms, as `(n, bits)`: it is close to `n / 2**bits`."""
    # The error, in units of 2 ** -bits: the terms alternate and shrink, so the relative error of
    # the sum is below the next term's share, (1 + 41 count) / 2 ** (47.11 count). That adds under
    # 0.2. The square root and the shifts by `trim` add under 0.01 together, and rounding down adds
    # under 1.
    bits = 47 * count - 12
    _, q, t = terms
    x, y = _root_10005(2 * count)
    trim = max(0, q.bit_length() - bits - _GUARD_BITS)
    top = 426880 * x * (q >> trim)
    bottom = y * (t >> trim)
    trim = max(0, bottom.bit_length() - bits - _GUARD_BITS)
    n, _ = divide((top >> trim) << bits, bottom >> trim)
    return n, bits


def _e(count: int, terms: Terms) -> tuple[int, int]:
    """Estimate e from `count` terms, as `(n, bits)`: it is close to `n / 2**bits`."""
    # q is (count - 1)!, and the terms left out sum to less than 1 / q, at most half of 2 ** -bits.
    _, q, t = terms
    bits = q.bit_length() - 2
    n, _ = divide(t << bits, q)
    return n, bits


def _inverse_factorial(k: int) -> Terms:
    """e = Σ 1 / k!."""
    return 1, max(k, 1), 1


PI = Series(_chudnovsky, _pi, head=1)
E = Series(_inverse_factorial, _e, head=8)
