"""The instructions that the prover understands, in CPython 3.11 to 3.15. It rejects any other."""

import dis
from collections.abc import Iterator
from itertools import pairwise
from types import CodeType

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
    GET_LEN MATCH_SEQUENCE MATCH_MAPPING MATCH_KEYS GET_ITER FOR_ITER END_FOR POP_ITER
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
# for a constant in `_UNIQUE`, so code may compare with those constants by `is`. The compiler does
# so before it inlines `all(... for ...)`.
_UNIQUE = {"None", "tuple", "list", "set", "frozenset", repr(all), repr(any)}
_COMMON = {*_UNIQUE, "AssertionError", "NotImplementedError", "True", "False", "-1", "''", "()"}
# What a message calls some of the instructions that are not understood.
_REASONS = {
    **dict.fromkeys(
        ["PUSH_EXC_INFO", "BEFORE_WITH", "LOAD_SPECIAL"],
        "`try` or `with`, which may swallow an exception",
    ),
    "MATCH_CLASS": "a class pattern, which is a type test",
    "IMPORT_NAME": "an import",
    "LOAD_BUILD_CLASS": "a class definition",
    **dict.fromkeys(["STORE_ATTR", "DELETE_ATTR"], "a change to an attribute"),
    **dict.fromkeys(["STORE_GLOBAL", "DELETE_GLOBAL"], "a change to a global"),
}
# Forbidden attribute names, with which code could tell a symbolic value from a real one.
_REFLECTION = {"format", "format_map", "mro", "cr_frame", "ag_frame"}
_REFLECTION |= {"gi_frame", "gi_code", "gi_yieldfrom"}
# The attributes of symbolic values and substitute functions, which real values do not have.
_REFLECTION |= {"_python_type_", "_path_", "_term_", "_value_", "_items_"}
_REFLECTION |= {"_function_", "_original_"}
# The methods that an instruction calls, though the code does not name them.
_UNNAMED_CALLS = {
    "DICT_MERGE": ["keys"],
    "DICT_UPDATE": ["keys"],
    "MATCH_KEYS": ["get"],
    "SEND": ["send", "throw", "close"],
}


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


def _loads_unique(step: dis.Instruction) -> bool:
    """Whether it loads a constant that `is` may test for."""
    if step.opname == "LOAD_COMMON_CONSTANT":
        return step.argrepr in _UNIQUE
    return step.opname == "LOAD_CONST" and step.argval is None


def is_called_with_one_argument(steps: list[dis.Instruction], at: int) -> bool:
    """Whether the name that `steps[at]` loads is written as `name(argument)`.

    Such a call starts at the same place in the source as the name does.
    """

    def start(step: dis.Instruction) -> tuple[int | None, int | None]:
        place = step.positions
        return (None, None) if place is None else (place.lineno, place.col_offset)

    if None in start(steps[at]):
        return False
    calls = (step for step in steps[at + 1 :] if operation(step).startswith("CALL"))
    call = next((step for step in calls if start(step) == start(steps[at])), None)
    return call is not None and call.opname == "CALL" and call.arg == 1


def unsupported_features(code: CodeType) -> Iterator[str]:
    """What this code does, by itself, that is outside the subset."""
    steps = instructions(code)
    for step in steps:
        name = operation(step)
        if name == "LOAD_COMMON_CONSTANT":
            if step.argrepr not in _COMMON:
                yield f"the constant {step.argrepr}"
        elif name not in _UNDERSTOOD:
            yield _REASONS.get(name, f"the instruction {name}")
        elif name in ("STORE_DEREF", "DELETE_DEREF") and step.argval in code.co_freevars:
            yield "a change to a nonlocal"
    for before, step in pairwise(steps):
        if step.opname == "IS_OP" and (step.is_jump_target or not _loads_unique(before)):
            yield "an identity test (`is`), other than `is None`"
    for name in code.co_names:
        if name.startswith("__") or name in _REFLECTION:
            yield f"`{name}`, which may be a type test"
