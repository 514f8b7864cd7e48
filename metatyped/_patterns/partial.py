"""Rewriting a pattern into a partial-match pattern, which reports when it hits the text's end.

The rewritten pattern tries what the original tries, in the same order. But where the original would
look at the end of the text, it moves there and sets an extra group (`HitEnd`), and from then on all
its tests succeed. So the backtracking order of `re` itself decides: if an attempt ends without that
group set, whether it matched or not, then no further text can change it. The group is the last to
close, so a match's `lastindex` shows whether it is set.
"""

from metatyped._patterns.syntax import ANY, END, NEWLINE, Syntax
from metatyped._patterns.tree import (
    Ahead,
    Anchor,
    Atomic,
    BackReference,
    CharTest,
    Choice,
    Conditional,
    Group,
    HitEnd,
    IfHitEnd,
    Lookaround,
    Mode,
    Node,
    Repeat,
    Tree,
    walk,
)

_FAIL: Tree = (Choice(()),)
_AT_THE_END: Tree = END, HitEnd()
_TO_THE_END: Tree = (Repeat((ANY,), 0, None, Mode.GREEDY),)
_ONLY_IF_HIT_END = IfHitEnd(_TO_THE_END, _FAIL)
# The most lookarounds inside a lookahead that is decided early. Each level of nesting multiplies
# the size of the rewritten pattern.
_MAX_INNER_LOOKAROUNDS = 4


def to_partial(tree: Tree) -> Tree:
    """Rewrite some nodes so that they succeed, through `HitEnd`, where they need more text."""
    return tuple(map(_partial_node, tree))


def partial_for_match(syntax: Syntax) -> Tree:
    """The partial-match form of a whole pattern, for use with `match`."""
    return _hit_end_last(to_partial(syntax.tree), syntax)


def partial_for_search(syntax: Syntax) -> Tree:
    r"""The partial-match form of a whole pattern, for use with `finditer`.

    It may miss an attempt at the very end of the text, which is harmless, since that has no text to
    buffer. So a leading character test can stay as it is, and `re` skips ahead to it quickly. It
    must stay exactly when the original starts with it, since that skipping has a bug which both
    patterns have to share: `(?a:\W)` does not find an "é", and `()(?a:\W)` does.
    """
    if not syntax.starts_with_char:
        return partial_for_match(syntax)
    return _hit_end_last(_partial_after_first_char(syntax.tree), syntax)


def _partial_after_first_char(tree: Tree) -> Tree:
    first = tree[0]
    if isinstance(first, Group):
        first = Group(first.number, _partial_after_first_char(first.body))
    return first, *to_partial(tree[1:])


def _hit_end_last(tree: Tree, syntax: Syntax) -> Tree:
    """Set the `HitEnd` group again at the end, so that no other group can be the `lastindex`."""
    if syntax.hit_end_group == 1:
        return tree
    return *tree, IfHitEnd((HitEnd(),), ())


def _partial_node(node: Node) -> Node:  # noqa: C901 (one case for each kind of node)
    match node:
        case CharTest():
            return Choice(((node,), _AT_THE_END))
        case Anchor(ahead=Ahead.NEXT_CHAR):
            return Choice((_AT_THE_END, (node,)))
        case Anchor(ahead=Ahead.FINAL_NEWLINE):
            return Choice((_AT_THE_END, (NEWLINE, *_AT_THE_END), (node,)))
        case Choice(options) if options:
            return Choice(tuple(map(to_partial, options)))
        case Repeat():
            return _repeat(node)
        case Atomic(body):
            return Atomic(to_partial(body))
        case Lookaround(behind=None):
            return _lookahead(node)
        case Lookaround(body, behind=int(width)):
            return IfHitEnd((), (Choice((*_lookbehind_hits_end(body, width), (node,))),))
        case Group(number, body):
            return Group(number, to_partial(body))
        case Conditional(number, then, otherwise):
            return Conditional(number, to_partial(then), to_partial(otherwise))
        case BackReference():
            return IfHitEnd((), (Choice(((node,), _back_reference_hits_end(node))),))
        # Any other node only looks back, which is irrelevant once the end has been hit.
        case _:
            return IfHitEnd((), (node,))


def _fewer_than(most: int | None, test: Tree) -> Repeat:
    """A possessive repeat of one character, at most `most - 1` times."""
    return Repeat(test, 0, None if most is None else most - 1, Mode.POSSESSIVE)


