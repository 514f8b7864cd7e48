"""Patterns and texts by chance, and the test of one against `re`. It needs no pytest."""

import re
from random import Random

from metatyped import Feeder
from metatyped._patterns.automaton import Automaton, can_follow
from metatyped._patterns.matcher import Matcher
from metatyped._patterns.syntax import parse
from metatyped.catalog import substitute

LETTERS = ["a", "a", "b", "b", "A", " ", r"\n", ".", "[ab]", "[^a]", r"\w", r"\s", r"\W"]
ANCHORS = ["^", "$", r"\A", r"\Z", r"\b", r"\B"]
REPEATS = ["*", "+", "?", "{2}", "{0,2}", "{2,}", "{1,3}"]
GROUPS = ["(", "(?:", "(?:", "(?>", "(?=", "(?!", "(?i:", "(?s:", "(?m:"]


def _atom(random, depth):
    roll = random.random()
    if roll < 0.12:
        return random.choice(ANCHORS)
    if roll < 0.2:
        inside = [*LETTERS, *ANCHORS, "(?=ab)", "(?!b)", "(?<!a)"]
        body = "".join(random.choices(inside, k=random.randint(1, 3)))
        return f"(?<{random.choice('=!')}{body})"
    atom = random.choice(LETTERS)
    if roll < 0.5 and depth:
        atom = f"{random.choice(GROUPS)}{_choice(random, depth - 1)})"
    if random.random() < 0.45:
        # `re` itself gives wrong spans for a group in a possessive repeat.
        atom += random.choice(REPEATS) + random.choice(["", "", "?", "+" * ("(" not in atom)])
    return atom


def _choice(random, depth):
    sizes = random.choices([0, 1, 2, 3, 4], [1, 5, 6, 4, 2], k=random.choice([1, 1, 2, 3]))
    return "|".join("".join(_atom(random, depth) for _ in range(size)) for size in sizes)


def pattern(random):
    return re.compile(_choice(random, 2), random.choice([0, 0, 0, re.I, re.M, re.S]))


def text(random, longest):
    return "".join(random.choices("aaabbA \n", k=random.randint(0, longest)))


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


def agree(seed):
    """`substitute` is `re.sub`, and the automaton calls no settled attempt open."""
    random = Random(seed)
    found = pattern(random)
    law, matcher, tree = substitute(found, described), Matcher(found), parse(found)
    automaton = Automaton(found, tree, matcher.behind)
    for _ in range(6):
        whole = text(random, 9)
        for chunks in cuttings(whole, random):
            assert fed(law, chunks) == found.sub(described, whole), (found, chunks)
        start = random.randint(0, len(whole))
        watch = automaton.watch(whole[:start], start)
        for stop in range(start + 1, len(whole) + 1) if can_follow(tree) else ():
            watch = automaton.fed(watch, whole[stop - 1])
            assert not watch.is_open or matcher.is_open(whole, start, stop), (found, whole, stop)
    if re.search(r"\.|\[\^|\\W", found.pattern) and re.search(r"\)[*+{]", found.pattern):
        return  # `re` may take exponential time on a long text
    whole = "".join(text(random, 6) + random.choice("-- ") for _ in range(150))
    for cut in random.sample(range(len(whole)), 3):
        assert fed(law, [whole[:cut], whole[cut:]]) == found.sub(described, whole), (found, seed)
