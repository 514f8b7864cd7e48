"""The instructions that the prover understands, in CPython 3.11 to 3.15. It rejects any other."""

import dis
from collections.abc import Iterator
from itertools import pairwise
from types import CodeType
from typing import NamedTuple

_UNDERSTOOD_NAMES = """
    NOP NOT_TAKEN RESUME COPY SWAP POP_TOP PUSH_NULL
    LOAD_CONST LOAD_SMALL_INT LOAD_ASSERTION_ERROR LOAD_GLOBAL LOAD_ATTR LOAD_METHOD LOAD_SUPER_ATTR
    LOAD_FAST LOAD_FAST_CHECK LOAD_FAST_AND_CLEAR LOAD_FAST_LOAD_FAST LOAD_FAST_BORROW
    LOAD_FAST_BORROW_LOAD_FAST_BORROW STORE_FAST STORE_FAST_LOAD_FAST STORE_FAST_STORE_FAST
    DELETE_FAST MAKE_CELL COPY_FREE_VARS LOAD_CLOSURE LOAD_DEREF STORE_DEREF DELETE_DEREF
    UNARY_POSITIVE UNARY_NEGATIVE UNARY_INVERT UNARY_NOT TO_BOOL BINARY_OP COMPARE_OP CONTAINS_OP
    IS_OP BINARY_SUBSCR BINARY_SLICE STORE_SUBSCR STORE_SLICE DELETE_SUBSCR
    BUILD_TUPLE BUILD_LIST BUILD_SET BUILD_MAP BUILD_CONST_KEY_MAP BUILD_SLICE BUILD_STRING
    LIST_APPEND LIST_EXTEND LIST_TO_TUPLE SET_ADD SET_UPDATE MAP_ADD DICT_MERGE DICT_UPDATE
    UNPACK_SEQUENCE UNPACK_EX FORMAT_VALUE FORMAT_SIMPLE FORMAT_WITH_SPEC CONVERT_VALUE
    GET_LEN MATCH_SEQUENCE MATCH_MAPPING MATCH_KEYS MATCH_CLASS
    GET_ITER FOR_ITER END_FOR POP_ITER PUSH_EXC_INFO CHECK_EXC_MATCH POP_EXCEPT
    JUMP_FORWARD JUMP_BACKWARD JUMP_BACKWARD_NO_INTERRUPT JUMP_IF_TRUE_OR_POP JUMP_IF_FALSE_OR_POP
    POP_JUMP_IF_TRUE POP_JUMP_FORWARD_IF_TRUE POP_JUMP_BACKWARD_IF_TRUE
    POP_JUMP_IF_FALSE POP_JUMP_FORWARD_IF_FALSE POP_JUMP_BACKWARD_IF_FALSE
    POP_JUMP_IF_NONE POP_JUMP_FORWARD_IF_NONE POP_JUMP_BACKWARD_IF_NONE
    POP_JUMP_IF_NOT_NONE POP_JUMP_FORWARD_IF_NOT_NONE POP_JUMP_BACKWARD_IF_NOT_NONE
    MAKE_FUNCTION SET_FUNCTION_ATTRIBUTE TYPEVAR SET_FUNCTION_TYPE_PARAMS
    KW_NAMES PRECALL CALL CALL_KW CALL_FUNCTION_EX RETURN_VALUE RETURN_CONST RAISE_VARARGS RERAISE
    RETURN_GENERATOR YIELD_VALUE GET_YIELD_FROM_ITER SEND END_SEND CLEANUP_THROW STOPITERATION_ERROR
"""
_UNDERSTOOD = frozenset(_UNDERSTOOD_NAMES.split())
# The constants that LOAD_COMMON_CONSTANT may load, as `dis` shows them. No symbolic value stands
# for a constant in `UNIQUE_CONSTANTS`, so code may compare with those by `is`. The compiler does
# so before it inlines `all(... for ...)`.
UNIQUE_CONSTANTS = {"None", "tuple", "list", "set", "frozenset", repr(all), repr(any)}
_COMMON = {
    *UNIQUE_CONSTANTS,
    "AssertionError",
    "NotImplementedError",
    "True",
    "False",
    "-1",
    "''",
    "()",
}
# What a message calls some of the instructions that are not understood.
_REASONS = {
    **dict.fromkeys(["BEFORE_WITH", "LOAD_SPECIAL"], "`with`, which may swallow an exception"),
    "IMPORT_NAME": "an import: move it to the top of the module",
    "LOAD_BUILD_CLASS": "a class definition",
    **dict.fromkeys(["STORE_ATTR", "DELETE_ATTR"], "a change to an attribute: return a new state"),
    **dict.fromkeys(
        ["STORE_GLOBAL", "DELETE_GLOBAL"], "a change to a global: keep it in the state"
    ),
}
# Forbidden attribute names, with which code could tell a symbolic value from a real one, or put
# new objects in a set, whose order would then depend on their addresses.
_GROW_A_SET = {"union", "symmetric_difference", "symmetric_difference_update"}
_REFLECTION = {*_GROW_A_SET, "format", "format_map", "mro", "cr_frame", "ag_frame"}
_REFLECTION |= {"gi_frame", "gi_code", "gi_yieldfrom", "fget"}
# The attributes of symbolic values and substitute functions, which real values do not have.
_REFLECTION |= {"_python_type_", "_path_", "_term_", "_value_", "_items_"}
_REFLECTION |= {"_may_be_bool_", "_function_", "_original_"}
_CURES = {
    **dict.fromkeys(_GROW_A_SET, "build the set outside the function"),
    **dict.fromkeys(["format", "format_map"], "write an f-string"),
    "__members__": "build a dict of the members outside the function",
}
# The methods that an instruction calls, though the code does not name them.
_UNNAMED_CALLS = {
    "DICT_MERGE": ["keys"],
    "DICT_UPDATE": ["keys"],
    "MATCH_KEYS": ["get"],
    "SEND": ["send", "throw", "close"],
}


