"""The private modules that old pickles name, and that no longer exist.

Each is replaced by a stub module that looks names up in its successor. New pickles name public
modules (see `_support/publishing.py`), so moving a public class or function adds nothing here.
"""

import sys
from importlib import import_module
from types import ModuleType

_FOUND_IN = {
    "metatyped": [
        "metatyped._algebra",
        "metatyped._evidence.witness",
        "metatyped._paper.algebra",
        "metatyped._paper.colist",
        "metatyped._paper.definition",
        "metatyped._paper.folds",
        "metatyped._colist",
        "metatyped._definition",
        "metatyped._errors",
        "metatyped._evidence.check",
        "metatyped._evidence.prove",
        "metatyped._folds",
        "metatyped._run.asynchronous",
        "metatyped._run.feeder",
        "metatyped._run.jigsaw",
        "metatyped._run.stream",
        "metatyped._search.foreign",
        "metatyped._stream.check",
    ],
    "metatyped._stream.isolation": ["metatyped._stream.stepping"],
    "metatyped.catalog": [
        "metatyped.catalog._constants",
        "metatyped.catalog._continued",
        "metatyped.catalog._conversion",
        "metatyped.catalog._glue.decompress",
        "metatyped.catalog._heapsort",
        "metatyped.catalog._lines",
        "metatyped.catalog._numeric",
        "metatyped.catalog._rational",
        "metatyped.catalog._regroup",
        "metatyped.catalog._split",
        "metatyped.catalog._until",
    ],
}


class _OldModule(ModuleType):
    """A module that is gone, with the names of the one that took its place."""

    def __init__(self, name: str, successor: str) -> None:
        super().__init__(name)
        self._successor = successor

    def __getattr__(self, name: str) -> object:
        if name.startswith("__"):  # tools ask every module for these, and need no import
            raise AttributeError(name)
        return getattr(import_module(self._successor), name)


def keep_old_pickles_loading() -> None:
    """Let each old module be imported."""
    for successor, names in _FOUND_IN.items():
        for name in names:
            sys.modules[name] = _OldModule(name, successor)
