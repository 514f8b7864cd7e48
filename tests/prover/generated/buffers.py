"""Splitters that keep a buffer: with a `consume` that almost appends, or with block members.

A fault shows only at one rare character, "~", or at one rare length.
"""

from prover.generated.source import converter, with_bytes

# Each defines `make(text, n)`, a state whose fields are a buffer and a count of pieces.
NAMED = "def text_of(s): return s.text\ndef count_of(s): return s.n\n"
FIELDS = "@dataclass(frozen=True)\nclass State:\n    n: int\n    text: object\n"
MAKE = "def make(text, n): return State(n, text)\n" + NAMED
ROW = "class Row(NamedTuple):\n    n: int\n    text: object\n"
POST_INIT = "    def __post_init__(self{}):\n        {}\n"
HOLDERS = [
    *["def make(text, n): return text\ndef text_of(s): return s\ndef count_of(s): return 0\n"] * 4,
    "def make(text, n): return text, n\n"
    "def text_of(s): return s[0]\ndef count_of(s): return s[1]\n",
    'def make(text, n): return "", n, text\n'
    "def text_of(s): return s[2]\ndef count_of(s): return s[1]\n",
    "def make(text, n): return (text,), n\n"
    "def text_of(s): return s[0][0]\ndef count_of(s): return s[1]\n",
    ROW + "State = Row\n" + MAKE,
    ROW + "class State(Row):\n    __slots__ = ()\n" + MAKE,
    ROW + "class State(Row):\n    def __new__(cls, n, text):\n"
    '        return Row(n, text.removesuffix("~"))\n' + MAKE,
    FIELDS + MAKE,
    FIELDS.replace("True", "True, slots=True") + MAKE,
    FIELDS.replace("True", "True, eq=False") + MAKE,
    FIELDS + "    spare: InitVar[int] = 0\n" + POST_INIT.format(", spare", "pass") + MAKE,
    FIELDS + "    size: int = field(init=False, default=0)\n" + MAKE,
    FIELDS + POST_INIT.format("", 'if self.text.endswith("~"): raise ValueError("tilde")') + MAKE,
    FIELDS + POST_INIT.format("", "assert self.n == self.n") + MAKE,
    FIELDS.replace("State", "Base") + "class State(Base): pass\n" + MAKE,
    FIELDS.replace("State", "Base") + "@dataclass(frozen=True)\nclass State(Base):\n"
    '    other: object = ""\n' + MAKE,
]
APPENDS = "make(text + x, n)"
ALMOST_APPENDS = [
    'make(text if x == "~" else text + x, n)',
    'make(text + ("," if x == "~" else x), n)',
    'make(text + (x + x if x == "~" else x), n)',
    'make(text + (x if x < "~" else "a"), n)',
    'make(text + x, n + 1 if x == "~" else n)',
    'refuse(ValueError("no tilde")) if x == "~" else make(text + x, n)',
    'refuse(InvalidItemError(x, "no tilde")) if x == "~" else make(text + x, n)',
    "make(text + x.upper(), n)",
    "make(text + x, n + 0)",  # turns `False` into 0
    "make(text + x[:1], n)",
    "make(text if len(text) == {rare} else text + x, n)",
    'make(text + x + "a" if len(text) == {rare} else text + x, n)',
    "make(text + x if n != 2 else text, n)",
    "make(x + text, n)",
]
CONSUME_BLOCKS = [
    "make(text + x[:-1] if len(x) == {rare} else text + x, n)",
    "make(text + x[1:] + x[:1] if len(x) == {rare} else text + x, n)",
    "make(text + x[:{rare}], n)",
    "make(text if len(text) == {rare} else text + x, n)",
    'make(text + x.removesuffix("~"), n)',
    'make(text + x.partition("~")[0], n)',
    'make(text + x if x[2:3] != "~" else text, n)',
    'make(text + x if x else text + "a", n)',
    'refuse(ValueError("block")) if "~" in x else make(text + x, n)',
    'refuse(ValueError("block")) if x.endswith("~") else make(text + x, n)',
    'refuse(KeyError("block")) if len(x) == {rare} else make(text + x, n)',
    "make(text + x, n + 1 if len(x) == {rare} else n)",
]
# What a filter's block gives, and what it leaves, if it may give the first `k` items.
PRODUCE_BLOCKS = [
    "text[: k - 1 if k == {rare} else k], make(text[k:], n)",
    "text[:k], make(text[k + 1 if k == {rare} else k :], n)",
    "text[:k], make(text[k:], n + 1 if k == {rare} else n)",
    '("", s) if k == {rare} else (text[:k], make(text[k:], n))',
    'text[:k].removesuffix("~"), make(text[k:], n)',
    'text[:k] if text[3:4] != "~" else text[:3] + "a" + text[4:k], make(text[k:], n)',
    'text[:k], make(text[k:] if k else text.removeprefix("~"), n)',
    'refuse(ValueError("block")) if k == {rare} else (text[:k], make(text[k:], n))',
    'refuse(KeyError("block")) if "~" in text[1:] else (text[:k], make(text[k:], n))',
    "text[: min(k, {rare})], make(text[min(k, {rare}) :], n)",  # right, but stops early
    "(text, make(text[:0], n)) if k == {rare} else (text[:k], make(text[k:], n))",
]
RIGHT_BLOCK = "text[:k], make(text[k:], n)"
UNPACK = "text, n = text_of(s), count_of(s)"


