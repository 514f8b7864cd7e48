"""The laws that let a proved converter take a whole chunk at once.

`streaming.py` compares a block member with a loop of single steps, and the prover cannot follow a
loop of unknown length. Each law here speaks of one step, and implies that comparison by induction.
The laws are sufficient, but not necessary: a right converter may break them.

The prover runs these functions on symbolic values, which plain code cannot index or convert to
`bytes`. So each law is given a small function that does that for it.
"""

from collections.abc import Callable, Sequence

from metatyped._core.laws.law import Law, Takes
from metatyped._core.laws.outcome import (
    REFUSALS,
    SATISFIED,
    Answer,
    Crashed,
    ItemRefused,
    NewState,
    NoOutput,
    Output,
    Sides,
    StateRefused,
    attempt,
)
from metatyped._core.specs.converters import Producer
from metatyped._support.variables import A, B, S, T

_ROUTES = ("by a single step", "as a block")


def append_lemma(
    consume: Callable[[S, A], S],
    append: Callable[[S, Sequence[A]], S],
    chunk_of: Callable[[A], Sequence[A]],
) -> Law[S, A]:
    """`consume(s, a) == append(s, [a])`, and `consume` does not raise.

    `append` is the library's function that adds a chunk to the end of a state's buffer. Appending
    two chunks is the same as appending their concatenation. So if the lemma holds, `append` does to
    any chunk what `consume` does to each of its items in turn.
    """

    def sides(state: S, items: Sequence[A]) -> Sides[S]:
        (item,) = items
        return NewState(consume(state, item)), NewState(append(state, chunk_of(item)))

    statement = "consume appends the item to a buffer, and changes nothing else"
    return Law("the append lemma", statement, _ROUTES, Takes.ITEM, sides)


def _consumed(consume: Callable[[S, T], S], state: S, given: T) -> NewState[S] | ItemRefused:
    try:
        return NewState(consume(state, given))
    except REFUSALS as error:
        return ItemRefused("consume", error)


def consume_block_step(
    consume: Callable[[S, A], S],
    consume_block: Callable[[S, Sequence[A]], S],
    split_last: Callable[[Sequence[A]], tuple[Sequence[A], A]],
) -> Law[tuple[S, Sequence[A]], A]:
    """The block over a chunk is the block over all but its last item, and then `consume`.

    The law takes a state paired with a chunk that ends in the given item. A chunk of one item is
    the base of the induction. If either side refuses its input, so must the other.
    """

    def sides(
        pair: tuple[S, Sequence[A]], items: Sequence[A]
    ) -> Sides[tuple[S, Sequence[A]]] | None:
        state, chunk = pair
        if not chunk:
            return None
        others, last = split_last(chunk)
        if last != items[0]:
            return None
        expected = _consumed(consume_block, state, others) if others else NewState(state)
        if isinstance(expected, NewState):
            expected = _consumed(consume, expected.state, last)
        found = _consumed(consume_block, state, chunk)
        if isinstance(expected, NewState) and isinstance(found, NewState):
            return Answer(expected.state), Answer(found.state)
        return Answer(isinstance(expected, ItemRefused)), Answer(isinstance(found, ItemRefused))

    statement = "one more item in the block is one more step of consume"
    return Law("the step of consume_block", statement, _ROUTES, Takes.ITEM, sides)


def produce_block_step(
    producer: Producer[S, B],
    block: Callable[[S], tuple[Sequence[B], S]],
    split_first: Callable[[Sequence[B]], tuple[B, Sequence[B]] | None],
) -> Law[S, A]:
    """A block is one step of `producer`, and then nothing, or the block from the next state.

    It is empty only if the step gives nothing, and then it leaves the state as it is. It refuses
    the input exactly if the step does. `split_first` gives `None` for an empty block.
    """
    name = producer.member.value

    def sides(state: S, _: Sequence[A]) -> Sides[S]:
        step = attempt(name, producer.one, state)
        try:
            outputs, end = block(state)
        except REFUSALS as error:
            return SATISFIED if isinstance(step, StateRefused) else (step, Crashed(error))
        parts = split_first(outputs)
        if parts is None:
            is_drained = isinstance(step, NoOutput)
            return (NewState(state), NewState(end)) if is_drained else (step, NoOutput())
        first, others = parts
        if not isinstance(step, Output) or not others:
            return step, Output(first, end)
        later, later_end = block(step.state)
        return Output((step.value, split_first(later)), later_end), Output(
            (first, split_first(others)), end
        )

    statement = f"{name}_block is one step of {name}, and then the block from the next state"
    return Law(f"the step of {name}_block", statement, _ROUTES, Takes.STATE, sides)
