"""The twin of a pattern, which matches with a marker set wherever more text could matter.

It tries what the pattern tries, in the same order. But where the pattern would look at the end of
the text, the twin sets the marker, and from there on all its tests succeed. So the engine's own
priorities decide: an attempt that ends with no marker, in a match or not, is settled for good.
"""

from metatyped._patterns.syntax import (
    ANY,
    END,
    NEWLINE,
    Anchor,
    Atomic,
    Choice,
    IfMarked,
    Letter,
    Look,
    Marker,
    Node,
    Repeat,
    Tree,
    walk,
)

_AT_THE_END: Tree = END, Marker()
_TO_THE_END: Tree = (Repeat((ANY,), 0, None, "greedy"),)
_ONLY_IF_MARKED = IfMarked(_TO_THE_END, (Choice(()),))


def twin(tree: Tree) -> Tree:
    return tuple(map(_twin, tree))


def _twin(node: Node) -> Node:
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
        case Look(body, behind=None):
            return Choice(((Look(twin(body)), _ONLY_IF_MARKED), (node,)))
        case Look(body, behind=int(width)):
            return IfMarked((), (Choice((*_probes(body, width), (node,))),))
        case _:  # it looks only at the past, which means nothing once the marker is set
            return IfMarked((), (node,))


def _repeat(node: Repeat) -> Node:
    if node.most == 0 or len(node.body) != 1 or not isinstance(node.body[0], Letter):
        return Repeat(twin(node.body), node.least, node.most, node.mode)
    # A run of one letter stays as it is, since `re` needs no memory for it, and is far faster.
    short_run = Repeat(node.body, 0, node.most and node.most - 1, "possessive")
    options = (short_run, *_AT_THE_END), (node,)
    return Choice(options[::-1] if node.mode == "lazy" else options)


def _probes(body: Tree, width: int) -> list[Tree]:
    """A test inside a lookbehind may look forward, to the end, from any place that it spans."""
    return [
        (
            Look((Look(twin((test,))), Repeat((ANY,), back, back, "greedy")), behind=back),
            _ONLY_IF_MARKED,
        )
        for test in walk(body)
        if isinstance(test, Anchor | Look)
        for back in range(width + 1)
    ]
