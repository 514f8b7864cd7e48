"""Hiding known secrets, however they overlap.

Nothing here may put a secret, or the input, into a message: a transducer has no `repr` of its
arguments, and this one's alphabet does not show an item that it refuses.
"""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import AnyStr, Generic, NamedTuple, overload

from metatyped import Streaming, check_streaming
from metatyped._patterns.occurrences import Occurrences
from metatyped._support.alphabet import BINARY, TEXT
from metatyped._support.variables import A
from metatyped.catalog._evidence import QUICK
from metatyped.catalog._text.model import TextTransducer, modelled

_TEXT = TEXT.discreet()
_BINARY = BINARY.discreet()
_LINE_ENDS = "\n", "\r\n"
_EXAMPLE = "xabcdbxab"


class Tail(NamedTuple, Generic[AnyStr]):
    """The longest suffix of the input that could still be the start of a secret."""

    text: AnyStr
    hidden: int
    """How many items at the start of `text` belong to a secret that was already replaced."""
    after_a_secret: bool
    """Whether the last output was the replacement. If so, an adjoining secret adds no other."""


@dataclass(unsafe_hash=True, repr=False)
class Mask(TextTransducer[A, AnyStr, Tail[AnyStr], A]):
    """The transducer of `mask`. It replaces secrets, and buffers what may be the start of one."""

    secrets: frozenset[AnyStr]
    replacement: AnyStr

    def __post_init__(self) -> None:
        self._occurrences: Occurrences[AnyStr] = Occurrences(self.secrets)

    @property
    def initial(self) -> Tail[AnyStr]:
        return Tail(self.alphabet.empty, hidden=0, after_a_secret=False)

    def step(self, tail: Tail[AnyStr], more: AnyStr) -> tuple[Sequence[A], Tail[AnyStr]]:
        text = tail.text + more
        return self._give(tail, text, doubtful=self._occurrences.first_partial(text))

    def finish(self, tail: Tail[AnyStr]) -> Sequence[A]:
        outputs, _ = self._give(tail, tail.text, doubtful=len(tail.text))
        return outputs

    def _give(
        self, tail: Tail[AnyStr], text: AnyStr, doubtful: int
    ) -> tuple[Sequence[A], Tail[AnyStr]]:
        """The outputs and the new tail. From the index `doubtful` on, a secret may have begun."""
        _, at, after_a_secret = tail
        parts: list[AnyStr] = []
        for start, stop in self._occurrences.spans(text):
            if start > max(at, doubtful):
                break
            if start > at:
                parts.append(text[at:start])
                after_a_secret = False
            if not after_a_secret:
                parts.append(self.replacement)
                after_a_secret = True
            at = max(at, stop)
        if at < doubtful:
            parts.append(text[at:doubtful])
            after_a_secret = False
            at = doubtful
        outputs = self.alphabet.items(self.alphabet.empty.join(parts))
        return outputs, Tail(text[doubtful:], at - doubtful, after_a_secret)


class Identity(Generic[A]):
    """`mask([])`: passes on items of any type, since no secret says if they are text or bytes."""

    initial: tuple[A, ...] = ()

    def consume(self, queue: tuple[A, ...], item: A) -> tuple[A, ...]:
        return *queue, item

    def consume_block(self, queue: tuple[A, ...], items: Sequence[A]) -> tuple[A, ...]:
        return *queue, *items

    def produce(self, queue: tuple[A, ...]) -> tuple[A, tuple[A, ...]] | None:
        return (queue[0], queue[1:]) if queue else None

    def produce_block(self, queue: tuple[A, ...]) -> tuple[Sequence[A], tuple[A, ...]]:
        return queue, ()


def _warn_of_line_ends(secrets: set[str]) -> None:
    """Warn if a secret has a line break that the input may spell differently.

    The same secret, stripped or with other line endings, would not be masked.
    """
    for secret in secrets:
        bare = secret.strip("\r\n")
        if bare and bare != secret and bare not in secrets:
            cause = "starts or ends with a line end, and is not hidden without that: strip it"
        elif "\n" in bare and not {re.sub("\r?\n", end, bare) for end in _LINE_ENDS} <= secrets:
            cause = (
                "has a line break inside, and is not hidden in text with other line ends: give it "
                "with LF and with CRLF, or give each of its lines"
            )
        else:
            continue
        warnings.warn(f"a secret {cause}", stacklevel=3)
        return


@overload
def mask(secrets: Iterable[str], replacement: str | None = None) -> Streaming[str, str]: ...
@overload
def mask(secrets: Iterable[bytes], replacement: bytes | None = None) -> Streaming[int, int]: ...
def mask(
    secrets: Iterable[str] | Iterable[bytes], replacement: str | bytes | None = None
) -> Streaming[str, str] | Streaming[int, int]:
    """Replace each longest run of items that lie in some occurrence of a secret.

    >>> from metatyped import stream_chunks
    >>> hidden = mask(["abcd1234", "1234wxyz"])
    >>> list(stream_chunks(hidden, ["<abcd12", "34wxyz>"], into=str))
    ['<', '***>']

    Secrets that overlap or touch are replaced once, and none of either shows; an alternation in
    `substitute` would leak `wxyz` here. Only what may still be part of a secret is held back. No
    secret appears in the `repr`, or in an error of this stage. A secret in another encoding, such
    as base64, is another secret. It warns of a mapping, whose keys it would hide, and of a secret
    with a line end, which the text may spell in another way.

    Args:
        secrets: All `str` or all `bytes`. With none, the input passes unchanged.
        replacement: What stands for a run. By default it is `***`, in the type of the secrets.

    Returns:
        Evidence for a converter from characters to characters, or from bytes to bytes.

    Raises:
        ValueError: If a secret is empty.
        TypeError: If `secrets` is one string, or they and the replacement are not all of one type.
    """
    if isinstance(secrets, str | bytes):
        raise TypeError("secrets is a collection: write mask([secret])")
    if isinstance(secrets, Mapping):
        warnings.warn(
            "mask got a mapping, so it hides the keys: for the values, pass its .values()",
            stacklevel=2,
        )
    given: list[object] = list(secrets)
    if not given and replacement is None:
        return check_streaming(Identity[int](), items=[1, 2], effort=QUICK)
    texts = [secret for secret in given if isinstance(secret, str)]
    data = [bytes(secret) for secret in given if isinstance(secret, bytes | bytearray)]
    if not (all(texts) and all(data)):
        raise ValueError("a secret is empty, and so would be found everywhere")
    _warn_of_line_ends({*texts, *(secret.decode("latin-1") for secret in data)})
    if len(texts) == len(given) and not isinstance(replacement, bytes):
        transducer = Mask(_TEXT, frozenset(texts), "***" if replacement is None else replacement)
        model = Mask(_TEXT, frozenset(["abc", "cd", "b"]), "*")
        return modelled(transducer, model=model, example=_EXAMPLE)
    if len(data) == len(given) and not isinstance(replacement, str):
        binary = Mask(_BINARY, frozenset(data), b"***" if replacement is None else replacement)
        binary_model = Mask(_BINARY, frozenset([b"abc", b"cd", b"b"]), b"*")
        return modelled(binary, model=binary_model, example=_EXAMPLE)
    raise TypeError("the secrets and the replacement must be all str or all bytes")
