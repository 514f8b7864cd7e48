"""Finding the literals and compiled patterns that a converter's code uses.

The search is breadth first, so what is nearest to the converter comes first. From a function it
goes on to the globals that it names, its closure and its defaults; from an object, to its
attributes and its class. It skips the code of the standard library and of this package, and
cannot see into code that is written in C.
"""

import dis
import gc
import re
import sys
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Mapping
from functools import cache, cached_property, partial
from itertools import islice
from pathlib import Path
from types import (
    BuiltinMethodType,
    CellType,
    CodeType,
    FunctionType,
    MappingProxyType,
    MethodType,
    ModuleType,
    SimpleNamespace,
)
from typing import TypeAlias

CodeConstant: TypeAlias = str | bytes | int | re.Pattern[str] | re.Pattern[bytes]

_PACKAGE = Path(__file__).parents[2]
_MOST_VISITS = 3_000  # objects, so that a large library is not read to its end
_MOST_ENTRIES = 256  # read from one container: enough for a table with an entry for each byte
_CONSTANT_TYPES = str, bytes, int, re.Pattern
# Standard types whose contents are found with `gc.get_referents`.
_WRAPPERS = (
    *(tuple, list, SimpleNamespace, CellType),
    *(partial, MethodType, BuiltinMethodType, type(cache(abs))),
    *(property, cached_property, staticmethod, classmethod),
)
_INSPECTED = (
    FunctionType,
    type,
    ModuleType,
    dict,
    MappingProxyType,
    set,
    frozenset,
    bytearray,
    float,
)
_CALLED_IMPLICITLY = "__init__", "__call__", "__iter__", "__next__", "__aiter__", "__anext__"


def is_own_code(code: CodeType) -> bool:
    """Whether this code is part of this package."""
    return Path(code.co_filename).is_relative_to(_PACKAGE)


def constants_in(roots: Iterable[object]) -> list[CodeConstant]:
    """The strings, integers and patterns that these functions, classes or objects can reach.

    >>> constants_in([lambda line: line.partition("#")])
    ['#']
    """
    return list(_Search(roots).constants())


def _is_standard(module_name: object) -> bool:
    return isinstance(module_name, str) and module_name.split(".")[0] in sys.stdlib_module_names


class _Search:
    """One breadth-first search.

    A member of a module or class is put off until some code that was visited uses its name. The
    members of classes that no code names come last, since they may be callbacks.
    """

    def __init__(self, roots: Iterable[object]) -> None:
        self._queue = deque(roots)
        self._visited: dict[int, object] = {}  # by id; keeping the object keeps its id unique
        self._used_names: set[str] = set()
        self._put_off: defaultdict[str, list[object]] = defaultdict(list)
        self._class_members: deque[object] = deque()

    def constants(self) -> Iterator[CodeConstant]:
        while (self._queue or self._class_members) and len(self._visited) < _MOST_VISITS:
            value = (self._queue or self._class_members).popleft()
            if id(value) in self._visited:
                continue
            self._visited[id(value)] = value
            if type(value) in _CONSTANT_TYPES and isinstance(value, _CONSTANT_TYPES):
                yield value
            else:
                self._visit(value)

    def _visit(self, value: object) -> None:
        # Use only `type(value)` here. On a lazy proxy, `isinstance` and `vars` would run its code.
        kind = type(value)
        if issubclass(kind, _WRAPPERS):
            self._queue += islice(gc.get_referents(value), _MOST_ENTRIES)
        elif issubclass(kind, _INSPECTED):
            self._inspect(value)
        elif not _is_standard(kind.__module__):
            self._queue += [*islice(gc.get_referents(value), _MOST_ENTRIES), kind]

    def _inspect(self, value: object) -> None:
        match value:
            case FunctionType():
                self._visit_function(value)
            case type() if not _is_standard(value.__module__):
                self._visit_class(value)
            case ModuleType() if not _is_standard(value.__name__):
                self._offer(vars(value))
            case dict() | MappingProxyType():
                for entry in islice(value.items(), _MOST_ENTRIES):
                    self._queue += entry
            case set() | frozenset():  # sorted, since the order of a set changes between processes
                for kind in str, bytes, int:
                    members = sorted(member for member in value if type(member) is kind)
                    self._queue += members[:_MOST_ENTRIES]
            case bytearray():
                self._queue.append(bytes(value))
            case float() if value.is_integer():  # a limit may be written as `1e6`
                self._queue.append(int(value))

    def _visit_function(self, function: FunctionType) -> None:
        self._queue += [*(function.__closure__ or ()), *(function.__defaults__ or ())]
        self._queue += (function.__kwdefaults__ or {}).values()
        if _is_standard(function.__globals__.get("__name__")) or is_own_code(function.__code__):
            return
        for instruction in _instructions(function.__code__):
            argument: object = instruction.argval
            if instruction.opcode in dis.hasconst or instruction.opname == "LOAD_SMALL_INT":
                self._queue.append(argument)
            elif instruction.opcode in dis.hasname and isinstance(argument, str):
                self._used_names.add(argument)
                self._queue += self._put_off.pop(argument, [])
                if instruction.opname == "LOAD_GLOBAL":
                    self._queue.append(function.__globals__.get(argument))
                elif instruction.opname == "IMPORT_NAME":
                    self._queue.append(sys.modules.get(argument))

    def _visit_class(self, owner: type[object]) -> None:
        members = {name: value for name, value in vars(owner).items() if not name.startswith("__")}
        self._offer(members)
        self._class_members += members.values()
        self._queue += [vars(owner).get(name) for name in _CALLED_IMPLICITLY]
        self._queue += owner.__bases__

    def _offer(self, members: Mapping[str, object]) -> None:
        """Queue the members whose names have been used, and put off the others."""
        for name, member in list(members.items()):
            if name in self._used_names:
                self._queue.append(member)
            else:
                self._put_off[name].append(member)


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    """The bytecode of a function, and of the functions that are defined inside it."""
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _instructions(constant)
