"""Find the syntax tree of the code that a function actually runs.

`inspect.getsource` is not reliable enough. It follows `__wrapped__`, cannot tell two lambdas on a
line apart, and reads the file as it is now, which may have changed since the import.
"""

import __future__

import ast
import linecache
from collections.abc import Callable, Iterator
from functools import lru_cache
from types import CodeType, FunctionType
from typing import TypeAlias

from metatyped._support.errors import InconclusiveError
from metatyped.indexed._totality.allowed import STATEMENTS

Definition: TypeAlias = ast.FunctionDef | ast.Lambda

_definitions: dict[tuple[str, CodeType], Definition] = {}


def not_total(code: CodeType, line: int, reason: str) -> InconclusiveError:
    """The error that says why a function fails the totality check, and quotes the line at fault."""
    message = f"{code.co_qualname} is not shown to be total. {code.co_filename}, line {line}: "
    quoted = linecache.getline(code.co_filename, line).strip()
    return InconclusiveError(f"{message}{reason}\n    {quoted}".rstrip())


def source_text(function: FunctionType) -> str:
    """The whole file or notebook cell that a function came from, or "" if there is none."""
    filename = function.__code__.co_filename
    namespace: dict[str, object] = function.__globals__
    linecache.checkcache(filename)
    return "".join(linecache.getlines(filename, namespace))


def is_bundled_bytecode(function: FunctionType) -> bool:
    """Whether it is this package's own function, installed without source.

    The checks cannot read such a function, so they rely on the package's tests instead.
    """
    namespace: dict[str, object] = function.__globals__
    module = str(namespace.get("__name__"))
    return module.startswith("metatyped.indexed.") and not source_text(function)


def definitions_in_file(function: FunctionType) -> list[Definition]:
    """Every `def` and `lambda` in a function's file, or none if the file cannot be parsed."""
    return _definitions_in(source_text(function))


def _parse_definitions(text: str) -> list[Definition]:
    try:
        module = ast.parse(text)
    except (SyntaxError, ValueError):
        return []
    return [node for node in ast.walk(module) if isinstance(node, Definition)]


_definitions_in: Callable[[str], list[Definition]] = lru_cache(_parse_definitions)


def parameters_of(definition: Definition) -> list[ast.arg]:
    """A function's parameters in order, except for `*args` and `**kwargs`."""
    return [*definition.args.posonlyargs, *definition.args.args, *definition.args.kwonlyargs]


def definition_of(function: FunctionType) -> Definition:
    """A function's syntax tree. Raise if it is unavailable, or has a statement not allowed."""
    code = function.__code__
    key = (code.co_filename, code)
    if key not in _definitions:
        _definitions[key] = _read(code, source_text(function))
    return _definitions[key]


def _read(code: CodeType, text: str) -> Definition:
    if not text:
        raise not_total(code, code.co_firstlineno, "it has no source. Define it in a file.")
    changed = "its source is not the code that runs. If the file has changed, import it again."
    try:
        module = ast.parse(text)
        for statement in module.body:
            for node in ast.walk(statement):
                if isinstance(node, Definition) and is_at(node, code):
                    # Check the statements before comparing bytecode. pytest rewrites `assert`,
                    # which would otherwise be reported as a changed file.
                    _check_statements(node, code)
                    # A notebook compiles each statement alone, which may give other bytecode.
                    if _compiles_to(module.body, code) or _compiles_to([statement], code):
                        return node
                    raise not_total(code, code.co_firstlineno, changed)
    except (SyntaxError, ValueError):
        pass
    raise not_total(code, code.co_firstlineno, changed)


def is_at(node: Definition, code: CodeType) -> bool:
    """Whether `node` is the `def` or `lambda` that `code` came from, by name and position."""
    if isinstance(node, ast.FunctionDef):
        first = node.decorator_list[0] if node.decorator_list else node
        return node.name == code.co_name and first.lineno == code.co_firstlineno
    if code.co_name != "<lambda>" or node.lineno != code.co_firstlineno:
        return False
    # A line may have several lambdas. The right one is the outermost whose body ends at the same
    # line and column as an instruction of `code`.
    ends = {(last_line, last_column) for _, last_line, _, last_column in code.co_positions()}
    return (node.body.end_lineno, node.body.end_col_offset) in ends


def _check_statements(definition: Definition, code: CodeType) -> None:
    for node in ast.walk(definition):
        if isinstance(node, ast.stmt) and not isinstance(node, STATEMENTS):
            reason = (
                "a lemma may have only assignments, `if isinstance`, nested functions and "
                "`return`, since other statements can loop or raise. Write a loop as recursion. "
                "If a case cannot happen, prove that, as with `absurd`."
            )
            raise not_total(code, node.lineno, reason)


def _compiles_to(statements: list[ast.stmt], code: CodeType) -> bool:
    """Whether compiling the statements gives this code, at the same lines and columns."""
    flags = code.co_flags & __future__.annotations.compiler_flag
    tree = ast.Module(statements, [])
    module: CodeType = compile(tree, code.co_filename, "exec", flags, dont_inherit=True)
    positions = list(code.co_positions())
    return any(
        found == code and list(found.co_positions()) == positions for found in _nested_code(module)
    )


def _nested_code(code: CodeType) -> Iterator[CodeType]:
    """This code, and that of all the functions and classes in it."""
    yield code
    constants: tuple[object, ...] = code.co_consts
    for constant in constants:
        if isinstance(constant, CodeType):
            yield from _nested_code(constant)
