"""A gateway for a model's answer: events, then tokens, then redaction, and then events again."""

import json
from collections.abc import AsyncIterator, Iterable

from metatyped import Processor, Reader, TruncatedError, check_processor, stream_chunks
from metatyped.catalog import (
    ServerSentEvent,
    decode,
    encode,
    flatten,
    mask,
    server_sent_events,
    substitute,
)

DONE = ServerSentEvent(data="[DONE]").encode()


def event(token: str) -> bytes:
    return ServerSentEvent(data=json.dumps({"token": token})).encode()


async def tokens(events: AsyncIterator[ServerSentEvent]) -> AsyncIterator[str]:
    async for received in events:
        if received.data == "[DONE]":
            return
        match json.loads(received.data):
            case {"token": str(token)}:
                yield token
    # To return here would flush the stages after this one, and so give out half a secret.
    raise TruncatedError("the answer has no [DONE]")


async def words_as_events(r: Reader[str]) -> AsyncIterator[bytes]:
    """No output may depend on cuts, so an event is a word, or 20 characters of a long one."""
    while word := await r.match(r"\S{20}|\S*\s?"):
        yield event(word)
    yield DONE


_example = [ServerSentEvent(data='{"token": "Hi"}'), ServerSentEvent(data="[DONE]")]
received_tokens = server_sent_events() | check_processor(tokens, examples=[_example])
# A token may end in half of a surrogate pair. A trip through UTF-16 joins the halves, so that
# `mask` sees the character that the client will.
whole_characters = encode("utf-16-le", "surrogatepass") | decode("utf-16-le", "replace")
as_events = check_processor(words_as_events, examples=["to be"])


def gateway(secrets: Iterable[str]) -> Processor[int, bytes]:
    redacted = mask(secrets) | substitute(r"tok_[0-9a-f]{8,}", "[KEY]")
    return received_tokens | flatten(str) | whole_characters | redacted | as_events


if __name__ == "__main__":
    said = b"".join(map(event, ["Use hun", "ter2 or to", "k_0123", "abcd99."])) + DONE
    sent = stream_chunks(gateway(["hunter2"]), [said], into=bytes)  # a server would write each
    print([token for batch in stream_chunks(received_tokens, sent) for token in batch])
