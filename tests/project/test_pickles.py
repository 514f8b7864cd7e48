"""What a release could pickle still loads. Each JSON file was written by the commit in its name."""

import json
import pickle
from importlib import import_module
from pathlib import Path

import pytest

from metatyped.catalog import Infinity, RationalConversion

RELEASES = [
    json.loads(path.read_text("utf-8")) for path in sorted(Path(__file__).parent.glob("pickles_*"))
]
VALUES = [value for release in RELEASES for value in release["values"]]


@pytest.mark.parametrize("value", VALUES, ids=lambda value: value["type"])
def test_a_value_loads_whole(value):
    loaded = pickle.loads(value["pickle"].encode("latin-1"))
    assert (type(loaded).__name__, str(loaded)) == (value["type"], value["str"])


def test_values_of_the_first_release_load():
    infinity = "cmetatyped.catalog._sorting\nInfinity\n(V\\u221e\ntR."
    assert pickle.loads(infinity.encode()) is Infinity.INFINITY
    assert (
        pickle.loads(b"cmetatyped.catalog._rational\nRationalConversion\n.") is RationalConversion
    )


@pytest.mark.parametrize("release", RELEASES, ids=["0bb5290", "8a385e0"])
def test_each_public_class_and_function_loads_by_its_old_path(release):
    for old_module, names in release["names"].items():
        for public_module, name in (entry.split(":") for entry in names):
            loaded = pickle.loads(f"c{old_module}\n{name}\n.".encode())
            assert loaded is getattr(import_module(public_module), name)
