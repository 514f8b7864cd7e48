"""The README and `docs/`: every example runs, prints what is shown, and type-checks."""

import inspect
import re
import shlex

import pytest
from support import ROOT, python

import metatyped
from metatyped import catalog, draw, indexed

PAGES = {
    path.stem: (path, path.read_text(encoding="utf-8"))
    for path in [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/*.md"))]
}
EXAMPLE = re.compile(r"```python\n(.*?)```\n(?:\n```text\n(.*?)```)?", re.DOTALL)
PROGRAMS = {name: found for name, (_, text) in PAGES.items() if (found := EXAMPLE.findall(text))}
COMMANDS = [
    command
    for _, text in PAGES.values()
    for block in re.findall(r"```console\n(.*?)```", text, re.DOTALL)
    for command in re.findall(r"^\$ (.*)\n((?:[^$].*\n)*)", block, re.MULTILINE)
]


def program(name):
    return "\n".join(code for code, _ in PROGRAMS[name])


def test_the_examples_are_found():
    without = {
        "CONTRIBUTING",
        "architecture",
        "command",
        "evidence",
        "glossary",
        "index",
        "performance",
    }
    assert PAGES.keys() - PROGRAMS.keys() == without
    assert len(COMMANDS) >= 5


@pytest.mark.parametrize("name", PROGRAMS)
def test_a_page_prints_what_it_shows(name, tmp_path):
    done = python("-X", "utf8", "-c", program(name), cwd=tmp_path)
    assert (done.stdout, done.stderr) == ("".join(shown for _, shown in PROGRAMS[name]), "")


@pytest.mark.once
def test_pages_and_examples_pass_mypy_strict(tmp_path):
    for name in PROGRAMS:
        (tmp_path / f"page_{name}.py").write_text(program(name), encoding="utf-8")
    done = python("-m", "mypy", "--strict", ".", ROOT / "tests/examples", cwd=tmp_path)
    assert done.returncode == 0, done.stdout


@pytest.mark.once
def test_the_holes_give_the_goals_that_are_quoted(tmp_path):
    code = re.sub(r"# type: ignore.*", "", program("indexed"))
    report = python("-m", "mypy", "--strict", "-c", code, cwd=tmp_path).stdout
    quoted = re.findall(r'expected ".*?"', PAGES["indexed"][1].partition("## Writing your own")[2])
    assert len(quoted) == 2
    assert re.findall(r'expected ".*?"', report) == quoted


@pytest.mark.once
def test_mypy_says_what_the_readme_quotes_of_a_missing_witness(tmp_path):
    call, said = re.search(r"mypy refuses `(.*)`:\n`(.*)`", PAGES["README"][1]).groups()
    code = program("README") + call
    assert said in python("-m", "mypy", "--strict", "-c", code, cwd=tmp_path).stdout


@pytest.mark.once
def test_mypy_says_what_is_quoted_of_a_wrong_stream(tmp_path):
    old, new, said = re.search(
        r"diff\n-(.*)\n\+(.*)\n```\n```text\n(.*)", PAGES["indexed"][1]
    ).groups()
    code = (ROOT / "metatyped/indexed/_figure3.py").read_text(encoding="utf-8")
    assert (
        said in python("-m", "mypy", "--strict", "-c", code.replace(old, new), cwd=tmp_path).stdout
    )


@pytest.mark.parametrize(("command", "shown"), COMMANDS)
def test_a_command_prints_what_is_shown(command, shown):
    assert python("-X", "utf8", "-m", *shlex.split(command)).stdout == shown


@pytest.mark.parametrize("name", PAGES)
def test_links_lead_somewhere(name):
    path, text = PAGES[name]
    targets = re.findall(r"\]\(([^)#]+)", re.sub(r"```.*?```|`.*?`", "", text, flags=re.DOTALL))
    assert [target for target in targets if not (path.parent / target).exists()] == []


@pytest.mark.parametrize("module", [metatyped, catalog, draw, indexed])
def test_every_public_name_is_in_the_reference(module):
    page = ROOT / "docs/reference" / f"{module.__name__.rpartition('.')[2]}.rst"
    listed = re.findall(r"^\.\. \S+:: (\w+)$", page.read_text(encoding="utf-8"), re.MULTILINE)
    assert set(listed) - {"metatyped"} == set(module.__all__)


def test_the_signatures_beside_agdas_are_ours():
    shown = re.findall(r"^def (\w+)(\(\w.*(?:\n .*)?)\n(?:\n|```)", PAGES["indexed"][1], re.M)
    assert len(shown) == 12
    for name, signature in shown:
        source = inspect.getsource(getattr(indexed, name))
        assert "".join(signature.split()) + ":" in "".join(source.split()).replace(",)", ")")


def test_the_readme_and_the_papers_page_quote_that_signature_of_stream():
    quoted = re.compile(r"^def stream\(.*\n.*", re.M)
    found = [quoted.findall(PAGES[name][1]) for name in ("indexed", "README", "paper")]
    assert found == [found[0]] * 3
    assert len(found[0]) == 1


def test_ci_runs_the_test_command_of_the_readme():
    _, command = re.findall(r"```sh\n(.*)\n```", PAGES["README"][1])
    (site,) = re.findall(r"`([^`]*sphinx-build[^`]*)`", PAGES["CONTRIBUTING"][1])
    script = (ROOT / ".ci/run").read_text(encoding="utf-8")
    assert (command in script, site in script) == (True, True)
