"""A static check that code cannot tell a symbolic value from a real one, or keep hidden state.

The scan starts at the members to be proved and reads the bytecode of all that they can reach. It
errs on the safe side: a name used as an attribute anywhere counts for every object that has it,
and a value that `allowed.py` does not know is rejected.
"""

import dataclasses
import dis
import functools
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain
from types import CodeType, FunctionType, MemberDescriptorType, ModuleType
from typing import NamedTuple, TypeAlias, assert_never

from metatyped._core.specs.introspection import is_written_in_python, parts_of
from metatyped._prover import allowed
from metatyped._prover.allowed import class_of
from metatyped._prover.bound_methods import check_bound_methods
from metatyped._prover.functions import (
    captured,
    codes,
    defaults,
    load_global,
    module_attribute,
    scopes,
)
from metatyped._prover.identity import is_one_of, sentinels_among
from metatyped._prover.libraries import is_users
from metatyped._prover.opcodes import (
    calls_of,
    changes_made,
    instructions,
    keeps_a_view,
    names_used,
    unsupported_features,
)
from metatyped._prover.type_tests import TypeTests
from metatyped._prover.unsupported import place_in, unsupported
from metatyped._support.errors import InconclusiveError

_Attributes: TypeAlias = Iterator[tuple[str, object]]
"""Values that code can get from some object, each with the name that a message gives it."""

_COMPARISONS = {"__eq__", "__ne__", "__lt__", "__le__", "__gt__", "__ge__"}
_BUILT_IN_ATTRIBUTES: dict[type[object], set[str]] = {
    functools.partial: {"keywords"},
    property: {"fset", "fdel"},
}


class SubsetReport(NamedTuple):
    """What is known about code that is in the subset."""

    allows_text: bool
    """Whether symbolic text is safe, because the code never gives `sum` a start value.

    `sum` raises `TypeError` for real text as a start value, but would accept symbolic text.
    """
    sentinels: frozenset[object]
    """The constants that only their identity tells apart. They are never rebuilt."""


def check_subset(members: Sequence[object]) -> SubsetReport:
    """Raise `InconclusiveError` unless the prover can follow all that `members` can reach."""
    scan = _Scan()
    for member in members:
        scan.visit(member, ", in the specification")
    scan.visit_attributes()
    scan.check_containers()
    scan.check_sets()
    check_bound_methods(list(scan.values()))
    if scan.has_reached(sum) and scan.has_instruction(
        "PUSH_EXC_INFO"
    ):  # it would accept a message's placeholder too
        raise unsupported("`except` in code that gives `sum` a start value, or passes `sum` around")
    return SubsetReport(not scan.has_reached(sum), sentinels_among(scan.values()))


