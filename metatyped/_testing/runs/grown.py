"""All the ways to grow an example: the edits of `edits.py`, with a converter's triggers."""

from collections.abc import Iterator, Sequence
from random import Random

from metatyped._testing.runs.edits import Edit, Editor, edit_between
from metatyped._testing.runs.growth import LENGTHS, mutated
from metatyped._testing.runs.literals import CodeConstant
from metatyped._testing.runs.triggers import code_triggers, common_triggers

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
