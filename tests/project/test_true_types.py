"""Wrong edits of the library's own source, each of which mypy must reject."""

import re
import shutil

import pytest
from support import ROOT, python

pytestmark = pytest.mark.once

EDITS = [
    ("_stream/transducer_stage.py", "step(self._state, given)", "step(given, self._state)"),
    ("_stream/transducer_stage.py", "[end.unread, *rest]", "[[end], *rest]"),
    (
        "_stream/reader.py",
        "(buffer.more, buffer.empty, buffer.limit)",
        "(buffer.empty, buffer.more, buffer.limit)",
    ),
    ("_stream/reader_stage.py", "wait, empty, processor.limit", "wait, processor.limit, empty"),
    ("_stream/reader_stage.py", "function(reader_of(self._buffer))", "function()"),
    ("_stream/processor_stage.py", "_function(self._source.items())", "_function()"),
    (
        "catalog/_text/lines.py",
        "Lines(TEXT, keep_ends, limit, overlong)",
        'Lines(TEXT, keep_ends, "three", overlong)',
    ),
    ("_testing/states/tester.py", "Finding(Tested, coverage,", "Finding(object, coverage,"),
    ("_constructors/capture.py", "accepts=optional.accepts", "acepts=optional.accepts"),
    ("_constructors/capture.py", "=optional.piece_array", "=optional.piece_aray"),
]


@pytest.fixture(autouse=True)
def _copy_of_the_source(tmp_path):
    for name in "metatyped", "stubs":
        shutil.copytree(ROOT / name, tmp_path / name, ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(ROOT / "mypy.ini", tmp_path)


def test_a_check_cannot_claim_a_proof(tmp_path):
    paths = list(tmp_path.glob("metatyped/_constructors/check*.py"))
    for path in paths:
        text = path.read_text(encoding="utf-8").replace("import Tested", "import Proved")
        path.write_text(text.replace("Tested]", "Proved]"), encoding="utf-8")
    report = python("-m", "mypy", *paths, cwd=tmp_path).stdout
    # Two seal a finding themselves, and the other three share one helper.
    assert (
        len(re.findall(r'error: .*"Finding\[Tested\]"; expected "Finding\[Proved\]"', report)) == 3
    )


def test_each_wrong_edit_is_rejected_on_its_line(tmp_path):
    edited = set()
    for name, right, wrong in EDITS:
        path = tmp_path / "metatyped" / name
        text = path.read_text(encoding="utf-8")
        assert text.count(right) == 1, (name, right)
        edited.add((name, text[: text.index(right)].count("\n") + 1, wrong))
        path.write_text(text.replace(right, wrong), encoding="utf-8")
    files = sorted({f"metatyped/{name}" for name, _, _ in EDITS})
    report = python("-m", "mypy", "--show-error-end", *files, cwd=tmp_path).stdout
    errors = re.findall(r"^metatyped/(\S+?):(\d+):\d+:(\d+):\d+: error", report, re.MULTILINE)
    lines = {(name, n) for name, start, end in errors for n in range(int(start), int(end) + 1)}
    assert [wrong for name, line, wrong in edited if (name, line) not in lines] == [], report
