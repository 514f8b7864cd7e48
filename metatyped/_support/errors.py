"""Everything the library raises on its own account."""

from dataclasses import dataclass

from metatyped._support.show import describe_type, show


class MetatypedError(Exception):
    """The base of this library's errors.

    >>> issubclass(LimitError, MetatypedError)
    True
    """


@dataclass(frozen=True, repr=False)
class Counterexample:
    """Where a law fails.

    >>> Counterexample("the streaming condition", (("consume", "a"),), "a", ("b",)).state
    'a'

    Args:
        law: The name of the law.
        steps: The way from `initial` to `state`: `("consume", item)`, `("prepend", item)` and
            `("produce", output)`. For a law about whole runs, each is `("feed", chunk)`. It is
            `None` when a solver found the state, which may then be unreachable.
        state: Where it fails.
        items: What comes next: one item, a block, or none for a law about the state alone.
    """

    law: str
    steps: tuple[tuple[str, object], ...] | None
    state: object
    items: tuple[object, ...]

    def __repr__(self) -> str:
        fields = (f"{name}={show(value)}" for name, value in vars(self).items())
        return f"Counterexample({', '.join(fields)})"


class LawViolationError(MetatypedError):
    """A converter breaks a law, so there is no evidence for it.

    >>> from metatyped import check_cuts
    >>> try:
    ...     check_cuts(lambda chunks: map(len, chunks), examples=["ab"])
    ... except LawViolationError as error:
    ...     error.counterexample.steps
    (('feed', 'a'), ('feed', 'b'))

    Args:
        report: The message: a few labelled lines.
        counterexample: The same as data. It is kept as an attribute.
    """

    def __init__(self, report: str, counterexample: Counterexample) -> None:
        super().__init__(report, counterexample)
        self.counterexample: Counterexample = counterexample

    def __str__(self) -> str:
        return str(self.args[0])

    def __repr__(self) -> str:
        return f"LawViolationError({self.counterexample!r})"


class InconclusiveError(MetatypedError):
    """A law was neither supported nor refuted: its premise was never met, or a proof was given up.

    >>> from metatyped import check_cuts
    >>> check_cuts(lambda chunks: chunks.read(), examples=["ab"])  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    metatyped...InconclusiveError: <lambda> fails on every example...
    """


class InvalidItemError(MetatypedError, ValueError):
    """An input item is refused. Raise it from `consume`, and the driver adds the position.

    >>> print(InvalidItemError(12, "not a decimal digit", position=3))
    invalid item 12 at position 3: not a decimal digit

    Args:
        item: What is refused. Each argument is kept as an attribute.
        reason: Why, in a few words.
        position: Where, counted from 0 over the whole input of its stage.
    """

    def __init__(self, item: object, reason: str, position: int | None = None) -> None:
        super().__init__(item, reason)
        self.item: object = item
        self.reason: str = reason
        self.position: int | None = position

    _shown: str | None = None  # if set, the message has this text in place of the item

    def __str__(self) -> str:
        where = "" if self.position is None else f" at position {self.position}"
        return f"invalid item {self._shown or show(self.item)}{where}: {self.reason}"

    def __repr__(self) -> str:
        item = self._shown or show(self.item)
        return f"InvalidItemError({item}, {self.reason!r}, {self.position})"


def wrong_type(item: object, reason: str, position: int | None = None) -> InvalidItemError:
    """The error for an item of the wrong type. The message omits the item, which may be secret."""
    if item is None or type(item) is int:
        return InvalidItemError(item, reason, position)
    error = InvalidItemError(describe_type(item), reason, position)
    error._shown = describe_type(item)
    error.item = item
    return error


class TruncatedError(MetatypedError, ValueError):
    """The input ended, or its source died, where more had to come.

    >>> print(TruncatedError("the frame has no checksum", position=9))
    the input is cut short at position 9: the frame has no checksum

    Args:
        reason: What was missing.
        position: How many items the input of its stage had, if that is known. It is kept as an
            attribute.
    """

    def __init__(self, reason: str, position: int | None = None) -> None:
        super().__init__(reason, position)
        self.position: int | None = position

    def __str__(self) -> str:
        where = "" if self.position is None else f" at position {self.position}"
        return f"the input is cut short{where}: {self.args[0]}"


class StalledError(MetatypedError):
    """A driver's `patience` has run out: so many items in a row gave no output.

    >>> from metatyped import catalog, stream
    >>> next(stream(catalog.lines(), "abcdef", patience=3))  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    metatyped...StalledError: no output for 3 items in a row...
    """


class LimitError(MetatypedError):
    """Something grew past its stated limit. Unlike the other refusals, it is no `ValueError`.

    >>> from metatyped import catalog, stream
    >>> next(stream(catalog.lines(limit=3), "abcdef"))  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    metatyped...LimitError: a line is longer than the limit of 3 items: raise limit=
    """


class MisuseError(MetatypedError, ValueError):
    """A call at the wrong time. It is a `ValueError`, as for a closed file.

    >>> from metatyped import Feeder, catalog
    >>> Feeder(catalog.lines()).unread()  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    metatyped...MisuseError: it is not known yet what is unread...
    """
