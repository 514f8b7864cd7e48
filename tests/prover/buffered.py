"""Specifications that keep their unread input, as a user first writes them."""

from metatyped import LimitError


class Frames:
    """Two bytes of length, and then the payload."""

    initial = b""

    def consume(self, data, byte):
        return data + bytes([byte])

    def produce(self, data):
        if len(data) < 2:
            return None
        end = 2 + int.from_bytes(data[:2])
        return (data[2:end], data[end:]) if len(data) >= end else None


class Lines:
    initial = ""

    def consume(self, text, letter):
        return text + letter

    def produce(self, text):
        line, end, rest = text.partition("\n")
        return (line, rest) if end else None


class Words(Lines):
    """The README's `SettledWords`."""

    def produce(self, text):
        word, space, rest = text.partition(" ")
        return (word, rest) if space else None


class NumberedLines:
    initial = (1, "")

    def consume(self, state, letter):
        number, text = state
        return number, text + letter

    def produce(self, state):
        number, text = state
        line, end, rest = text.partition("\n")
        return ((number, line), (number + 1, rest)) if end else None


class LimitedLines(Lines):
    def __init__(self, limit):
        self.limit = limit

    def produce(self, text):
        line, end, rest = text.partition("\n")
        if len(line) > self.limit:
            raise LimitError(f"a line is too long, with {len(text)} characters unread")
        return (line, rest) if end else None


class EagerLines(Lines):
    """Lines end at LF, CRLF or CR. This and `SafeLines` are the tutorial's."""

    def produce(self, text):
        ends = [at for at in (text.find("\r"), text.find("\n")) if at >= 0]
        if not ends:
            return None
        end = min(ends)
        size = 2 if text[end : end + 2] == "\r\n" else 1
        return text[:end], text[end + size :]


class SafeLines(EagerLines):
    def produce(self, text):
        return super().produce(text) if "\n" in text or "\r" in text[:-1] else None


class LineMachine:
    """Lines again, by a `consume` that does not append."""

    initial = ("", ())

    def consume(self, state, letter):
        line, ready = state
        return ("", (*ready, line)) if letter == "\n" else (line + letter, ready)

    def produce(self, state):
        line, ready = state
        return (ready[0], (line, ready[1:])) if ready else None


STOP = "</s>"


class UntilStop:
    """The characters before `STOP`. The last three wait, since they may be the start of it."""

    initial = ""

    def consume(self, text, letter):
        return text + letter

    def produce(self, text):
        if len(text) < len(STOP) or text.startswith(STOP):
            return None
        return text[0], text[1:]

    def finished(self, text):
        return text.startswith(STOP)

    def flush(self, text):
        return (text[0], text[1:]) if text and not text.startswith(STOP) else None


class UntilStopInBlocks(UntilStop):
    def produce_block(self, text):
        end = text.find(STOP)
        if end < 0:
            end = max(len(text) - len(STOP) + 1, 0)
        return text[:end], text[end:]


class UntilStopAllInBlocks(UntilStopInBlocks):
    def consume_block(self, text, chunk):
        return text + chunk


class FramesInBlocks(Frames):
    def consume_block(self, data, chunk):
        return data + bytes(chunk)


class SplitLines(Lines):
    """Its `produce_block` is outside the prover's subset, and so is only tested."""

    def consume_block(self, text, chunk):
        return text + chunk

    def produce_block(self, text):
        *lines, rest = text.split("\n")
        return lines, rest
