"""A run of the streaming algorithm, state by state (figure 2)."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import islice
from typing import NamedTuple, final

from metatyped._evidence.seal import metamorphism_of
from metatyped._evidence.witness import Streaming
from metatyped._specs.converters import Producer
from metatyped._stream.pulled import item_by_item
from metatyped._support.errors import LimitError
from metatyped._support.show import show
from metatyped._support.variables import A, B
from metatyped.draw import _labels as ink
from metatyped.draw._labels import MOST_PIECES, label, svg_box, svg_text


class _Step(NamedTuple):
    verb: str
    value: str
    state: str


@final
@dataclass(frozen=True, repr=False)
class Trace:
    """Each step of a run, and the state after it. Made by `trace`."""

    _steps: tuple[_Step, ...]
    _more: bool

    def __repr__(self) -> str:
        actions = [f"{step.verb} {step.value}" for step in self._steps]
        width = max(map(ink.columns, actions)) + 2
        lines = [
            action + " " * (width - ink.columns(action)) + step.state
            for action, step in zip(actions, self._steps, strict=True)
        ]
        return "\n".join([*lines, *["..."] * self._more])

    def svg(self) -> str:
        """The picture, as an SVG document. Consuming goes right, and producing goes down."""
        wide = max(ink.columns(step.state) for step in self._steps) * ink.CHARACTER + 16
        values = [ink.columns(step.value) * ink.CHARACTER for step in self._steps]
        gap, drop, tall = max(values) + 36, 40, 28
        x, y, right = 14.0, 22.0, 0.0
        shapes: list[str] = []
        for step, value_width in zip(self._steps, values, strict=True):
            if step.verb == "consume":
                shapes.append(
                    _arrow(x + wide, y + tall / 2, f"h{gap - 3:.0f}", "-6,-4v8", ink.ITEM)
                )
                shapes.append(svg_text(x + wide + gap / 2, y, step.value, ink.ITEM))
                x += wide + gap
            elif step.verb != "start":
                text = step.value + " (flush)" * (step.verb == "flush")
                shapes.append(_arrow(x + wide / 2, y + tall, f"v{drop - 3}", "-4,-6h8", ink.OUTPUT))
                place = x + wide / 2 + 10, y + tall + drop / 2
                shapes.append(svg_text(*place, text, ink.OUTPUT, "start"))
                right = max(right, place[0] + value_width + 8 * ink.CHARACTER)
                y += tall + drop
            shapes.append(svg_box(x, y, wide, tall, ink.TILE, ink.FAINT))
            shapes.append(svg_text(x + wide / 2, y + tall / 2, step.state, ink.INK))
        if self._more:
            shapes.append(svg_text(x + wide / 2, y + tall + 8, "...", ink.OUTPUT))
        size = max(right, x + wide) + 14, y + tall + 22
        return ink.svg_document("A streaming trace", *size, shapes)

    _repr_svg_ = svg


def _arrow(x: float, y: float, shaft: str, head: str, color: str) -> str:
    path = f"M{x:.0f},{y:.0f}{shaft}m0,0l{head}z"
    return f'<path d="{path}" fill="{color}" stroke="{color}" stroke-width="1.5"/>'


def trace(law: Streaming[A, B], items: Iterable[A], *, outputs: int | None = None) -> Trace:
    """Record `stream`, to its end or its first `outputs`. It prints as text, and shows as SVG.

    >>> from metatyped.catalog import regroup
    >>> trace(regroup(8, 6, pad=True), b"a")
    start       (0, 0)
    consume 97  (97, 8)
    produce 24  (1, 2)
    flush 16    (0, 0)

    More than 10,000 steps raise `LimitError`.
    """
    spec = metamorphism_of(law)
    steps = [_Step("start", "", show(spec.initial, 80))]

    def note(verb: str, value: object, state: object) -> object:
        if len(steps) > MOST_PIECES:
            raise LimitError(
                f"the trace has more than {MOST_PIECES:,} steps: draw fewer items, or give outputs="
            )
        steps.append(_Step(verb, label(value), show(state, 80)))
        return state

    def noted(producer: Producer[object, B]) -> Producer[object, B]:
        def one(state: object) -> tuple[B, object] | None:
            step = producer.one(state)
            return None if step is None else (step[0], note(producer.name, *step))

        return Producer(producer.name, one, None)

    watched = replace(
        spec,
        consume=lambda state, item: note("consume", item, spec.consume(state, item)),
        produce=noted(spec.produce),
        flush=None if spec.flush is None else noted(spec.flush),
    )
    taken = sum(1 for _ in islice(item_by_item(watched, iter(items), None), outputs))
    return Trace(tuple(steps), taken == outputs)
