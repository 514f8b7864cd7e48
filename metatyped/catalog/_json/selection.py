"""Which values of a document are wanted, and what is given for them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from types import EllipsisType
from typing import ClassVar, Generic, TypeAlias

from metatyped._support.constant import Constant
from metatyped._support.variables import B
from metatyped.catalog._json.part import JsonPart

Selector: TypeAlias = str | int | EllipsisType
"""One element of a path: a key, an index, or `...` for any."""

Trail: TypeAlias = tuple[str | int, ...]
"""The keys and indices that lead to a value."""


@dataclass(frozen=True)
class Selection(Constant, Generic[B]):
    """The parser calls these methods for wanted values, and gives what they return."""

    path: tuple[Selector, ...]
    single: bool
    limit: int
    """The most characters that one value, or key, may have if it has to be held."""

    takes_whole_values: ClassVar[bool] = False
    """Whether every value is wanted whole. Otherwise a string is wanted as it comes."""
    goes_inside: ClassVar[bool] = False
    """Whether all under the path is wanted too, with its trail; numbers and words come whole."""

    @cached_property
    def longest_key(self) -> int:
        """The length of the longest key in the path."""
        return max(
            (len(selector) for selector in self.path if isinstance(selector, str)), default=0
        )

    def for_values(self, trail: Trail, values: list[object]) -> Sequence[B]:
        """Some values have ended. With `goes_inside`, an empty one is one that has begun."""
        return ()

    def for_characters(self, text: str) -> Sequence[B]:
        """Some characters of a string have come."""
        return ()


class Values(Selection[object]):
    """What `json_values` gives."""

    takes_whole_values = True

    def for_values(self, trail: Trail, values: list[object]) -> list[object]:
        return values


class Text(Selection[str]):
    """What `json_text` gives."""

    def for_characters(self, text: str) -> str:
        return text


class Parts(Selection[str | JsonPart]):
    """What `json_parts` gives."""

    goes_inside = True

    def for_values(self, trail: Trail, values: list[object]) -> list[JsonPart]:
        return [JsonPart(trail, value) for value in values]

    def for_characters(self, text: str) -> str:
        return text
