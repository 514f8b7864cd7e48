"""Everything the library raises on its own account."""

from dataclasses import dataclass

from metatyped._support.show import show


class MetatypedError(Exception):
    """The base of this library's errors."""


@dataclass(frozen=True, repr=False)
class Counterexample:
    """Where a law fails."""

    law: str
    """The name of the law."""
    steps: tuple[tuple[str, object], ...] | None
    """From `initial` to `state`: `("consume", item)`, `("prepend", item)`, `("produce", output)`.

    `None` when a solver found the state, which may then be unreachable.
    """
    state: object
    items: tuple[object, ...]
    """What comes next: one item, a block, or none for a law about the state alone."""

    def __repr__(self) -> str:
        fields = (f"{name}={show(value)}" for name, value in vars(self).items())
        return f"Counterexample({', '.join(fields)})"


class LawViolationError(MetatypedError):
    """A specification breaks a law, so there is no evidence for it."""

    def __init__(self, report: str, counterexample: Counterexample) -> None:
        super().__init__(report, counterexample)
        self.counterexample: Counterexample = counterexample

    def __str__(self) -> str:
        return str(self.args[0])

    def __repr__(self) -> str:
        return f"LawViolationError({self.counterexample!r})"


class InconclusiveError(MetatypedError):
    """A law was neither supported nor refuted."""


class InvalidItemError(MetatypedError, ValueError):
    """An input item is refused. Raise it from `consume`, and the driver adds the position.

    >>> print(InvalidItemError(12, "not a decimal digit", position=3))
    invalid item 12 at position 3: not a decimal digit
    """

    def __init__(self, item: object, reason: str, position: int | None = None) -> None:
        super().__init__(item, reason)
        self.item: object = item
        self.reason: str = reason
        self.position: int | None = position
        """Counted from 0, over the whole input."""

    def __str__(self) -> str:
        where = "" if self.position is None else f" at position {self.position}"
        return f"invalid item {show(self.item)}{where}: {self.reason}"

    def __repr__(self) -> str:
        return f"InvalidItemError({show(self.item)}, {self.reason!r}, {self.position})"


class TruncatedError(MetatypedError, ValueError):
    """The input ended, or its source died, where more had to come."""

    def __init__(self, reason: str, position: int | None = None) -> None:
        super().__init__(reason, position)
        self.position: int | None = position
        """Where it ended, counted in items over the whole input, if that is known."""

    def __str__(self) -> str:
        where = "" if self.position is None else f" at position {self.position}"
        return f"the input is cut short{where}: {self.args[0]}"


class StalledError(MetatypedError):
    """`patience` items in a row gave no output."""


class LimitError(MetatypedError):
    """Something grew past its stated limit."""


class MisuseError(MetatypedError, ValueError):
    """A call at the wrong time: a `ValueError`, as for a closed file."""
