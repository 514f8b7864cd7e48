"""Twenty specifications, model-written from the README alone.

They measure the prover's reach, so they are never adjusted to suit it.
"""

# ruff: noqa: RUF005

import string
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Any, ClassVar, Final, Literal, NamedTuple

# Framers


class ByteBuffer:
    """Base for specifications whose state is the unread bytes."""

    initial = b""

    def consume(self, state: bytes, item: int) -> bytes:
        return state + bytes([item])


class TextBuffer:
    """Base for specifications whose state is the unread text."""

    initial = ""

    def consume(self, state: str, item: str) -> str:
        return state + item


class LengthPrefixed(ByteBuffer):
    """Frames with a two-byte big-endian length, as in DNS over TCP."""

    def produce(self, state: bytes) -> tuple[bytes, bytes] | None:
        if len(state) < 2:
            return None
        end = 2 + int.from_bytes(state[:2], "big")
        if len(state) < end:
            return None
        return state[2:end], state[end:]

    def flush(self, state: bytes) -> tuple[bytes, bytes] | None:
        if (frame := self.produce(state)) is None and state:
            raise ValueError(f"truncated frame: {len(state)} bytes left")
        return frame


class Netstrings(ByteBuffer):
    """Netstrings such as b'3:abc,'."""

    def produce(self, state: bytes) -> tuple[bytes, bytes] | None:
        digits, colon, rest = state.partition(b":")
        if not colon:
            return None
        if not digits.isdigit():
            raise ValueError(f"bad length {digits!r}")
        size = int(digits)
        if len(rest) <= size:
            return None
        if rest[size] != ord(","):
            raise ValueError("missing comma")
        return rest[:size], rest[size + 1 :]


class HeaderFields(TextBuffer):
    """CRLF-terminated header lines as (lower-case name, value) pairs."""

    def produce(self, state: str) -> tuple[tuple[str, str], str] | None:
        if "\r\n" not in state:
            return None
        line, rest = state.split("\r\n", 1)
        name, colon, value = line.partition(":")
        if not colon:
            raise ValueError(f"not a header: {line!r}")
        return (name.lower(), value.strip()), rest


@dataclass(frozen=True)
class Blocks(ByteBuffer):
    """Fixed-size blocks, the last padded with zeros."""

    size: int = 4

    def produce(self, state: bytes) -> tuple[bytes, bytes] | None:
        if len(state) < self.size:
            return None
        return state[: self.size], state[self.size :]

    def flush(self, state: bytes) -> tuple[bytes, bytes] | None:
        if not state:
            return None
        return state[: self.size].ljust(self.size, b"\0"), state[self.size :]


class StxEtx(ByteBuffer):
    """Serial frames between STX and ETX, ignoring noise between frames."""

    STX: Final = 0x02
    ETX: Final = 0x03

    def produce(self, state: bytes) -> tuple[bytes, bytes] | None:
        if (start := state.find(self.STX)) < 0:
            return None
        if (end := state.find(self.ETX, start + 1)) < 0:
            return None
        return state[start + 1 : end], state[end + 1 :]


# Escapes and unescapes


