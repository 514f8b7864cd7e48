"""Which instructions an instrumented copy changes, and what it runs in their place."""

import dis
from collections.abc import Callable
from functools import partial

from metatyped._prover import containers, messages
from metatyped._prover.bytecode import Edit, Hook, argument_of
from metatyped._prover.opcodes import operation

# The argument of FORMAT_VALUE (to Python 3.12) and CONVERT_VALUE (from 3.13).
_CONVERSIONS: dict[int, Callable[[object], str]] = {1: str, 2: repr, 3: ascii}
_CONVERSION_BITS = 0b011
_HAS_FORMAT_SPEC = 0b100
_FORMATTING = {"FORMAT_VALUE", "FORMAT_SIMPLE", "FORMAT_WITH_SPEC", "CONVERT_VALUE", "BUILD_STRING"}


def edit_operation(steps: list[dis.Instruction], at: int) -> Edit:
    """What to run in place of `steps[at]`, so that it works on symbolic sequences too."""
    step = steps[at]
    match operation(step), step.argrepr:
        case ("BINARY_SUBSCR", _) | ("BINARY_OP", "[]"):
            return [Hook(containers.subscriptable, depth=2), step]
        case "BINARY_SLICE", _:
            return [Hook(containers.subscriptable, depth=3), step]
        case "CONTAINS_OP", _:
            return [Hook(containers.searchable), step]
        case "GET_LEN", _:
            return [Hook(containers.length, keeps=True)]
        case "COMPARE_OP", _ if steps[at + 1].opname.endswith(("IF_TRUE", "IF_FALSE")):
            # From Python 3.13, `match` assumes that a comparison gives a real bool, so convert.
            return [step, Hook(bool)]
        case "LIST_EXTEND", _ if _ends_as_a_tuple(steps, at):
            return [Hook(containers.starred), step]
        case "LIST_TO_TUPLE", _:
            return [step, Hook(containers.finish_display)]
        case name, _ if name in _FORMATTING and _leads_to_a_raise(steps, at):
            return _formatting(step)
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
    """Whether the code goes straight from `steps[at]` to a `raise`, and so cannot return."""
    for step in steps[at + 1 :]:
        if step.opname == "RAISE_VARARGS":
            return True
        if step.opcode in dis.hasjrel or step.opname.startswith(("RETURN", "YIELD", "RERAISE")):
            break
    return False


def _formatting(step: dis.Instruction) -> Edit:
    """One instruction of an f-string, as calls to `messages.py`."""
    argument = argument_of(step)

    def gather(count: int) -> dis.Instruction:
        return step._replace(opname="BUILD_TUPLE", opcode=dis.opmap["BUILD_TUPLE"], arg=count)

    def convert(depth: int) -> Edit:
        conversion = _CONVERSIONS.get(argument & _CONVERSION_BITS)
        return [] if conversion is None else [Hook(partial(messages.converted, conversion), depth)]

    match step.opname:
        case "BUILD_STRING":
            return [gather(argument), Hook(messages.joined)]
        case "CONVERT_VALUE":
            return convert(depth=1)
        case "FORMAT_VALUE":
            operands = 2 if argument & _HAS_FORMAT_SPEC else 1
            return [*convert(depth=operands), gather(operands), Hook(messages.formatted)]
        case _:
            operands = 2 if step.opname == "FORMAT_WITH_SPEC" else 1
            return [gather(operands), Hook(messages.formatted)]
