"""A run of the streaming algorithm, state by state (figure 2)."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import islice
from typing import NamedTuple, final

from metatyped._evidence.seal import metamorphism_of
from metatyped._evidence.witness import Streaming
from metatyped._specs.converters import Producer
from metatyped._specs.members import Member
from metatyped._stream.item_by_item import item_by_item
from metatyped._support.errors import LimitError
from metatyped._support.show import show
from metatyped._support.variables import A, B
from metatyped.draw import _labels as ink
from metatyped.draw._labels import MOST_PIECES, label, svg_box, svg_text

_STATE_HEIGHT = 28  # in pixels
_DROP = 40  # from one state down to the next


class _Step(NamedTuple):
    """One line of a trace."""

    verb: str
    """The value of a `Member`, or "start". A plain string, as in stored pickles."""
    value: str
    """The label of the item or the output."""
    state: str
    """The label of the state afterwards."""


@final
@dataclass(frozen=True, repr=False)
class Trace:
    """A picture of a run of `stream`: each step, and the state after it.

    >>> from metatyped.catalog import regroup
    >>> trace(regroup(8, 8, pad=True), b"a")
    start       (0, 0)
    consume 97  (97, 8)
    produce 97  (0, 0)

    Only `trace` makes one. It prints as text, and shows as SVG in a notebook.
    """

    _steps: tuple[_Step, ...]
    _more: bool  # whether the run was stopped at `outputs`

    def __repr__(self) -> str:
        actions = [f"{step.verb} {step.value}" for step in self._steps]
        width = max(map(ink.columns, actions)) + 2
        lines = [
            action + " " * (width - ink.columns(action)) + step.state
            for action, step in zip(actions, self._steps, strict=True)
        ]
        if self._more:
            lines.append("...")
        return "\n".join(lines)

    def svg(self) -> str:
        """The picture, as SVG. Consuming goes right, and producing goes down.

        >>> from metatyped.catalog import regroup
        >>> trace(regroup(8, 6, pad=True), b"a").svg()[:4]
        '<svg'

        Returns:
            The whole document, for a file or a page. It brings its own background.
        """
        state_width = max(ink.columns(step.state) for step in self._steps) * ink.CHARACTER + 16
        gap = max(ink.columns(step.value) for step in self._steps) * ink.CHARACTER + 36
        x = 14.0  # the top left corner of the latest state
        y = 22.0
        right = 0.0  # how far the labels of outputs reach
        shapes: list[str] = []
        for step in self._steps:
            if step.verb == Member.CONSUME:
                start = x + state_width
                shaft = f"h{gap - 3:.0f}"
                shapes.append(_arrow(start, y + _STATE_HEIGHT / 2, shaft, "-6,-4v8", ink.ITEM))
                shapes.append(svg_text(start + gap / 2, y, step.value, ink.ITEM))
                x += state_width + gap
            elif step.verb in (Member.PRODUCE, Member.FLUSH):
                text = f"{step.value} (flush)" if step.verb == Member.FLUSH else step.value
                middle = x + state_width / 2
                start = y + _STATE_HEIGHT
                shapes.append(_arrow(middle, start, f"v{_DROP - 3}", "-4,-6h8", ink.OUTPUT))
                shapes.append(svg_text(middle + 10, start + _DROP / 2, text, ink.OUTPUT, "start"))
                value_width = ink.columns(step.value) * ink.CHARACTER
                right = max(right, middle + 10 + value_width + len(" (flush)") * ink.CHARACTER)
                y += _STATE_HEIGHT + _DROP
            shapes.append(svg_box(x, y, state_width, _STATE_HEIGHT, ink.TILE, ink.FAINT))
            shapes.append(svg_text(x + state_width / 2, y + _STATE_HEIGHT / 2, step.state, ink.INK))
        bottom = y + _STATE_HEIGHT
        if self._more:
            shapes.append(svg_text(x + state_width / 2, bottom + 8, "...", ink.OUTPUT))
        width = max(right, x + state_width) + 14
        return ink.svg_document("A streaming trace", width, bottom + 22, shapes)

    _repr_svg_ = svg


def _arrow(x: float, y: float, shaft: str, head: str, color: str) -> str:
    """An arrow from a point. Its shaft and head are in the language of SVG paths."""
    path = f"M{x:.0f},{y:.0f}{shaft}m0,0l{head}z"
    return f'<path d="{path}" fill="{color}" stroke="{color}" stroke-width="1.5"/>'


def trace(law: Streaming[A, B], items: Iterable[A], *, outputs: int | None = None) -> Trace:
    """Draw a run of `stream`, state by state, as in figure 2.

    >>> from metatyped.catalog import regroup
    >>> trace(regroup(8, 6, pad=True), b"a")
    start       (0, 0)
    consume 97  (97, 8)
    produce 24  (1, 2)
    flush 16    (0, 0)

    Args:
        law: Evidence for the streaming condition.
        items: The input. It may be endless, if `outputs` is given.
        outputs: Stop after so many outputs.

    Returns:
        The picture.

    Raises:
        LimitError: There are more than 10,000 steps.
        InvalidItemError: An item is refused.
        TypeError: `law` is not evidence about a metamorphism.
    """
    spec = metamorphism_of(law)
    steps = [_Step("start", "", show(spec.initial, 80))]

    def note(member: Member, value: object, state: object) -> None:
        if len(steps) > MOST_PIECES:
            raise LimitError(
                f"the trace has more than {MOST_PIECES:,} steps: draw fewer items, or give outputs="
            )
        steps.append(_Step(member.value, label(value), show(state, 80)))

    def consume(state: object, item: A) -> object:
        after = spec.consume(state, item)
        note(Member.CONSUME, item, after)
        return after

    def noted(producer: Producer[object, B]) -> Producer[object, B]:
        def one(state: object) -> tuple[B, object] | None:
            step = producer.one(state)
            if step is not None:
                output, after = step
                note(producer.member, output, after)
            return step

        return Producer(producer.member, one, None)

    watched = replace(
        spec,
        consume=consume,
        produce=noted(spec.produce),
        flush=None if spec.flush is None else noted(spec.flush),
    )
    taken = sum(1 for _ in islice(item_by_item(watched, iter(items), None), outputs))
    return Trace(tuple(steps), _more=taken == outputs)
