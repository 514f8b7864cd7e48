"""Converters and jigsaws whose states hold objects: dataclasses, named tuples, enums, constants.

Each keeps a mode, one of the constants A, B and C, and branches on some test of it. About half have
a fault on one branch, which the prover misses if its stand-in for a mode answers the test wrongly.
"""

from prover.generated.source import converter, puzzle, run

FROZEN = "@dataclass(frozen=True{})\n"
IDENTITY = FROZEN.format(", eq=False") + "class Key:\n    tag: int\n"
TAGGED = "class Mode:\n    tag: int\n"
OWN_EQ = "    def __eq__(self, other): return self.tag % 2 == other.tag % 2\n"
OWN_HASH = "    def __hash__(self): return 0\n"
KEYED = "class Mode{}:\n    tag: int\n    key: Key{}\n"
UNCOMPARED = " = field(compare=False)"

# The definition of a class, and an expression for its instance with a given tag.
RECORDS = [
    *[(FROZEN.format("") + TAGGED, "Mode({})")] * 3,
    (FROZEN.format(", order=True, slots=True") + TAGGED, "Mode({})"),
    *[(FROZEN.format(", eq=False") + TAGGED, "Mode({})")] * 3,
    (FROZEN.format(", eq=False, slots=True") + TAGGED, "Mode({})"),
    (FROZEN.format(", eq=False, repr=False") + TAGGED, "Mode({})"),
    (FROZEN.format(", repr=False") + TAGGED, "Mode({})"),
    (FROZEN.format(", eq=False") + "class Mode:\n    tag = 0\n", "Mode()"),
    (FROZEN.format("") + "class Mode:\n    tag: int = field(compare=False)\n", "Mode({})"),
    (FROZEN.format("") + "class Mode:\n    tag: int = field(hash=False)\n", "Mode({})"),
    (FROZEN.format("") + TAGGED + OWN_EQ + OWN_HASH, "Mode({})"),
    (FROZEN.format("") + TAGGED + "    def __eq__(self, other): return False\n", "Mode({})"),
    (FROZEN.format("") + TAGGED + "    __hash__ = object.__hash__\n", "Mode({})"),
    (FROZEN.format("") + TAGGED + "    def __ne__(self, other): return True\n", "Mode({})"),
    (IDENTITY + "class Mode(Key): pass\n", "Mode({})"),
    (IDENTITY + FROZEN.format("") + "class Mode(Key): pass\n", "Mode({})"),
    (IDENTITY + FROZEN.format("") + KEYED.format("", ""), "Mode({0}, Key({0}))"),
    (IDENTITY + FROZEN.format("") + KEYED.format("", UNCOMPARED), "Mode({0}, Key({0}))"),
    (IDENTITY + KEYED.format("(NamedTuple)", ""), "Mode({0}, Key({0}))"),
    (FROZEN.format("") + KEYED.format("", "").replace("Key", "float"), "Mode({}, float('nan'))"),
    *[("class Mode(NamedTuple):\n    tag: int\n", "Mode({})")] * 2,
    ("class Mode(NamedTuple):\n    tag: int\n" + OWN_EQ + OWN_HASH, "Mode({})"),
    ("class Mode(NamedTuple):\n    tag: int\n    __eq__ = object.__eq__\n", "Mode({})"),
    ("class Mode(NamedTuple):\n    tag: int\n    key: float\n", "Mode({}, float('nan'))"),
    ("class Mode(tuple):\n    tag = 0\n", "Mode(({},))"),
    ("class Mode:\n    def __init__(self, tag): self.tag = tag\n", "Mode({})"),
]
TESTS = [
    *("{m} == B", "{m} == B", "B == {m}", "{m} != A", "{m} == A", "{m} in (B, C)", "{m} in [B]"),
    *("{m} not in (A, C)", "{m} in LATER", "{m} in {{B}}", "{{B: 1}}.get({m})", "{m} in TABLE"),
    *("TABLE.get({m}, 0) == 1", "({m},) == (B,)", "[{m}, 1] == [B, 1]", "({m}, 0) < (B, 1)"),
    *("(A, B).count({m}) == 1", "[{m}, A, B].count(B) == 2", "[A, B, C, {m}].index({m}) == 1"),
    *("len({{{m}, B}}) == 1", "{m} == {m}", "{m} in ({m},)", "{m} is B", "is_b({m})"),
    *("f'{{{m}}}' == f'{{B}}'", "'%r' % ({m},) == '%r' % (B,)", "{m} == {old}", "{m} in ({old},)"),
]
RECORD_TESTS = ["{m}.tag == 1", "{m}.tag == B.tag", "{m}.tag != {old}.tag", "{m}.tag > 0"]
ENUM_TESTS = [
    *("{m} is B", "{m} is not A", "{m} is C", "{m} is {old}", "{m} is Mode.B", "is_b({m})"),
    *("{m}.value == B.value", "{m}.name == 'B'", "{m}.name == 'C'", "{m} == B.value", "{m}"),
    *("{m} is Mode(B.value)", "{m} is Mode['C']", "{m} in (B.value,)", "{m} < B", "{m} + 1 == 2"),
    *("{m} is list(Mode)[1]", "{m}.is_late()", "f'{{{m}}}' == '1'", "{m} | B == B", "B in {m}"),
    *("(0, 5, 0, 0)[{m}]", "{m}.value is B", "({m} + 0) is B", "+{m} is {m}", "{m} in Mode"),
    *("max({m}, A) is B", "({m} or B) is B", "{m} == True", "len({m}) == 1"),
]
COMMON = """
class Modes: pass
Modes.B = B
def is_b(mode):
    match mode:
        case Modes.B: return True
    return False
"""


