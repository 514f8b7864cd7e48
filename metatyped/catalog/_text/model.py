"""Evidence for a scanner, from a check of a small model of it."""

from dataclasses import replace
from functools import cache
from typing import AnyStr

from metatyped import Streaming, check_streaming
from metatyped._constructors.capture import capture_metamorphism
from metatyped._constructors.family import streaming_like
from metatyped._specs.scanner import Scanner
from metatyped._support.variables import A, B, S
from metatyped.catalog._evidence import QUICK


def checked(
    scanner: Scanner[A, AnyStr, S, B], example: str, effort: float = QUICK
) -> Streaming[A, B]:
    """Evidence about this very scanner. For bytes, the example is read as Latin-1."""
    alphabet = scanner.alphabet
    return check_streaming(
        scanner,
        examples=[alphabet.items(alphabet.encode(example))],
        flush=scanner.flush,
        same=scanner.same,
        effort=effort,
    )


_checked_once = cache(checked)


def modelled(
    scanner: Scanner[A, AnyStr, S, B],
    *,
    model: Scanner[A, AnyStr, S, B],
    example: str,
    gives_pieces: bool = False,
) -> Streaming[A, B]:
    """Evidence for a scanner, from a check of the same class with small arguments.

    `gives_pieces` is for the warning at `|`.
    """
    assert type(model) is type(scanner)
    spec = capture_metamorphism(scanner, scanner, flush=scanner.flush, same=scanner.same)
    subject = replace(spec, scanner=scanner)
    return streaming_like(
        _checked_once(model, example),
        subject,
        is_the_model=scanner == model,
        gives_pieces=gives_pieces,
    )
