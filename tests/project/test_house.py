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


def names_in(text):
    nodes = ast.walk(ast.parse(text))
    return [getattr(node, "id", None) or getattr(node, "attr", None) for node in nodes]


def test_escape_hatches_are_few_and_none_is_in_the_indexed_tier():
    hatches = [
        name
        for name, text in SOURCES.items()
        for _ in [
            *(used for used in names_in(text) if used in ("Any", "cast")),
            *re.findall(r"# *(?:type|mypy|pyright|pyrefly|ty):", text),
        ]
    ]
    assert 0 < len(hatches) <= 12
    assert [name for name in hatches if name.startswith("indexed/")] == []


def test_only_the_kernel_postulates_and_only_postulate_makes_an_equation():
    users = {name.rpartition("/")[0] for name, text in SOURCES.items() if "postulate" in text}
    assert users == {"indexed/_kernel"}
    assert sum(len(re.findall(r"(?<!class )\bEq\(", text)) for text in SOURCES.values()) == 1


@pytest.mark.parametrize(
    ("folder", "private"),
    [("catalog/", r"(?:_stream|_jigsaw|_search|_prover|_laws)\b"), ("_cli/", r"catalog\._")],
)
def test_a_client_goes_through_public_names(folder, private):
    texts = [text for name, text in SOURCES.items() if name.startswith(folder)]
    assert len(texts) > 5
    assert re.findall(rf"(?:from|import) metatyped\.{private}", "".join(texts)) == []


def test_imports_run_one_way():
    code = "from importlinter.cli import lint_imports; exit(lint_imports(no_cache=True))"
    done = python("-c", code, cwd=ROOT)
    assert (done.returncode, "1 kept" in done.stdout) == (0, True), done.stdout


def test_the_stubs_match_their_packages(tmp_path):
    options = {"cwd": tmp_path, "env": {**os.environ, "MYPYPATH": str(ROOT / "stubs")}}
    done = python("-m", "mypy.stubtest", "--ignore-missing-stub", "gmpy2", "z3", **options)
    assert done.returncode == 0, done.stdout


def test_pyright_knows_the_type_of_everything_public():
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    command = "-m", "pyright", "--verifytypes", "metatyped", "--ignoreexternal", "--outputjson"
    report = json.loads(python(*command, env={**os.environ, "PATH": path}).stdout)
    found = report["typeCompleteness"]
    unknown = [symbol["name"] for symbol in found["symbols"] if not symbol["isTypeKnown"]]
    assert found["exportedSymbolCounts"]["withKnownType"] > 50
    assert found["completenessScore"] == 1, unknown
