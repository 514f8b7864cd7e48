"""Converters that apply `int`, constant tables, repeats, padding and star-unpacking to a token.

Most have a trap: `produce` crashes if a random expression has a certain value. That is usually a
value which the expression really takes, so the prover must not rule it out.
"""

import re
from contextlib import suppress
from itertools import product

from prover.generated.source import converter, run, with_bytes

# In these templates, T, N and C stand for any text, int and item, and "..." for text or bytes.
TEXTS = [
    *("ESCAPES.get(T, T)", "ESCAPES.get(t[:1], t[:1])", "ESCAPES[T]", 'ESCAPES.get(T, "")'),
    *("NAMES[N]", "NAMES[N % 3]", 'NUMBERED.get(N, "?")', "NUMBERED[N]", "DIGITS[N:][:1]"),
    *('" " * N', '" " * (N % 3)', '(N % 4 - 1) * "ab"', "T * 2", "T * (N % 3)", "T * -1"),
    *("T.ljust(3)", 'T.ljust(2, "1")', 'T.ljust(N % 4, "-")', "T.ljust(-1)", 'T.ljust(3, "ab")'),
    *("T.ljust(3, t[:1])", 'T.rjust(3, "0")', "T.zfill(3)", 'T.center(4, "-")', "T + T", "T[1:]"),
    '(ESCAPES.get(T) or "-")',
]
NUMBERS = [
    *("int(T)", "int(T)", "int(T, 16)", "int(T, 2)", "int(T, 0)", "int(T, base=36)", "int(T, 1)"),
    *("int(T, N)", "int(N)", "int(T) - int(T, 16)", "DIGITS.index(C)", "DIGITS.find(T)", "len(T)"),
    *("DIGITS.index(T)", "DIGITS.rfind(C)", "DIGITS.rindex(C)", "DIGITS.find(C, 2)", "VALUES[C]"),
    *("VALUES.get(C, -1)", "SIZES[N]", "SIZES[N % 4 - 2]", "SIZES.index(N)", "NAMES.index(T)"),
    *("SIZES.count(N)", "(N - 2)", "(-N)", "len(rest)", "len((0,) * (N % 3))", "SAME.get(N, 5)"),
    *('int("-1a".startswith(T))', 'int("1 a1".endswith(T))', "int(T in ESCAPES)"),
    *("int(T in DIGITS)", "int(N in NUMBERED)", "int(T in NAMES)", "int(C in VALUES)"),
    *("int(N in SIZES)", "int(rest == [C])", "int(rest == (C,))", "int(DIGITS[N] == C)"),
    *('int("a-1".startswith(T, 1))', 'int("-1".startswith((T, "a")))', "SAME[N > 0]"),
]
LEAVES = {
    "T": ["t", "t", "t[:1]", "t[1:]", "t[-1:]"],
    "N": ["len(t.strip())", "(code(t[0]) % 5 - 2)", "code(t[-1]) % 3", "(code(t[0]) - 48)"],
    "C": ["t[0]", "t[-1]", "first"],
}
TABLES = """
ESCAPES = {"a": "1", "-": "", "1": "a-", "1a": "-", "": "a"}
NAMES = ("a", "", "1-", "a")
NUMBERED = {0: "a", -1: "-", 2: "11", True: "1"}
DIGITS = "01a1 -"
VALUES = {"1"[0]: 1, "a"[0]: -2, "-"[0]: 0}
SIZES = (2, 0, -1, 2)
SAME = {1: 7, True: 8, 0.0: 9, 2: False}
"""
UNPACKINGS = [
    *("first, *rest = t", "first, *rest = t", "*rest, first = t", "first, *rest, _ = t + t"),
    *("first, *rest = tuple(t)", "first, *rest = t[1:]", "_, first, *rest = t[0], *t"),
    "first, *rest = t; rest = rest + [first]",
    "first, *rest = t; rest.append(first)",
]


def expression(random, sort, depth):
    if depth == 0 or sort == "C":
        return random.choice(LEAVES[sort])
    template = random.choice(TEXTS if sort == "T" else NUMBERS)

    def inner(found):
        return f"({expression(random, found[0], random.randrange(depth))})"

    return re.sub(r"\b[TNC]\b", inner, template)


def operations(random):
    is_binary = random.random() < 0.35
    alphabet = "".join(random.sample(["1", "1-", "a-", "0"], 1)) + random.choice(["a ", "_1", "٣a"])
    alphabet = "".join(dict.fromkeys(alphabet.replace("٣", "+" if is_binary else "٣")))
    size = random.randint(1, 3)
    value = expression(random, random.choice("TN"), 2)
    unpacking = random.choice(UNPACKINGS) if re.search("first|rest", value) else "pass"
    source = f"""{TABLES}
def code(c): return {"c" if is_binary else "ord(c)"}
def value(t):
    {unpacking}
    return {value}
initial = ""
def consume(s, a): return s + {"bytes([a])" if is_binary else "a"}
"""
    if is_binary:
        source = with_bytes(source)
        alphabet = alphabet.encode()
    real_value = run(source)["value"]
    letters = [alphabet[at : at + 1] for at in range(len(alphabet))]
    taken = []
    for token in product(letters, repeat=size):
        with suppress(Exception):
            taken.append(real_value(alphabet[:0].join(token)))
    trap = "False"
    if taken and random.random() < 0.8:
        seen = random.choice(taken)
        if isinstance(seen, int):
            traps = [f"v == {seen}", f"v == {seen}", "v < 0", f"v > {max(taken)}", "v == 77"]
        else:
            traps = [f"v == {seen!r}", f"len(v) == {len(seen)}", "len(v) == 9", "v[:1] == v[1:2]"]
        trap = random.choice(traps)
    # Without this guard, the prover often finds a fault in a token that brute force does not try.
    guard = " or ".join(f"t[{at}] not in {alphabet!r}" for at in range(size))
    source += f"""
def produce(s):
    if len(s) < {size}: return None
    t = s[:{size if random.random() < 0.9 else size + 1}]
    if {random.choice([guard, guard, "False"])}: return None, s[{size}:]
    v = value(t)
    assert not ({trap})
    return v, s[{size}:]
"""
    items = range(256) if is_binary else str
    return converter(source, items=items, alphabet=alphabet, may_refuse=random.random() < 0.85)
