"""TLS records (RFC 8446, section 5): a proved framer, which runs on whole chunks."""

from typing import NamedTuple

from metatyped import LimitError, TruncatedError, prove_streaming, stream_chunks

HEADER = 5  # bytes: one of content type, two of version and two of length
LONGEST = 2**14 + 2048  # what TLS 1.2 allows, which is more than TLS 1.3 does
CONTENT_TYPES = range(20, 25)


class Record(NamedTuple):
    content_type: int
    fragment: bytes


class Records:
    initial = b""

    def consume(self, data: bytes, byte: int) -> bytes:
        return data + bytes([byte])

    def produce(self, data: bytes) -> tuple[Record, bytes] | None:
        if len(data) < HEADER:
            return None
        if data[0] not in CONTENT_TYPES:
            raise ValueError(f"{data[0]} is not a TLS content type")
        size = int.from_bytes(data[3:HEADER])
        # The limit is on the record. One on `len(data)` would depend on the cuts, and be refuted.
        if size > LONGEST:
            raise LimitError(f"a TLS record of {size} bytes is too long")
        end = HEADER + size
        return (Record(data[0], data[HEADER:end]), data[end:]) if len(data) >= end else None

    def flush(self, data: bytes) -> None:
        if data:
            raise TruncatedError("the input ends inside a TLS record")


spec = Records()
law = prove_streaming(spec, items=range(256), may_refuse=True, flush=spec.flush)

if __name__ == "__main__":
    print(list(stream_chunks(law, [b"\x15\3\3\0\2\1", b"\0\x17\3\3\0\0"])))
