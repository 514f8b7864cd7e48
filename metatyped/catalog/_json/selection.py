"""Which values of a document are wanted, how they are read, and what is given for them."""

import json
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import ClassVar, Generic

from metatyped._support.constant import Constant
from metatyped._support.repeating import raise_unless_repeated
from metatyped._support.variables import B
from metatyped.catalog._json.part import JsonPart
from metatyped.catalog._json.paths import Location, Path, PathNode


@dataclass(frozen=True)
class Selection(Constant, Generic[B]):
    """The arguments of `json_values` or a similar function. Its methods make the outputs."""

    paths: tuple[Path, ...]
    single: bool
    limit: int
    """The most characters that one value, or key, may have if it has to be buffered."""
    parse_float: Callable[[str], object] | None = None
    strict: bool = True

    takes_whole_values: ClassVar[bool] = False
    """Whether wanted values are output whole. If not, a string is output as its text arrives."""
    goes_inside: ClassVar[bool] = False
    """Whether values nested under the path are output too. Numbers and `true` etc. come whole."""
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
        """The decoder for a wanted value that is known to be valid."""
        return json.JSONDecoder(parse_float=self.parse_float, strict=self.strict)

    @cached_property
    def trial_decoder(self) -> json.JSONDecoder:
        """The decoder for a wanted value that may be bad or cut off. Raises only `ValueError`."""
        return self._trial_decoder(None)

    @cached_property
    def picking_decoder(self) -> json.JSONDecoder:
        """`trial_decoder`, for a value with wanted values inside. It refuses a repeated key."""
        return self._trial_decoder(_without_repeats)

    def _trial_decoder(
        self, hook: Callable[[list[tuple[str, object]]], object] | None
    ) -> json.JSONDecoder:
        tried = None if self.parse_float is None else partial(_tried, self.parse_float)
        return json.JSONDecoder(parse_float=tried, strict=self.strict, object_pairs_hook=hook)

    @cached_property
    def checking_decoder(self) -> json.JSONDecoder:
        """The decoder for a value that is only validated, and so must not reach `parse_float`."""
        return json.JSONDecoder(strict=self.strict)

    def for_values(self, locations: Iterable[Location], values: list[object]) -> Sequence[B]:
        """The outputs for these whole values, which lie at these locations.

        With `goes_inside`, an empty `{}`, `[]` or `""` stands for a value that has just begun.
        """
        return ()

    def for_characters(self, text: str) -> Sequence[B]:
        """The outputs for the next characters of a wanted string."""
        return ()


def _tried(parse_float: Callable[[str], object], text: str) -> object:
    """Call `parse_float`, and turn its exception into `ValueError`, so that the fast path gives up.

    The number may be cut off, or lie in an invalid value, so the exception must not reach the user.
    """
    try:
        return parse_float(text)
    except Exception as error:
        raise_unless_repeated(error, partial(parse_float, text))
        raise ValueError("parse_float has raised") from error


def _without_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
    """The object of these pairs. Each value of a repeated key is wanted, but a dict keeps one."""
    members = dict(pairs)
    if len(members) < len(pairs):
        raise ValueError("a key is repeated")
    return members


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

    def for_values(self, locations: Iterable[Location], values: list[object]) -> str:
        return "".join([value for value in values if isinstance(value, str)])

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
