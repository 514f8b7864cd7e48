"""A model's tool call: text, then JSON inside a tag, shown as it grows, then more text."""

import re
from collections.abc import AsyncIterator
from typing import Any, NamedTuple

from metatyped import Reader, check_processor, stream_chunks
from metatyped.catalog import JsonPart, json_parts, until

BEFORE_A_CALL = until(re.compile("(?=<call>)"))


class Said(NamedTuple):
    """A character outside any call."""

    character: str


async def answer(r: Reader[str]) -> AsyncIterator[Said | JsonPart | str]:
    while True:
        async for character in r.through(BEFORE_A_CALL):
            yield Said(character)
        if not await r.skip("<call>"):
            return
        async for part in r.through(json_parts(single=True)):
            yield part
        if await r.match(r"\s*</call>") is None:
            raise ValueError("a call is one JSON value, and then </call>")


law = check_processor(answer, examples=['a<call>{"b": [1]}</call>c'])


class Screen:
    """What has been said, and the last call as far as it has come."""

    def __init__(self) -> None:
        self.text = ""
        self.top: dict[str, Any] = {"call": None}
        self._path: tuple[str | int, ...] = ()  # of the last part

    def add(self, output: Said | JsonPart | str) -> None:
        if isinstance(output, Said):
            self.text += output.character
            return
        if isinstance(output, JsonPart):
            self._path = ("call", *output.path)
        *above, key = self._path
        holder: Any = self.top
        for step in above:
            holder = holder[step]
        if isinstance(output, str):
            holder[key] += output
        elif isinstance(holder, list):
            holder.append(output.value)
        else:
            holder[key] = output.value


if __name__ == "__main__":
    screen = Screen()
    tokens = ["Let me look. <ca", 'll>{"city": "Par', 'is </call>", "days": [1', "2]}</call> Done."]
    for batch in stream_chunks(law, tokens):
        for output in batch:
            screen.add(output)
        print(repr(screen.text), screen.top["call"])
