"""What a release could pickle still loads. The JSON file was written by the release `0bb5290`."""

import json
import pickle
from importlib import import_module
from pathlib import Path

import pytest

from metatyped.catalog import Infinity, RationalConversion

RELEASED = json.loads(Path(__file__).with_name("released_pickles.json").read_text("utf-8"))


@pytest.mark.parametrize("value", RELEASED["values"], ids=lambda value: value["type"])
def test_a_value_loads_whole(value):
    loaded = pickle.loads(value["pickle"].encode("latin-1"))
    assert (type(loaded).__name__, str(loaded)) == (value["type"], value["str"])


def test_values_of_the_first_release_load():
    infinity = "cmetatyped.catalog._sorting\nInfinity\n(V\\u221e\ntR."
    assert pickle.loads(infinity.encode()) is Infinity.INFINITY
    assert (
        pickle.loads(b"cmetatyped.catalog._rational\nRationalConversion\n.") is RationalConversion
    )


def test_each_public_class_and_function_loads_by_its_old_path():
    for old_module, names in RELEASED["names"].items():
        for public_module, name in (entry.split(":") for entry in names):
            loaded = pickle.loads(f"c{old_module}\n{name}\n.".encode())
            assert loaded is getattr(import_module(public_module), name)
