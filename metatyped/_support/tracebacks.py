"""Keeping the library's frames out of the traceback of a failed check or proof."""

import sys
from types import TracebackType

from metatyped._support.errors import InconclusiveError, LawViolationError

_LIBRARIES = {"metatyped", *sys.stdlib_module_names}


class ShortTraceback:
    """In this `with` block, a failed check loses our frames, so the caller's line comes last.

    A failed check is a verdict on the user's code, and its report says all there is to say. With
    the frames of the search, pytest would print pages of our source above it. If an error in the
    user's code is the cause, that error keeps its frames, from the first one that is the user's.
    Any other exception passes unchanged.
    """

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if isinstance(error, LawViolationError | InconclusiveError):
            error.__traceback__ = None
            for earlier in error.__cause__, error.__context__:
                if earlier is not None:
                    earlier.__traceback__ = _from_first_user_frame(earlier.__traceback__)


def _from_first_user_frame(traceback: TracebackType | None) -> TracebackType | None:
    while traceback is not None:
        package, _, _ = str(traceback.tb_frame.f_globals.get("__name__")).partition(".")
        if package not in _LIBRARIES:
            break
        traceback = traceback.tb_next
    return traceback
