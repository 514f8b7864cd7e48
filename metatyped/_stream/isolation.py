"""Resuming a processor's coroutine so that it keeps to itself.

A processor stops at each read that finds no input, and where that happens depends on cuts. So
nothing that it sets up round a read may reach its caller, and nothing that the caller does
meanwhile may reach it. It has its own context variables, and sees no task of an event loop, whose
time-outs and cancel scopes would otherwise take hold of the caller.
"""

import sys
import threading
from collections.abc import Coroutine
from contextvars import Context, copy_context

from metatyped._support.errors import LimitError, MetatypedError

_NO_HOOKS = None, None
_NO_TASK = (  # what asyncio and trio say
    "no running event loop",
    "should be used inside a task",
    "cannot determine the parent task",
    "must be called from async context",
)


class _ForeignAwaitError(MetatypedError, TypeError):
    """A processor has used an event loop."""


def foreign_await(detail: str) -> TypeError:
    """The error for a processor that has used an event loop."""
    rule = "a processor may await only its reader, and helpers that await only that"
    return _ForeignAwaitError(f"{rule}: {detail}")


def own_context() -> Context:
    """A copy of the caller's context variables, for one run."""
    context = copy_context()
    if "decimal" in sys.modules:  # its variable holds a mutable object, which a copy would share
        import decimal

        context.run(decimal.setcontext, context.run(decimal.getcontext).copy())
    return context


def resume(coroutine: Coroutine[object, None, None], context: Context, returned: object) -> object:
    """What the coroutine next stops with, or `returned` if it returns."""
    try:
        if sys.get_asyncgen_hooks() == _NO_HOOKS:  # every event loop sets them
            return context.run(coroutine.send, None)
        return _resume_inside_a_loop(coroutine, context)
    except StopIteration:
        return returned
    except RecursionError as error:
        raise LimitError("the input is nested more deeply than Python's recursion limit") from error
    except RuntimeError as error:
        if str(error).endswith(_NO_TASK):
            cure = "for a time-out, put one round the reading of the source"
            raise foreign_await(f"it has no event loop ({cure})") from error
        raise


def _resume_inside_a_loop(coroutine: Coroutine[object, None, None], context: Context) -> object:
    """Hide the loop's hooks and its task, which are all this thread's own, and then put them back.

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
    """The calls with underscores are those of "Extending asyncio", in its manual."""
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
    """Where trio keeps this thread's task.

    It has no public way to leave one, so a test watches this.
    """
    state = getattr(sys.modules.get("trio._core._run"), "GLOBAL_RUN_CONTEXT", None)
    return vars(state) if isinstance(state, threading.local) else {}
