"""The termination check: every cycle of calls must pass some parameter a shorter list.

This is a simple form of size-change termination. Each call records which of its arguments are no
longer than which of the caller's parameters. We take the transitive closure of the calls, and
require each path from a function back to itself to shorten a parameter.
"""

from __future__ import annotations

import ast
from dataclasses import dataclass, field
from types import CodeType

from metatyped.indexed._totality.source import not_total


@dataclass(frozen=True, eq=False)
class Lemma:
    """A node of the call graph: a function, which may be nested in another."""

    parameters: list[ast.arg]
    inherited: list[ast.arg]
    """The parameters of the enclosing functions. Each call counts as passing them unchanged."""


@dataclass(frozen=True)
class Size:
    """A bound on the length of a list: at most that of `parameter`, or less if `shorter`."""

    parameter: ast.arg
    shorter: bool = False


@dataclass(frozen=True)
class CallPath:
    """A path in the call graph: one call, or a chain of calls, from `caller` to `callee`."""

    caller: Lemma
    callee: Lemma
    sizes: frozenset[tuple[ast.arg, Size]]
    """Parameters of the callee, each with its size in terms of the caller's."""
    code: CodeType = field(compare=False)
    line: int = field(compare=False)
    """With `code`, the place of the last call, for an error message."""

    def then(self, call: CallPath) -> CallPath:
        """This path, and one more call from its end."""
        known = dict(self.sizes)
        sizes: set[tuple[ast.arg, Size]] = set()
        for parameter, size in call.sizes:
            if size.parameter in known:
                earlier = known[size.parameter]
                sizes.add((parameter, Size(earlier.parameter, earlier.shorter or size.shorter)))
        return CallPath(self.caller, call.callee, frozenset(sizes), call.code, call.line)

    def shortens(self) -> bool:
        """Whether some parameter has a shorter list at the end of this path than at its start."""
        return any(size == Size(parameter, shorter=True) for parameter, size in self.sizes)


def check_descent(calls: list[CallPath]) -> bool:
    """Return whether the calls have a cycle. Raise if some cycle does not shorten a list."""
    paths = list(calls)
    seen = set(calls)
    for path in paths:  # a worklist: the loop appends to it
        if path.callee is path.caller and not path.shortens():
            reason = (
                "this recursion may never end, since no argument is structurally smaller. That is "
                "a list with an item taken off the front of the lemma's own argument, and passed "
                "in the same position. Write `view = f.uncons(items)` and recurse on `view.rest`, "
                "or recurse on the `rest` that `items.match` gives."
            )
            raise not_total(path.code, path.line, reason)
        longer = [path.then(call) for call in calls if call.caller is path.callee]
        paths += [new for new in longer if new not in seen]
        seen.update(longer)
    return any(path.callee is path.caller for path in paths)
