"""The public names and signatures are pinned. To record an addition, run

cd tests && python -m project.test_api
"""

import ast
import inspect
import pickle
from importlib import import_module
from textwrap import dedent
from typing import get_overloads, get_type_hints

from support import ROOT, output_of

from metatyped._support import errors

PINNED = ROOT / "tests/public_api.txt"
MODULES = ["metatyped", "metatyped.catalog", "metatyped.draw", "metatyped.indexed"]


def is_public(name):
    return not name.startswith("_") or name in ("__init__", "__call__", "__iter__", "__lt__")


def is_an_exception(thing):
    return inspect.isclass(thing) and issubclass(thing, Exception)


def syntax(thing):
    if is_an_exception(thing):  # `inspect` would look for it in the public module
        tree = ast.parse(inspect.getsource(errors))
        return next(node for node in tree.body if getattr(node, "name", "") == thing.__name__)
    return ast.parse(dedent(inspect.getsource(thing))).body[0]


def signature(node):
    kind = "property" if "property" in map(ast.unparse, node.decorator_list) else "def"
    return f"{kind} {node.name}({ast.unparse(node.args)}) -> {ast.unparse(node.returns)}"


def members(kind):
    for base in kind.__mro__:
        for node in syntax(base).body if base.__module__.startswith("metatyped") else ():
            if isinstance(node, ast.FunctionDef) and is_public(node.name):
                # Only the kernel can call these constructors.
                if "world: World" not in (text := signature(node)):
                    yield text
            elif isinstance(node, ast.AnnAssign) and is_public(node.target.id):
                yield f"{node.target.id}: {ast.unparse(node.annotation)}"


def describe(name, thing):
    if inspect.isfunction(thing):
        return [signature(syntax(variant)) for variant in get_overloads(thing) or [thing]]
    parameters = getattr(thing, "__parameters__", ())
    head = name + f"[{', '.join(p.__name__ for p in parameters)}]" * bool(parameters)
    if not inspect.isclass(thing):
        return [f"type {head}"]
    return [f"class {head}", *(f"    {member}" for member in members(thing))]


def surface():
    lines = []
    for module in map(import_module, MODULES):
        lines.append(f"# {module.__name__}")
        for name in module.__all__:
            lines += describe(name, getattr(module, name))
    return lines


def test_the_surface_is_as_pinned():
    assert surface() == PINNED.read_text(encoding="utf-8").splitlines()


def public_things():
    for module in map(import_module, MODULES):
        yield from ((module, name, getattr(module, name)) for name in module.__all__)


def test_functions_and_exceptions_name_their_public_module():
    for module, name, thing in public_things():
        if inspect.isfunction(thing) or is_an_exception(thing):
            assert f"c{module.__name__}\n{name}\n".encode() in pickle.dumps(thing, 0)


def test_the_source_and_the_annotations_of_a_class_can_be_read():
    for _, name, thing in public_things():
        if inspect.isclass(thing):
            get_type_hints(thing)  # it resolves names in `__module__`, and raises if it cannot
            assert is_an_exception(thing) or f"class {name}" in inspect.getsource(thing)


def test_nothing_else_looks_public():
    for module in map(import_module, MODULES):
        visible = {name for name in vars(module) if not name.startswith("_")}
        assert visible - {"catalog", "draw", "indexed"} == set(module.__all__)


def test_importing_loads_nothing_heavy():
    heavy = "{'hypothesis', 'numpy', 'z3', 'gmpy2'}"
    code = f"import sys, {', '.join(MODULES)}; print({heavy} & sys.modules.keys())"
    assert output_of(code) == "set()"


if __name__ == "__main__":
    PINNED.write_text("\n".join(surface()) + "\n", encoding="utf-8")
