"""Resuming a processor's coroutine as if no event loop were running."""

import sys
from collections.abc import Coroutine

from metatyped._support.errors import LimitError, MetatypedError

_NO_HOOKS = None, None
_NO_LOOP = "no running event loop", "must be called from async context"  # say asyncio and trio


class ForeignAwaitError(MetatypedError, TypeError):
    """A processor has used an event loop."""


def foreign_await(detail: str) -> ForeignAwaitError:
    rule = "a processor may await only its reader, and helpers that await only that"
    return ForeignAwaitError(f"{rule}: {detail}")


def resume(coroutine: Coroutine[object, None, None], returned: object) -> object:
    """What the coroutine next stops with, or `returned` if it returns."""
    # With the hooks of asyncio or trio in place, they would adopt the processor's generators, warn
    # of those that are dropped, and close the rest when their loop ends.
    hooks = sys.get_asyncgen_hooks()
    in_a_loop = hooks != _NO_HOOKS
    if in_a_loop:
        sys.set_asyncgen_hooks(*_NO_HOOKS)
    try:
        return coroutine.send(None)
    except StopIteration:
        return returned
    except RecursionError as error:
        raise LimitError("the input is nested more deeply than Python's recursion limit") from error
    except RuntimeError as error:
        if str(error) in _NO_LOOP:
            raise foreign_await("it has no event loop") from error
        raise
    finally:
        if in_a_loop:
            sys.set_asyncgen_hooks(*hooks)
