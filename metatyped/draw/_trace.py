"""A run of the streaming algorithm, state by state (figure 2)."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import islice
from typing import NamedTuple, final

from metatyped._core.evidence.seal import metamorphism_of
from metatyped._core.evidence.witness import Streaming
from metatyped._core.specs.converters import Producer
from metatyped._core.specs.members import Member
from metatyped._stream.item_by_item import item_by_item
from metatyped._support.errors import LimitError
from metatyped._support.show import show
from metatyped._support.variables import A, B
from metatyped.draw import _labels as ink
from metatyped.draw._labels import MOST_PIECES, label, svg_box, svg_text

# The layout of the SVG, in pixels.
_STATE_HEIGHT = 28
_STATE_PADDING = 16  # how much wider a state's box is than its text
_DROP = 40  # from one state down to the next
_ARROW_PADDING = 36  # how much wider the gap between two states is than the label in it
_ARROW_CLEARANCE = 3  # between the tip of an arrow and the box that it points at
_LABEL_OFFSET = 10  # from a downward arrow to its label
_SIDE_MARGIN = 14
_MARGIN = 22  # above and below
_ELLIPSIS_OFFSET = 8  # from the last state down to "...", if the run was stopped

_LONGEST_STATE = 80  # characters in a state's label, so that a line about fits a terminal


class _Step(NamedTuple):
    """One line of a trace."""

    verb: str
    """The method's name, or "start". It is a plain `str`, because old pickles hold one."""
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
    _more: bool  # whether `trace(outputs=...)` stopped the run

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
        widest_state = max(ink.columns(step.state) for step in self._steps)
        state_width = widest_state * ink.CHARACTER + _STATE_PADDING
        gap = max(ink.columns(step.value) for step in self._steps) * ink.CHARACTER + _ARROW_PADDING
        x: float = _SIDE_MARGIN  # the top left corner of the latest state
        y: float = _MARGIN
        right = 0.0  # the rightmost x that the label of any output reaches
        shapes: list[str] = []
        for step in self._steps:
            if step.verb == Member.CONSUME:
                start = x + state_width
                shaft = f"h{gap - _ARROW_CLEARANCE:.0f}"
                shapes.append(_arrow(start, y + _STATE_HEIGHT / 2, shaft, "-6,-4v8", ink.ITEM))
                shapes.append(svg_text(start + gap / 2, y, step.value, ink.ITEM))
                x += state_width + gap
            elif step.verb in (Member.PRODUCE, Member.FLUSH):
                text = f"{step.value} (flush)" if step.verb == Member.FLUSH else step.value
                middle = x + state_width / 2
                start = y + _STATE_HEIGHT
                shaft = f"v{_DROP - _ARROW_CLEARANCE}"
                shapes.append(_arrow(middle, start, shaft, "-4,-6h8", ink.OUTPUT))
                label_x = middle + _LABEL_OFFSET
                shapes.append(svg_text(label_x, start + _DROP / 2, text, ink.OUTPUT, "start"))
                value_width = ink.columns(step.value) * ink.CHARACTER
                right = max(right, label_x + value_width + len(" (flush)") * ink.CHARACTER)
                y += _STATE_HEIGHT + _DROP
            shapes.append(svg_box(x, y, state_width, _STATE_HEIGHT, ink.TILE, ink.FAINT))
            shapes.append(svg_text(x + state_width / 2, y + _STATE_HEIGHT / 2, step.state, ink.INK))
        bottom = y + _STATE_HEIGHT
        if self._more:
            shapes.append(
                svg_text(x + state_width / 2, bottom + _ELLIPSIS_OFFSET, "...", ink.OUTPUT)
            )
        width = max(right, x + state_width) + _SIDE_MARGIN
        return ink.svg_document("A streaming trace", width, bottom + _MARGIN, shapes)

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
    steps = [_Step("start", "", show(spec.initial, _LONGEST_STATE))]

    def record(member: Member, value: object, state: object) -> None:
        if len(steps) > MOST_PIECES:
            raise LimitError(
                f"the trace has more than {MOST_PIECES:,} steps: draw fewer items, or give outputs="
            )
        steps.append(_Step(member.value, label(value), show(state, _LONGEST_STATE)))

    def consume(state: object, item: A) -> object:
        after = spec.consume(state, item)
        record(Member.CONSUME, item, after)
        return after

    def recording(producer: Producer[object, B]) -> Producer[object, B]:
        def one(state: object) -> tuple[B, object] | None:
            step = producer.one(state)
            if step is not None:
                output, after = step
                record(producer.member, output, after)
            return step

        return Producer(producer.member, one, None)

    instrumented = replace(
        spec,
        consume=consume,
        produce=recording(spec.produce),
        flush=None if spec.flush is None else recording(spec.flush),
    )
    taken = sum(1 for _ in islice(item_by_item(instrumented, iter(items), None), outputs))
    return Trace(tuple(steps), _more=taken == outputs)
