"""base64 in both directions. Outputs are `bytes`, so they pass to the next stage as one block."""

from base64 import b64decode, b64encode

from metatyped import TruncatedError, check_transducer, stream


class Encoder:
    """The state is the last one or two bytes, which do not yet make a group of three."""

    initial = b""

    def step(self, buffer: bytes, chunk: bytes) -> tuple[bytes, bytes]:
        data = buffer + chunk
        whole = len(data) - len(data) % 3
        return b64encode(data[:whole]), data[whole:]

    def finish(self, buffer: bytes) -> bytes:
        return b64encode(buffer)


State = tuple[bytes, bool]  # an unfinished group of four, and whether padding has ended the data


class Decoder:
    """Line ends are skipped. Any other stray byte is refused, and so is data after padding."""

    initial: State = (b"", False)

    def step(self, state: State, chunk: bytes) -> tuple[bytes, State]:
        buffer, has_ended = state
        text = buffer + chunk.translate(None, delete=b"\r\n")
        if has_ended and text:
            raise ValueError("base64 goes on after its padding")
        whole = len(text) - len(text) % 4
        groups, rest = text[:whole], text[whole:]
        unpadded = groups.removesuffix(b"=").removesuffix(b"=")
        if b"=" in unpadded or (rest and unpadded != groups):
            raise ValueError("base64 has padding in the wrong place")
        return b64decode(groups, validate=True), (rest, has_ended or unpadded != groups)

    def finish(self, state: State) -> bytes:
        buffer, _ = state
        if buffer:
            raise TruncatedError("base64 ends inside a group of four")
        return b""


encoder = check_transducer(Encoder(), examples=[b"pears"], expected=b64encode)
decoder = check_transducer(Decoder(), examples=[b"cGVh\r\ncnM=\n"], expected=b64decode)

if __name__ == "__main__":
    print(bytes(stream(encoder, b"Many")), bytes(stream(encoder | decoder, b"Many")))
