"""Putting calls between the instructions of a code object, and changing nothing else.

Code is a sequence of two-byte units. An instruction is one unit. Before it is an EXTENDED_ARG for
each further byte of its argument, and after it is its inline cache. Jumps, the exception table and
the table of positions all count units, so an edit must rewrite all three.
"""

import dis
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from types import CodeType
from typing import Generic, Never, TypeAlias, TypeVarTuple

from metatyped._prover.opcodes import instructions
from metatyped._support.variables import A_contra

Ts = TypeVarTuple("Ts")

(_BUILD_TUPLE,) = (
    step for step in instructions(compile("a, b", "", "eval")) if step.opname == "BUILD_TUPLE"
)
_UNIT = 2  # bytes
# The bytes of argument in every jump. The width is fixed, so that the size of the code is known
# before the distances are.
_JUMP_WIDTH = 3

# The exception table and the table of source positions both store a number in groups of six bits,
# one group in each byte.
_SIX_BITS = 0x3F
_CONTINUES = 0x40
_STARTS_AN_ENTRY = 0x80
# The first byte of an entry in the table of source positions, with and without a position. Each
# entry that is written here covers one two-byte unit of code.
_WITH_POSITION = _STARTS_AN_ENTRY | 14 << 3
_WITHOUT_POSITION = _STARTS_AN_ENTRY | 15 << 3


@dataclass(frozen=True)
class Hook(Generic[A_contra]):
    """A call to insert in bytecode, which replaces a value on the stack by `function(value)`.

    `depth` says which value: the top of the stack is at depth 1.
    """

    function: Callable[[A_contra], object]
    depth: int = 1
    keeps: bool = False
    """Whether the original value stays on the stack, under the function's result."""

    def __matmul__(self, value: A_contra) -> object:
        """Call the function as `hook @ value`.

        The bytecode for an operator is the same in each version of Python, unlike that for a call.
        """
        return self.function(value)


Part: TypeAlias = Hook[Never] | dis.Instruction
"""One element of an `Edit`: an instruction or a hook.

`Hook[Never]` admits a hook for any type of value, which is safe since only bytecode calls it.
"""
Edit: TypeAlias = Sequence[Part]
"""What to run in place of one instruction."""


def edited(code: CodeType, edit: Callable[[list[dis.Instruction], int], Edit]) -> CodeType:
    """This code and all that is nested in it, with `edit(steps, n)` in place of each `steps[n]`."""
    constants = [edited(c, edit) if type(c) is CodeType else c for c in code.co_consts]
    steps = instructions(code)
    caches = _caches(code)

    def encode_part(part: Part, distance: int = 0) -> bytes:
        if isinstance(part, Hook):
            constants.append(part)
            return _encode_hook(part, len(constants) - 1)
        if part.opcode in dis.hasjrel:
            return _encode(part.opname, distance, _JUMP_WIDTH) + caches[part.offset]
        return _encode(part.opname, argument_of(part)) + caches.get(part.offset, b"")

    replacements = [b"".join(map(encode_part, edit(steps, n))) for n in range(len(steps))]
    starts = [0, *accumulate(map(len, replacements))]

    def moved(offset: int) -> int:
        return starts[sum(step.offset < offset for step in steps)]

    for n, step in enumerate(steps):
        if step.opcode in dis.hasjrel:  # no edit touches a jump
            distance = abs(moved(step.argval) - starts[n + 1]) // _UNIT
            replacements[n] = encode_part(step, distance)
    return code.replace(
        co_code=b"".join(replacements),
        co_consts=tuple(constants),
        co_stacksize=code.co_stacksize + 2,  # room for a hook, and a copy of the value it gets
        co_exceptiontable=bytes(_moved_handlers(code.co_exceptiontable, moved)),
        co_linetable=bytes(_positions(code.co_firstlineno, steps, replacements)),
    )


