"""Putting calls between the instructions of a code object, and changing nothing else."""

import dis
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from types import CodeType
from typing import TypeAlias

from metatyped._prover.opcodes import instructions


@dataclass(frozen=True)
class Hook:
    """Replaces a value on the stack by a function of it. The top is at depth 1."""

    function: Callable[..., object]
    depth: int = 1
    keeps: bool = False
    """Whether the value stays, under the result."""

    def __matmul__(self, value: object) -> object:
        """An operator is called in the same way in each version of Python, unlike a function."""
        return self.function(value)


Edit: TypeAlias = Sequence[Hook | dis.Instruction]
"""What to run in place of one instruction."""


def _encoded(name: str, argument: int, width: int = 1) -> bytes:
    *high, low = argument.to_bytes(max(width, (argument.bit_length() + 7) // 8), "big")
    return b"".join(bytes([dis.EXTENDED_ARG, n]) for n in high) + bytes([dis.opmap[name], low])


def _caches(code: CodeType) -> dict[int, bytes]:
    """The room for the interpreter's notes that follows the instruction at each offset."""
    offsets = [*(step.offset for step in dis.get_instructions(code)), len(code.co_code)]
    return {start: bytes(end - start - 2) for start, end in pairwise(offsets)}


def _matmul() -> bytes:
    code = compile("a @ b", "", "eval")
    (step,) = (step for step in instructions(code) if step.opname == "BINARY_OP")
    return _encoded(step.opname, step.arg or 0) + _caches(code)[step.offset]


_APPLY = _encoded("SWAP", 2) + _matmul()
_JUMP_WIDTH = 3  # bytes of argument, whatever the distance, so that sizes are known beforehand


def _moved_handlers(table: bytes, moved: Callable[[int], int]) -> Iterator[int]:
    """An exception table is entries of four numbers, each in groups of six bits."""
    numbers = [0]
    for byte in table:
        numbers[-1] = numbers[-1] << 6 | byte & 63
        numbers += [] if byte & 64 else [0]
    for start, size, target, depth in zip(*[iter(numbers[:-1])] * 4, strict=True):
        first, end, handler = (moved(2 * unit) // 2 for unit in (start, start + size, target))
        for mark, n in (128, first), (0, end - first), (0, handler), (0, depth):
            yield from (mark | 64 | n >> 18, 64 | n >> 12 & 63, 64 | n >> 6 & 63, n & 63)


def edited(code: CodeType, edit: Callable[[list[dis.Instruction], int], Edit]) -> CodeType:
    """This code and all that is nested in it, with `edit(steps, n)` in place of each `steps[n]`."""
    constants = [edited(c, edit) if type(c) is CodeType else c for c in code.co_consts]
    steps, caches = instructions(code), _caches(code)

    def encoded(part: Hook | dis.Instruction, distance: int = 0) -> bytes:
        if isinstance(part, Hook):
            constants.append(part)
            swap = _encoded("SWAP", part.depth) * (part.depth > 1)
            load = _encoded("COPY", 1) * part.keeps + _encoded("LOAD_CONST", len(constants) - 1)
            return swap + load + _APPLY + swap
        if part.opcode in dis.hasjrel:
            return _encoded(part.opname, distance, _JUMP_WIDTH) + caches[part.offset]
        return _encoded(part.opname, part.arg or 0) + caches[part.offset]

    blocks = [b"".join(map(encoded, edit(steps, n))) for n in range(len(steps))]
    starts = [0, *accumulate(map(len, blocks))]

    def moved(offset: int) -> int:
        return starts[sum(step.offset < offset for step in steps)]

    for n, step in enumerate(steps):
        if step.opcode in dis.hasjrel:  # no edit touches a jump
            blocks[n] = encoded(step, abs(moved(step.argval) - starts[n + 1]) // 2)
    return code.replace(
        co_code=b"".join(blocks),
        co_consts=tuple(constants),
        co_stacksize=code.co_stacksize + 2,
        co_exceptiontable=bytes(_moved_handlers(code.co_exceptiontable, moved)),
        co_linetable=b"\xe8\x00" * (starts[-1] // 2),  # all of it is on the first line
    )
