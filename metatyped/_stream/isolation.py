"""Resuming a processor's coroutine in isolation from its caller's context and event loop.

A processor is suspended at each read that finds no input, and which reads those are depends on
where the chunks end. So a `with` block round a read must not affect the caller, and what the caller
does meanwhile must not affect the processor. The processor therefore has its own context variables,
and sees no event loop's task. Otherwise its time-outs and cancel scopes would cancel the caller.
"""

import sys
import threading
from collections.abc import Coroutine
from contextvars import Context, copy_context
from traceback import walk_tb

from metatyped._support.errors import LimitError, MetatypedError

_NO_HOOKS = None, None
_NO_TASK = (  # how the errors of asyncio and trio end, when there is no current task
    "no running event loop",
    "should be used inside a task",
    "cannot determine the parent task",
    "must be called from async context",
)

_PROTECTED: set[Coroutine[object, None, None]] = set()
"""Suspended coroutines that have set a context variable, kept from the garbage collector.

In a reference cycle the collector could close one before its stage does, in whichever context is
current. A `with decimal.localcontext()` in it would then overwrite the caller's settings.
"""


class _ForeignAwaitError(MetatypedError, TypeError):
    """A processor has used an event loop."""


def foreign_await(detail: str) -> TypeError:
    """The error for a processor that has used an event loop."""
    rule = "a processor may await only its reader, and helpers that await only that"
    return _ForeignAwaitError(f"{rule}: {detail}")


class OwnContext:
    """A copy of the caller's context variables, in which one run's coroutine is resumed."""

    def __init__(self) -> None:
        self._context = copy_context()
        # The `decimal` context is mutable, and `copy_context` would share it with the caller.
        if "decimal" in sys.modules:
            import decimal

            self._context.run(decimal.setcontext, self._context.run(decimal.getcontext).copy())
        self._at_first = self._context.copy()

    def resume(self, coroutine: Coroutine[object, None, None], returned: object) -> object:
        """Run the coroutine until it suspends. Gives what it yielded, or `returned` if it ended."""
        # Is an event loop running? Every loop sets the async generator hooks, except for asyncio's
        # under `nest_asyncio`, so asyncio is asked as well.
        asyncio = sys.modules.get("asyncio.events")
        try:
            if sys.get_asyncgen_hooks() == _NO_HOOKS and not (
                asyncio and asyncio._get_running_loop()
            ):
                signal = self._context.run(coroutine.send, None)
            else:
                signal = _resume_inside_a_loop(coroutine, self._context)
        except StopIteration:
            return returned
        except RecursionError as error:
            message = "the input is nested more deeply than Python's recursion limit"
            raise LimitError(message) from error
        except (RuntimeError, TypeError, AttributeError) as error:
            if str(error).endswith(_NO_TASK) or _is_from_anyio(error):
                cure = "for a time-out, put one round the reading of the source"
                raise foreign_await(f"it has no event loop ({cure})") from error
            raise
        try:
            if self._context == self._at_first:
                return signal
        except ValueError:  # a context variable's `==` gave no bool, as with a NumPy array
            pass
        _PROTECTED.add(coroutine)
        return signal

    def release(self, coroutine: Coroutine[object, None, None]) -> None:
        """The run is over, so the garbage collector may have its coroutine."""
        _PROTECTED.discard(coroutine)

    def close(self, coroutine: Coroutine[object, None, None]) -> None:
        self._context.run(coroutine.close)


def _is_from_anyio(error: Exception) -> bool:
    """Whether the traceback of `error` passes through anyio.

    With no current task, anyio's cancel scopes raise errors that vary by version and by event loop,
    so the message cannot be used to recognise them.
    """
    modules = [str(frame.f_globals.get("__name__")) for frame, _ in walk_tb(error.__traceback__)]
    return any(module.partition(".")[0] == "anyio" for module in modules)


def _resume_inside_a_loop(coroutine: Coroutine[object, None, None], context: Context) -> object:
    """Resume the coroutine with the event loop's async generator hooks and current task hidden.

    Both are local to this thread, and are restored afterwards.

    With the hooks in place, the loop would adopt the processor's generators, warn of those that are
    dropped, and close the rest when it ends.
    """
    hooks = sys.get_asyncgen_hooks()
    trio_state = _trio_state()
    trio_task = trio_state.pop("task", None)
    sys.set_asyncgen_hooks(*_NO_HOOKS)
    try:
        if "asyncio" in sys.modules:
            return _resume_outside_the_asyncio_task(coroutine, context)
        return context.run(coroutine.send, None)
    finally:
        sys.set_asyncgen_hooks(*hooks)
        if trio_task is not None:
            trio_state["task"] = trio_task


def _resume_outside_the_asyncio_task(
    coroutine: Coroutine[object, None, None], context: Context
) -> object:
    """Resume the coroutine with no current asyncio task.

    The underscored asyncio functions are documented in its manual, under "Extending asyncio".
    """
    import asyncio

    loop: asyncio.AbstractEventLoop | None = asyncio._get_running_loop()
    task = None if loop is None else asyncio.current_task(loop)
    if loop is None or task is None:
        return context.run(coroutine.send, None)
    asyncio._leave_task(loop, task)
    try:
        return context.run(coroutine.send, None)
    finally:
        asyncio._enter_task(loop, task)


def _trio_state() -> dict[str, object]:
    """The private dict in which trio keeps this thread's current task, or else an empty dict.

    trio has no public way to leave a task, so a test checks that this still works.
    """
    state = getattr(sys.modules.get("trio._core._run"), "GLOBAL_RUN_CONTEXT", None)
    return vars(state) if isinstance(state, threading.local) else {}
