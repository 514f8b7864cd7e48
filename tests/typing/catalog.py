"""The ready converters."""

import re
from collections.abc import Iterator, Sequence
from typing import Never, assert_type

from metatyped import InfiniteJigsaw, Jigsaw, Sorting, Streaming, jigsaw, stream, stream_chunks
from metatyped import catalog as c
from metatyped import check_streaming as check

assert_type(c.lines(limit=80), Streaming[str, str])
assert_type(c.byte_lines(), Streaming[int, bytes])
assert_type(c.split(","), Streaming[str, str])
assert_type(c.split(b","), Streaming[int, bytes])
assert_type(c.until("<end>", "</s>"), Streaming[str, str])
assert_type(c.until(b"\0"), Streaming[int, int])
assert_type(c.regroup(8, 6, pad=True), Streaming[int, int])
assert_type(c.base_conversion(10, 2), Streaming[int, int])
assert_type(c.decode("utf-16", "replace"), Streaming[int, str])
assert_type(c.substitute("a", lambda match: match[0].upper()), Streaming[str, str])
assert_type(c.substitute(re.compile(b"a"), b"", limit=9), Streaming[int, int])
assert_type(c.until(re.compile("a"), limit=9), Streaming[str, str])
assert_type(c.mark("a"), Streaming[str, str | c.Mark])
assert_type(c.runs(stream(c.mark(b"a"), b"a")), list[bytes | c.Mark[bytes]])
assert_type(next(stream(c.server_sent_events(), b"")).retry, int | None)
assert_type(next(stream_chunks(c.byte_lines(keep_ends=True), [b"a\n"])), Sequence[bytes])
c.substitute("a", b"b")  # rejected: call-overload
c.until(re.compile("a"), "b")  # rejected: call-overload
_ = c.mark("a") | c.lines()  # rejected: operator
assert_type(list(stream(check(c.RationalConversion(10, 2), items=range(10)), [5])), list[int])
stream_chunks(c.byte_lines(), ["a\n"])  # rejected: misc
stream_chunks(c.lines(), [b"a\n"])  # rejected: misc
stream(c.byte_lines(), [b"a\n"])  # rejected: misc
stream(c.split(b","), "a,b")  # rejected: misc
c.lines(True)  # rejected: call-arg
c.split(44)  # rejected: call-overload
c.until("a", b"b")  # rejected: call-overload
c.regroup(8, 6)  # rejected: call-arg

assert_type(c.convert_fraction([5], source=10, target=2), Iterator[int])
assert_type(c.continued_fraction([5], source=10), Iterator[int])
assert_type(c.pi_digits(), Iterator[int])
assert_type(c.e_digits(16), Iterator[int])
c.convert_fraction("625", source=10, target=2)  # rejected: arg-type
c.continued_fraction([0.5], source=10)  # rejected: list-item
c.pi_digits("16")  # rejected: arg-type

assert_type(c.fraction_jigsaw(10, 2), Jigsaw[int, int])
assert_type(c.natural_jigsaw(10, 2), Jigsaw[int, int])
assert_type(c.infinite_fraction_jigsaw(10, 2), InfiniteJigsaw[int, int])
assert_type(c.sorting_jigsaw(), Sorting[Never])
assert_type(c.infinite_sorting_jigsaw(), Sorting[c.Infinity])


def sorts(words: list[str], points: list[complex]) -> None:
    assert_type(c.heapsort(words), Iterator[str])
    assert_type(c.heapsort(words, key=len), Iterator[str])
    assert_type(c.heapsort(points, key=lambda point: point.real), Iterator[complex])
    assert_type(jigsaw(c.sorting_jigsaw(), words), Iterator[str])
    assert_type(jigsaw(c.infinite_sorting_jigsaw(), words), Iterator[str | c.Infinity])
    c.heapsort(points)  # rejected: type-var
    c.heapsort(words, key=complex)  # rejected: arg-type
    jigsaw(c.sorting_jigsaw(), points)  # rejected: type-var
