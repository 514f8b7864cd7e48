"""The time that a proof may take, in the solver and in the user's own loops alike."""

from __future__ import annotations

import dis
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType
from typing import TYPE_CHECKING, Literal, TypeAlias

from metatyped._prover.libraries import is_generated, is_users

if TYPE_CHECKING:
    from _typeshed import TraceFunction

_Event: TypeAlias = Literal["call", "line", "return", "exception", "opcode"]

# The bytecode of a one-line `while True: pass`, which jumps to itself. Python 3.11 sends no "line"
# trace event for it, so such code has to be traced by opcode.
_SPIN = bytes([dis.opmap["JUMP_BACKWARD"], 1])


def _is_users(frame: FrameType, libraries: dict[int, object]) -> bool:
    """Whether `frame` runs the user's code.

    If not, its globals are added to `libraries`. That dict is a cache by `id`, since this check
    runs at every function call.
    """
    if is_users(frame.f_globals):
        return not is_generated(frame.f_code, frame.f_globals)
    # Keep a reference to the globals, so that no other object can get the same `id`.
    libraries[id(frame.f_globals)] = frame.f_globals
    return False


class DeadlinePassed(BaseException):
    """The proof has run out of time.

    It is not an `Exception`, so that a law does not catch it and blame the user's method.
    """


class Deadline:
    """A moment, some seconds from now, after which `DeadlinePassed` is raised."""

    def __init__(self, seconds: float) -> None:
        self._seconds = seconds
        self._end = time.monotonic() + seconds

    def left(self, busy: str) -> float:
        """The seconds that remain, or raise `DeadlinePassed` if none do.

        `busy` names what is running, for the error message.
        """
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
            # coverage.py's tracer reinstalls itself whenever it is called, so install ours again.
            sys.settrace(on_call)
            return theirs

        sys.settrace(on_call)
        try:
            yield
        finally:
            sys.settrace(other)