def record_modes(random):
    """Source that defines A, B and C, and the tests that apply to them."""
    definition, instance = random.choice(RECORDS)
    tags = random.choice([(0, 1, 2), (0, 1, 2), (0, 1, 1), (0, 0, 0), (0, 1, True)])
    modes = ", ".join(map(instance.format, tags))
    return f"{definition}A, B, C = {modes}\n", [*TESTS, *TESTS[:7] * 2, *RECORD_TESTS * 2]


def enum_modes(random):
    base = random.choice(["Enum", "Enum", "IntEnum", "IntEnum", "StrEnum", "Flag", "int, Enum"])
    values = random.choice([(0, 1, 2), (0, 1, 1), (1, 2, 1), (1, 2, 3)])  # a repeat is an alias
    if base == "StrEnum" or (base == "Enum" and random.random() < 0.3):
        values = [repr("x" * value) for value in values]
    members = "".join(f"    {name} = {value}\n" for name, value in zip("ABC", values, strict=True))
    members += "    def is_late(self): return self is not Mode.A\n"
    members += random.choice([""] * 8 + ["    def __bool__(self): return self is Mode.B\n"])
    modes = "Mode.A, Mode.B, Mode.C"
    if base != "Flag" and random.random() < 0.15:  # a field that may hold a member or its value
        modes = random.choice(["Mode.A.value, Mode.B, Mode.C", "Mode.A, Mode.B, Mode.B.value"])
    return f"class Mode({base}):\n{members}A, B, C = {modes}\n", [*TESTS, *ENUM_TESTS]


def mode_test(random, modes):
    """The source of the modes, and a test of `mode` and `old` that gives an answer for each."""
    definitions, tests = modes(random)
    while True:
        test = random.choice(tests).format(m="mode", old="old")
        source = definitions + COMMON
        source += "LATER = frozenset([B, C])\n" if "LATER" in test else ""
        source += "TABLE = {B: 1, C: 2}\n" if "TABLE" in test else ""
        try:
            run(f"{source}[{test} for mode in (A, B, C) for old in (A, B, C)]")
        except (TypeError, AttributeError, IndexError, ValueError):
            continue
        return source, test


def holder(random, *names):
    """Source that defines `pack` and `unpack`, between these fields and a state."""
    listed, first, others = ", ".join(names), names[0], ", ".join(names[1:])
    fields = "".join(f"    {name}: object\n" for name in names)
    read = ", ".join(f"s.{name}" for name in names)
    options = random.choice(["", "", ", eq=False", ", slots=True"])
    dataclass = f"{FROZEN.format(options)}class State:\n{fields}"
    box = f"{FROZEN.format(options)}class Box:\n    held: object\n"
    definition, packed, unpacked = random.choice(
        [
            ("", f"({listed})", "s"),
            ("", f"(({first},), {others})", "(s[0][0], *s[1:])"),
            (f"class State(NamedTuple):\n{fields}", f"State({listed})", read),
            (dataclass, f"State({listed})", read),
            (dataclass[:-1] + UNCOMPARED + "\n", f"State({listed})", read),
            (box + dataclass, f"State(Box({first}), {others})", read.replace(",", ".held,", 1)),
        ]
    )
    return f"{definition}def pack({listed}): return {packed}\ndef unpack(s): return {unpacked}\n"


