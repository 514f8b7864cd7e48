"""The time that a proof may take, in the solver and in the user's own loops alike."""

from __future__ import annotations

import dis
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType
from typing import TYPE_CHECKING, Literal, TypeAlias

from metatyped._prover.libraries import is_users

if TYPE_CHECKING:
    from _typeshed import TraceFunction

_Event: TypeAlias = Literal["call", "line", "return", "exception", "opcode"]

# `while True: pass`, on one line, is a jump to itself. Python 3.11 reports no line for that.
_SPIN = bytes([dis.opmap["JUMP_BACKWARD"], 1])


def _is_users(frame: FrameType, libraries: dict[int, object]) -> bool:
    """`is_users`. It caches a library's globals by their `id`, since this runs at every call."""
    if is_users(frame.f_globals):
        return True
    libraries[id(frame.f_globals)] = frame.f_globals  # kept, so that the `id` is not used again
    return False


class DeadlinePassed(BaseException):
    """The time is up. It is no `Exception`, so that no law reports it as a member's fault."""


class Deadline:
    """A moment, some seconds from now, after which `DeadlinePassed` is raised."""

    def __init__(self, seconds: float) -> None:
        self._seconds = seconds
        self._end = time.monotonic() + seconds

    def left(self, busy: str) -> float:
        """The seconds that remain. If none do, the error says that it was `busy` that took them."""
        left = self._end - time.monotonic()
        if left <= 0:
            raise DeadlinePassed(f"timed out after {self._seconds:g} s, in {busy}")
        return left

    @contextmanager
    def enforced(self) -> Iterator[None]:
        """Check the clock on each line of the user's code, in this thread alone.

        Libraries are never stopped midway: in a finalizer the exception would be lost. Their frames
        are left to the trace function that was there before, if any.
        """
        other = sys.gettrace()
        libraries: dict[int, object] = {}

        def on_line(frame: FrameType, event: _Event, _: object) -> TraceFunction:
            if event in ("line", "opcode"):
                self.left(frame.f_code.co_qualname)
            return on_line

        def on_call(frame: FrameType, event: _Event, argument: object) -> TraceFunction | None:
            if id(frame.f_globals) not in libraries and _is_users(frame, libraries):
                if sys.version_info < (3, 12):
                    frame.f_trace_opcodes = _SPIN in frame.f_code.co_code
                return on_line
            if other is None:
                return None
            theirs = other(frame, event, argument)
            sys.settrace(on_call)  # coverage puts itself back whenever it is called
            return theirs

        sys.settrace(on_call)
        try:
            yield
        finally:
            sys.settrace(other)
