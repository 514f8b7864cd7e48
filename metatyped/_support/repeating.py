"""Telling a converter's own exception from one that interrupted it.

Some code catches an exception and tries again in smaller steps. But a signal handler or a lack of
memory can raise anywhere, and such an exception must reach the caller. A pure function raises its
own exception every time, so a second call tells the two apart.
"""

from collections.abc import Callable

from metatyped._support.errors import LimitError


def is_interruption(error: BaseException) -> bool:
    """Whether `error` ends a run at once, wherever it is raised. No converter or source owns it."""
    if isinstance(error, BaseExceptionGroup):
        return any(map(is_interruption, error.exceptions))
    return isinstance(error, KeyboardInterrupt | SystemExit | MemoryError)


def raise_unless_repeated(error: Exception, call: Callable[[], object]) -> None:
    """`call` has raised `error`. Return if it does so again, and otherwise raise."""
    if is_interruption(error):
        raise error
    try:
        call()
    except Exception as second:
        if type(second) is type(error):
            return
        # The two exceptions differ, so one is an interruption: raise that one. A converter's own
        # exception is nearly always a `ValueError`.
        if is_interruption(second) or isinstance(error, ValueError | LimitError):
            raise
    raise error