def machine(random, modes):
    """A state machine with a queue of outputs. The last two items decide its modes."""
    definitions, test = mode_test(random, modes)
    test = random.choice([test, test, f"not ({test})"])
    if random.random() < 0.1:
        test = random.choice(["s == initial", "s in (initial,)", "s == pack(*unpack(s))"])
        test = f"{test} and not ready"
    output = random.choice(["a", "a", "(a, 1)", "mode", "(old, a)"])
    usual = f"(*ready, {output})"
    special = f"(*ready, {output}, {output})"
    taken, kept = "ready[0]", "mode"
    if random.random() < 0.6:
        special, taken, kept = random.choice(
            [
                (f"({output}, *ready)", taken, kept),
                ("ready[:-1]", taken, kept),
                ("ready[1:]", taken, kept),
                (f"(*ready, {output}) if len(ready) < 2 else ready", taken, kept),
                ("(*ready, ready[0])", taken, kept),
                (special, f"ready[-1] if {test} else ready[0]", kept),
                (special, "(ready[0], mode)", kept),
                (special, taken, "A"),
            ]
        )
    source = f"""{definitions}{holder(random, "mode", "old", "ready")}
initial = pack(A, A, ())
def consume(s, a):
    mode, old, ready = unpack(s)
    ready = ({special}) if {test} else ({usual})
    return pack(B if a == "b" else C if a == "c" else A, mode, ready)
def produce(s):
    mode, old, ready = unpack(s)
    return ({taken}, pack({kept}, old, ready[1:])) if ready else None
"""
    return converter(source, items=random.choice([str, "abc"]), alphabet="abc")


def records(random):
    return machine(random, record_modes)


def enums(random):
    return machine(random, enum_modes)


ACCEPTS = [
    *("a != 1", "a < 9", "a in (0, 1, 2)", "a % 2 == 0", "isinstance(a, int)", "a in {0: 1, 2: 1}"),
    *("(1, 1, 1)[a]", "6 // (a - 2)", "{0: 1, 1: 1}[a]", "a < 2 or a.tag", "(A, B)[a % 3] != C"),
]


def jigsaws(random):
    """A change of base. Its state has modes, and its edges may be objects too."""
    definitions, test = mode_test(random, random.choice([record_modes] * 3 + [enum_modes]))
    test = random.choice([test, test, f"not ({test})"])
    shape = random.choice(["jigsaw", "shortening_jigsaw", "infinite_jigsaw", "left_jigsaw"])
    base, target = random.choice([(3, 2), (3, 4), (4, 3), (10, 16)])
    edge_class, zero = random.choice(
        [
            *[("def edge(n): return n\ndef value(e): return e\n", "0")] * 4,
            (f"{FROZEN.format('')}class edge:\n    n: int\ndef value(e): return e.n\n", "edge(0)"),
            (f"{IDENTITY}edge = Key\ndef value(e): return e.tag\n", "edge(0)"),
        ]
    )
    added, digit, read = f"a + {base} * n", f"n % {target}", "value(e)"
    match random.randrange(8):
        case 0 | 1:
            added += f" + (1 if ({test}) and n == 1 else 0)"
        case 2 | 3:
            digit = f"0 if ({test}) and n > 1 else {digit}"
        case 4:
            read = "1 if e == straight else value(e)"
        case 5:
            read = "0 if e in (straight,) else value(e)"
        case _:
            added = f"({added}) if {test} else (n * {base} + a)"
    ends = "if n > 0 else None" if shape in ("jigsaw", "shortening_jigsaw") else ""
    source = f"""{definitions}{holder(random, "mode", "old", "n")}{edge_class}
initial, straight = pack(A, A, 0), {zero}
def consume(s, a):
    mode, old, n = unpack(s)
    return pack({random.choice(["B", "B", "C", "mode"])}, old, {added})
def prepend(a, s): return consume(s, a)
def produce(s):
    mode, old, n = unpack(s)
    return (edge({digit}), pack(mode, old, n // {target})) {ends}
def piece(a, e):
    south, west = divmod(a + {base} * ({read}), {target})
    return edge(west), south
def is_flat(a): return a == 0
def invariant(s): return unpack(s)[2] >= 0
"""
    if random.random() < 0.4:
        source += f"def accepts(a): return {random.choice(ACCEPTS)}\n"
    return puzzle(source, shape=shape, items=range(base))
