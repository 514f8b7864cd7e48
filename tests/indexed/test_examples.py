"""The docstrings' examples, and the lemmas that the other tests use, are well typed."""

import doctest
import inspect
import re
from functools import partial
from typing import get_type_hints

import pytest
from support import ROOT, python

from metatyped import draw, indexed

PRELUDE = "from metatyped.indexed import *\n"  # the names that a doctest may use without importing


def documented(module):
    """Each public class, function and method, by its name."""
    for name in module.__all__:
        thing = getattr(module, name)
        if inspect.isfunction(thing) or inspect.isclass(thing):
            yield name, thing
        if inspect.isclass(thing):
            for member, method in inspect.getmembers(thing, inspect.isfunction):
                if not member.startswith("_") or member in ("__call__", "__iter__"):
                    yield f"{name}_{member}", method


def example_in(thing):
    return "".join(part.source for part in doctest.DocTestParser().get_examples(thing.__doc__))


@pytest.mark.parametrize("module", [indexed, draw])
def test_everything_public_has_types_that_resolve(module):
    for name, thing in documented(module):
        hints = get_type_hints(thing)
        assert inspect.isclass(thing) or "return" in hints, name


@pytest.fixture(scope="module")
def mypy(tmp_path_factory):
    """Runs `mypy --strict`, with a cache that spares later tests from checking the package."""
    cache = tmp_path_factory.mktemp("mypy_cache")
    return partial(python, "-m", "mypy", "--strict", "--cache-dir", cache)


@pytest.mark.once
def test_the_examples_and_the_lemmas_right_or_false_pass_mypy_strict(tmp_path, mypy):
    for name in "false_lemmas.py", "right_lemmas.py", "paced.py":
        text = (ROOT / "tests/indexed" / name).read_text(encoding="utf-8")
        assert "type: ignore" not in text
        (tmp_path / name).write_text(text, encoding="utf-8")
    for number, (name, thing) in enumerate(documented(indexed)):
        if example := example_in(thing):
            path = tmp_path / f"example_{number}_{name}.py"
            path.write_text(PRELUDE + example, encoding="utf-8")
    done = mypy(".", cwd=tmp_path)
    assert done.returncode == 0, done.stdout


@pytest.mark.once
def test_the_escaping_names_pass_mypy_with_no_any(tmp_path, mypy):
    text = (ROOT / "tests/indexed/escaping_names.py").read_text(encoding="utf-8")
    assert "type: ignore" not in text
    option = "# mypy: disallow-any-expr\n"
    (tmp_path / "escaping_names.py").write_text(option + text, encoding="utf-8")
    done = mypy(".", cwd=tmp_path)
    assert done.returncode == 0, done.stdout


@pytest.mark.once
def test_never_in_a_goal_goes_once_the_state_is_chosen(tmp_path, mypy):
    code = """
from typing import TypeVar
from metatyped.indexed import *
B = TypeVar("B"); G = TypeVar("G"); N = TypeVar("N"); S = TypeVar("S"); Y = TypeVar("Y")
def two_holes(b: Named[Y, B]) -> CoalgList[B, G, N]:
    return emit(b, hole(), hole())
def a_chosen_state(g: Coalg[G, S, B], b: Named[Y, B]) -> CoalgList[B, G, N]:
    t: Named[Next[G, N], S] = hole()
    rest = unfoldr(g, t)
    return emit(b, hole(), rest)
"""
    report = mypy("-c", code, cwd=tmp_path).stdout
    assert re.findall(r'expected "(.*?)"', report) == [
        "Eq[App[G, N], Just[Y, Never]]",
        "CoalgList[B, G, Never]",
        "Eq[App[G, N], Just[Y, Next[G, N]]]",
    ]
