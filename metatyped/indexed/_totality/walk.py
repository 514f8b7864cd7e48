"""Walk the syntax tree of a function, and of all that it calls, and check it by the allowlist."""

from __future__ import annotations

import ast
from dataclasses import dataclass, replace
from inspect import isclass
from types import FunctionType
from typing import final

from metatyped._support.errors import InconclusiveError
from metatyped.indexed._totality.allowed import (
    METHODS,
    PROPERTIES,
    is_function,
    is_kernel_object,
    is_marked,
)
from metatyped.indexed._totality.bindings import UNBOUND, Bindings, Guard
from metatyped.indexed._totality.descent import CallPath, Lemma, Size, check_descent
from metatyped.indexed._totality.escape import escape_route
from metatyped.indexed._totality.source import (
    Definition,
    definition_of,
    is_bundled_bytecode,
    not_total,
    parameters_of,
)

# This package's lemmas, which are trusted if installed without source. The tests show that they are
# total.
_BUNDLED_LEMMAS = frozenset({"append_lemma", "streaming_lemma"})


@dataclass(frozen=True)
class _Value:
    """What the walk knows about an expression whose value is a kernel object."""

    size: Size | None = None
    """For a list, how its length compares with that of a parameter, if that is known."""
    may_be_called: bool = True
    """False for a parameter that is not annotated with a class of the kernel."""

    def rest(self) -> _Value:
        if self.size is None:
            return _Value()
        return _Value(Size(self.size.parameter, shorter=True))


@dataclass(frozen=True)
class _Scope:
    """The function that the walk is in, and the local names that are bound so far."""

    lemma: Lemma
    names: dict[str, _Value | Lemma]


@dataclass(frozen=True)
class Totality:
    """What the walk has found out about a total function."""

    guards: list[Guard]
    """Checks that no name has been rebound. The function stays total while all return true."""
    kernel_objects: list[object]
    """The kernel objects that the function reads from globals, or from its helpers' closures."""
    loops: bool
    """Whether its running time can grow with the length of a list."""


def show_total(function: FunctionType, known: dict[str, object]) -> Totality:
    """Raise `InconclusiveError` unless `function` is total. `known` binds some free variables."""
    graph = _CallGraph()
    graph.lemma_of(function, known)
    recurses = check_descent(graph.calls)
    kernel_objects = [
        value for bindings in graph.bindings for value in bindings.found if is_kernel_object(value)
    ]
    return Totality(graph.guards, kernel_objects, loops=recurses or graph.has_hidden_loop)


@final
class _CallGraph:
    """The functions that one check has visited, and the calls between them."""

    def __init__(self) -> None:
        self.calls: list[CallPath] = []
        self.guards: list[Guard] = []
        self.bindings: list[Bindings] = []
        self.sources: dict[Lemma, tuple[FunctionType, Definition]] = {}
        """Each lemma's definition, and the function that is or contains it."""
        self.has_hidden_loop: bool = False
        """Whether a lemma calls something that loops over a list out of the walk's sight.

        That is `fold`, or one of this package's lemmas installed without source.
        """
        self._lemmas: dict[FunctionType, Lemma] = {}

    def lemma_of(self, function: FunctionType, known: dict[str, object]) -> Lemma:
        """Add a function to the graph and walk its body, unless it is in the graph already."""
        if function in self._lemmas:
            return self._lemmas[function]
        if _is_bundled_lemma(function):
            self.has_hidden_loop = True
            return Lemma([], [])
        definition = definition_of(function)
        lemma = Lemma(parameters_of(definition), [])
        self._lemmas[function] = lemma
        bindings = Bindings(function, known, self.guards)
        self.bindings.append(bindings)
        _FunctionWalk(self, function, bindings).function(definition, _Scope(lemma, {}))
        return lemma

    def global_lemma(self, function: FunctionType) -> Lemma:
        """`lemma_of` for a function called by name. A guard detects a new `__code__`."""
        code = function.__code__
        self.guards.append(lambda: function.__code__ is code)
        return self.lemma_of(function, {})


def _is_bundled_lemma(function: FunctionType) -> bool:
    """Whether it is part of one of this package's lemmas, installed without source."""
    outermost = function.__code__.co_qualname.partition(".")[0]
    return outermost in _BUNDLED_LEMMAS and is_bundled_bytecode(function)


def _local_names(definition: Definition) -> set[str]:
    """Every name that is bound inside a function. None of them may be taken for a global."""
    names: set[str] = set()
    for node in ast.walk(definition):
        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            names.add(node.id)
        elif isinstance(node, ast.FunctionDef) and node is not definition:
            names.add(node.name)
        elif isinstance(node, ast.arg):
            names.add(node.arg)
    return names