def _repeat(node: Repeat) -> Node:
    if node.most == 0 or not node.is_single_char:
        return Repeat(to_partial(node.body), node.least, node.most, node.mode)
    # A repeat of one character stays as it is: `re` needs no memory for it, and is far faster.
    run_to_end = _fewer_than(node.most, node.body), *_AT_THE_END
    if node.mode is Mode.LAZY:
        return Choice(((node,), run_to_end))
    return Choice((run_to_end, (node,)))


def _back_reference_hits_end(node: BackReference) -> Tree:
    """Nodes that pass `HitEnd` if a back-reference fails here, but might not with more text.

    No pattern can ask whether the rest of the text is a prefix of a group. So this tests something
    weaker: that the rest is shorter than the group can be, and has only characters that the group
    can contain.
    """
    if node.most == 0:
        return _FAIL
    short_rest = _fewer_than(node.most, (ANY,)), END
    impossible_char = Lookaround(
        (Choice(tuple((test,) for test in node.char_tests)),), positive=False
    )
    has_impossible_char = Repeat((ANY,), 0, None, Mode.LAZY), impossible_char, ANY
    return (
        Lookaround(short_rest),
        Conditional(node.number, (), _FAIL),
        Lookaround((node,), positive=False),
        Lookaround(has_impossible_char, positive=False),
        *_TO_THE_END,
        HitEnd(),
    )


def _lookahead(node: Lookaround) -> Node:
    hits_end: Tree = Lookaround(to_partial(node.body)), _ONLY_IF_HIT_END
    if not _is_decided_by_any_match(node):
        return Choice((hits_end, (node,)))
    certain = _certain(node.body)
    if node.positive:
        return Atomic((Choice(((Lookaround(certain),), hits_end)),))
    # If the body has no certain match, its partial-match form matches only by hitting the end.
    return IfHitEnd((), (Lookaround(certain, positive=False), Atomic((Choice((hits_end, ())),))))


def _is_decided_by_any_match(node: Lookaround) -> bool:
    """Whether any match of its body decides a lookahead, even if an earlier branch needs more text.

    That is correct unless it sets groups, whose values depend on the branch. It is pointless if
    there is only one branch. And with one unbounded repeat inside another, looking for a match that
    has not arrived yet can take exponential time.
    """
    inside = list(walk(node.body))
    if (
        node.captures
        or sum(isinstance(inner, Lookaround) for inner in inside) > _MAX_INNER_LOOKAROUNDS
    ):
        return False
    if any(_unbounded_repeats(repeat.body) for repeat in _unbounded_repeats(node.body)):
        return False
    return any(isinstance(inner, Choice | Repeat) for inner in inside)


def _unbounded_repeats(tree: Tree) -> list[Repeat]:
    return [node for node in walk(tree) if isinstance(node, Repeat) and node.most is None]


def _certain(tree: Tree) -> Tree:
    """Rewrite `tree` to keep only the matches that stay valid no matter what text arrives next."""
    return tuple(map(_certain_node, tree))


def _certain_node(node: Node) -> Node:
    match node:
        case CharTest() | BackReference():
            return node
        case Choice(options):
            return Choice(tuple(map(_certain, options)))
        case Repeat(body, least, most, mode) if mode is not Mode.POSSESSIVE:
            return Repeat(_certain(body), least, most, mode)
        case Group(number, body):
            return Group(number, _certain(body))
        case Conditional(number, then, otherwise):
            return Conditional(number, _certain(then), _certain(otherwise))
        # Any other node can match in only one way. Accept that only if it did not hit the end.
        case _:
            return Atomic((Atomic((_partial_node(node),)), IfHitEnd(_FAIL, ())))


def _lookbehind_hits_end(body: Tree, width: int) -> list[Tree]:
    """Alternatives that match if an anchor or lookaround inside a lookbehind hits the text's end.

    Such a test may look forward from any position that the lookbehind spans, so each is tried.
    """
    tests = [node for node in walk(body) if isinstance(node, Anchor | Lookaround)]
    options: list[Tree] = []
    for test in tests:
        for back in range(width + 1):
            there_and_back = (
                Lookaround(to_partial((test,))),
                Repeat((ANY,), back, back, Mode.GREEDY),
            )
            options.append((Lookaround(there_and_back, behind=back), _ONLY_IF_HIT_END))
    return options