def splitter(random):
    """`produce` gives the pieces between commas. It may refuse one, or finish at one."""
    check = random.choice(
        [
            *("pass", "pass"),
            'if piece[:1] == "~": raise ValueError(f"bad piece in {text!r}")',
            'if len(piece) > 2: raise LimitError(f"{len(text)} items in piece {n}")',
            'if piece == "~": raise InvalidItemError(piece, "a tilde")',
        ]
    )
    early = 'if text[:2] == "~~": raise ValueError(f"{len(text)} items")'
    output = random.choice(["piece", "piece", "(n, piece)"])
    finishes = random.random() < 0.3
    source = f"""
def produce(s):
    {UNPACK}
    {random.choice(["pass", "pass", early]) if not finishes else 'if text[:1] == "~": return None'}
    piece, comma, rest = text.partition(",")
    if not comma: return None
    {check}
    return {output}, make(rest, {random.choice(["n", "n + 1"])})
"""
    if finishes:
        return source + 'def finished(s): return text_of(s)[:1] == "~"\n'
    flush = 'def flush(s): return (text_of(s), make("", count_of(s))) if text_of(s) else None\n'
    return source + random.choice(["", flush])


def stop_filter(random, block):
    """`produce` passes on single items, up to a stop sequence."""
    stop = random.choice(['","', '",a"'])
    held = "0" if stop == '","' else '(1 if text.endswith(",") else 0)'
    source = f"""
def settled(text):
    at = text.find({stop})
    return at if at >= 0 else len(text) - {held}
def produce(s):
    {UNPACK}
    return (text[0], make(text[1:], n)) if settled(text) > 0 else None
"""
    if block is not None:
        source += (
            f"def produce_block(s):\n    {UNPACK}\n    k = settled(text)\n    return {block}\n"
        )
    finished = f"def finished(s): return text_of(s).startswith({stop})\n"
    return source + random.choice(["", finished])


def flusher(block):
    """`flush` gives what is left, an item at a time."""
    return f"""
def produce(s):
    piece, comma, rest = text_of(s).partition(",")
    return (piece, make(rest, count_of(s))) if comma else None
def flush(s):
    {UNPACK}
    return (text[0], make(text[1:], n)) if text else None
def flush_block(s):
    {UNPACK}
    k = len(text)
    return {block}
"""


def buffered(random, consume, others):
    is_binary = random.random() < 0.4
    rare = random.choice([2, 3, 5, 13, 77, 300])
    source = f"""{random.choice(HOLDERS)}
def refuse(error): raise error
initial = make("", {random.choice(["0", "0", "False"])})
def consume(s, a):
    {UNPACK}
    x = {"bytes([a])" if is_binary else "a"}
    return {consume}
{others}""".replace("{rare}", str(rare))
    rare_inputs = [
        "a" * before + middle + end
        for before in range(rare - 2, rare + 3)
        for middle, end in [("", ""), ("~", ""), ("b", ",a"), (",", "ab")]
    ]
    alphabet, items = "a,~", random.choice([str, str, "ab,~"])
    if is_binary:
        source = with_bytes(source)
        source = source.replace("CHUNK", random.choice(["bytes(chunk)", "bytes(chunk)", "chunk"]))
        alphabet, items = b"a,~", random.choice([range(256), range(256), range(128)])
        rare_inputs = [text.encode() for text in rare_inputs]
    source = source.replace("CHUNK", "chunk")
    options = {"items": items, "alphabet": alphabet, "rare_inputs": rare_inputs}
    return converter(source, may_refuse=True, **options)


def appends(random):
    consume = random.choice([APPENDS, random.choice(ALMOST_APPENDS)])
    others = splitter(random) if random.random() < 0.8 else stop_filter(random, None)
    return buffered(random, consume, others)


def blocks(random):
    block = random.choice([RIGHT_BLOCK, *random.sample(PRODUCE_BLOCKS, 2)])
    consume_block = f"def consume_block(s, chunk):\n    {UNPACK}\n    x = CHUNK\n    return {{}}\n"
    consume = APPENDS
    match random.randrange(5):
        case 0:
            others = stop_filter(random, block)
        case 1:
            others = stop_filter(random, block) + consume_block.format(APPENDS)
        case 2:
            others = flusher(block)
        case 3:
            faulty = random.choice([APPENDS, *random.sample(CONSUME_BLOCKS, 2)])
            others = splitter(random) + consume_block.format(faulty)
        case _:  # `consume` refuses a character, and the block must refuse it anywhere
            consume = 'refuse(ValueError("no tilde")) if x == "~" else ' + APPENDS
            test = random.choice(['"~" in x'] * 3 + ['"~" in x[:{rare}]', 'x[-1:] == "~"', "False"])
            body = f'refuse(ValueError("a block")) if {test} else {APPENDS}'
            others = splitter(random) + consume_block.format(body)
    return buffered(random, consume, others)
