"""The types bite: mypy rejects the figures' mutants, and accepts the figures."""

import ast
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
    """A mutant is appended to its figure under a new name, so mypy checks the rest only once."""
    descriptions, kinds = [], set()
    mutant_at = {}  # the number of the mutant that has each line of each file
    for figure in FIGURES:
        text = (ROOT / f"metatyped/indexed/_{figure}.py").read_text(encoding="utf-8")
        lines = text.splitlines()
        found = list(mutants(text))
        assert len(found) >= 20, figure
        for kind, description, function in found:
            function.name = f"mutant_{len(descriptions)}"
            for line in ast.unparse(function).splitlines():
                lines.append(line)
                mutant_at[f"{figure}.py:{len(lines)}"] = len(descriptions)
            descriptions.append(description)
            kinds.add(kind)
        (tmp_path / f"{figure}.py").write_text("\n".join(lines), encoding="utf-8")
    assert kinds == KINDS

    # Plain --strict, as a user would run it: the types alone must do the work.
    (tmp_path / "mypy.ini").write_text(f"[mypy]\nstrict = True\nmypy_path = {ROOT}:{ROOT}/stubs\n")
    report = python("-m", "mypy", "--cache-dir", "/dev/null", ".", cwd=tmp_path).stdout
    errors = re.findall(r"^(\S+:\d+): error: .*\[([\w-]+)\]$", report, re.MULTILINE)
    assert {place for place, _ in errors} <= mutant_at.keys(), report[:2000]
    assert not {code for _, code in errors} & {"syntax", "name-defined", "used-before-def"}
    rejected = {mutant_at[place] for place, code in errors if code != "var-annotated"}
    assert len(descriptions) > 2500
    accepted = [text for number, text in enumerate(descriptions) if number not in rejected]
    assert sorted(accepted) == sorted(SURVIVORS)
