"""`mask`, against one `str.replace` for each secret on the whole text."""

from functools import partial
from random import Random
from string import ascii_letters, digits

from measure import Row, best, cut, tenfold

from metatyped import stream_chunks
from metatyped.catalog import mask

SHAPES = {"tokens of 20 to 40": ("tok_", 16, 36), "passwords of 6 to 16": ("", 6, 16)}


def joined(law, chunks):
    return "".join(map("".join, stream_chunks(law, chunks)))


def replaced(secrets, text):
    for secret in secrets:
        text = text.replace(secret, "***")
    return text


def log(random, secrets):
    def line():
        detail = random.choice(secrets) if random.random() < 0.01 else f"{random.getrandbits(64):x}"
        path = "/".join(random.choices(["api", "users", "orders", "v2", "items"], k=3))
        return f"2026-03-{random.randint(10, 28)} INFO GET /{path} status=200 request={detail}\n"

    return "".join(line() for _ in range(12_000))


def rows():
    random = Random(0)
    for shape, (prefix, shortest, longest) in SHAPES.items():
        for count, target in (500, 1.5), (5_000, 0.5):
            sizes = [random.randint(shortest, longest) for _ in range(count)]
            secrets = [prefix + "".join(random.choices(ascii_letters + digits, k=n)) for n in sizes]
            text, law = log(random, secrets), mask(secrets)
            theirs = partial(replaced, secrets, text)
            for label, size, at_most in ("64 kB", 65_536, {"at_most": target}), ("80 B", 80, {}):
                ours = partial(joined, law, cut(text, size))
                assert ours() == theirs()
                times = best(ours, theirs, rounds=3)
                yield Row(f"mask / replace, {count:,} {shape}, {label}", *times, **at_most)
    times = tenfold(partial(joined, mask(["ab" * 20])), lambda n: cut("ab" * n, 4), 100_000, 3)
    yield Row("mask, ten times as long a run of secrets, by fours", *times, at_most=20)
