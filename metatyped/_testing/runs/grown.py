"""All the inputs that `grow=True` tries: the edits of `edits.py`, with a converter's triggers."""

from collections.abc import Iterable, Iterator, Sequence
from random import Random
from typing import TypeGuard

from metatyped._support.variables import A
from metatyped._testing.runs.edits import Edit, Editor, edit_between, interleaved
from metatyped._testing.runs.growth import LENGTHS, mutated
from metatyped._testing.runs.literals import CodeConstant, constants_in
from metatyped._testing.runs.sizes import has_new_large_size
from metatyped._testing.runs.triggers import code_triggers, common_triggers

# Total items in the inputs that `grown_inputs` makes by one kind of edit.
_ITEMS_PER_FAMILY = 60_000
_ITEMS_PER_INPUT = 50  # added to the length of each input, for the cost of starting a run
_MOST_SHARES = 4


def share_of(budget: int, examples: int) -> int:
    """One example's part of a budget.

    It is split at most `_MOST_SHARES` ways, so with more examples the total grows.
    """
    return budget // min(examples, _MOST_SHARES)


def edit_families(
    constants: Sequence[CodeConstant],
    example: Sequence[object],
    examples: Sequence[Sequence[object]],
    random: Random,
) -> list[Iterator[Edit]]:
    """The edits of one example, an iterator for each kind. Some never end, so each needs a budget.

    `constants` are the converter's, and parts of the other `examples` are spliced in.
    """
    editor = Editor(example, random)
    same_type = [other for other in examples if type(other) is type(example)]
    from_code = code_triggers(constants, example, random)
    return [
        editor.removals(),
        editor.long_tokens(),
        editor.insertions(),
        editor.with_triggers(from_code),
        editor.with_triggers(common_triggers(example)),
        editor.with_pairs(from_code),
        editor.payloads(),
        editor.exact_tokens(),
        editor.tokens_near([number for number in constants if isinstance(number, int)]),
        editor.huge_tokens(),
        (edit_between(example, items) for items in mutated(same_type, LENGTHS[-1], random)),
    ]


def grown_inputs(
    code: Iterable[object], examples: Sequence[Sequence[A]], random: Random
) -> Iterator[Sequence[A]]:
    """Inputs grown from the examples: some thousands, with the kinds of edit taking turns.

    `code` has the user's functions, classes or objects, whose constants become triggers. Each
    example is a `str`, `bytes`, a tuple or a list, and what is grown from it has the same type.
    Many of the inputs are malformed.

    >>> "a<!" in grown_inputs([lambda text: text.split("<!")], ["a"], Random(0))
    True
    """
    constants = constants_in(code)
    budget = share_of(_ITEMS_PER_FAMILY, len(examples) or 1)
    return interleaved(
        _within_budget(example, edits, budget)
        for example in examples
        for edits in edit_families(constants, example, examples, random)
    )


def _within_budget(
    example: Sequence[A], edits: Iterator[Edit], budget: int
) -> Iterator[Sequence[A]]:
    for edit in edits:
        grown = edit.applied_to(example)
        if not has_new_large_size(grown, example) and _has_items_of(grown, example):
            yield grown
        budget -= _ITEMS_PER_INPUT + len(grown)
        if budget <= 0:
            return


def _has_items_of(grown: Sequence[object], example: Sequence[A]) -> TypeGuard[Sequence[A]]:
    """Whether `grown` has the type of `example`, and only items of types that `example` has."""
    if type(grown) is not type(example):
        return False
    return isinstance(grown, str | bytes) or set(map(type, grown)) <= set(map(type, example))
