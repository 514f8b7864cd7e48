"""Incremental UTF-8. A character's first byte tells its length, and `decode` judges the rest."""

from metatyped import prove_streaming, stream_chunks


class Utf8:
    initial = b""

    def consume(self, data: bytes, byte: int) -> bytes:
        return data + bytes([byte])

    def produce(self, data: bytes) -> tuple[str, bytes] | None:
        if not data:
            return None
        size = 1 + (data[0] >= 0xC0) + (data[0] >= 0xE0) + (data[0] >= 0xF0)
        return (data[:size].decode(), data[size:]) if len(data) >= size else None

    def flush(self, data: bytes) -> tuple[str, bytes] | None:
        """Whatever is left is part of a character, so `decode` raises."""
        return (data.decode(), b"") if data else None


spec = Utf8()
law = prove_streaming(spec, items=range(256), may_refuse=True, flush=spec.flush)

if __name__ == "__main__":
    print(ascii(list(stream_chunks(law, [b"a\xe2", b"\x82", b"\xac"]))))
