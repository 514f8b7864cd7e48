"""The worst data found just past the fast paths of lines, events, `mask` and `substitute`."""

import re
from functools import partial
from random import Random
from string import ascii_letters

from measure import Row, best, chunked, cut
from secrets_in_logs import log, replaced
from text import by_httpx, by_httpx_sse, joined

from metatyped._patterns.occurrences import _FEW
from metatyped.catalog import decode, lines, mask, server_sent_events, substitute

SIZE = 65_536


def against_httpx(work, law, peer, text):
    chunks = cut(text.encode(), SIZE)
    return Row(work, *best(partial(chunked, law, chunks), partial(peer, chunks)))


def against_the_whole(work, law, peer, text):
    ours, theirs = partial(joined, law, cut(text, SIZE)), partial(peer, text)
    assert ours() == theirs()
    return Row(work, *best(ours, theirs))


def line_rows(random):
    """`splitlines` would cut at a form feed or U+2028, and httpx does."""
    text = "".join(
        "x" * random.randrange(120) + "\f" * (n % 500 == 0) + "\r\n" for n in range(10**5)
    )
    for name, law in [
        ("a form feed in each chunk", lines()),
        ("the same, with keep_ends", lines(keep_ends=True)),
    ]:
        yield against_httpx(f"lines / httpx, {name}", decode() | law, by_httpx, text)
    law, text = decode() | lines(limit=118, overlong="split"), text.replace("\f", "")
    yield against_httpx("lines / httpx, some split at the limit", law, by_httpx, text)
    for name, text in [
        ("2 kB, some with U+2028", (f"data: {'x' * 2_000}\n\n" * 9 + "data: \u2028\n\n") * 300),
        ("only comments", ": ping\n\n" * 50_000),
    ]:
        work = f"server_sent_events / httpx-sse, {name}"
        yield against_httpx(work, server_sent_events(), by_httpx_sse, text)


def mask_rows(random):
    def made(count, length):
        return ["".join(random.choices(ascii_letters, k=length)) for _ in range(count)]

    for name, secrets in [
        (f"{_FEW + 1} secrets of 4 characters", made(_FEW + 1, 4)),
        ("one secret of 3,000", made(1, 3_000)),
        ("a secret in every line", ["status=200"]),
    ]:
        peer, text = partial(replaced, secrets), log(random, secrets)
        yield against_the_whole(f"mask / replace, {name}", mask(secrets), peer, text)


def pattern_rows(random):
    """The first pattern accepts every character, so no place is sure to end all match attempts."""
    words = ("".join(random.choices("etaoins", k=random.randint(1, 9))) for _ in range(100_000))
    text = " ".join(words)
    for name, pattern in [
        ("a pattern with (?s).*?", r"(?s)<think>.*?</think>"),
        ("a match for each word", r"\w+"),
        ("an empty match at each character", r"x*"),
    ]:
        law, peer = substitute(pattern, "#"), partial(re.sub, pattern, "#")
        yield against_the_whole(f"substitute / re.sub, {name}", law, peer, text)


def rows():
    random = Random(0)
    for measure in line_rows, mask_rows, pattern_rows:
        yield from measure(random)
