"""Patterns and texts by chance, and the test of one against `re`. It needs no pytest."""

import re
from random import Random

from metatyped import Feeder
from metatyped._patterns.char_classes import CharClasses
from metatyped._patterns.dfa import WIDE, Dfa
from metatyped._patterns.engine import POSSESSIVE_LOSES_PLACE
from metatyped._patterns.matcher import matcher_for
from metatyped._patterns.parsing import parse
from metatyped.catalog import substitute

LETTERS = ["a", "a", "b", "b", "A", " ", r"\n", ".", "[ab]", "[^a]", r"\w", r"\s", r"\W"]
ANCHORS = ["^", "$", r"\A", r"\Z", r"\b", r"\B"]
REPEATS = ["*", "+", "?", "{2}", "{0,2}", "{2,}", "{1,3}"]
GROUPS = ["(", "(?:", "(?:", "(?>", "(?=", "(?!", "(?i:", "(?s:", "(?m:", "(?a:"]


class _Groups:
    """The groups of a pattern so far. Only a closed one can be referred to."""

    def __init__(self, references):
        self.references = references
        self.opened = 0
        self.closed = []


def _lookbehind(random, groups):
    inside = [*LETTERS, *ANCHORS, "(?=ab)", "(?!b)", "(?<!a)", "(?=a*b)", "(?:ab|b )"]
    if groups.references:
        inside += [rf"(?:\{number})" for number in groups.closed] * 2
    body = "".join(random.choices(inside, k=random.randint(1, 3)))
    return f"(?<{random.choice('=!')}{body})"


def _group(random, depth, groups):
    opening = random.choice(GROUPS + ["("] * 6 if groups.references else GROUPS)
    if opening != "(":
        return f"{opening}{_choice(random, depth - 1, groups)})"
    groups.opened += 1
    number = groups.opened
    body = _choice(random, depth - 1, groups)
    groups.closed.append(number)
    return f"(?P<g{number}>{body})" if random.random() < 0.5 else f"({body})"


def _reference(random, depth, groups):
    if depth and random.random() < 0.3:
        number = random.randint(1, groups.opened)
        then, otherwise = (_sequence(random, depth - 1, groups) for _ in range(2))
        return f"(?({number}){then}|{otherwise})"
    return rf"(?{random.choice(['', '', '', 'i'])}:\{random.choice(groups.closed)})"


def _atom(random, depth, groups):
    roll = random.random()
    if roll < 0.12:
        return random.choice(ANCHORS)
    if roll < 0.2:
        return _lookbehind(random, groups)
    if roll < 0.5 and depth:
        atom = _group(random, depth, groups)
    elif roll > 0.7 and groups.references and groups.closed:
        atom = _reference(random, depth, groups)
    else:
        atom = random.choice(LETTERS)
    if random.random() < 0.45:
        # `re` itself gives wrong spans for a group that captures in a possessive repeat.
        modes = ["", "", "?", "" if re.search(r"\((?!\?[^P])", atom) else "+"]
        atom += random.choice(REPEATS) + random.choice(modes)
    return atom


def _sequence(random, depth, groups):
    (size,) = random.choices([0, 1, 2, 3, 4], [1, 5, 6, 4, 2])
    return "".join(_atom(random, depth, groups) for _ in range(size))


def _choice(random, depth, groups):
    return "|".join(_sequence(random, depth, groups) for _ in range(random.choice([1, 1, 2, 3])))


def pattern(random):
    """Half of them have a back-reference or a conditional."""
    references = random.random() < 0.5
    while True:
        source = _choice(random, 2, _Groups(references))
        if references and not re.search(r"\\\d|\(\?\(", source):
            continue
        try:
            found = re.compile(source, random.choice([0, 0, 0, re.I, re.M, re.S]))
        except re.error:  # a lookbehind refers to a group of no fixed width
            continue
        if not (POSSESSIVE_LOSES_PLACE and re.search(r"\)([*+?]|\{[\d,]+\})\+", source)):
            return found


def text(random, longest):
    return "".join(random.choices("aaaaaabbbbbAA   \n\néÉ—", k=random.randint(0, longest)))


def described(match):
    return f"<{match[0]}{match.groups()}>"


def fed(law, chunks):
    feeder = Feeder(law)
    return "".join([*("".join(feeder.feed(chunk)) for chunk in chunks), *feeder.close()])


def cuttings(whole, random):
    yield from ([whole[:cut], whole[cut:]] for cut in range(len(whole) + 1))
    yield whole
    cuts = sorted(random.choices(range(len(whole) + 1), k=3))
    yield [whole[i:j] for i, j in zip([0, *cuts], [*cuts, None], strict=True)]


def dfas_agree(found, whole, start, matcher, dfas):
    """A decided attempt stays decided in longer text, and no DFA calls it undecided."""
    stops = range(start, len(whole) + 1)
    undecided = [matcher.is_undecided(whole, start, stop) for stop in stops]
    assert undecided == sorted(undecided, reverse=True), (found, whole, start)
    for dfa in dfas:
        dfa_state = dfa.state_at(whole, start, start)
        for stop, is_undecided in zip(stops, undecided, strict=True):
            assert is_undecided or not dfa_state.is_undecided, (found, whole, start, stop)
            dfa_state = dfa_state.after(whole[stop : stop + 1])


def agree(seed):
    """`substitute` is `re.sub`, and the DFAs agree with the partial-match pattern."""
    random = Random(seed)
    found = pattern(random)
    law, matcher = substitute(found, described), matcher_for(found)
    syntax = parse(found)
    dfas = [Dfa(syntax, width) for width in (1, WIDE)]
    dfas[seed % 2].char_classes = CharClasses(syntax, syntax.tree)
    for _ in range(6):
        whole = text(random, 9)
        for chunks in cuttings(whole, random):
            assert fed(law, chunks) == found.sub(described, whole), (found, chunks)
        dfas_agree(found, whole, random.randint(0, len(whole)), matcher, dfas)
    if re.search(r"\.|\[\^|\\W", found.pattern) and re.search(r"\)[*+{]", found.pattern):
        return  # `re` may take exponential time on a long text
    whole = "".join(text(random, 6) + random.choice("-- ") for _ in range(150))
    for cut in random.sample(range(len(whole)), 3):
        assert fed(law, [whole[:cut], whole[cut:]]) == found.sub(described, whole), (found, seed)
