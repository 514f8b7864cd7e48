"""The streaming condition (section 5), and the laws of a converter's optional members."""

from collections.abc import Sequence

from metatyped._laws.law import (
    EXPECTED,
    REFUSALS,
    Law,
    Outcome,
    Sides,
    Takes,
    attempt,
    produced,
    refused,
)
from metatyped._laws.purity import congruence, purity
from metatyped._paper.folds import foldl
from metatyped._specs.converters import Metamorphism, Producer
from metatyped._support.variables import A, B, S

_LONGEST_WAIT_FOR_AN_ERROR = 10_000  # steps, to meet an error that a block member has raised


def streaming_condition(spec: Metamorphism[S, A, B]) -> Law[S, A]:
    """Diagram (2): `g s ≡ just (b, s') → g (s ▷ a) ≡ just (b, s' ▷ a)`."""
    produce = spec.produce.one
    consume = spec.consume

    def consume_first(state: S, item: A) -> Outcome[S]:
        try:
            later = consume(state, item)
        except REFUSALS as error:
            return refused("consume", error)
        return attempt("produce", produce, later)

    def sides(state: S, items: Sequence[A]) -> Sides[S] | None:
        (item,) = items
        early = attempt("produce", produce, state)
        if early.what == "no output":
            return None
        late = consume_first(state, item)
        if not early.states:  # `produce` refused, and more input must not take that back
            return None if late.what.startswith("consume") else (early, late)
        try:
            return Outcome("output", early.values, (consume(early.states[0], item),)), late
        except REFUSALS as error:
            return refused("consume", error), late

    return Law(
        "the streaming condition",
        "if a state can produce, then consuming first must give the same output and state",
        ("produce, then consume", "consume, then produce"),
        Takes.ITEM,
        sides,
    )


def finished_laws(spec: Metamorphism[S, A, B]) -> list[Law[S, A]]:
    """Nothing comes out of a finished state, and it stays finished."""
    if (finished := spec.finished) is None:
        return []

    def silent(state: S, _: Sequence[A]) -> Sides[S] | None:
        if not finished(state):
            return None
        found = attempt("produce", spec.produce.one, state)
        if found.what == "no output" and spec.flush is not None:
            found = attempt("flush", spec.flush.one, state)
        return produced(None), found

    def lasting(state: S, items: Sequence[A]) -> Sides[S] | None:
        if not finished(state):
            return None
        try:
            later = spec.consume(state, items[0])
        except REFUSALS:
            return None
        return Outcome("finished"), Outcome("finished" if finished(later) else "not finished")

    name = "the law of finished"
    return [
        Law(name, "a finished state gives no output", EXPECTED, Takes.STATE, silent),
        Law(
            name,
            "a finished state stays finished",
            ("before", "after the item"),
            Takes.ITEM,
            lasting,
        ),
    ]


def _consume_block_laws(spec: Metamorphism[S, A, B]) -> list[Law[S, A]]:
    if (consume_block := spec.consume_block) is None:
        return []

    def at_once(state: S, items: Sequence[A]) -> Outcome[S]:
        try:
            return Outcome("", (), (consume_block(state, items),))
        except REFUSALS:
            return Outcome("an error")

    def sides(state: S, items: Sequence[A]) -> Sides[S]:
        try:
            folded = Outcome("", (), (foldl(spec.consume, state, items),))
        except REFUSALS:
            folded = Outcome("an error")
        return folded, at_once(state, items)

    statement = "consume_block equals consume on each item in turn"
    return [
        purity("consume_block", Takes.BLOCK, at_once, spec.same),
        Law(
            "the law of consume_block",
            statement,
            ("item by item", "as a block"),
            Takes.BLOCK,
            sides,
        ),
    ]


def _takes(producer: Producer[S, B]) -> Takes:
    """Which states a coalgebra gets."""
    return Takes.END if producer.name == "flush" else Takes.STATE


def _produce_block_laws(spec: Metamorphism[S, A, B], producer: Producer[S, B]) -> list[Law[S, A]]:
    if (block := producer.block) is None:
        return []

    def at_once(state: S, _: Sequence[A] = ()) -> Outcome[S]:
        try:
            outputs, rest = block(state)
            return Outcome("outputs", tuple(outputs), (rest,))
        except REFUSALS:
            return Outcome("an error")

    def stepwise(state: S, count: int) -> Outcome[S]:
        outputs: list[B] = []
        try:
            while len(outputs) < count and (step := producer.one(state)) is not None:
                output, state = step
                outputs.append(output)
        except REFUSALS:
            return Outcome("an error")
        return Outcome("outputs", tuple(outputs), (state,))

    def sides(state: S, _: Sequence[A]) -> Sides[S]:
        found = at_once(state)
        if not found.states:
            return stepwise(state, _LONGEST_WAIT_FOR_AN_ERROR), found
        return stepwise(state, max(1, len(found.values))), found

    one = producer.name
    name = f"{one}_block"
    statement = f"{name} equals that many steps of {one}, and is empty only when {one} gives None"
    return [
        purity(name, _takes(producer), at_once, spec.same),
        Law(
            f"the law of {name}",
            statement,
            ("step by step", "as a block"),
            _takes(producer),
            sides,
        ),
    ]


def block_laws(spec: Metamorphism[S, A, B]) -> list[Law[S, A]]:
    """Each block member agrees with its one-item member."""
    laws = _consume_block_laws(spec)
    for producer in spec.producers():
        laws += _produce_block_laws(spec, producer)
    return laws


def converter_laws(spec: Metamorphism[S, A, B], condition: Law[S, A]) -> list[Law[S, A]]:
    """Everything that is tested about a converter, the most basic first."""
    producers = spec.producers()

    def pure(producer: Producer[S, B]) -> Law[S, A]:
        def answer(state: S, _: Sequence[A]) -> Outcome[S]:
            return attempt(producer.name, producer.one, state)

        return purity(producer.name, _takes(producer), answer, spec.same)

    def consumed(state: S, items: Sequence[A]) -> Outcome[S]:
        return Outcome("", (), (spec.consume(state, items[0]),))

    laws = [*map(pure, producers), purity("consume", Takes.ITEM, consumed, spec.same), condition]
    if spec.same is not None:
        laws.append(congruence(condition, spec.consume, [p.one for p in producers], spec.same))
    if (finished := spec.finished) is not None:
        laws.append(purity("finished", Takes.STATE, lambda state, _: finished(state), spec.same))
    return laws + finished_laws(spec) + block_laws(spec)
