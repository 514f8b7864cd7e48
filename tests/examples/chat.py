"""A model's answer over HTTP: events, then tokens, with keys redacted and thoughts set apart."""

import asyncio
import json
import time
from collections.abc import AsyncIterator, Iterable
from http.server import BaseHTTPRequestHandler, HTTPServer
from threading import Thread

import httpx

from metatyped import TruncatedError, astream_chunks, check_processor, stream_chunks
from metatyped.catalog import (
    Mark,
    ServerSentEvent,
    flatten,
    mark,
    runs,
    server_sent_events,
    substitute,
)


async def tokens(events: AsyncIterator[ServerSentEvent]) -> AsyncIterator[str]:
    async for event in events:
        if event.data == "[DONE]":
            return
        yield json.loads(event.data)["token"]
    # To return here would flush the stages after this one, and so give out half a key.
    raise TruncatedError("the answer has no [DONE]")


example = [ServerSentEvent(data='{"token": "Hi"}'), ServerSentEvent(data="[DONE]")]
answer = (
    server_sent_events()
    | check_processor(tokens, examples=[example])
    | flatten(str)
    | substitute(r"tok_[0-9a-f]{8,}", "[KEY]")
    | mark("(?P<thought><think>)|(?P<speech></think>)")
)


class Sections:
    def __init__(self) -> None:
        self.texts, self.current = {"thought": "", "speech": ""}, "speech"

    def add(self, batch: Iterable[str | Mark]) -> None:
        for part in runs(batch):
            if isinstance(part, Mark):
                self.current = str(part.name)
            else:
                self.texts[self.current] += part


def ask(url: str) -> dict[str, str]:
    sections = Sections()
    with httpx.stream("GET", url, trust_env=False) as response:
        for batch in stream_chunks(answer, response.iter_bytes()):
            sections.add(batch)
    return sections.texts


async def ask_async(url: str) -> dict[str, str]:
    sections = Sections()
    async with httpx.AsyncClient(trust_env=False) as client, client.stream("GET", url) as response:
        async for batch in astream_chunks(answer, response.aiter_bytes()):
            sections.add(batch)
    return sections.texts


class Model(BaseHTTPRequestHandler):
    """It cuts tags and keys between tokens, and characters and CRLFs between packets."""

    def do_GET(self) -> None:
        said = ["<th", "ink>Use tok_01", "23abcd", "99?</", "think>Caf", "é ", "tok_", "ok"]
        data = [json.dumps({"token": token}, ensure_ascii=False) for token in said] + ["[DONE]"]
        body = "".join(f"data: {text}\r\n\r\n" for text in data).encode()
        self.wfile.write(b"HTTP/1.0 200 OK\r\nContent-Type: text/event-stream\r\n\r\n")
        for start in range(len(body) - 1):  # the client has gone before the last LF
            self.wfile.write(body[start : start + 1])
            time.sleep(0.0005)


if __name__ == "__main__":
    with HTTPServer(("127.0.0.1", 0), Model) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        url = f"http://127.0.0.1:{server.server_port}/"
        print(ascii(ask(url)), ascii(asyncio.run(ask_async(url))), sep="\n")
        server.shutdown()
