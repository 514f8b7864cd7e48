"""The docstrings are the reference, so each public name has a whole one, and a true signature."""

import inspect
import re
import typing

import pytest

import metatyped
from metatyped import catalog, draw, indexed


def public_things():
    for module in metatyped, catalog, draw, indexed:
        for name in module.__all__:
            thing = getattr(module, name)
            if inspect.isfunction(thing) or inspect.isclass(thing):
                yield f"{module.__name__}.{name}", thing


def methods(name, owner):
    for member, value in vars(owner).items() if inspect.isclass(owner) else ():
        if inspect.isfunction(value) and (member[0] != "_" or member in ("__call__", "__or__")):
            yield f"{name}.{member}", value


THINGS = dict(public_things())
METHODS = dict(pair for name, thing in THINGS.items() for pair in methods(name, thing))
FUNCTIONS = {name: f for name, f in (THINGS | METHODS).items() if inspect.isfunction(f)}


def arguments(thing):
    """Those that a user passes. Only the library makes pictures, and most indexed values."""
    if inspect.isclass(thing):
        has_a_constructor = "__init__" in vars(thing) or "__new__" in vars(thing)
        is_special = getattr(thing, "_is_protocol", False) or hasattr(thing, "__members__")
        is_ours = thing.__module__.startswith(("metatyped.indexed", "metatyped.draw"))
        if is_special or not has_a_constructor or (is_ours and not explained(thing)):
            return []
    return [name for name in inspect.signature(thing).parameters if name != "self"]


def explained(thing):
    section = re.search(r"^Args:\n((?: .*\n?)+)", inspect.getdoc(thing) or "", re.MULTILINE)
    return re.findall(r"^    \*{0,2}(\w+): \S", section[1], re.MULTILINE) if section else []


@pytest.mark.parametrize("name", THINGS | METHODS)
def test_each_argument_and_no_other_is_explained(name):
    thing = (THINGS | METHODS)[name]
    assert thing.__doc__
    if arguments(thing) or inspect.isfunction(thing):
        assert sorted(explained(thing)) == sorted(arguments(thing))


def test_each_result_is_explained():
    def has_a_result(function):
        return typing.get_type_hints(function)["return"] not in (
            type(None),
            typing.NoReturn,
            typing.Never,
        )

    unexplained = [
        n for n, f in FUNCTIONS.items() if has_a_result(f) and "Returns:" not in f.__doc__
    ]
    assert unexplained == []


def test_signatures_have_real_types_and_readable_defaults():
    for name, function in FUNCTIONS.items():
        for variant in [function, *typing.get_overloads(function)]:
            assert typing.get_type_hints(variant).keys() >= {"return", *arguments(variant)}, name
        unreadable = r" at 0x|\[Never,|Sealed|\bAny\b|metatyped\.(\w+\.)?_"
        if function is not metatyped.Reader.through:  # public_api.txt pins its `Never`
            assert not re.search(unreadable, str(inspect.signature(function))), name
    assert typing.get_type_hints(metatyped.check_streaming)["algebra"] is not object
