"""Turning generated source into a specification, and the arguments for its proof."""

import re
from types import SimpleNamespace

IMPORTS = """
from dataclasses import InitVar, dataclass, field, replace
from enum import Enum, Flag, IntEnum, StrEnum
from typing import NamedTuple
from metatyped import InvalidItemError, LimitError
"""
CONVERTER = "initial", "consume", "produce", "finished", "consume_block", "produce_block"
PUZZLE = "initial", "consume", "prepend", "produce", "piece", "straight", "is_flat", "accepts"


def run(source):
    """The names that `source` defines."""
    names = {"__name__": __name__}
    exec(IMPORTS + source, names)
    return names


def with_bytes(source):
    """The same source with each `"..."` as `b"..."`. F-strings stay as they are."""
    return re.sub(r'(f?)"[^"]*"', lambda found: found[0] if found[1] else f"b{found[0]}", source)


def _case(source, members, arguments, **details):
    names = run(source)
    return SimpleNamespace(
        source=source,
        names=names,
        spec=SimpleNamespace(**{name: names[name] for name in members if name in names}),
        options={name: names[name] for name in arguments if name in names},
        **details,
    )


def converter(source, *, items, alphabet, may_refuse=False, rare_inputs=()):
    """A converter. Brute force tries all short inputs over `alphabet`, and `rare_inputs`."""
    details = {"shape": "streaming", "alphabet": alphabet, "rare_inputs": rare_inputs}
    case = _case(source, CONVERTER, ["invariant", "flush", "flush_block"], **details)
    case.options |= {"items": items, "may_refuse": may_refuse}
    return case


def puzzle(source, *, shape, items):
    """A jigsaw, for the prover called `prove_{shape}`."""
    case = _case(source, PUZZLE, ["invariant"], shape=shape)
    case.options["items"] = items
    return case
