"""SLIP frames (RFC 1055): END closes a frame, and ESC stands before an escaped END or ESC."""

from metatyped import LimitError, TruncatedError, check_transducer, stream_chunks

END, ESC = b"\xc0", b"\xdb"
ESCAPED_END, ESCAPED_ESC = b"\xdb\xdc", b"\xdb\xdd"


def unescape(frame: bytes) -> bytes:
    if frame.count(ESC) != frame.count(ESCAPED_END) + frame.count(ESCAPED_ESC):
        raise ValueError("a SLIP frame has a bad escape")
    return frame.replace(ESCAPED_END, END).replace(ESCAPED_ESC, ESC)


class Slip:
    """The state is the frame so far, still escaped, so a cut inside an escape does no harm."""

    initial = b""

    def __init__(self, limit: int = 65_536) -> None:
        self.limit = limit

    def step(self, buffer: bytes, chunk: bytes) -> tuple[list[bytes], bytes]:
        *frames, rest = (buffer + chunk).split(END)
        # The limit is on each frame. One on `buffer + chunk` would depend on the cuts.
        if max(map(len, [*frames, rest])) > self.limit:
            raise LimitError(f"a SLIP frame is longer than {self.limit} bytes")
        return [unescape(frame) for frame in frames if frame], rest

    def finish(self, buffer: bytes) -> list[bytes]:
        if buffer:
            raise TruncatedError("the last SLIP frame has no END")
        return []


law = check_transducer(Slip(), examples=[b"\xc0a\xdb\xdcb\xc0\xdb\xdd\xc0"])

if __name__ == "__main__":
    print(list(stream_chunks(law, [b"a\xdb", b"\xdcb\xc0c", b"\xc0"])))
