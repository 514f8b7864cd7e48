"""The streaming condition (section 5), and the laws of a converter's optional members."""

from collections.abc import Callable, Sequence
from itertools import islice
from typing import assert_never

from metatyped._core.colist import unfoldr
from metatyped._core.folds import foldl
from metatyped._core.laws.law import EXPECTED, Law, Takes
from metatyped._core.laws.outcome import (
    AS_REQUIRED,
    NO_OUTPUT,
    REFUSALS,
    SATISFIED,
    Answer,
    Block,
    ItemRefused,
    NewState,
    NoOutput,
    Outcome,
    Output,
    Sides,
    StateRefused,
    attempt,
)
from metatyped._core.laws.purity import congruence, purity
from metatyped._core.specs.converters import Metamorphism, Producer
from metatyped._core.specs.members import Member
from metatyped._support.variables import A, B, S

# If a block method raises, the most single steps to take in search of a matching error.
_MOST_STEPS_TO_AN_ERROR = 10_000


def streaming_condition(spec: Metamorphism[S, A, B]) -> Law[S, A]:
    """Diagram (2): `g s ≡ just (b, s') → g (s ▷ a) ≡ just (b, s' ▷ a)`."""
    produce = spec.produce.one
    consume = spec.consume

    def produce_then_consume(early: Output[S], item: A) -> Outcome[S]:
        try:
            return Output(early.value, consume(early.state, item))
        except REFUSALS as error:
            return ItemRefused("consume", error)

    def consume_then_produce(state: S, item: A) -> Outcome[S]:
        try:
            later = consume(state, item)
        except REFUSALS as error:
            return ItemRefused("consume", error)
        return attempt("produce", produce, later)

    def sides(state: S, items: Sequence[A]) -> Sides[S] | None:
        (item,) = items
        early = attempt("produce", produce, state)
        match early:
            case NoOutput():
                return None
            case Output():
                return produce_then_consume(early, item), consume_then_produce(state, item)
            case StateRefused():  # if `produce` raises, it must still raise after another item
                late = consume_then_produce(state, item)
                return None if isinstance(late, ItemRefused) else (early, late)
            case _:
                assert_never(early)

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
        if isinstance(found, NoOutput) and spec.flush is not None:
            found = attempt("flush", spec.flush.one, state)
        return NO_OUTPUT, found

    def lasting(state: S, items: Sequence[A]) -> Sides[S] | None:
        if not finished(state):
            return None
        try:
            later = spec.consume(state, items[0])
        except REFUSALS:
            return None
        return SATISFIED if finished(later) else (AS_REQUIRED, NewState(later))

    return [
        Law("the law of finished", statement, EXPECTED, takes, sides, optional_member="finished")
        for statement, takes, sides in [
            ("a finished state gives no output", Takes.STATE, silent),
            ("a finished state stays finished", Takes.ITEM, lasting),
        ]
    ]


def _consume_block_laws(spec: Metamorphism[S, A, B]) -> list[Law[S, A]]:
    if (consume_block := spec.consume_block) is None:
        return []

    def at_once(state: S, items: Sequence[A]) -> Outcome[S]:
        try:
            return NewState(consume_block(state, items))
        except REFUSALS as error:
            return ItemRefused("consume_block", error)

    def sides(state: S, items: Sequence[A]) -> Sides[S]:
        found = at_once(state, items)
        try:
            return NewState(foldl(spec.consume, state, items)), found
        except REFUSALS as error:
            # The two errors need not match: if `consume_block` rejects a block, the driver repeats
            # it item by item, and raises the error from `consume`.
            if isinstance(found, ItemRefused):
                return SATISFIED
            return ItemRefused("consume", error), found

    return [
        purity("consume_block", Takes.BLOCK, at_once, spec.same),
        Law(
            "the law of consume_block",
            "consume_block equals consume on each item in turn",
            ("item by item", "as a block"),
            Takes.BLOCK,
            sides,
            optional_member="consume_block",
        ),
    ]


def _takes(producer: Producer[S, B]) -> Takes:
    """Which states to test a producer on: end-of-input states for `flush`, any for `produce`."""
    return Takes.END if producer.member is Member.FLUSH else Takes.STATE


def _produce_block_laws(spec: Metamorphism[S, A, B], producer: Producer[S, B]) -> list[Law[S, A]]:
    if (block := producer.block) is None:
        return []
    one = producer.member.value
    name = f"{one}_block"

    def at_once(state: S, _: Sequence[A] = ()) -> Block[S] | StateRefused:
        try:
            outputs, rest = block(state)
            return Block(tuple(outputs), rest)
        except REFUSALS as error:
            return StateRefused(name, error)

    def stepwise(state: S, count: int) -> Block[S] | StateRefused:
        outputs: list[B] = []
        try:
            while len(outputs) < count and (step := producer.one(state)) is not None:
                output, state = step
                outputs.append(output)
        except REFUSALS as error:
            return StateRefused(one, error)
        return Block(tuple(outputs), state)

    def sides(state: S, _: Sequence[A]) -> Sides[S]:
        found = at_once(state)
        if isinstance(found, Block):
            return stepwise(state, max(1, len(found.values))), found
        expected = stepwise(state, _MOST_STEPS_TO_AN_ERROR)
        return SATISFIED if isinstance(expected, StateRefused) else (expected, found)

    return [
        purity(name, _takes(producer), at_once, spec.same),
        Law(
            f"the law of {name}",
            f"{name} equals that many steps of {one}, and is empty only when {one} gives None",
            ("step by step", "as a block"),
            _takes(producer),
            sides,
            optional_member=name,
        ),
    ]


def block_type_laws(spec: Metamorphism[S, A, B]) -> list[Law[S, A]]:
    """A block's outputs have the types that single steps give: `1.0 == 1` would hide that."""

    def law_of(producer: Producer[S, B], block: Callable[[S], tuple[Sequence[B], S]]) -> Law[S, A]:
        def sides(state: S, _: Sequence[A]) -> Sides[S] | None:
            try:
                found, _rest = block(state)
                outputs = list(found)
                singly = list(islice(unfoldr(producer.one, state), len(outputs)))
            except REFUSALS:
                return None
            return Answer(list(map(type, singly))), Answer(list(map(type, outputs)))

        one = producer.member.value
        statement = f"{one}_block gives outputs of the same types as {one}"
        routes = ("step by step", "as a block")
        return Law(f"the types of {one}_block", statement, routes, _takes(producer), sides)

    return [law_of(each, each.block) for each in spec.producers() if each.block is not None]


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
        name = producer.member.value

        def outcome(state: S, _: Sequence[A]) -> Outcome[S]:
            return attempt(name, producer.one, state)

        return purity(name, _takes(producer), outcome, spec.same)

    def consumed(state: S, items: Sequence[A]) -> Outcome[S]:
        return NewState(spec.consume(state, items[0]))

    laws = [*map(pure, producers), purity("consume", Takes.ITEM, consumed, spec.same), condition]
    if spec.same is not None:
        laws.append(congruence(condition, spec.consume, [p.one for p in producers], spec.same))
    if (finished := spec.finished) is not None:
        laws.append(
            purity("finished", Takes.STATE, lambda state, _: Answer(finished(state)), spec.same)
        )
    return laws + finished_laws(spec) + block_laws(spec)
