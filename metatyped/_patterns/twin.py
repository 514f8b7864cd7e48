"""The twin of a pattern, which matches with a marker set wherever more text could matter.

It tries what the pattern tries, in the same order. But where the pattern would look at the end of
the text, the twin goes there and sets the marker, and from then on all its tests succeed. So the
engine's own priorities decide: an attempt that ends with no marker, in a match or not, is settled
for good. The marker is the last group to close, so a match's `lastindex` shows it.
"""

from metatyped._patterns.syntax import ANY, END, NEWLINE, Syntax
from metatyped._patterns.tree import (
    Anchor,
    Atomic,
    BackReference,
    Choice,
    Conditional,
    Group,
    IfMarked,
    Letter,
    Look,
    Marker,
    Node,
    Repeat,
    Tree,
    walk,
)

_FAIL: Tree = (Choice(()),)
_AT_THE_END: Tree = END, Marker()
_TO_THE_END: Tree = (Repeat((ANY,), 0, None, "greedy"),)
_ONLY_IF_MARKED = IfMarked(_TO_THE_END, _FAIL)
_MOST_INNER_LOOKS = 4  # in a lookahead that is decided early: each level multiplies its twin


def twin(tree: Tree) -> Tree:
    """The twin of some nodes."""
    return tuple(map(_twin, tree))


def whole_twin(syntax: Syntax) -> Tree:
    """The twin of a whole pattern, for `match`."""
    return _marker_last(twin(syntax.tree), syntax)


def searching_twin(syntax: Syntax) -> Tree:
    r"""The twin of a whole pattern, for `finditer`. It may miss an attempt at the very end.

    Such an attempt holds nothing back. So a first letter can stay as it is, and `re` skips to it
    quickly. It must stay exactly when the pattern itself starts with it, since that skipping has a
    fault which the twin has to share: `(?a:\W)` does not find an "é", and `()(?a:\W)` does.
    """
    if not syntax.starts_with_letter:
        return whole_twin(syntax)
    return _marker_last(_twin_after_first_letter(syntax.tree), syntax)


def _twin_after_first_letter(tree: Tree) -> Tree:
    first = tree[0]
    if isinstance(first, Group):
        first = Group(first.number, _twin_after_first_letter(first.body))
    return first, *twin(tree[1:])


def _marker_last(tree: Tree, syntax: Syntax) -> Tree:
    """Set the marker once more, if a group of the pattern can close after it."""
    if syntax.marker == 1:
        return tree
    return *tree, IfMarked((Marker(),), ())


def _twin(node: Node) -> Node:  # noqa: C901 (one case for each kind of node)
    match node:
        case Letter():
            return Choice(((node,), _AT_THE_END))
        case Anchor(ahead="a letter"):
            return Choice((_AT_THE_END, (node,)))
        case Anchor(ahead="a last newline"):
            return Choice((_AT_THE_END, (NEWLINE, *_AT_THE_END), (node,)))
        case Choice(options) if options:
            return Choice(tuple(map(twin, options)))
        case Repeat():
            return _repeat(node)
        case Atomic(body):
            return Atomic(twin(body))
        case Look(behind=None):
            return _lookahead(node)
        case Look(body, behind=int(width)):
            return IfMarked((), (Choice((*_probes(body, width), (node,))),))
        case Group(number, body):
            return Group(number, twin(body))
        case Conditional(number, then, otherwise):
            return Conditional(number, twin(then), twin(otherwise))
        case BackReference():
            return IfMarked((), (Choice(((node,), _cut_short(node))),))
        case _:  # it looks only at the past, which means nothing once the marker is set
            return IfMarked((), (node,))


def _fewer_than(most: int | None, letter: Tree) -> Repeat:
    """As many of a letter as there are, but fewer than `most`."""
    return Repeat(letter, 0, None if most is None else most - 1, "possessive")


def _repeat(node: Repeat) -> Node:
    if node.most == 0 or not node.is_of_one_letter:
        return Repeat(twin(node.body), node.least, node.most, node.mode)
    # A run of one letter stays as it is, since `re` needs no memory for it, and is far faster.
    open_run = _fewer_than(node.most, node.body), *_AT_THE_END
    if node.mode == "lazy":
        return Choice(((node,), open_run))
    return Choice((open_run, (node,)))


def _cut_short(node: BackReference) -> Tree:
    """Sets the marker if a back-reference fails here, but might not with more text.

    No pattern can ask whether the rest of the text is how a group starts. So this asks less: that
    the rest is shorter than the group can be, and has only letters that the group can have.
    """
    if node.most == 0:
        return _FAIL
    short_rest = _fewer_than(node.most, (ANY,)), END
    foreign = Look((Choice(tuple((letter,) for letter in node.letters)),), positive=False)
    has_foreign = Repeat((ANY,), 0, None, "lazy"), foreign, ANY
    return (
        Look(short_rest),
        Conditional(node.number, (), _FAIL),
        Look((node,), positive=False),
        Look(has_foreign, positive=False),
        *_TO_THE_END,
        Marker(),
    )


def _lookahead(node: Look) -> Node:
    is_open: Tree = Look(twin(node.body)), _ONLY_IF_MARKED
    if not _is_decided_by_any_match(node):
        return Choice((is_open, (node,)))
    sure = _sure(node.body)
    if node.positive:
        return Atomic((Choice(((Look(sure),), is_open)),))
    # With no sure match, the twin of the body matches only if it is open.
    return IfMarked((), (Look(sure, positive=False), Atomic((Choice((is_open, ())),))))


def _is_decided_by_any_match(node: Look) -> bool:
    """Whether to settle a lookahead at any match of its body, though the first way is still open.

    That is right unless it sets groups, which depend on the way. It is pointless if there is only
    one way. And with one endless repeat in another, looking for a match that has not arrived yet
    can take exponential time.
    """
    inside = list(walk(node.body))
    if node.captures or sum(isinstance(inner, Look) for inner in inside) > _MOST_INNER_LOOKS:
        return False
    if any(_endless_repeats(repeat.body) for repeat in _endless_repeats(node.body)):
        return False
    return any(isinstance(inner, Choice | Repeat) for inner in inside)


def _endless_repeats(tree: Tree) -> list[Repeat]:
    return [node for node in walk(tree) if isinstance(node, Repeat) and node.most is None]


def _sure(tree: Tree) -> Tree:
    """Matches only in ways that will match whatever text follows."""
    return tuple(map(_sure_node, tree))


def _sure_node(node: Node) -> Node:
    match node:
        case Letter() | BackReference():
            return node
        case Choice(options):
            return Choice(tuple(map(_sure, options)))
        case Repeat(body, least, most, mode) if mode != "possessive":
            return Repeat(_sure(body), least, most, mode)
        case Group(number, body):
            return Group(number, _sure(body))
        case Conditional(number, then, otherwise):
            return Conditional(number, _sure(then), _sure(otherwise))
        case _:  # it has one outcome, which must be settled
            return Atomic((Atomic((_twin(node),)), IfMarked(_FAIL, ())))


def _probes(body: Tree, width: int) -> list[Tree]:
    """A test inside a lookbehind may look forward, to the end, from any place that it spans."""
    tests = [node for node in walk(body) if isinstance(node, Anchor | Look)]
    probes: list[Tree] = []
    for test in tests:
        for back in range(width + 1):
            there_and_back = Look(twin((test,))), Repeat((ANY,), back, back, "greedy")
            probes.append((Look(there_and_back, behind=back), _ONLY_IF_MARKED))
    return probes
