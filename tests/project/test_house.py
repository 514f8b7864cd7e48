"""Rules about the source itself."""

import ast
import json
import os
import re
import sys
from pathlib import Path

import pytest
from support import ROOT, python

pytestmark = pytest.mark.once

SOURCES = {
    path.relative_to(ROOT / "metatyped").as_posix(): path.read_text(encoding="utf-8")
    for path in (ROOT / "metatyped").rglob("*.py")
}


TREES = {name: ast.parse(text) for name, text in SOURCES.items()}
ONLY_CASTS = {"opened"}


def nodes(*kinds):
    for name, tree in TREES.items():
        yield from ((name, node) for node in ast.walk(tree) if isinstance(node, kinds))


def called(node):
    return getattr(node, "id", None) or getattr(node, "attr", None)


def places_of_trust():
    """The file of each `Any`, `Callable[..., T]`, cast and ignore."""
    for name, node in nodes(ast.Name, ast.Attribute):
        if ast.unparse(node).removeprefix("typing.") in ("Any", "cast"):
            yield name
    for name, node in nodes(ast.Subscript):
        if ast.unparse(node).startswith("Callable[..."):
            yield name
    for name, text in SOURCES.items():
        yield from (name for _ in re.findall(r"# *(?:type|mypy|pyright|pyrefly|ty):", text))


def test_each_file_with_a_place_of_trust_gives_a_reason():
    files = set(places_of_trust())
    assert len(files) > 10
    assert {name for name in files if "takes our word" not in SOURCES[name]} == set()


def test_no_other_helper_only_casts():
    def only_casts(function):
        body = function.body[1:] if ast.get_docstring(function) else function.body
        return len(body) == 1 and ast.unparse(body[0]).startswith("return cast(")

    assert {node.name for _, node in nodes(ast.FunctionDef) if only_casts(node)} == ONLY_CASTS


def test_the_indexed_tier_has_no_cast_any_or_ignore():
    names = {called(node) for name, node in nodes(ast.Name) if name.startswith("indexed/")}
    assert "Eq" in names
    assert names & {"Any", "cast"} == set()
    assert [
        n for n, text in SOURCES.items() if n.startswith("indexed/") and "# type:" in text
    ] == []


def test_each_module_says_what_it_is():
    assert [name for name, tree in TREES.items() if not ast.get_docstring(tree)] == []


def test_only_the_kernel_postulates_and_only_postulate_makes_an_equation():
    users = {name.rpartition("/")[0] for name, text in SOURCES.items() if "postulate" in text}
    assert users == {"indexed/_kernel"}
    assert sum(len(re.findall(r"(?<!class )\bEq\(", text)) for text in SOURCES.values()) == 1


@pytest.mark.parametrize(
    ("folder", "private"),
    [("catalog/", r"(?:_stream|_jigsaw|_testing|_prover|_core\.laws)\b"), ("_cli/", r"catalog\._")],
)
def test_a_client_goes_through_public_names(folder, private):
    texts = [text for name, text in SOURCES.items() if name.startswith(folder)]
    assert len(texts) > 5
    assert re.findall(rf"(?:from|import) metatyped\.{private}", "".join(texts)) == []


def test_imports_run_one_way():
    code = "from importlinter.cli import lint_imports; exit(lint_imports(no_cache=True))"
    done = python("-c", code, cwd=ROOT)
    assert (done.returncode, "0 broken" in done.stdout) == (0, True), done.stdout


def test_the_stubs_match_their_packages(tmp_path):
    options = {"cwd": tmp_path, "env": {**os.environ, "MYPYPATH": str(ROOT / "stubs")}}
    done = python(
        "-m", "mypy.stubtest", "--ignore-missing-stub", "brotli", "gmpy2", "z3", **options
    )
    assert done.returncode == 0, done.stdout


def test_pyright_knows_the_type_of_everything_public():
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    command = "-m", "pyright", "--verifytypes", "metatyped", "--ignoreexternal", "--outputjson"
    report = json.loads(python(*command, env={**os.environ, "PATH": path}).stdout)
    found = report["typeCompleteness"]
    unknown = [symbol["name"] for symbol in found["symbols"] if not symbol["isTypeKnown"]]
    assert found["exportedSymbolCounts"]["withKnownType"] > 50
    assert found["completenessScore"] == 1, unknown