class _Scan:
    """The values that some code can reach, and the attributes that it may ask them for."""

    def __init__(self) -> None:
        self._seen: dict[int, object] = {}  # by `id`, since a value's own `==` is not trusted
        self._names = {"__getattr__"}
        # Special methods, such as `__hash__`, that the code may call on a dataclass. The generated
        # versions call the same method on each field.
        self._delegated: set[str] = set()
        self._changes: set[str] = set()
        self._mutable: dict[type[object], str] = {}  # where a container of each type was found
        self._is_in_library = False
        self._keeps_a_view = False
        self._opnames: set[str] = set()

    def visit(self, value: object, where: str) -> None:
        """Check a value, and all that it holds or can load.

        `where` is the end of any message. Attributes are left to `visit_attributes`.
        """
        if id(value) in self._seen:
            return
        parts = allowed.contents(value)
        if parts is None:
            raise unsupported(f"{allowed.describe(value)}{where}")
        self._seen[id(value)] = value
        if type(value) in allowed.CHANGES:
            self._mutable.setdefault(type(value), where)
        if type(value) in (frozenset, set, dict):
            self._delegated.add("__hash__")
        elif value is str or value is assert_never:
            self._delegated.add("__repr__")
        elif isinstance(value, str | bytes) and not {"%", "{"}.isdisjoint(ascii(value)):
            # The text may be a format string, and formatting calls `__repr__`.
            self._delegated.add("__repr__")
        if type(value) is FunctionType and not is_one_of(value, allowed.FUNCTIONS):
            self._visit_function(value, where)
        for part in parts:
            self.visit(part, where)

    def _visit_function(self, function: FunctionType, where: str) -> None:
        """Check a function. If the fault is deep in a library, name the call that leads there."""
        is_entry = not self._is_in_library and not is_users(function.__globals__)
        self._is_in_library |= is_entry
        try:
            for part, place in self._read(function):
                self.visit(part, place)
        except InconclusiveError as error:
            if not is_entry:
                raise
            name = f"{function.__module__}.{function.__qualname__}"
            raise InconclusiveError(f"{error}, which `{name}` needs{where}") from None
        if is_entry:
            self._is_in_library = False

    def visit_attributes(self) -> None:
        """Check the attributes of every value seen, and repeat until nothing new is found."""
        size = 0
        while size < self._size():
            size = self._size()
            for holder in list(self._seen.values()):
                for name, member in list(self._attributes(holder)):
                    self.visit(member, f", in `{name}` of {_name(holder)}")

    def check_containers(self) -> None:
        """Check that the code has no way to change a dict, list or set that outlives a call."""
        for cls, where in self._mutable.items():
            for change in sorted(allowed.CHANGES[cls] & self._changes):
                what = f"a {cls.__name__} that outlives the call, and that `{change}` might change"
                raise unsupported(f"{what}: use a tuple or a frozenset{where}")

    def check_sets(self) -> None:
        """Check that no method or operator can put a new object in a set, as `TypeTests` does."""
        has_dict = dict in self._mutable or self.has_instruction("BUILD_MAP", "BUILD_CONST_KEY_MAP")
        if has_dict and self._keeps_a_view and self._changes & {"|", "^", "-", "|=", "^=", "-="}:
            raise unsupported("`keys` or `items` outside a `for`, in code with `|`, `^` or `-`")
        if self.has_instruction("BUILD_SET") and self._changes & {"add", "update"}:
            raise unsupported("a set display in code with `add` or `update`: use a tuple")

    def has_instruction(self, *names: str) -> bool:
        return not self._opnames.isdisjoint(names)

    def values(self) -> Iterable[object]:
        return self._seen.values()

    def has_reached(self, value: object) -> bool:
        return id(value) in self._seen

    def _size(self) -> int:
        """How many values and attribute names have been found. The number never shrinks."""
        return len(self._seen) + len(self._names)

    def _read(self, function: FunctionType) -> list[tuple[object, str]]:
        """Check a function's code, and give the values that it can load, each with its place."""
        where = _place(function, function.__code__, None)
        if any(type(scope) is not dict for scope in scopes(function)):
            raise unsupported(f"globals that are not a plain dict{where}")
        reached = [(value, where) for value in [*defaults(function), *captured(function)]]
        for code in codes(function):
            tests = TypeTests(function, code)
            for what, step in chain(unsupported_features(code), tests.faults()):
                raise unsupported(f"{what}{_place(function, code, step)}")
            self._names.update(names_used(code), tests.matched_attributes())
            self._changes |= changes_made(code)
            self._keeps_a_view |= keeps_a_view(code)
            reached += [(value, where) for value in code.co_consts if type(value) is not CodeType]
            reached += _globals_used(function, code)
            for step in instructions(code):
                self._opnames.add(step.opname)
                if step.opname.startswith("FORMAT_"):
                    self._delegated.add("__repr__")
                elif step.opname.startswith(("BUILD_SET", "BUILD_MAP", "BUILD_CONST_KEY_MAP")):
                    self._delegated.add("__hash__")
        return reached

    def _attributes(self, holder: object) -> _Attributes:
        """What the code seen so far can get from this value."""
        cls = class_of(holder)
        is_class = holder is cls
        if not is_class:
            yield from self._own(holder)
        copies = self.has_reached(dataclasses.replace) and dataclasses.is_dataclass(cls)
        constructs = is_class or copies
        if constructs:
            yield from _field_defaults(cls)
        if dataclasses.is_dataclass(cls):
            methods = set(self._delegated)
            if copies or self._has_peer(holder):
                methods |= _COMPARISONS
            yield from _delegates(holder, methods)
        bases = list(cls.__mro__)
        if is_class:
            bases += type(holder).__mro__  # those of its metaclass
        for base in filter(is_written_in_python, bases):
            for name, member in vars(base).items():
                is_named = name in self._names
                if is_named or allowed.is_implicit(base, name, member, constructs=constructs):
                    yield from self._member(holder, base, name, member)

    def _member(self, holder: object, base: type[object], name: str, member: object) -> _Attributes:
        """What the code can get through a member that `holder` has from the class `base`."""
        if isinstance(member, classmethod):
            yield name, class_of(holder)
        if type(member) is MemberDescriptorType:  # a slot
            if not isinstance(holder, type):
                yield name, getattr(holder, name, None)
        # A trusted method's code is not checked, but its attributes and default arguments are.
        elif allowed.is_trusted(base, name, member):
            function = allowed.unwrapped(member)
            yield from self._own(member)
            yield from self._own(function)
            for default in defaults(function):
                yield name, default
        else:
            yield name, member

    def _own(self, holder: object) -> _Attributes:
        """The attributes that the code names and that are stored on `holder`, not on its class.

        A function or a partial can have such attributes, as well as a module or an instance.
        """
        own: dict[str, object] = getattr(holder, "__dict__", {})
        built_in = _BUILT_IN_ATTRIBUTES.get(type(holder), set())
        for name in sorted(self._names):
            if type(holder) is ModuleType:
                yield name, module_attribute(holder, name)
            elif name in own:
                yield name, own[name]
            if name in built_in:
                yield name, getattr(holder, name)

    def _has_peer(self, holder: object) -> bool:
        """Whether the code can reach another object of `holder`'s class to compare it with."""
        others = (other for other in self._seen.values() if other is not holder)
        return any(class_of(other) is type(holder) for other in others)


