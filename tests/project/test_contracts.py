"""The files in `typing/` under four checkers: an error on each marked line, and on no other."""

import json
import re
import sys

import pytest
from support import ROOT, python

pytestmark = pytest.mark.once

FOLDER = ROOT / "tests/typing"
FILES = sorted(path.name for path in FOLDER.glob("*.py"))
LINES = {
    (name, number): text
    for name in FILES
    for number, text in enumerate((FOLDER / name).read_text(encoding="utf-8").splitlines(), 1)
}
MARKED = {
    place: set(mark[1].split(", "))
    for place, text in LINES.items()
    if (mark := re.search(r"# rejected: (.+)", text))
}

# The lines on which another checker differs from mypy.
UNCOMPARED = "it takes any generic function for a Protocol with a generic __call__"
LAMBDA = "shouted = c.lines() | c.each(lambda line: line.upper())"
WIDENED = {'inferred |= c.mask(["secret"])': "rightly, it lets an undeclared variable change type"}
DIFFERENCES = {
    "pyright": {**WIDENED, LAMBDA: "it gives the right operand of | no context"},
    "pyrefly": {
        **WIDENED,
        'ix.run_streaming(ix.cbp, catalog.lines(), "a")': UNCOMPARED,
        "ix.run_jigsaw(ix.jigsaw_ih, finite, [5])": UNCOMPARED,
        "ix.with_vec([1, 2], assumes_a_length)": UNCOMPARED,
        "assert_type(ix.with_vec([1, 2], total), int)": "for the same reason, it infers Any",
    },
    "ty": {
        **WIDENED,
        "ix.with_vec([1, 2], assumes_a_length)": "it lets the callback choose the fresh name",
        'm.check_streaming(Swapped(), examples=["ab"])': "it lets two members differ on the state",
        "assert_type(frozen, StreamingEvidence[str, bytes, Frozen, Frozen, Tested])": (
            "it knows that a frozen dataclass's __class__ cannot be set, so the tag is object"
        ),
    },
}


def run(*arguments):
    return python("-m", *arguments, *FILES, cwd=FOLDER).stdout


def places(pattern, report):
    return {(name, int(number)) for name, number in re.findall(pattern, report, re.MULTILINE)}


def pyright():
    report = json.loads(run("pyright", "--outputjson", "--pythonpath", sys.executable))
    return {
        (re.split(r"[/\\]", found["file"])[-1], found["range"]["start"]["line"] + 1)
        for found in report["generalDiagnostics"]
        if found["severity"] == "error"
    }


def pyrefly():
    options = "--output-format", "min-text", "--python-interpreter-path", sys.executable
    return places(
        r"^ERROR (\w+\.py):(\d+)",
        run("pyrefly", "check", "--preset=default", "--search-path=.", *options),
    )


def ty():
    options = "--output-format", "concise", "--extra-search-path=.", "--python", sys.executable
    return places(r"^(\w+\.py):(\d+):\d+: error", run("ty", "check", *options))


def code_at(place):
    return LINES[place].partition("  #")[0].strip()


def test_mypy_gives_each_marked_error_and_no_other():
    found, report = {}, run("mypy", "--strict", "--cache-dir", "/dev/null")
    for name, number, code in re.findall(r"^(\S+):(\d+): error: .*\[(.+)\]$", report, re.M):
        found.setdefault((name, int(number)), set()).add(code)
    assert len(MARKED) >= 40
    assert found == MARKED


@pytest.mark.parametrize("checker", [pyright, pyrefly, ty])
def test_another_checker_differs_only_where_listed(checker):
    differences = sorted(map(code_at, checker() ^ MARKED.keys()))
    assert differences == sorted(DIFFERENCES[checker.__name__])