class HtmlEscape(TextBuffer):
    """Replace HTML's special characters by entities."""

    ENTITIES: ClassVar[dict[str, str]] = {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"}

    def produce(self, state: str) -> tuple[str, str] | None:
        if not state:
            return None
        return self.ENTITIES.get(state[0], state[0]), state[1:]


UNRESERVED = frozenset((string.ascii_letters + string.digits + "-._~").encode())


class PercentEncode(ByteBuffer):
    """Percent-encode bytes for a URL."""

    def produce(self, state: bytes) -> tuple[str, bytes] | None:
        if not state:
            return None
        byte = state[0]
        return (chr(byte) if byte in UNRESERVED else f"%{byte:02X}"), state[1:]


class FormDecode(TextBuffer):
    """Decode the %XX and + of a form value, as Latin-1."""

    def produce(self, state: str) -> tuple[str, str] | None:
        match state[:1]:
            case "":
                return None
            case "+":
                return " ", state[1:]
            case "%":
                if len(state) < 3:
                    return None
                code = state[1:3]
                if not all(digit in string.hexdigits for digit in code):
                    raise ValueError(f"bad escape %{code}")
                return chr(int(code, 16)), state[3:]
            case other:
                return other, state[1:]

    def flush(self, state: str) -> tuple[str, str] | None:
        step = self.produce(state)
        if step is None and state:
            raise ValueError("unfinished escape")
        return step


class BackslashUnescape(TextBuffer):
    """Undo C-style backslash escapes."""

    ESCAPES: ClassVar[dict[str, str]] = {"n": "\n", "t": "\t", "r": "\r", "\\": "\\", '"': '"'}

    def produce(self, state: str) -> tuple[str, str] | None:
        if state in ("", "\\"):
            return None
        if not state.startswith("\\"):
            return state[0], state[1:]
        try:
            return self.ESCAPES[state[1]], state[2:]
        except KeyError:
            raise ValueError(f"unknown escape {state[:2]!r}") from None


class HdlcUnstuff:
    """Undo PPP byte stuffing: 0x7D means that the next byte is XORed with 0x20."""

    initial: tuple[bool, tuple[int, ...]] = (False, ())

    def consume(
        self, state: tuple[bool, tuple[int, ...]], item: int
    ) -> tuple[bool, tuple[int, ...]]:
        escaped, ready = state
        if escaped:
            return False, (*ready, item ^ 0x20)
        if item == 0x7D:
            return True, ready
        return False, (*ready, item)

    def produce(
        self, state: tuple[bool, tuple[int, ...]]
    ) -> tuple[int, tuple[bool, tuple[int, ...]]] | None:
        escaped, ready = state
        if not ready:
            return None
        first, *rest = ready
        return first, (escaped, tuple(rest))


# Small state machines


class Run(NamedTuple):
    char: str = ""
    length: int = 0
    done: tuple[tuple[str, int], ...] = ()


class RunLengths:
    """Run-length encode text as (character, count) pairs."""

    initial = Run()

    def consume(self, state: Run, item: str) -> Run:
        if state.length == 0 or item == state.char:
            return Run(item, state.length + 1, state.done)
        return Run(item, 1, state.done + ((state.char, state.length),))

    def produce(self, state: Run) -> tuple[tuple[str, int], Run] | None:
        if not state.done:
            return None
        return state.done[0], state._replace(done=state.done[1:])

    def flush(self, state: Run) -> tuple[tuple[str, int], Run] | None:
        if state.done:
            return self.produce(state)
        return ((state.char, state.length), Run()) if state.length else None


@dataclass(frozen=True)
class VarintState:
    value: int = 0
    shift: int = 0
    ready: tuple[int, ...] = ()


class Varints:
    """Decode protobuf's unsigned varints."""

    initial = VarintState()

    def consume(self, state: VarintState, item: int) -> VarintState:
        if state.shift > 63:
            raise ValueError("varint too long")
        value = state.value | (item & 0x7F) << state.shift
        if item & 0x80:
            return replace(state, value=value, shift=state.shift + 7)
        return VarintState(ready=(*state.ready, value))

    def produce(self, state: VarintState) -> tuple[int, VarintState] | None:
        if not state.ready:
            return None
        return state.ready[0], replace(state, ready=state.ready[1:])


class Mode(Enum):
    PLAIN = auto()
    QUOTED = auto()
    CLOSED = auto()


class Csv(NamedTuple):
    mode: Mode = Mode.PLAIN
    field: str = ""
    ready: tuple[str, ...] = ()


class CsvFields:
    """CSV fields, each ended by a comma or newline, with doubled quotes."""

    initial = Csv()

    def consume(self, state: Csv, item: str) -> Csv:
        mode, field, ready = state
        match mode, item:
            case Mode.QUOTED, '"':
                return Csv(Mode.CLOSED, field, ready)
            case Mode.QUOTED, _:
                return Csv(mode, field + item, ready)
            case _, "," | "\n":
                return Csv(Mode.PLAIN, "", (*ready, field))
            case Mode.CLOSED, '"':
                return Csv(Mode.QUOTED, field + '"', ready)
            case Mode.CLOSED, _:
                raise ValueError("text after a closing quote")
            case Mode.PLAIN, '"' if not field:
                return Csv(Mode.QUOTED, "", ready)
            case _:
                return Csv(mode, field + item, ready)

    def produce(self, state: Csv) -> tuple[str, Csv] | None:
        return (state.ready[0], state._replace(ready=state.ready[1:])) if state.ready else None


class BracketDepth:
    """Give each character with its depth of parentheses."""

    initial = (0, "")

    def consume(self, state: tuple[int, str], item: str) -> tuple[int, str]:
        depth, text = state
        return depth, text + item

    def produce(self, state: tuple[int, str]) -> tuple[tuple[str, int], tuple[int, str]] | None:
        depth, text = state
        if not text:
            return None
        char = text[0]
        after = depth + (char == "(") - (char == ")")
        if after < 0:
            raise ValueError("unmatched )")
        return (char, max(depth, after)), (after, text[1:])


Heater = tuple[bool, tuple[Literal["on", "off"], ...]]


class Thermostat:
    """Turn temperature samples into on and off events, with hysteresis."""

    initial: Heater = (False, ())

    def __init__(self, low: int, high: int) -> None:
        self.low, self.high = low, high

    def consume(self, state: Heater, item: int) -> Heater:
        heating, events = state
        if not heating and item < self.low:
            return True, events + ("on",)
        if heating and item > self.high:
            return False, events + ("off",)
        return state

    def produce(self, state: Heater) -> tuple[str, Heater] | None:
        heating, events = state
        return (events[0], (heating, events[1:])) if events else None


# Filters


class UniversalNewlines(TextBuffer):
    """Turn CRLF and a lone CR into LF."""

    def produce(self, state: str) -> tuple[str, str] | None:
        return None if state == "\r" else self.flush(state)

    def flush(self, state: str) -> tuple[str, str] | None:
        if state.startswith("\r"):
            return "\n", state[1:].removeprefix("\n")
        return (state[0], state[1:]) if state else None


class SqueezeSpaces:
    """Collapse each run of whitespace into one space."""

    initial = (False, "")

    def consume(self, state: tuple[bool, str], item: str) -> tuple[bool, str]:
        in_space, out = state
        if item.isspace():
            return True, out if in_space else out + " "
        return False, out + item

    def produce(self, state: tuple[bool, str]) -> tuple[str, tuple[bool, str]] | None:
        in_space, out = state
        return (out[0], (in_space, out[1:])) if out else None


class StripAnsi:
    """Remove ANSI control sequences, such as colours, from terminal output."""

    initial = ("text", b"")

    def consume(self, state: tuple[str, bytes], item: int) -> tuple[str, bytes]:
        mode, out = state
        if mode == "escape":
            mode = "csi" if item == ord("[") else "text"
        elif mode == "csi":
            if 0x40 <= item <= 0x7E:
                mode = "text"
        elif item == 0x1B:
            mode = "escape"
        else:
            out += bytes((item,))
        return mode, out

    def produce(self, state: tuple[str, bytes]) -> tuple[bytes, tuple[str, bytes]] | None:
        mode, out = state
        return (out[:1], (mode, out[1:])) if out else None


@dataclass(frozen=True)
class Redact(TextBuffer):
    """Replace a secret by stars."""

    secret: str

    def produce(self, state: str) -> tuple[str, str] | None:
        if len(state) < len(self.secret) and self.secret.startswith(state):
            return None
        return self.flush(state)

    def flush(self, state: str) -> tuple[str, str] | None:
        if state.startswith(self.secret):
            return "*" * len(self.secret), state.removeprefix(self.secret)
        return (state[0], state[1:]) if state else None


class StripComments(TextBuffer):
    """Lines without their # comments and trailing whitespace."""

    @staticmethod
    def _clean(line: str) -> str:
        return line.split("#", 1)[0].rstrip()

    def produce(self, state: str) -> tuple[str, str] | None:
        line, newline, rest = state.partition("\n")
        return (self._clean(line), rest) if newline else None

    def flush(self, state: str) -> tuple[str, str] | None:
        return self.produce(state) or ((self._clean(state), "") if state else None)


BYTES = range(256)

FRESH: list[tuple[Any, Any, str | bytes, list[Any]]] = [
    (LengthPrefixed(), BYTES, b"\0\2hi\0\0\0\1x", [b"hi", b"", b"x"]),
    (Netstrings(), BYTES, b"2:hi,0:,1:,,", [b"hi", b"", b","]),
    (HeaderFields(), str, "Host: a\r\nX:1:2 \r\n", [("host", "a"), ("x", "1:2")]),
    (Blocks(4), BYTES, b"abcdef", [b"abcd", b"ef\0\0"]),
    (StxEtx(), BYTES, b"x\2ab\3\3\2c\3\2", [b"ab", b"c"]),
    (HtmlEscape(), str, "a<&>", ["a", "&lt;", "&amp;", "&gt;"]),
    (PercentEncode(), BYTES, b"a \xff~", ["a", "%20", "%FF", "~"]),
    (FormDecode(), str, "a+%41%2b", ["a", " ", "A", "+"]),
    (BackslashUnescape(), str, r"a\n\\n", ["a", "\n", "\\", "n"]),
    (HdlcUnstuff(), BYTES, b"\x01\x7d\x5e\x7d\x5d", [1, 0x7E, 0x7D]),
    (RunLengths(), str, "aaabcc", [("a", 3), ("b", 1), ("c", 2)]),
    (Varints(), BYTES, b"\x01\xac\x02\x00", [1, 300, 0]),
    (CsvFields(), str, 'a,"b,""c",\n', ["a", 'b,"c', ""]),
    (BracketDepth(), str, "a(())", [("a", 0), ("(", 1), ("(", 2), (")", 2), (")", 1)]),
    (Thermostat(18, 22), BYTES, bytes([20, 17, 16, 21, 23, 19, 17]), ["on", "off", "on"]),
    (UniversalNewlines(), str, "a\r\nb\r\r", list("a\nb\n\n")),
    (SqueezeSpaces(), str, "a \t b\n", list("a b ")),
    (StripAnsi(), BYTES, b"\x1b[1mok\x1b[0m!", [b"o", b"k", b"!"]),
    (Redact("abac"), str, "ababac ab", ["a", "b", "****", " ", "a", "b"]),
    (StripComments(), str, "a # b\n#c\nd #", ["a", "", "d"]),
]