def _place(function: FunctionType, code: CodeType, step: dis.Instruction | None) -> str:
    """The end of a message: the user's expression, or if that is unknown, the function's name."""
    is_quoted = step is not None and is_users(function.__globals__)
    quoted = place_in(code, step.positions) if step is not None and is_quoted else ""
    return quoted or f", in {function.__qualname__}"


def _globals_used(function: FunctionType, code: CodeType) -> Iterator[tuple[object, str]]:
    """The globals that this code of a function loads, but for a harmless `sum` or `isinstance`."""
    steps = instructions(code)
    for at, step in enumerate(steps):
        if step.opname == "LOAD_GLOBAL":
            # Skip an undefined name. If any path loads it, the proof will report the `NameError`.
            with suppress(NameError):
                value = load_global(function, step.argval)
                if value is sum and calls_of(steps, at, arguments=1):
                    continue
                if value is not isinstance or not TypeTests(function, code).is_safe_isinstance(at):
                    yield value, _place(function, code, step)


def _field_defaults(cls: type[object]) -> _Attributes:
    """What a generated constructor can put in a field."""
    if not dataclasses.is_dataclass(cls):
        return
    for field in dataclasses.fields(cls):
        for default in field.default, field.default_factory:
            if default is not dataclasses.MISSING:
                yield field.name, default


def _delegates(record: object, methods: set[str]) -> _Attributes:
    """The values in a dataclass's fields that define one of `methods` in Python.

    A generated method, such as `__eq__`, calls those methods though no code names the field.
    """
    if not dataclasses.is_dataclass(record):
        return
    for field in dataclasses.fields(record):
        for part, _ in parts_of(getattr(record, field.name, None)):
            bases = filter(is_written_in_python, type(part).__mro__)
            if any(methods & vars(base).keys() for base in bases):
                yield field.name, part


def _name(value: object) -> str:
    """What a message calls a value: by its own name if it has one, or else by its class's."""
    is_named = isinstance(value, type | FunctionType | ModuleType)
    return str(getattr(value if is_named else type(value), "__name__", ""))
