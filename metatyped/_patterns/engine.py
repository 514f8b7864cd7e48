"""The private parser and compiler of `re`, with types, and what is known of the engine's faults.

The protocols say what is used of the two modules. The argument of an operation has another shape
for each operation, so it is an `object` here, and `parsing.py` checks its shape as it reads it.
"""

import builtins
import re
from collections.abc import Mapping, Sequence
from importlib import import_module
from importlib.util import find_spec, module_from_spec
from types import ModuleType, SimpleNamespace
from typing import AnyStr, Protocol, TypeAlias, cast

Code: TypeAlias = tuple[int, object]
"""An operation, whose `str` is its name, and its argument."""


class ParserState(Protocol):
    """What the parser knows of a whole pattern."""

    flags: int
    groupwidths: list[tuple[int, int] | None]
    """The least and the greatest length of each group, from group 0 on."""


class SubPattern(Protocol):
    """A sequence of operations."""

    state: ParserState
    data: list[Code]

    def __init__(self, state: ParserState, data: list[Code]) -> None: ...
    def getwidth(self) -> tuple[int, int]: ...


class _ParserModule(Protocol):
    def parse(self, pattern: str | bytes, flags: int, /) -> SubPattern: ...
    def parse_template(
        self, template: AnyStr, pattern: re.Pattern[AnyStr], /
    ) -> list[AnyStr | int] | tuple[list[tuple[int, int]], list[AnyStr | None]]: ...

    State: type[ParserState]
    SubPattern: type[SubPattern]
    MAXREPEAT: int

    ANY: int
    ASSERT: int
    ASSERT_NOT: int
    AT: int
    AT_END_STRING: int
    ATOMIC_GROUP: int
    BRANCH: int
    FAILURE: int
    GROUPREF: int
    GROUPREF_EXISTS: int
    IN: int
    LITERAL: int
    MAX_REPEAT: int
    MIN_REPEAT: int
    POSSESSIVE_REPEAT: int
    SUBPATTERN: int


class _CompilerModule(Protocol):
    def compile(self, parsed: SubPattern, flags: int, /) -> re.Pattern[AnyStr]:
        """A pattern that was made with no source takes either kind of text."""


def _import_without_warnings(
    name: str,
    global_names: Mapping[str, object] | None = None,
    local_names: Mapping[str, object] | None = None,
    wanted: Sequence[str] = (),
    level: int = 0,
) -> object:
    """`__import__`, but with a `warnings` whose `warn` does nothing."""
    if name == "warnings":
        return SimpleNamespace(warn=lambda *_, **__: None)
    return __import__(name, global_names, local_names, wanted, level)


def _quiet_copy(name: str) -> ModuleType:
    """A second instance of a module, which gives no warnings, and which no one else can see.

    `re.compile` has given a pattern's warnings before we parse it again. To filter them out would
    change the filters of every thread.
    """
    spec = find_spec(name)
    if spec is None or spec.loader is None:
        raise ImportError(f"this Python has no module {name}")
    module = module_from_spec(spec)
    vars(module)["__builtins__"] = vars(builtins) | {"__import__": _import_without_warnings}
    spec.loader.exec_module(module)
    return module


# Trusted: the module is private, so typeshed has no stub. The tests use every member above.
parser = cast("_ParserModule", _quiet_copy("re._parser"))
# Trusted: likewise.
compiler = cast("_CompilerModule", import_module("re._compiler"))

POSSESSIVE_LOSES_PLACE = re.findall("^(?:ab?c)*+", "aca") != ["ac"]
"""Whether a possessive repeat of a group goes on from inside a turn that failed, as in 3.11.2."""

POSSESSIVE_LOSES_GROUPS = re.findall("^(?:(a)|b)*+", "ab") != ["a"]
"""Whether a group in a possessive repeat keeps the start of a try that failed, as in 3.13.0."""


def template_parts(pattern: re.Pattern[AnyStr], template: AnyStr) -> list[AnyStr | int]:
    """A replacement as text and the numbers of groups. `Match.expand` may parse it at each call."""
    parsed = parser.parse_template(template, pattern)
    parts: list[AnyStr | int]
    if isinstance(parsed, tuple):  # Python 3.11 leaves gaps in the texts, and lists their groups
        gaps, texts = parsed
        groups = dict(gaps)
        parts = [groups[index] if text is None else text for index, text in enumerate(texts)]
    else:
        parts = parsed
    return [part for part in parts if isinstance(part, int) or part]
