"""UTF-7, whose decoder buffers a whole base64 run, and would read it again at each chunk."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from metatyped._core.specs.transducer import End
from metatyped._support.limits import too_long
from metatyped.catalog._text.decoder import Decode, State
from metatyped.catalog._text.model import TextTransducer
from metatyped.catalog._text.rope import Rope

_NOT_BASE64 = re.compile(rb"[^A-Za-z0-9+/]")


class OpenRun(NamedTuple):
    """A base64 run that has not ended, from its `+` on. It may be empty."""

    data: Rope[bytes]
    position: int
    """Where it starts in the whole input."""


@dataclass(unsafe_hash=True, repr=False)
class Utf7(TextTransducer[int, bytes, OpenRun, str]):
    """Decodes UTF-7. It buffers up to `limit` bytes of a base64 run, until the run ends."""

    errors: str
    limit: int

    def __post_init__(self) -> None:
        self._decoder = Decode(self.alphabet, "utf-7", self.errors)

    @property
    def initial(self) -> OpenRun:
        return OpenRun(Rope(b""), 0)

    def step(self, run: OpenRun, data: bytes) -> tuple[str, OpenRun] | End[int, str]:
        text = ""
        for start in range(0, len(data), self.limit):  # so that no run inside a part is too long
            part = data[start : start + self.limit]
            if run.data.size > 0:
                end = _NOT_BASE64.search(part)
                if run.data.size + (len(part) if end is None else end.start()) > self.limit:
                    return End(text, error=too_long("a base64 run of UTF-7", self.limit))
                if end is None:
                    run = OpenRun(run.data + part, run.position)
                    continue
            result = self._decoder.step(self._as_pending(run), part)
            if isinstance(result, End):
                return End(text + "".join(result.outputs), error=result.error)
            more, (_, pending, _, read, _) = result
            text += more
            run = OpenRun(Rope(pending), read - len(pending))
        return text, run

    def finish(self, run: OpenRun) -> str | End[int, str]:
        return self._decoder.finish(self._as_pending(run))

    def _as_pending(self, run: OpenRun) -> State:
        """The state of `Decode` in which this unfinished run is the pending bytes."""
        return "utf-7", run.data.text(), None, run.position + run.data.size, b""