@final
class _FunctionWalk:
    """Checks every path through one function, and through the functions nested in it."""

    def __init__(self, graph: _CallGraph, function: FunctionType, bindings: Bindings) -> None:
        self._graph = graph
        self._function = function
        self._code = function.__code__
        self._bindings = bindings
        self._locals = _local_names(definition_of(function))

    def _refuse(self, node: ast.expr | ast.stmt, reason: str) -> InconclusiveError:
        return not_total(self._code, node.lineno, reason)

    # Statements

    def function(self, node: Definition, scope: _Scope) -> None:
        """Walk the body of `scope.lemma`, which sees only the names that were bound before it."""
        self._graph.sources[scope.lemma] = (self._function, node)
        given = node.args
        if given.defaults or any(given.kw_defaults) or given.vararg or given.kwarg:
            raise self._refuse(node, "a parameter has a default or a `*`. Pass each by itself.")
        hidden = _local_names(node)
        names = {name: found for name, found in scope.names.items() if name not in hidden}
        for parameter in scope.lemma.parameters:
            is_kernel_class = self._check_type(parameter.annotation)
            names[parameter.arg] = _Value(Size(parameter), may_be_called=is_kernel_class)
        names.pop("_", None)
        if isinstance(node, ast.Lambda):
            self._value(node.body, _Scope(scope.lemma, names))
        elif not any(isinstance(part, ast.Return | ast.Call) for part in ast.walk(node)):
            raise self._refuse(node, "it returns nothing. End it with `return`.")
        else:
            self._block(node.body, _Scope(scope.lemma, names))

    def _block(self, statements: list[ast.stmt], scope: _Scope) -> None:
        for position, node in enumerate(statements):
            match node:
                case ast.Return(value=ast.expr() as result):
                    self._value(result, scope)
                    return
                case ast.If():
                    self._test(node.test, scope)
                    later = statements[position + 1 :]
                    for branch in node.body, node.orelse:
                        self._block(branch + later, replace(scope, names=dict(scope.names)))
                    return
                case ast.Assign(targets=[target]):
                    self._assign(target, node.value, scope)
                case ast.AnnAssign(value=ast.expr() as value):
                    self._check_type(node.annotation)
                    self._assign(node.target, value, scope)
                case ast.FunctionDef(decorator_list=[]):
                    lemma = _nested(node, scope)
                    self._bind(node, node.name, lemma, scope)
                    self.function(node, _Scope(lemma, scope.names))
                case ast.Expr(value=ast.Constant(value=str())):
                    pass
                case ast.Expr():
                    self._value(node.value, scope)
                case _:
                    reason = "write a plain `name = ...`, `return ...`, or `def` with no decorator."
                    raise self._refuse(node, reason)

    def _assign(self, target: ast.expr, value: ast.expr, scope: _Scope) -> None:
        if not isinstance(target, ast.Tuple):
            targets = [target]
            objects = [self._value(value, scope)]
        elif isinstance(value, ast.Tuple) and len(value.elts) == len(target.elts):
            targets = target.elts
            objects = [self._value(part, scope) for part in value.elts]
        else:
            self._value(value, scope)
            targets = target.elts
            objects = [_Value() for _ in targets]
        for name, found in zip(targets, objects, strict=True):
            if not isinstance(name, ast.Name):
                raise self._refuse(name, "a lemma may assign only to plain local names.")
            self._bind(name, name.id, found, scope)

    def _bind(self, at: ast.expr | ast.stmt, name: str, to: _Value | Lemma, scope: _Scope) -> None:
        if name in scope.names:
            raise self._refuse(at, f"`{name}` is bound twice. Give this value a name of its own.")
        if name != "_":
            scope.names[name] = to

    def _test(self, node: ast.expr, scope: _Scope) -> None:
        match node:
            case ast.UnaryOp(op=ast.Not()):
                self._test(node.operand, scope)
            case ast.Call(args=[tested, kind], keywords=[]) if self._resolve(
                node.func
            ) is isinstance and is_marked(self._resolve(kind)):
                self._value(tested, scope)
            case _:
                reason = "a lemma may ask only `isinstance(x, C)`, for one class of the kernel."
                raise self._refuse(node, reason)

    def _check_type(self, annotation: ast.expr | None) -> bool:
        """Whether the annotation is a class of the kernel. Raise for another, except `tuple`."""
        if annotation is None:
            return False
        head = annotation.value if isinstance(annotation, ast.Subscript) else annotation
        found = self._resolve(head)
        if isclass(found) and found is not tuple and not is_marked(found):
            reason = f"a `{ast.unparse(head)}` could do anything. Use only the kernel's objects."
            raise self._refuse(annotation, reason)
        return is_marked(found)

    # Expressions

    def _resolve(self, node: ast.expr) -> object:
        """The value of `name` or `module.name`, unless that name is local."""
        if any(isinstance(part, ast.Name) and part.id in self._locals for part in ast.walk(node)):
            return UNBOUND
        return self._bindings.find(node)

    def _value(self, node: ast.expr, scope: _Scope) -> _Value:
        """Walk an expression, and raise unless it gives a kernel object, or a tuple of them."""
        if is_kernel_object(self._resolve(node)):
            return _Value()
        match node:
            case ast.Name():
                found = scope.names.get(node.id)
                if isinstance(found, _Value):
                    return found
            case ast.Attribute() if node.attr in PROPERTIES:
                owner = self._value(node.value, scope)
                return owner.rest() if node.attr == "rest" else _Value()
            case ast.Call():
                return self._call(node, scope)
            case ast.Tuple():
                for part in node.elts:
                    self._value(part, scope)
                return _Value()
        raise self._unknown(node, scope)

    def _unknown(self, node: ast.expr, scope: _Scope) -> InconclusiveError:
        """The error for an expression that a lemma may not use."""
        text = ast.unparse(node)
        if (
            isinstance(node, ast.Name)
            and text not in scope.names
            and self._resolve(node) is UNBOUND
        ):
            return self._refuse(node, f"`{text}` is not bound yet. Bind it above this function.")
        reason = (
            f"`{text}` is not one of the kernel's objects or rules, nor a call of a lemma. A "
            "function may be called by its name, or given to `erased` or `match`, and no more."
        )
        return self._refuse(node, reason)

    def _call(self, node: ast.Call, scope: _Scope) -> _Value:
        callee = node.func
        outer = self._resolve(callee)
        rule = outer.__name__ if is_function(outer) and is_marked(outer) else None
        if rule == "erased":
            if len(node.args) != 3 or node.keywords:
                raise self._refuse(node, "give `erased` its three arguments by position.")
            before, hypothesis, after = node.args
            self._value(before, scope)
            self._record_call(hypothesis, [], {}, scope)
            self._value(after, scope)
            return _Value()
        if isinstance(callee, ast.Attribute) and outer is UNBOUND and callee.attr in METHODS:
            return self._method(node, callee.attr, self._value(callee.value, scope), scope)

        is_lemma = is_function(outer) or isinstance(scope.names.get(ast.unparse(callee)), Lemma)
        if not is_lemma and not self._value(callee, scope).may_be_called:
            reason = "it calls a parameter, whose type must then be `LeftAlg`, `Flat` or `NotFlat`."
            raise self._refuse(node, reason)
        arguments = [self._value(argument, scope) for argument in node.args]
        keywords = {keyword.arg: self._value(keyword.value, scope) for keyword in node.keywords}
        if is_lemma and rule is None:
            self._record_call(callee, arguments, keywords, scope)
        return _Value()

    def _method(self, node: ast.Call, name: str, owner: _Value, scope: _Scope) -> _Value:
        """Walk a call of one of `METHODS`, the methods of `indexed._kernel` that a proof may use.

        It tracks the sizes of lists for the termination check: `uncons`, `along` and `split` pass
        on the size of their list, and `match` gives its `cons` callback a shorter list.
        """
        if name == "match":
            if len(node.args) != 2 or node.keywords:
                raise self._refuse(node, "give `match` its two cases by position.")
            nil, cons = node.args
            # mypy does not check a lambda's parameters, so even a total one could prove anything.
            if isinstance(cons, ast.Lambda):
                raise self._refuse(cons, "mypy does not check a lambda as this case. Use `def`.")
            self._record_call(nil, [_Value()], {}, scope)
            self._record_call(cons, [_Value(), owner.rest(), _Value()], {}, scope)
            self._check_no_escape(cons, scope)
            return _Value()
        arguments = [self._value(argument, scope) for argument in node.args]
        for keyword in node.keywords:
            self._value(keyword.value, scope)
        if name == "uncons" and arguments:
            return arguments[0]
        if name == "fold":
            self._graph.has_hidden_loop = True
        return owner if name in ("along", "split") else _Value()

    def _check_no_escape(self, case: ast.expr, scope: _Scope) -> None:
        """Raise if the `cons` callback of `match` lets its fresh type-level names escape.

        Escaped names could be used to prove a false equation.
        """
        source = self._graph.sources.get(self._callee(case, scope))
        route = None if source is None else escape_route(*source)
        if route is not None:
            raise self._refuse(case, f"a fresh name may escape from this case: {route}.")

    def _record_call(
        self,
        node: ast.expr,
        arguments: list[_Value],
        keywords: dict[str | None, _Value],
        scope: _Scope,
    ) -> None:
        """Add a call of the function `node` to the call graph, with the sizes of its arguments.

        The function is either called directly, or passed as a callback to `erased` or `match`.
        """
        callee = self._callee(node, scope)
        given = dict(zip(callee.parameters, arguments, strict=False))
        for parameter in callee.parameters:
            if parameter.arg in keywords:
                given[parameter] = keywords[parameter.arg]
        sizes = {(parameter, found.size) for parameter, found in given.items() if found.size}
        sizes |= {(parameter, Size(parameter)) for parameter in callee.inherited}
        path = CallPath(scope.lemma, callee, frozenset(sizes), self._code, node.lineno)
        self._graph.calls.append(path)

    def _callee(self, node: ast.expr, scope: _Scope) -> Lemma:
        if isinstance(node, ast.Lambda):
            lemma = _nested(node, scope)
            self.function(node, _Scope(lemma, scope.names))
            return lemma
        local = scope.names.get(ast.unparse(node))
        if isinstance(local, Lemma):
            return local
        outer = self._resolve(node)
        if is_function(outer):
            return self._graph.global_lemma(outer)
        raise self._unknown(node, scope)


def _nested(definition: Definition, scope: _Scope) -> Lemma:
    return Lemma(parameters_of(definition), scope.lemma.inherited + scope.lemma.parameters)
