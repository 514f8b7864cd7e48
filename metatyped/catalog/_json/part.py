"""Where a value stands in a JSON document."""

from dataclasses import dataclass
from typing import final


@final
@dataclass(frozen=True, slots=True)
class JsonPart:
    """A JSON value with its path, from `json_items` or `json_parts`.

    >>> JsonPart(("tags", 0), "")
    JsonPart(path=('tags', 0), value='')

    Args:
        path: The keys and indices that lead to it from the top of its document.
        value: From `json_items`, the whole value. From `json_parts`, a number, a boolean or `None`;
            or, for an object, array or string that has just opened, a new `{}`, `[]` or `""`.
    """

    path: tuple[str | int, ...]
    value: object
