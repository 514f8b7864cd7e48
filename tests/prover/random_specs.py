"""Small random specifications over text, bytes and `None`, and a brute-force judge of them.

Each is a sensible converter in which any choice may go wrong, so that many are nearly lawful.
"""

from contextlib import suppress
from enum import Enum
from itertools import product
from random import Random
from types import SimpleNamespace

from metatyped import InconclusiveError, LawViolationError, prove_streaming

LONGEST_INPUT = 6
DELIMITERS = ["a", "b", "aa", "ab", "aba", " "]


def pick(random, usual, *unusual):
    return random.choice(unusual) if random.random() < 0.15 else usual


def splitter(random, binary):
    """The state is a buffer, and `produce` takes something off its front."""

    def text(value):
        return repr(value.encode() if binary else value)

    delimiter = random.choice(DELIMITERS)
    d, size = text(delimiter), len(delimiter)
    other, letter = text(random.choice(DELIMITERS)), text(random.choice("ab "))
    n = random.randint(1, 3)
    find = pick(random, "find", "rfind")
    skip = pick(random, size, size - 1, size + 1)
    head = "s[0] % 3" if binary else "ord(s[0]) % 3"
    guard, output, rest = random.choice(
        [
            (f"{d} in s", f"s[: s.{find}({d})]", f"s[s.{find}({d}) + {skip} :]"),
            (f"{d} in s[:-1]", f"s[: s.find({d}) + {n}]", f"s[s.find({d}) + {skip} + 1 :]"),
            (f"s.find({d}, {n}) >= 0", f"s[: s.{find}({d}, {n})]", f"s[s.find({d}, {n}) :]"),
            (f"s.partition({d})[1]", f"s.partition({d})[0]", f"s.partition({d})[2]"),
            (f"s.partition({d})[2]", f"s.split({d}, {n})[0]", f"s.split({d}, {n})[-1]"),
            (f"{d} in s or {other} in s", f"s.partition({d})[0]", f"s.partition({d})[2]"),
            (f"{d} in s and {other} in s", f"s.find({d}) < s.{find}({other})", "s[1:]"),
            (f"len(s) >= {n}", f"s[:{pick(random, n, n + 1, -1)}]", f"s[{n}:]"),
            (f"len(s) >= {n}", f"s.startswith({d})", f"s.removeprefix({d})[1:]"),
            (f"len(s) > {size}", f"s[:{size}] == {d}", f"s[{size}:] if s[:{n}] < {d} else s[1:]"),
            (f"s and len(s) > {head}", f"s[1 : 1 + {head}]", f"s[{pick(random, 1, 2)} + {head} :]"),
        ]
    )
    guard = pick(
        random, guard, "s", f"s.endswith({d})", f"{other} in s", f"{guard} and s[-1:] != {d}"
    )
    guard = pick(random, guard, f"({guard}) and len(s) < 5", f"({guard}) and s[:1] != {letter}")
    output = pick(
        random, output, "s[-1]", "len(s)", "s[1]", f"s.count({d})", f"({output}, s[:{n}])"
    )
    if output.startswith(("s[:", "s.part", "s.split")) and "==" not in output:
        recode = ".decode()" if binary else ".encode()"
        output += random.choice(
            ["", "", "", ".strip()", ".upper()", f".replace({d}, {other})", recode]
        )
    rest = pick(random, rest, "s[:0]", f"({rest}).lstrip()", f"({rest}).removeprefix({other})")
    item = "bytes([a])" if binary else "a"
    consume = pick(
        random,
        f"s + {item}",
        f"{item} + s",
        f"(s + {item})[-4:]",
        f"s if {item} == {letter} else s + {item}",
        f"s if s.endswith({item}) else s + {item}",
        f"s + {item}.upper()",
        f"s + {item} + {d}",
        f"refuse(a) if {item} == {letter} else s + {item}",
        f"refuse(a) if len(s) > 3 else s + {item}",
    )
    otherwise = pick(random, "None", f"refuse(len(s)) if s.startswith({other}) else None")
    return {
        "initial": text(""),
        "consume": f"lambda s, a: {consume}",
        "produce": f"lambda s: ({output}, {rest}) if {guard} else {otherwise}",
        "flush": random.choice(
            ["None", f"lambda s: ({pick(random, 's', 's[1]')}, s[:0]) if s else None"]
        ),
    }


