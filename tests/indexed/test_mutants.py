"""The types bite: mypy rejects the figures' mutants, and accepts the figures."""

import re

import pytest
from mutants import mutants
from support import ROOT, python

FIGURES = ["figure1", "figure3", "figure7", "figure9", "figure10", "left_jigsaw", "vec"]
FIGURES += ["shortening_jigsaw", "chunked", "flushing", "unfoldr"]
KINDS = {"another variable", "a dropped step", "the wrong branch", "a skipped lemma"}

SURVIVORS = {
    # In the `[]` case, the new colist is defined as the old one, with no output in between.
    "jigsaw_iv: return rest.along(index)": "it does not terminate",
}


@pytest.mark.once
def test_mypy_rejects_every_mutant(tmp_path):
    files, kinds = {}, set()
    for figure in FIGURES:
        text = (ROOT / f"metatyped/indexed/_{figure}.py").read_text(encoding="utf-8")
        (tmp_path / f"control_{figure}.py").write_text(text, encoding="utf-8")
        found = list(mutants(text))
        assert len(found) >= 20, figure
        for kind, description, mutant in found:
            files[name := f"mutant_{len(files)}.py"] = description
            kinds.add(kind)
            (tmp_path / name).write_text(mutant, encoding="utf-8")
    assert kinds == KINDS

    # Plain --strict, as a user would run it: the types alone must do the work.
    (tmp_path / "mypy.ini").write_text(f"[mypy]\nstrict = True\nmypy_path = {ROOT}:{ROOT}/stubs\n")
    report = python("-m", "mypy", "--cache-dir", "/dev/null", ".", cwd=tmp_path).stdout
    errors = re.findall(r"^(\S+):\d+: error: .*\[([\w-]+)\]$", report, re.MULTILINE)
    assert {file for file, _ in errors} <= set(files), report[:2000]
    assert not {code for _, code in errors} & {"syntax", "name-defined", "used-before-def"}
    rejected = {file for file, code in errors if code != "var-annotated"}
    assert len(files) > 2500
    assert sorted(files[name] for name in files.keys() - rejected) == sorted(SURVIVORS)
