"""UTF-7, whose decoder holds back a whole base64 run, and would read it again at each chunk."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from metatyped._specs.scanner import End, Scanner
from metatyped._support.limits import too_long
from metatyped.catalog._text.decoder import Decode, Held
from metatyped.catalog._text.rope import Rope

_NOT_BASE64 = re.compile(rb"[^A-Za-z0-9+/]")


class OpenRun(NamedTuple):
    """A base64 run that has not ended, from its `+` on. It may be empty."""

    data: Rope[bytes]
    position: int
    """Where it starts in the whole input."""


@dataclass(unsafe_hash=True, repr=False)
class Utf7(Scanner[int, bytes, OpenRun, str]):
    """Holds an open run itself, within a limit, and gives it to the decoder only once it ends."""

    errors: str
    limit: int

    def __post_init__(self) -> None:
        self._decoder = Decode(self.alphabet, "utf-7", self.errors)

    @property
    def start(self) -> OpenRun:
        return OpenRun(Rope(b""), 0)

    def step(self, held: OpenRun, data: bytes) -> tuple[str, OpenRun | End[int]]:
        text = ""
        for start in range(0, len(data), self.limit):  # so that no run inside a part is too long
            part = data[start : start + self.limit]
            if held.data.size > 0:
                end = _NOT_BASE64.search(part)
                if held.data.size + (len(part) if end is None else end.start()) > self.limit:
                    return text, End(too_long("a base64 run of UTF-7", self.limit))
                if end is None:
                    held = OpenRun(held.data + part, held.position)
                    continue
            more, after = self._decoder.step(self._as_pending(held), part)
            text += more
            if isinstance(after, End):
                return text, after
            _, pending, _, read = after
            held = OpenRun(Rope(pending), read - len(pending))
        return text, held

    def close(self, held: OpenRun) -> tuple[str, End[int]]:
        return self._decoder.close(self._as_pending(held))

    def _as_pending(self, held: OpenRun) -> Held:
        """What the decoder would hold here."""
        return "utf-7", held.data.text(), None, held.position + held.data.size
