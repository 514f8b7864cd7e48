"""A gateway that hides secrets in a stream of chat-completion chunks, one event out for each in.

It rewrites each choice's `content` and the `arguments` of its tool calls. The limits:

- Every other field passes unchanged: so do secrets in `logprobs`, in reasoning, or in an error.
- A secret in another encoding, such as base64 or JSON inside a JSON string, is another secret.
- A choice that finishes inside a secret, as at a token limit, shows the part that was written.
- Arguments get the shortest JSON escapes. They can become invalid, as when a number is a secret.
"""

import asyncio
import json
import re
from collections import defaultdict
from collections.abc import AsyncIterable, AsyncIterator
from typing import Any

from metatyped import Feeder, Processor, TruncatedError, astream_chunks, check_processor
from metatyped.catalog import (
    ServerSentEvent,
    decode,
    each,
    encode,
    mask,
    server_sent_events,
    substitute,
)

DONE = ServerSentEvent(data="[DONE]")


def event(chunk: object) -> ServerSentEvent:
    return ServerSentEvent(data=json.dumps(chunk))


def escaped(text: str) -> str:
    """The shortest way to write the text inside a JSON string."""
    return json.dumps(text, ensure_ascii=False)[1:-1]


def shortest_escape(escape: re.Match[str]) -> str:
    return escaped(json.loads(f'"{escape[0]}"'))


# JSON can spell any character in several ways, and `mask` knows only one.
one_spelling = substitute(r"\\u[0-9a-fA-F]{4}|\\[\\/]", shortest_escape)
# An event may end in half of a surrogate pair. A trip through UTF-16 joins the halves.
whole_characters = encode("utf-16-le", "surrogatepass") | decode("utf-16-le", "replace")


class Choice:
    """The texts of one choice. Each has a `Feeder`, which holds back what may start a secret."""

    def __init__(self, hidden: Processor[str, str]) -> None:
        self.content = Feeder(hidden)
        self.arguments = defaultdict[int, Feeder[str, str]](lambda: Feeder(one_spelling | hidden))
        self.finished = False

    def redact(self, delta: dict[str, Any]) -> None:
        if delta.get("content"):
            delta["content"] = fed(self.content, delta["content"])
        for call in delta.get("tool_calls") or []:
            function = call.get("function") or {}
            if function.get("arguments"):
                function["arguments"] = fed(self.arguments[call["index"]], function["arguments"])

    def finish(self, delta: dict[str, Any]) -> None:
        """Add the text that is still held to the last delta."""
        self.finished = True
        if held := "".join(self.content.close()):
            delta["content"] = (delta.get("content") or "") + held
        for index, feeder in self.arguments.items():
            if held := "".join(feeder.close()):
                add_arguments(delta, index, held)


def fed(feeder: Feeder[str, str], text: object) -> str:
    if not isinstance(text, str):
        raise ValueError(f"expected a string in a delta, not a {type(text).__name__}")
    return feeder.feed(text, into=str)


def add_arguments(delta: dict[str, Any], index: int, text: str) -> None:
    calls = delta["tool_calls"] = delta.get("tool_calls") or []
    for call in reversed(calls):
        if call["index"] == index and (function := call.get("function")):
            function["arguments"] = (function.get("arguments") or "") + text
            return
    calls.append({"index": index, "function": {"arguments": text}})


def gateway(secrets: list[str]) -> Processor[int, bytes]:
    """From the upstream's bytes to each event's. Make it once, and run it for every request."""
    hidden = whole_characters | mask([*secrets, *map(escaped, secrets)])

    async def redact(events: AsyncIterator[ServerSentEvent]) -> AsyncIterator[ServerSentEvent]:
        choices = defaultdict[int, Choice](lambda: Choice(hidden))
        has_failed = False
        async for received in events:
            if received.event == ":":  # a comment, which keeps the connection alive
                yield received
            elif received.data == DONE.data:
                if not has_failed and not all(choice.finished for choice in choices.values()):
                    raise TruncatedError("a choice has no finish_reason")
                yield received
                return
            else:
                chunk = json.loads(received.data)
                has_failed = has_failed or bool(chunk.get("error"))
                for update in chunk.get("choices") or []:
                    choice, delta = choices[update["index"]], update.get("delta") or {}
                    choice.redact(delta)
                    # After an error, the text that is held may be half a secret.
                    if update.get("finish_reason") and not has_failed:
                        choice.finish(delta)
                    if delta:
                        update["delta"] = delta
                yield received._replace(data=json.dumps(chunk))
        raise TruncatedError("the stream has no [DONE]")

    redacted = check_processor(redact, examples=[EXAMPLE])
    return server_sent_events(comments=True) | redacted | each(ServerSentEvent.encode)


async def relay(law: Processor[int, bytes], upstream: AsyncIterable[bytes]) -> AsyncIterator[bytes]:
    """The response's body. Clients take a stream that just stops for whole, so tell them."""
    try:
        async for data in astream_chunks(law, upstream, into=bytes):
            yield data
    except Exception:
        yield event({"error": {"message": "the answer broke off", "type": "server_error"}}).encode()
        raise


EXAMPLE = [
    event({"choices": [{"index": 0, "delta": {"content": "Use hun"}}]}),
    event({"choices": [{"index": 0, "delta": {"content": "ter2, or hunt"}}]}),
    event({"choices": [{"index": 0, "delta": {}, "finish_reason": "stop"}]}),
    DONE,
]


async def main() -> None:
    async def upstream() -> AsyncIterator[bytes]:  # with httpx, `response.aiter_bytes()`
        for sent in EXAMPLE:
            yield sent.encode()

    async for data in relay(gateway(["hunter2"]), upstream()):
        print(data.decode().strip())


if __name__ == "__main__":
    asyncio.run(main())
