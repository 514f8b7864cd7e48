"""Loading old pickles, which name private modules that no longer exist.

A pickle names a class by the module that defines it, and `pickle` imports that module. If the
import finds no file, Python asks the finder below, which makes a module with the names of the old
one's successor. Nothing is made until then.

When a module that defines a public class moves, add its old name to the table. When a class moves
out of a module that stays, keep importing it there. `tests/project/test_pickles.py` checks both.
"""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

_PREDECESSORS = {
    "metatyped": [
        "metatyped._algebra",
        "metatyped._colist",
        "metatyped._definition",
        "metatyped._errors",
        "metatyped._evidence.check",
        "metatyped._evidence.prove",
        "metatyped._evidence.witness",
        "metatyped._folds",
        "metatyped._paper.algebra",
        "metatyped._paper.colist",
        "metatyped._paper.definition",
        "metatyped._paper.folds",
        "metatyped._run.asynchronous",
        "metatyped._run.feeder",
        "metatyped._run.jigsaw",
        "metatyped._run.stream",
        "metatyped._search.foreign",
        "metatyped._stream.check",
    ],
    "metatyped._core.specs.transducer": ["metatyped._specs.transducer"],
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
    "metatyped.indexed": [
        "metatyped.indexed._kernel.entry",
        "metatyped.indexed._kernel.hole",
        "metatyped.indexed._kernel.names",
        "metatyped.indexed._kernel.phantoms",
    ],
}
_FORMER_NAME = {"MisuseError": "_ClosedError"}

_SUCCESSOR = {old: new for new, predecessors in _PREDECESSORS.items() for old in predecessors}
_PARENT_PACKAGES = {old.rpartition(".")[0] for old in _SUCCESSOR}


class _OldModules(MetaPathFinder, Loader):
    """Finds and loads the modules in the table, and the packages that held them."""

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        if name in _SUCCESSOR:
            return ModuleSpec(name, self)
        if name in _PARENT_PACKAGES:
            return ModuleSpec(name, None, is_package=True)  # with no loader, it is left empty
        return None

    def exec_module(self, module: ModuleType) -> None:
        successor = import_module(_SUCCESSOR[module.__name__])
        for name, value in vars(successor).items():
            if not name.startswith("__"):
                setattr(module, name, value)
            if name in _FORMER_NAME:
                setattr(module, _FORMER_NAME[name], value)


def keep_old_pickles_loading() -> None:
    """Install the finder. It comes last, so it is asked only about modules that are missing."""
    sys.meta_path.append(_OldModules())
