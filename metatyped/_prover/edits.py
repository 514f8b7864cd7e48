"""Which instructions an instrumented copy changes, and what it runs in their place."""

import dis
import operator
from collections.abc import Callable
from functools import partial

from metatyped._prover import builtin_functions, formatting, operators
from metatyped._prover.bytecode import Edit, Hook, argument_of, call_with
from metatyped._prover.opcodes import operation

# The argument of FORMAT_VALUE (to Python 3.12) and CONVERT_VALUE (from 3.13).
_CONVERSIONS: dict[int, Callable[[object], str]] = {1: str, 2: repr, 3: ascii}
_CONVERSION_BITS = 0b011
_HAS_FORMAT_SPEC = 0b100
_FORMATTING = {"FORMAT_VALUE", "FORMAT_SIMPLE", "FORMAT_WITH_SPEC", "CONVERT_VALUE", "BUILD_STRING"}
# The instructions that become a call, by name and operator, each with its number of operands.
# mypy takes our word: the type has `...` since these functions have different signatures.
_CALLS: dict[tuple[str, str], tuple[int, Callable[..., object]]] = {
    ("BINARY_SUBSCR", ""): (2, operators.subscript),
    ("BINARY_OP", "[]"): (2, operators.subscript),
    ("BINARY_SLICE", ""): (3, operators.sliced),
    ("BINARY_OP", "*"): (2, partial(operators.multiply, operator.mul)),
    ("BINARY_OP", "*="): (2, partial(operators.multiply, operator.imul)),
    ("BINARY_OP", "%"): (2, partial(formatting.remainder, operator.mod)),
    ("BINARY_OP", "%="): (2, partial(formatting.remainder, operator.imod)),
}


def edit_operation(steps: list[dis.Instruction], at: int) -> Edit:
    """What to run in place of `steps[at]`, so that it works on symbolic sequences too."""
    step = steps[at]
    match operation(step), step.argrepr:
        case key if key in _CALLS:
            return call_with(*_CALLS[key])
        case "CONTAINS_OP", _:
            is_negated = argument_of(step) == 1
            return [*call_with(2, operators.contains), Hook(operator.not_ if is_negated else bool)]
        case "GET_LEN", _:
            return [Hook(builtin_functions.length, keeps=True)]
        case "UNPACK_EX", _:
            after, before = divmod(argument_of(step), 256)
            start = Hook(partial(operators.start_unpacking, before, after))
            return [start, step, Hook(operators.finish_unpacking, depth=before + 1)]
        case "COMPARE_OP", _ if steps[at + 1].opname.endswith(("IF_TRUE", "IF_FALSE")):
            # From Python 3.13, `match` assumes that a comparison gives a real bool, so convert.
            return [step, Hook(bool)]
        case "LIST_EXTEND", _ if _ends_as_a_tuple(steps, at):
            return [Hook(operators.starred), step]
        case "LIST_TO_TUPLE", _:
            return [step, Hook(operators.finish_display)]
        case name, _ if name in _FORMATTING:
            return _formatting(step, in_raise=_leads_to_a_raise(steps, at))
    return [step]


def _ends_as_a_tuple(steps: list[dis.Instruction], at: int) -> bool:
    """Whether the list that `steps[at]` extends is a temporary for a tuple such as `(*a, b)`.

    No user code can see such a list.
    """
    above = 0  # how many values are above the list on the stack
    resume = 0  # after a forward jump, skip the instructions before this offset
    for step in steps[at + 1 :]:
        if step.offset < resume:
            continue
        if above == 0 and operation(step) == "LIST_TO_TUPLE":
            return True
        jumps = step.opname in ("JUMP_FORWARD", "FOR_ITER")
        resume = step.argval if jumps else 0
        above += dis.stack_effect(step.opcode, step.arg, jump=jumps)
        is_gone = above < 0 or (above == 0 and step.opname == "BUILD_LIST")
        if is_gone or step.opname.startswith(("RETURN", "RAISE", "RERAISE", "JUMP_BACKWARD")):
            break
    return False


def _leads_to_a_raise(steps: list[dis.Instruction], at: int) -> bool:
    """Whether the code goes straight from `steps[at]` to a `raise`, and so cannot return.

    If the code has an `except`, it might go on to use any text that it has stored on the way.
    """
    may_catch = any(step.opname == "PUSH_EXC_INFO" for step in steps)
    for step in steps[at + 1 :]:
        if step.opname == "RAISE_VARARGS":
            return True
        if may_catch and step.opname.startswith(("STORE", "POP_TOP")):
            break
        if step.opcode in dis.hasjrel or step.opname.startswith(("RETURN", "YIELD", "RERAISE")):
            break
    return False


def _formatting(step: dis.Instruction, *, in_raise: bool) -> Edit:
    """One instruction of an f-string, as calls to `formatting.py`."""
    argument = argument_of(step)
    formatted = partial(formatting.formatted, in_raise=in_raise)

    def convert(depth: int) -> Edit:
        conversion = _CONVERSIONS.get(argument & _CONVERSION_BITS)
        if conversion is None:
            return []
        return [Hook(partial(formatting.converted, conversion, in_raise=in_raise), depth)]

    match step.opname:
        case "BUILD_STRING":
            return call_with(argument, formatting.joined)
        case "CONVERT_VALUE":
            return convert(depth=1)
        case "FORMAT_VALUE":
            operands = 2 if argument & _HAS_FORMAT_SPEC else 1
            return [*convert(depth=operands), *call_with(operands, formatted)]
        case _:
            return call_with(2 if step.opname == "FORMAT_WITH_SPEC" else 1, formatted)
