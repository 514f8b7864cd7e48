"""Which values of a document are wanted, how they are read, and what is given for them."""

import json
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import ClassVar, Generic, TypeAlias

from metatyped._support.constant import Constant
from metatyped._support.repeating import raise_unless_repeated
from metatyped._support.variables import B
from metatyped.catalog._json.part import JsonPart
from metatyped.catalog._json.paths import Path, PathNode

Location: TypeAlias = tuple[str | int, ...]
"""The keys and indices that lead to one value: a path with no `...`."""


@dataclass(frozen=True)
class Selection(Constant, Generic[B]):
    """The arguments of a JSON entry. The parser gives what these methods return."""

    paths: tuple[Path, ...]
    single: bool
    limit: int
    """The most characters that one value, or key, may have if it has to be buffered."""
    parse_float: Callable[[str], object] | None = None
    strict: bool = True

    takes_whole_values: ClassVar[bool] = False
    """Whether every value is wanted whole. Otherwise a string is wanted as it comes."""
    goes_inside: ClassVar[bool] = False
    """Whether all under the path is wanted too. Numbers and words then come whole."""
    gives_paths: ClassVar[bool] = False
    """Whether outputs have their locations, so that the keys which `...` matches are needed."""

    @cached_property
    def root(self) -> PathNode:
        """The node of a whole document."""
        return PathNode(self.paths, goes_inside=self.goes_inside)

    @cached_property
    def longest_key(self) -> int:
        """The length of the longest key in the paths."""
        keys = [key for path in self.paths for key in path if isinstance(key, str)]
        return max(map(len, keys), default=0)

    @cached_property
    def decoder(self) -> json.JSONDecoder:
        """For a wanted value that is known to be valid."""
        return json.JSONDecoder(parse_float=self.parse_float, strict=self.strict)

    @cached_property
    def trial_decoder(self) -> json.JSONDecoder:
        """For a wanted value that may be bad or cut off. It raises only `ValueError`."""
        if self.parse_float is None:
            return self.decoder
        return json.JSONDecoder(parse_float=partial(_tried, self.parse_float), strict=self.strict)

    @cached_property
    def checking_decoder(self) -> json.JSONDecoder:
        """For a value that is only checked, and so must not reach `parse_float`."""
        return json.JSONDecoder(strict=self.strict)

    def for_values(self, locations: Iterable[Location], values: list[object]) -> Sequence[B]:
        """Some values have ended. With `goes_inside`, an empty one is one that has begun."""
        return ()

    def for_characters(self, text: str) -> Sequence[B]:
        """Some characters of a string have come."""
        return ()


def _tried(parse_float: Callable[[str], object], text: str) -> object:
    """The number may be cut off, or lie in a bad value, so an error of its own does not count."""
    try:
        return parse_float(text)
    except Exception as error:
        raise_unless_repeated(error, partial(parse_float, text))
        raise ValueError("parse_float has raised") from error


class Values(Selection[object]):
    """What `json_values` gives."""

    takes_whole_values = True

    def for_values(self, locations: Iterable[Location], values: list[object]) -> list[object]:
        return values


class Items(Selection[JsonPart]):
    """What `json_items` gives."""

    takes_whole_values = True
    gives_paths = True

    def for_values(self, locations: Iterable[Location], values: list[object]) -> list[JsonPart]:
        return list(map(JsonPart, locations, values))


class Text(Selection[str]):
    """What `json_text` gives."""

    def for_characters(self, text: str) -> str:
        return text


class Parts(Selection[str | JsonPart]):
    """What `json_parts` gives."""

    goes_inside = True
    gives_paths = True

    def for_values(self, locations: Iterable[Location], values: list[object]) -> list[JsonPart]:
        return list(map(JsonPart, locations, values))

    def for_characters(self, text: str) -> str:
        return text
