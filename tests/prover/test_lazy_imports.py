"""What a lazy import brings is surveyed and followed like anything else."""

import sys
import types
from importlib import import_module

import pytest
from zoo import queue

from metatyped import InconclusiveError, prove_streaming

pytestmark = pytest.mark.skipif(not hasattr(types, "LazyImportType"), reason="from Python 3.15")

FILES = {
    "lazily/__init__.py": "",
    "lazily/with_getattr/__init__.py": "def __getattr__(name): raise AttributeError",
    "lazily/with_getattr/sly.py": "def step(n): return isinstance(n, int)",
    "lazily/sly.py": "def step(n): return isinstance(n, int)",
    "lazily/plain.py": "def step(n): return n + 1\ndef rest(s): return s[1:]",
    "lazily/again.py": "lazy from .plain import step\nlazy from .sly import step as sly",
}


@pytest.fixture
def prove(tmp_path, monkeypatch):
    def run(imports, item, rest="s[1:]"):
        user = f"{imports}\ndef consume(s, a): return (*s, {item})\n"
        user += f"def produce(s): return (s[0], {rest}) if s else None"
        for name, text in {**FILES, "lazily/user.py": user}.items():
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_text(text)
        monkeypatch.syspath_prepend(tmp_path)
        module = import_module("lazily.user")
        spec = queue(consume=module.consume, produce=module.produce)
        return prove_streaming(spec, items=range(4), invariant=lambda _: True)

    yield run
    for name in [name for name in sys.modules if name.startswith("lazily")]:
        del sys.modules[name]


@pytest.mark.parametrize(
    "program",
    [
        ("lazy import math", "math.floor(a)"),
        ("lazy from math import gcd", "gcd(a, 6)"),
        ("lazy from lazily.plain import rest", "a", "rest(s)"),
        ("lazy import lazily.plain\nlazy import lazily.sly", "a", "lazily.plain.rest(s)"),
        ("from lazily import again", "again.step(a)"),
    ],
)
def test_it_is_followed(prove, program):
    assert "Proved" in repr(prove(*program))


@pytest.mark.parametrize(
    ("imports", "item", "cause"),
    [
        ("lazy from lazily.sly import step", "step(a)", "`isinstance`"),
        ("lazy import lazily.sly\nlazy import lazily.plain", "lazily.sly.step(a)", "`isinstance`"),
        (
            "import lazily.with_getattr as package\nlazy import lazily.with_getattr.sly",
            "package.sly.step(a)",
            "`isinstance`",
        ),
        ("from lazily import again", "again.sly(a)", "`isinstance`"),
        ("lazy from lazily import missing", "missing(a)", "the lazy import of `missing`"),
    ],
)
def test_it_is_surveyed(prove, imports, item, cause):
    with pytest.raises(InconclusiveError, match=cause):
        prove(imports, item)
