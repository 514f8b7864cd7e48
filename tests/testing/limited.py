"""Parsers of real framings with a limit on a frame's size, which is enforced rightly or wrongly.

A framing takes the data so far, and gives the first frame's size as far as it is known, its
payload, and the rest of the data. The payload is `None` while the frame is incomplete.
"""

import json
import re
from dataclasses import dataclass


def delimited(end, parse=lambda frame: frame):
    def framing(data):
        frame, found, rest = data.partition(end)
        if found:
            return len(frame), parse(frame), rest
        started = max(count for count in range(len(end)) if data.endswith(end[:count]))
        return len(data) - started, None, data

    return framing


def prefixed(header, length, trailer=0):
    """`header` is a pattern, and `length` gives the payload's length from its first group."""

    def framing(data):
        if (match := re.match(header, data[:100], re.DOTALL)) is None:
            if len(data) >= 100:
                raise ValueError("no header")
            return 0, None, data
        size = length(match[1])
        if size < 0:
            raise ValueError("a negative length")
        end = match.end() + size
        if len(data) < end + trailer:
            return size, None, data
        return size, data[match.end() : end], data[end + trailer :]

    return framing


def big(field):
    return int.from_bytes(field, "big")


def varint(field):
    return sum((byte & 127) << (7 * at) for at, byte in enumerate(field))


LSP = b'Content-Length: 10\r\nContent-Type: a\r\n\r\n{"id":"x"}'
FRAMINGS = {
    "lines": (delimited("\n"), "one\ntwo\n"),
    "HTTP lines": (delimited(b"\r\n"), b"GET /a HTTP/1.1\r\nHost: b\r\n"),
    "events": (delimited("\n\n"), "data: 12\n\nid: 7\n\n"),
    "JSON lines": (delimited(b"\n", json.loads), b'{"id": 1, "ok": true}\n[2]\n'),
    "SLIP": (delimited(b"\xc0"), b"\x01\x02\xc0\x03\xc0"),
    "four bytes": (prefixed(rb"(.{4})", big), b"\0\0\0\5hello\0\0\0\2hi"),
    "little end": (
        prefixed(rb".(.{4})", lambda f: big(f[::-1])),
        b"\1\3\0\0\0\7\x08\x09\2\0\0\0\0",
    ),
    "gRPC": (prefixed(rb"[\0\1](.{4})", big), b"\0\0\0\0\4\n\2hi\0\0\0\0\0"),
    "HTTP/2": (prefixed(rb"(.{3}).{6}", big), b"\0\0\2\0\1\0\0\0\1hi\0\0\0\4\0\0\0\0\0"),
    "Postgres": (prefixed(rb"[A-Z](.{4})", lambda f: big(f) - 4), b"Q\0\0\0\x08sql\0S\0\0\0\4"),
    "MQTT": (prefixed(rb".([\x80-\xff]{0,3}[\0-\x7f])", varint), b"\x30\5\0\1thi\xc0\0"),
    "netstrings": (prefixed(r"([0-9]+):", int, 1), "5:hello,2:hi,"),
    "chunked": (prefixed(rb"([0-9a-f]+)\r\n", lambda f: int(f, 16), 2), b"4\r\nWiki\r\n0\r\n\r\n"),
    "Redis": (prefixed(rb"\$([0-9]+)\r\n", int, 2), b"$3\r\nGET\r\n$1\r\nk\r\n"),
    "LSP": (prefixed(rb"Content-Length: ([0-9]+)\r\n(?:[^\r]+\r\n)?\r\n", int), 2 * LSP),
}
FAULTS = ["the leftover", "the buffer", "the frame and the leftover"]


@dataclass(frozen=True)
class Limited:
    """A transducer. It is right if it `limits` "the frame", and otherwise has one of `FAULTS`."""

    framing: object
    initial: object
    limits: str
    limit: int
    is_strict: bool = True

    def step(self, buffer, chunk):
        data, frames = buffer + chunk, []
        self.enforce("the buffer", len(data))
        while True:
            size, frame, data = self.framing(data)
            self.enforce("the frame", size)
            if frame is None:
                self.enforce("the leftover", len(data))
                return frames, data
            frames.append(frame)

    def enforce(self, what, size):
        if size > self.limit and what in self.limits:
            raise ValueError("too long")

    def finish(self, buffer):
        if buffer and self.is_strict:
            raise ValueError("cut short")
        return []

    def __call__(self, chunks):
        """The same as a function for `check_cuts`."""
        buffer = self.initial
        for chunk in chunks:
            frames, buffer = self.step(buffer, chunk)
            yield from frames
        yield from self.finish(buffer)


def limited(name, limits, limit, **options):
    """A parser for this framing, and its example."""
    framing, example = FRAMINGS[name]
    return Limited(framing, example[:0], limits, limit, **options), example


def is_faulty(name, limits):
    """A leftover is only longer than its frame if it has a header, or a part of a delimiter."""
    has_no_overhead = name in ("lines", "JSON lines", "SLIP")
    return limits in FAULTS and not (has_no_overhead and limits == "the frame and the leftover")
