"""What a release could pickle still loads. Each JSON file is from the release in its name."""

import json
import pickle
from importlib import import_module
from pathlib import Path

import pytest
from project import pickle_samples
from support import output_of

from metatyped.catalog import Infinity

RELEASES = {
    path.stem.removeprefix("pickles_"): json.loads(path.read_text("utf-8"))
    for path in sorted(Path(__file__).parent.glob("pickles_*"))
}
VALUES = [value for release in RELEASES.values() for value in release["values"]]


def load(module, name):
    return pickle.loads(f"c{module}\n{name}\n.".encode())


@pytest.mark.parametrize("value", VALUES, ids=lambda value: value["type"])
def test_a_value_loads_whole(value):
    loaded = pickle_samples.description(pickle.loads(value["pickle"].encode("latin-1")))
    recorded = {key: text for key, text in value.items() if key != "pickle"}
    assert recorded.items() <= loaded.items()


def test_an_enum_of_the_first_release_is_the_same_object():
    infinity = "cmetatyped.catalog._sorting\nInfinity\n(V\\u221e\ntR."
    assert pickle.loads(infinity.encode()) is Infinity.INFINITY


def test_the_private_class_in_the_last_state_of_a_transducer_loads():
    """An audit's counterexample holds the state in which a law failed."""
    assert load("metatyped._specs.transducer", "End")(["a"]).outputs == ["a"]


@pytest.mark.parametrize("release", RELEASES)
def test_each_public_class_and_function_loads_by_its_old_path(release):
    """If this fails, something has moved without a line in `metatyped/_moved.py`."""
    for old_module, names in RELEASES[release]["names"].items():
        for public_module, name in (entry.split(":") for entry in names):
            assert load(old_module, name) is getattr(import_module(public_module), name)


def test_the_present_path_of_each_class_is_recorded():
    """Otherwise the test above would miss its next move. Run `project.pickle_samples`."""

    def paths(names):
        return {(module, name) for module in names for name in names[module]}

    recorded = set().union(*(paths(release["names"]) for release in RELEASES.values()))
    unrecorded = paths(pickle_samples.names()) - recorded
    assert {path for path in unrecorded if path[0] not in pickle_samples.MODULES} == set()


def test_an_old_module_is_made_only_when_a_pickle_asks_for_it():
    code = f"""
import pickle, sys, {", ".join(pickle_samples.MODULES)}
def stand_ins():
    ours = [name for name in sys.modules if name.startswith("metatyped")]
    return sorted(name for name in ours if not getattr(sys.modules[name], "__file__", None))
print(stand_ins())
pickle.loads(b"cmetatyped._run.feeder\\nFeeder\\n.")
print(stand_ins())
"""
    assert output_of(code).splitlines() == ["[]", "['metatyped._run', 'metatyped._run.feeder']"]


def test_an_old_pickle_loads_before_the_package_is_imported():
    code = r"import pickle; print(pickle.loads(b'cmetatyped._paper.colist\nCoList\n.').__name__)"
    assert output_of(code) == "CoList"


def test_other_missing_modules_stay_missing():
    with pytest.raises(ModuleNotFoundError):
        import_module("metatyped._run.no_such_module")
