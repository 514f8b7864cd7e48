"""Typed access to the private parser and compiler of `re`, and tests for known bugs in `re`.

The protocols list what is used of the two modules. Each opcode has an argument of a different
shape, so the argument is an `object` here, and `parsing.py` checks its shape as it reads it.
"""

import builtins
import re
from collections.abc import Mapping, Sequence
from importlib import import_module
from importlib.util import find_spec, module_from_spec
from types import ModuleType, SimpleNamespace
from typing import AnyStr, Protocol, TypeAlias, cast

Code: TypeAlias = tuple[int, object]
"""One operation of a parsed pattern: an opcode, whose `str` is its name, and its argument."""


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
        """The result has no source string, so it accepts both `str` and `bytes`."""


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
    """Import a private second copy of a module, in which `warnings.warn` does nothing.

    `re.compile` has already given a pattern's warnings before we parse it again. To filter them out
    would change the warning filters of every thread.
    """
    spec = find_spec(name)
    if spec is None or spec.loader is None:
        raise ImportError(f"this Python has no module {name}")
    module = module_from_spec(spec)
    vars(module)["__builtins__"] = vars(builtins) | {"__import__": _import_without_warnings}
    spec.loader.exec_module(module)
    return module


# mypy takes our word: the module is private, so typeshed has no stub. The tests use every member
# above.
parser = cast("_ParserModule", _quiet_copy("re._parser"))
# mypy takes our word: `re._compiler` is private too, and has no stub.
compiler = cast("_CompilerModule", import_module("re._compiler"))

POSSESSIVE_LOSES_PLACE = re.findall("^(?:ab?c)*+", "aca") != ["ac"]
"""Whether `re` has the bug of 3.11.2: `(?:...)*+` resumes from inside an iteration that failed."""

POSSESSIVE_LOSES_GROUPS = re.findall("^(?:(a)|b)*+", "ab") != ["a"]
"""Whether `re` has the bug of 3.13.0: a group in `(?:...)*+` keeps the start of a failed try."""


def template_parts(pattern: re.Pattern[AnyStr], template: AnyStr) -> list[AnyStr | int]:
    """Parse a replacement template into literal strings and group numbers.

    `Match.expand` may parse the template again at each call, which this avoids.
    """
    parsed = parser.parse_template(template, pattern)
    parts: list[AnyStr | int]
    if isinstance(parsed, tuple):  # Python 3.11 leaves gaps in the texts, and lists their groups
        gaps, texts = parsed
        groups = dict(gaps)
        parts = [groups[index] if text is None else text for index, text in enumerate(texts)]
    else:
        parts = parsed
    return [part for part in parts if isinstance(part, int) or part]
