"""Where a value stands in a JSON document."""

from dataclasses import dataclass
from typing import final


@final
@dataclass(frozen=True, slots=True)
class JsonPart:
    """A value that `json_parts` has met, or the start of one.

    >>> JsonPart(("tags", 0), "")
    JsonPart(path=('tags', 0), value='')

    Args:
        path: The keys and indices that lead to it from the top of its document.
        value: A number, a boolean or `None`; or, for an object, array or string that has just
            opened, a new `{}`, `[]` or `""`.
    """

    path: tuple[str | int, ...]
    value: object