class Fault(NamedTuple):
    """Something in code that is outside the subset."""

    what: str
    step: dis.Instruction


def instructions(code: CodeType) -> list[dis.Instruction]:
    """The instructions of `code`, without EXTENDED_ARG. Each has its whole argument already."""
    return [step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG"]


def operation(step: dis.Instruction) -> str:
    """The name of an instruction.

    For CALL_INTRINSIC it is the name of the intrinsic, such as LIST_TO_TUPLE, which older versions
    of Python have as an instruction.
    """
    is_intrinsic = step.opname.startswith("CALL_INTRINSIC_")
    return step.argrepr.removeprefix("INTRINSIC_") if is_intrinsic else step.opname


def names_used(code: CodeType) -> list[str]:
    """All the attributes that this code may ask for, other than special methods."""
    names = list(code.co_names)
    for step in instructions(code):
        names += _UNNAMED_CALLS.get(step.opname, [])
    if "_replace" in names:  # a named tuple's `_replace` calls its `_make`
        names.append("_make")
    return names


def _locals_of(step: dis.Instruction) -> list[str]:
    """The one or two variables that a LOAD_FAST or STORE_FAST instruction names."""
    return step.argrepr.split(", ")


def attributes_not_called(code: CodeType) -> tuple[set[str], set[str]]:
    """The attributes that this code gets other than for a plain call such as `x.name(...)`.

    They are in two sets: those of its first argument, and those of anything else.
    """
    of_self: set[str] = set()
    of_others: set[str] = set()
    steps = instructions(code)
    stored = {name for step in steps if "STORE_FAST" in step.opname for name in _locals_of(step)}
    own = set(code.co_varnames[: min(1, code.co_argcount)]) - stored
    targets = {step.argval for step in steps if step.opcode in dis.hasjrel}
    for before, step in pairwise(steps):
        if step.opname in ("LOAD_ATTR", "LOAD_SUPER_ATTR") and "NULL|self" not in step.argrepr:
            is_joined = any(before.offset < target <= step.offset for target in targets)
            is_self = "LOAD_FAST" in before.opname and _locals_of(before)[-1] in own
            is_of_self = is_self and step.opname == "LOAD_ATTR" and not is_joined
            (of_self if is_of_self else of_others).add(step.argval)
    return of_self, of_others


def changes_made(code: CodeType) -> set[str]:
    """How this code might change a container: its attribute names, `[]=`, `+=` and the like."""
    changes = set(code.co_names)
    for step in instructions(code):
        if step.opname in ("STORE_SUBSCR", "STORE_SLICE", "DELETE_SUBSCR"):
            changes.add("[]=")
        elif step.opname == "BINARY_OP":
            changes.add(step.argrepr)
    return changes


def keeps_a_view(code: CodeType) -> bool:
    """Whether this code may get a dict's `keys` or `items`, other than to loop over them."""
    steps = [step for step in instructions(code) if step.opname != "PRECALL"]
    return any(
        step.opname in ("LOAD_ATTR", "LOAD_METHOD")
        and step.argval in ("keys", "items")
        and [later.opname for later in steps[at + 1 : at + 3]] != ["CALL", "GET_ITER"]
        for at, step in enumerate(steps)
    )


def calls_of(steps: list[dis.Instruction], at: int, *, arguments: int) -> list[int]:
    """Where the name that `steps[at]` loads is called, if it is, with so many arguments.

    Such a call starts at the same place in the source as the name does. The compiler may copy it
    into each branch of a conditional argument.
    """

    def start(step: dis.Instruction) -> tuple[int | None, int | None]:
        place = step.positions
        return (None, None) if place is None else (place.lineno, place.col_offset)

    if None in start(steps[at]):
        return []
    later = (step for step in steps[at + 1 :] if start(step) == start(steps[at]))
    call = next((step for step in later if "CALL" in operation(step)), None)
    if call is None or call.opname not in ("PRECALL", "CALL") or call.arg != arguments:
        return []
    wanted = call.opname, call.positions
    return [n for n, step in enumerate(steps) if (step.opname, step.positions) == wanted]


def unsupported_features(code: CodeType) -> Iterator[Fault]:
    """The instructions and names in this code that are outside the subset."""
    for step in instructions(code):
        name = operation(step)
        if name == "LOAD_COMMON_CONSTANT":
            if step.argrepr not in _COMMON:
                yield Fault(f"the constant {step.argrepr}", step)
        elif name not in _UNDERSTOOD:
            yield Fault(_REASONS.get(name, f"the instruction {name}"), step)
        elif name in ("STORE_DEREF", "DELETE_DEREF") and step.argval in code.co_freevars:
            yield Fault("a change to a nonlocal: keep it in the state", step)
        elif step.opcode in dis.hasname and is_reflection(step.argval):
            cure = _CURES.get(step.argval, "it could tell a symbolic value from a real one")
            yield Fault(f"`{step.argval}`: {cure}", step)


def is_reflection(name: str) -> bool:
    """Whether code could tell a symbolic value from a real one by an attribute of this name."""
    return name.startswith("__") or name in _REFLECTION
