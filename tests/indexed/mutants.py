"""Small wrong versions of a module's functions."""

import ast
from copy import deepcopy


def _bound(statement):
    if isinstance(statement, ast.FunctionDef):
        return [statement.name]
    if isinstance(statement, ast.Assign | ast.AnnAssign):
        names = (node for node in ast.walk(statement) if isinstance(node, ast.Name))
        return [name.id for name in names if isinstance(name.ctx, ast.Store)]
    return []


def _statements(body, scope):
    """Each simple statement or `if`, with the variables that are defined there."""
    for statement in body:
        if isinstance(statement, ast.FunctionDef):
            yield from _statements(statement.body, scope + [a.arg for a in statement.args.args])
        else:
            yield statement, scope
            if isinstance(statement, ast.If):
                yield from _statements(statement.body, scope)
        scope = scope + _bound(statement)


def _changes(statement, scope):
    """Each is a kind of fault, a node and its replacement."""
    if isinstance(statement, ast.If):
        yield "the wrong branch", statement.test, ast.UnaryOp(ast.Not(), statement.test)
        return
    value = getattr(statement, "value", None)
    for call in (node for node in ast.walk(value) if isinstance(node, ast.Call)) if value else ():
        method = isinstance(call.func, ast.Attribute)
        receiver = [call.func.value] if method and isinstance(call.func.value, ast.Name) else []
        for argument in call.args + receiver:
            for name in dict.fromkeys(scope):
                if name != ast.unparse(argument):
                    yield "another variable", argument, ast.Name(name, ast.Load())
        if method:
            yield "a dropped step", call, call.func.value
        for argument in call.args:
            yield "a skipped lemma", call, argument


def mutants(text):
    """Each is a kind of fault, a description, and the syntax tree of one changed function."""
    for function in (node for node in ast.parse(text).body if isinstance(node, ast.FunctionDef)):
        if ast.get_docstring(function):
            del function.body[0]
        for statement, scope in _statements([function], []):
            for kind, old, new in _changes(statement, scope):
                changed = ast.unparse(deepcopy(statement, {id(old): new})).splitlines()[0]
                yield kind, f"{function.name}: {changed}", deepcopy(function, {id(old): new})
