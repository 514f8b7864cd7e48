"""A dozen lawful specifications, model-written before the prover could follow text.

They measure the prover's reach, so they are never adjusted to suit it.
"""

# ruff: noqa: RET501

from dataclasses import dataclass
from typing import NamedTuple


class Lines:
    """Lines that end in a line feed."""

    initial = ""

    def consume(self, text, character):
        return text + character

    def produce(self, text):
        line, newline, rest = text.partition("\n")
        return (line, rest) if newline else None

    def flush(self, text):
        return (text, "") if text else None


class HeaderLines:
    """Lines that end in CRLF, as in HTTP."""

    initial = b""

    def consume(self, buffer, byte):
        return buffer + bytes([byte])

    def produce(self, buffer):
        end = buffer.find(b"\r\n")
        if end == -1:
            return None
        return buffer[:end], buffer[end + 2 :]


class Paragraphs:
    """Text between blank lines, without the space around it."""

    initial = ""

    def consume(self, text, character):
        return text + character

    def produce(self, text):
        if "\n\n" not in text:
            return None
        paragraph, rest = text.split("\n\n", 1)
        return paragraph.strip(), rest

    def flush(self, text):
        return (text.strip(), "") if text else None


class Fields:
    """Comma-separated fields. A comma between quotes is data."""

    initial = ("", False, ())

    def consume(self, state, character):
        field, quoted, ready = state
        if character == '"':
            return field, not quoted, ready
        if character in ",\n" and not quoted:
            return "", False, (*ready, field)
        return field + character, quoted, ready

    def produce(self, state):
        field, quoted, ready = state
        if not ready:
            return None
        return ready[0], (field, quoted, ready[1:])


class Slip:
    """SLIP frames (RFC 1055), with their escapes undone."""

    END = b"\xc0"
    initial = b""

    def consume(self, buffer, byte):
        return buffer + bytes([byte])

    def produce(self, buffer):
        frame, end, rest = buffer.partition(self.END)
        if not end:
            return None
        return frame.replace(b"\xdb\xdc", b"\xc0").replace(b"\xdb\xdd", b"\xdb"), rest


class LengthPrefixed:
    """Messages that follow their length, in two bytes."""

    initial = b""

    def consume(self, buffer, byte):
        return buffer + bytes([byte])

    def produce(self, buffer):
        if len(buffer) < 2:
            return None
        end = 2 + int.from_bytes(buffer[:2], "big")
        if len(buffer) < end:
            return None
        return buffer[2:end], buffer[end:]


class Runs(NamedTuple):
    current: str | None = None
    length: int = 0
    ready: tuple[tuple[str, int], ...] = ()


class RunLength:
    """Each run of equal characters, as the character and its count."""

    initial = Runs()

    def consume(self, state, character):
        if state.current is None:
            return Runs(character, 1, state.ready)
        if character == state.current:
            return state._replace(length=state.length + 1)
        return Runs(character, 1, (*state.ready, (state.current, state.length)))

    def produce(self, state):
        if not state.ready:
            return None
        return state.ready[0], state._replace(ready=state.ready[1:])

    def flush(self, state):
        if state.current is None:
            return None
        return (state.current, state.length), Runs()


class Unique:
    """Drops an item that repeats the one before it."""

    initial = (None, ())

    def consume(self, state, item):
        last, ready = state
        if item == last:
            return state
        return item, (*ready, item)

    def produce(self, state):
        last, ready = state
        return (ready[0], (last, ready[1:])) if ready else None


@dataclass(frozen=True)
class Decoding:
    code: int = 0
    missing: int = 0
    text: str = ""


class Utf8:
    """Decodes UTF-8, and refuses a byte that is out of place."""

    initial = Decoding()

    def consume(self, state, byte):
        if state.missing:
            if byte & 0xC0 != 0x80:
                raise ValueError(f"expected a continuation byte, not {byte:#x}")
            code = state.code << 6 | byte & 0x3F
            if state.missing > 1:
                return Decoding(code, state.missing - 1, state.text)
            return Decoding(text=state.text + chr(code))
        if byte < 0x80:
            return Decoding(text=state.text + chr(byte))
        if 0xC2 <= byte < 0xE0:
            return Decoding(byte & 0x1F, 1, state.text)
        if 0xE0 <= byte < 0xF0:
            return Decoding(byte & 0x0F, 2, state.text)
        if 0xF0 <= byte < 0xF5:
            return Decoding(byte & 0x07, 3, state.text)
        raise ValueError(f"invalid start byte {byte:#x}")

    def produce(self, state):
        if not state.text:
            return None
        return state.text[0], Decoding(state.code, state.missing, state.text[1:])

    def flush(self, state):
        if state.missing:
            raise ValueError("the input ends inside a character")
        return None


class MovingAverage:
    """The mean of each three neighbours."""

    WIDTH = 3
    initial = ()

    def consume(self, window, sample):
        return (*window, sample)

    def produce(self, window):
        if len(window) < self.WIDTH:
            return None
        return sum(window[: self.WIDTH]) / self.WIDTH, window[1:]


class WordCount:
    """How many words the whole text has."""

    initial = (0, False)

    def consume(self, state, character):
        count, in_word = state
        if character.isspace():
            return count, False
        return (count if in_word else count + 1), True

    def produce(self, state):
        return None

    def flush(self, state):
        count, _ = state
        return (count, (0, False)) if count else None


class Capitals:
    """Gives each word a capital letter."""

    initial = (None, "")

    def consume(self, state, character):
        previous, ready = state
        starts_a_word = previous is None or previous.isspace()
        return character, ready + (character.upper() if starts_a_word else character)

    def produce(self, state):
        previous, ready = state
        return (ready[0], (previous, ready[1:])) if ready else None


BYTES = range(256)
DOZEN = [  # each with the arguments that a user would give
    (Lines(), {"items": str, "flush": Lines().flush}),
    (HeaderLines(), {"items": BYTES}),
    (Paragraphs(), {"items": str, "flush": Paragraphs().flush}),
    (Fields(), {"items": str}),
    (Slip(), {"items": BYTES}),
    (LengthPrefixed(), {"items": BYTES}),
    (RunLength(), {"items": str, "flush": RunLength().flush}),
    (Unique(), {"items": range(1000)}),
    (Utf8(), {"items": BYTES, "flush": Utf8().flush, "may_refuse": True}),
    (MovingAverage(), {"items": range(-1000, 1000)}),
    (WordCount(), {"items": str, "flush": WordCount().flush}),
    (Capitals(), {"items": str}),
]