def call_with(count: int, function: Callable[[*Ts], object]) -> Edit:
    """Replace the top `count` values on the stack by the result of calling `function` with them."""

    def spread(operands: tuple[*Ts]) -> object:
        return function(*operands)

    # The offset is that of no original instruction, so this one gets no inline cache.
    return [_BUILD_TUPLE._replace(arg=count, offset=-1), Hook(spread)]


def argument_of(step: dis.Instruction) -> int:
    """The number that is stored with an instruction, even with one that takes none."""
    return 0 if step.arg is None else step.arg


def _encode(name: str, argument: int, width: int = 1) -> bytes:
    """An instruction without its cache, with at least `width` bytes of argument."""
    *high, low = argument.to_bytes(max(width, (argument.bit_length() + 7) // 8), "big")
    prefix = b"".join(bytes([dis.EXTENDED_ARG, byte]) for byte in high)
    return prefix + bytes([dis.opmap[name], low])


def _caches(code: CodeType) -> dict[int, bytes]:
    """The empty cache that follows the instruction at each offset."""
    offsets = [*(step.offset for step in dis.get_instructions(code)), len(code.co_code)]
    return {start: bytes(end - start - _UNIT) for start, end in pairwise(offsets)}


def _matmul() -> bytes:
    """The instruction for `@`, as this version of Python compiles it."""
    code = compile("a @ b", "", "eval")
    (step,) = (step for step in instructions(code) if step.opname == "BINARY_OP")
    return _encode(step.opname, argument_of(step)) + _caches(code)[step.offset]


_APPLY = _encode("SWAP", 2) + _matmul()
"""Turns `value, hook` on top of the stack into `hook @ value`."""


def _encode_hook(hook: Hook[Never], constant: int) -> bytes:
    """The instructions that apply `hook`, which is stored at `co_consts[constant]`."""
    call = _encode("LOAD_CONST", constant) + _APPLY
    if hook.keeps:
        call = _encode("COPY", 1) + call
    if hook.depth == 1:
        return call
    swap = _encode("SWAP", hook.depth)
    return swap + call + swap


def _moved_handlers(table: bytes, moved: Callable[[int], int]) -> Iterator[int]:
    """An exception table, with new offsets. Each entry is four numbers, highest bits first."""
    numbers: list[int] = []
    number = 0
    for byte in table:
        number = (number << 6) | (byte & _SIX_BITS)
        if not byte & _CONTINUES:
            numbers.append(number)
            number = 0
    for at in range(0, len(numbers), 4):
        start, size, target, depth = numbers[at : at + 4]
        first, end, handler = (moved(n * _UNIT) // _UNIT for n in (start, start + size, target))
        entry = [byte for n in (first, end - first, handler, depth) for byte in _highest_first(n)]
        entry[0] |= _STARTS_AN_ENTRY
        yield from entry


def _positions(line: int, steps: list[dis.Instruction], replacements: list[bytes]) -> Iterator[int]:
    """A new `co_linetable`, in which each replacement has its original instruction's position."""
    for step, replacement in zip(steps, replacements, strict=True):
        for _ in range(len(replacement) // _UNIT):
            place = step.positions
            if place is None or place.lineno is None or place.end_lineno is None:
                yield _WITHOUT_POSITION
                continue
            yield _WITH_POSITION
            change = place.lineno - line  # its sign goes in the lowest bit
            yield from _lowest_first(2 * change if change >= 0 else 1 - 2 * change)
            yield from _lowest_first(place.end_lineno - place.lineno)
            for column in place.col_offset, place.end_col_offset:
                yield from _lowest_first(0 if column is None else column + 1)
            line = place.lineno


def _highest_first(number: int) -> list[int]:
    """A number as the exception table writes it."""
    leading = [_CONTINUES | ((number >> shift) & _SIX_BITS) for shift in (18, 12, 6)]
    return [*leading, number & _SIX_BITS]


def _lowest_first(number: int) -> Iterator[int]:
    """A number as the table of positions writes it."""
    while number > _SIX_BITS:
        yield _CONTINUES | (number & _SIX_BITS)
        number >>= 6
    yield number
