import importlib.util
from textwrap import dedent

import pytest

from metatyped.indexed._totality import verdicts


@pytest.fixture
def nothing_has_been_checked(monkeypatch):
    """Forget the cached verdicts, and which places have warned."""
    monkeypatch.setattr(verdicts, "_sites", {})


@pytest.fixture
def load(tmp_path):
    """Import some text, from a file."""

    def load(text, name="lemmas"):
        path = tmp_path / f"{name}.py"
        path.write_text("from metatyped.indexed import *\n" + dedent(text), encoding="utf-8")
        spec = importlib.util.spec_from_file_location(name, path)
        module = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(module)
        return module

    return load
