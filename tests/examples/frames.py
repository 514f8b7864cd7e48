"""Length-prefixed frames: two bytes of length, most significant first, and then the payload."""

from collections.abc import Sequence

from metatyped import Feeder, check_streaming


class Frames:
    initial = b""

    def consume(self, data: bytes, byte: int) -> bytes:
        return data + bytes([byte])

    def consume_block(self, data: bytes, chunk: Sequence[int]) -> bytes:
        return data + bytes(chunk)

    def produce(self, data: bytes) -> tuple[bytes, bytes] | None:
        end = 2 + int.from_bytes(data[:2])
        return (data[2:end], data[end:]) if len(data) >= end else None

    def flush(self, data: bytes) -> None:
        if data:
            raise ValueError(f"the input ends {len(data)} bytes into a frame")


spec = Frames()
law = check_streaming(spec, items=b"\0\1\2", flush=spec.flush)

if __name__ == "__main__":
    feeder = Feeder(law)
    print(feeder.feed(b"\0\2h"), feeder.feed(b"i\0"), feeder.feed(b"\0"), list(feeder.close()))
