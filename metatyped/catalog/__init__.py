"""Ready converters. Each is checked at its first use, on a small model if it has arguments.

Most are transducers (see `_text/model.py`). The others are specifications or processors.
"""

from metatyped._support.publishing import publish as _publish
from metatyped.catalog._compression.compress import compress
from metatyped.catalog._compression.decompress import decompress
from metatyped.catalog._digits.constants import e_digits, pi_digits
from metatyped.catalog._digits.continued import continued_fraction
from metatyped.catalog._digits.conversion import base_conversion, convert_fraction
from metatyped.catalog._digits.jigsaws import (
    fraction_jigsaw,
    infinite_fraction_jigsaw,
    natural_jigsaw,
)
from metatyped.catalog._digits.rational import RationalConversion
from metatyped.catalog._digits.regroup import regroup
from metatyped.catalog._glue.blocks import blocks
from metatyped.catalog._glue.each import each, keep
from metatyped.catalog._glue.flatten import flatten
from metatyped.catalog._json.entries import json_items, json_parts, json_text, json_values
from metatyped.catalog._json.part import JsonPart
from metatyped.catalog._sorting.heapsort import heapsort
from metatyped.catalog._sorting.jigsaws import Infinity, infinite_sorting_jigsaw, sorting_jigsaw
from metatyped.catalog._text.decode import decode
from metatyped.catalog._text.encode import encode
from metatyped.catalog._text.event import ServerSentEvent
from metatyped.catalog._text.events import server_sent_events
from metatyped.catalog._text.lines import byte_lines, lines
from metatyped.catalog._text.mark import Mark, mark, runs
from metatyped.catalog._text.mask import mask
from metatyped.catalog._text.split import split
from metatyped.catalog._text.substitute import substitute
from metatyped.catalog._text.until import until

__all__ = [
    "Infinity",
    "JsonPart",
    "Mark",
    "RationalConversion",
    "ServerSentEvent",
    "base_conversion",
    "blocks",
    "byte_lines",
    "compress",
    "continued_fraction",
    "convert_fraction",
    "decode",
    "decompress",
    "e_digits",
    "each",
    "encode",
    "flatten",
    "fraction_jigsaw",
    "heapsort",
    "infinite_fraction_jigsaw",
    "infinite_sorting_jigsaw",
    "json_items",
    "json_parts",
    "json_text",
    "json_values",
    "keep",
    "lines",
    "mark",
    "mask",
    "natural_jigsaw",
    "pi_digits",
    "regroup",
    "runs",
    "server_sent_events",
    "sorting_jigsaw",
    "split",
    "substitute",
    "until",
]

_publish(__name__)