def machine(random, binary):
    """The state is the last item or `None`, some current text, and a queue of outputs."""
    empty, item = ("b''", "bytes([a])") if binary else ("''", "a")
    letter = random.choice(b"ab ") if binary else repr(random.choice("ab "))
    grown = f"s[1] + {item}"
    test = random.choice(
        [
            *("a == s[0]", "a != s[0]", "s[0] is None", f"a == {letter}", f"s[0] == {letter}"),
            *("s[0] is not None and s[0] < a", "len(s[1]) >= 2", f"{item} in s[1]"),
            f"{item}.isspace()",
        ]
    )
    test = pick(random, test, "s[0] < a", "not s[2]", "len(s[2]) == 3", f"{test} and len(s[2]) < 2")
    new = random.choice(["a", "s[0]", "s[1]", "(s[0], a)", "(a, len(s[1]))", f"({grown}, None)"])
    queue = pick(random, f"(*s[2], {new})", f"({new}, *s[2])", f"({new},)", f"(*s[2][:2], {new})")
    last = random.choice(["a", "a", "None", "s[0]"])
    waits = pick(random, f"(a, {grown}, s[2])", "s", "refuse(a)", f"(None, {grown}, s[2][:-1])")
    guard = pick(random, "s[2]", "len(s[2]) > 1", "s[2] and s[0] is not None", "s[1]")
    output = pick(random, "s[2][0]", "s[2][-1]", "(s[2][0], s[0])", "s[2][0] is None", "s[2][:1]")
    kept = pick(random, "s[0], s[1]", "None, s[1]", "s[0], s[1][1:]")
    flushed = pick(random, "s[1]", "s[1][-1]", "s[1][1]", "s[0] + s[0]")
    return {
        "initial": f"(None, {empty}, ())",
        "consume": f"lambda s, a: ({last}, {empty}, {queue}) if {test} else {waits}",
        "produce": f"lambda s: ({output}, ({kept}, s[2][1:])) if {guard} else None",
        "flush": f"lambda s: ({flushed}, (None, {empty}, s[2])) if s[1] else None",
    }


def refuse(value):
    raise ValueError(f"no {value!r}")


def generate(seed):
    """A specification, with its source and the arguments for its proof."""
    random = Random(seed)
    binary = random.random() < 0.5
    source = random.choice([splitter, splitter, machine])(random, binary)
    members = {name: eval(code, {"refuse": refuse}) for name, code in source.items()}
    items = range(256) if binary else random.choice([str, "ab \ud800"])
    alphabet = b"ab \xff" if binary else "ab \ud800"
    return SimpleNamespace(
        **members, source=source, items=items, alphabet=alphabet, may_refuse=random.random() < 0.7
    )


class Refusal(Exception):  # noqa: N818
    """A member has refused its input, as the specification is allowed to."""


def call(spec, member, *arguments):
    try:
        return member(*arguments)
    except ValueError as error:
        if spec.may_refuse:
            raise Refusal(member, type(error)) from None
        raise


def result(route):
    try:
        return route()
    except Refusal as refusal:
        return refusal.args


def breaks_a_law(spec, state, item):
    """Whether a member crashes here, or the cut matters. It shares no code with the library."""

    def produce(state):
        return call(spec, spec.produce, state)

    def consume(state):
        return call(spec, spec.consume, state, item)

    try:
        early, late = result(lambda: produce(state)), result(lambda: produce(consume(state)))
        if early is None:
            with suppress(Refusal):
                for _ in range(LONGEST_INPUT):
                    if spec.flush is None or (step := call(spec, spec.flush, state)) is None:
                        break
                    state = step[1]
            return False
        if early[0] is spec.produce:  # a refusal, which more input must not take back
            return late != early and (late is None or late[0] is not spec.consume)
        return result(lambda: (early[0], consume(early[1]))) != late
    except Exception:
        return True


def states(spec):
    """Those that short inputs reach, with outputs taken at any time; and every short buffer."""
    found = {spec.initial}
    newest = found
    for _ in range(LONGEST_INPUT):
        later = set()
        for state in newest:
            for item in spec.alphabet:
                with suppress(Exception):
                    later.add(spec.consume(state, item))
            with suppress(Exception):
                later.add(spec.produce(state)[1])
        newest = later - found
        found = found | newest
    if not isinstance(spec.initial, tuple):
        letters = [spec.alphabet[at : at + 1] for at in range(len(spec.alphabet))]
        words = (word for size in range(LONGEST_INPUT) for word in product(letters, repeat=size))
        found.update(map(spec.initial.join, words))
    return found


def brute_force_finds_a_fault(spec):
    return any(breaks_a_law(spec, *case) for case in product(states(spec), spec.alphabet))


class Verdict(Enum):
    PROVED = "proved"
    REFUTED = "refuted"
    WRONGLY_REFUTED = "wrongly refuted"
    INCONCLUSIVE = "inconclusive"


def verdict(spec):
    try:
        prove_streaming(spec, items=spec.items, may_refuse=spec.may_refuse, flush=spec.flush)
    except LawViolationError as error:
        found = error.counterexample
        items = found.items or spec.alphabet
        is_real = any(breaks_a_law(spec, found.state, item) for item in items)
        return Verdict.REFUTED if is_real else Verdict.WRONGLY_REFUTED
    except InconclusiveError:
        return Verdict.INCONCLUSIVE
    return Verdict.PROVED
