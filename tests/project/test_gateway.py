"""The gateway example, against `str.replace` on whole texts, and read by the `openai` client."""

import asyncio
import json
from collections import defaultdict
from contextlib import contextmanager, suppress
from copy import deepcopy
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from random import Random
from threading import Event, Thread

import httpx
import pytest
from examples import gateway
from support import DRIVERS, cut, flat, outcome, some_cuttings

from metatyped import Feeder, TruncatedError, stream_chunks

SECRETS = ["hunter2", 'p"w\\/é😀', "}x"]
LAW = gateway.gateway(SECRETS)
DONE = b"data: [DONE]\n\n"
ERROR = {"error": {"message": "overloaded", "type": "server_error"}}


def chunk(*choices, **fields):
    common = {"id": "c1", "object": "chat.completion.chunk", "created": 1, "model": "m"}
    return {**common, "choices": list(choices), **fields}


def choice(index=0, finish_reason=None, **delta):
    return {"index": index, "delta": delta, "logprobs": None, "finish_reason": finish_reason}


def call(index, arguments, name=None):
    if name is None:
        return {"index": index, "function": {"arguments": arguments}}
    function = {"name": name, "arguments": arguments}
    return {"index": index, "id": f"call_{index}", "type": "function", "function": function}


def wire(chunks):
    return b"".join(b"data: %b\n\n" % json.dumps(one).encode() for one in chunks)


def parsed(events):
    return [json.loads(event.removeprefix(b"data: ")) for event in events if event != DONE]


def through(chunks, end=DONE):
    events, error = outcome(flat(stream_chunks(LAW, [wire(chunks) + end])))
    return parsed(events), error


def taken_apart(chunks):
    """The texts that a client would collect, by choice and tool call, and all the rest."""
    texts, rest = defaultdict(str), deepcopy(chunks)
    for one in flat(each["choices"] for each in rest):
        texts[one["index"], "content"] += one["delta"].pop("content", None) or ""
        calls = one["delta"].pop("tool_calls", [])
        for each in calls:
            texts[one["index"], each["index"]] += each["function"].pop("arguments")
        one["delta"]["named calls"] = [each for each in calls if each["function"]]
    return texts, rest


def hidden(text):
    for secret in SECRETS:
        text = text.replace(secret, "***")
    return text


def spelled(text, random):
    """A JSON string, with each character written in any of the ways that JSON allows."""

    def ways(letter):
        units = letter.encode("utf-16-be").hex(" ", 2).split()
        yield from (json.dumps(letter, ensure_ascii=flag)[1:-1] for flag in (False, True))
        yield "".join("\\u" + random.choice([unit, unit.upper()]) for unit in units)
        if letter == "/":
            yield "\\/"

    return '"' + "".join(random.choice(list(ways(letter))) for letter in text) + '"'


def tokens(text, random):
    """Short pieces, which may end between the halves of a surrogate pair."""
    pieces = cut(text.encode("utf-16-le"), 2 * random.randint(1, 9))
    return [piece.decode("utf-16-le", "surrogatepass") for piece in pieces]


def conversation(random):
    """The chunks of two choices with two tool calls each, interleaved, and the texts in them."""
    words = [*SECRETS, "hunt", 'p"w', "\\u0068unter2", "\\", "\n", "😀"]
    texts, queues = {}, []
    for n in range(2):
        for key in "content", 0, 1:
            texts[n, key] = " ".join(random.choices(words, k=4))
        parts = [[{"content": token} for token in tokens(texts[n, "content"], random)]]
        for k in range(2):
            arguments = tokens(f'{{"a": {spelled(texts[n, k], random)}}}', random)
            parts.append([{"tool_calls": [call(k, token)]} for token in arguments])
        deltas = [{"role": "assistant", "content": None}]
        deltas += [{"tool_calls": [call(k, "", name="f")]} for k in range(2)]
        deltas += interleaved(parts, random) + random.choice([[], [{}]])
        queues.append([choice(n, **delta) for delta in deltas])
        queues[-1][-1]["finish_reason"] = "tool_calls"
    usage = {"prompt_tokens": 1, "completion_tokens": 2, "total_tokens": 3}
    return [*map(chunk, interleaved(queues, random)), chunk(usage=usage)], texts


def interleaved(queues, random):
    turns = [turn for queue in queues for turn in [iter(queue)] * len(queue)]
    random.shuffle(turns)
    return list(map(next, turns))


def meaning(texts):
    return {key: text if "content" in key else json.loads(text)["a"] for key, text in texts.items()}


@pytest.mark.parametrize("seed", range(8))
def test_only_the_secrets_change(seed):
    random = Random(seed)
    chunks, texts = conversation(random)
    data = wire(chunks) + DONE
    (events,) = {
        tuple(DRIVERS[driver](LAW, pieces))
        for pieces, driver in zip(
            some_cuttings(data, random, count=1),
            ["Feeder", "stream_chunks", "astream_chunks"],
            strict=True,
        )
    }
    found, rest = taken_apart(parsed(events))
    assert meaning(found) == {key: hidden(text) for key, text in texts.items()}
    assert (rest, events[-1]) == (taken_apart(chunks)[1], DONE)


def test_each_event_comes_at_once_with_its_own_fields():
    feeder = Feeder(LAW)
    for data in [
        b": keep-alive\n\n",
        b'event: note\nid: 7\ndata: {"choices": [{"index": 0, "filtered": false}]}\n\n',
        b'id: 8\ndata: {"choices": [{"index": 0, "finish_reason": "stop"}], "error": null}\n\n',
        b'id: 9\ndata: {"choices": [{"index": 0, "delta": {"content": ""}}], "usage": {}}\n\n',
        b"id: 10\n" + DONE,
    ]:
        assert feeder.feed(data) == [data]
    assert feeder.finished


def test_held_text_comes_in_the_event_that_finishes_its_choice():
    calls = [call(0, '["hun'), call(1, "{}"), call(2, '["')]
    found, error = through(
        [
            chunk(choice(0, content="a hun", tool_calls=calls), choice(1, content="ter2 h")),
            chunk(choice(0, "length", tool_calls=[call(2, "hu")]), {"index": 1}),
            chunk({"index": 1, "finish_reason": "stop"}),
        ]
    )
    calls = [call(0, '["'), call(1, "{"), call(2, '["')]
    held = [call(2, "hu"), call(0, "hun"), call(1, "}")]
    assert error is None
    assert found == [
        chunk(choice(0, content="a ", tool_calls=calls), choice(1, content="ter2 ")),
        chunk(choice(0, "length", content="hun", tool_calls=held), {"index": 1}),
        chunk({"index": 1, "finish_reason": "stop", "delta": {"content": "h"}}),
    ]


START = [chunk(choice(content="it is hun", tool_calls=[call(0, '["\\u0068un', name="f")]))]
SHOWN = [chunk(choice(content="it is ", tool_calls=[call(0, '["', name="f")]))]


def test_a_stream_that_breaks_off_anywhere_is_an_error_and_shows_no_part_of_a_secret():
    data = wire([*START, chunk(choice(0, "stop", content="ter2", tool_calls=[call(0, "ter2")]))])
    for size in range(len(data + DONE)):
        events, error = outcome(flat(stream_chunks(LAW, [(data + DONE)[:size]])))
        assert (error, b"hun" in b"".join(events).replace(b"chunk", b"")) == (TruncatedError, False)
    assert through(START) == (SHOWN, TruncatedError)  # `[DONE]`, but no `finish_reason`


@pytest.mark.parametrize("failure", [ERROR, chunk(choice(0, "error"), **ERROR)])
def test_an_error_event_passes_and_held_text_does_not(failure):
    assert through([*START, failure]) == ([*SHOWN, failure], None)
    assert through([*START, failure], end=b"") == ([*SHOWN, failure], TruncatedError)


@pytest.mark.parametrize(
    "bad",
    [
        b"data: hunter2\n\n",
        wire([["hunter2"]]),
        wire([chunk(choice(content=[{"text": "hunter2"}]))]),
        wire([chunk(choice(tool_calls=[call(0, {"a": "hunter2"})]))]),
        wire([chunk(choice(1, "stop")), chunk(choice(1, content="hunter2"))]),
    ],
    ids=range(5),
)
def test_what_it_cannot_read_is_an_error_and_is_not_passed_on(bad):
    found, error = through(START, end=bad + wire([chunk(choice(0, "stop"))]) + DONE)
    assert (error is None, found[:1], "hunt" in json.dumps(found)) == (False, SHOWN, False)


@contextmanager
def serving(respond):
    """A server on this machine, whose response's body is written by `respond(write)`."""

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            self.rfile.read(int(self.headers["Content-Length"]))
            self.wfile.write(b"HTTP/1.0 200 OK\r\nContent-Type: text/event-stream\r\n\r\n")
            respond(self.wfile.write)

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        Thread(target=server.serve_forever, args=[0.01]).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()


@contextmanager
def completions_through_the_gateway(model):
    import openai

    async def forward(write):
        async with (
            httpx.AsyncClient(trust_env=False) as client,
            client.stream("POST", model_url, json={}) as response,
        ):
            with suppress(TruncatedError):  # a server would log it
                async for data in gateway.relay(LAW, response.aiter_bytes()):
                    write(data)

    with (
        serving(model) as model_url,
        serving(lambda write: asyncio.run(forward(write))) as url,
        openai.OpenAI(
            base_url=url,
            api_key="dummy",
            max_retries=0,
            timeout=20,
            http_client=openai.DefaultHttpxClient(trust_env=False),
        ) as client,
    ):
        yield client.chat.completions


REQUEST = {"model": "m", "messages": [{"role": "user", "content": "Hi"}]}


@pytest.mark.once
@pytest.mark.parametrize("seed", range(2))
def test_the_openai_client_collects_the_redacted_answer(seed):
    chunks, texts = conversation(Random(seed))
    # The client's helper needs choice 0 to start first.
    chunks.sort(key=lambda one: one["choices"][:1] != [choice(role="assistant", content=None)])
    packets = cut(wire(chunks) + DONE, 61)
    with (
        completions_through_the_gateway(lambda write: list(map(write, packets))) as completions,
        completions.stream(**REQUEST) as answer,
    ):
        completion = answer.get_final_completion()
    found = {}
    for one in completion.choices:
        found[one.index, "content"] = one.message.content
        for k, each in enumerate(one.message.tool_calls):
            found[one.index, k] = each.function.arguments
    assert meaning(found) == {key: hidden(text) for key, text in texts.items()}
    assert completion.usage.total_tokens == 3


@pytest.mark.once
@pytest.mark.parametrize(("end", "said"), [(b'data: {"ch', "broke off"), (wire([ERROR]), "overl")])
def test_the_openai_client_gets_text_at_once_and_then_an_error(end, said):
    import openai

    has_arrived = Event()

    def model(write):
        write(wire(START))
        has_arrived.wait(30)
        write(end)

    with (
        completions_through_the_gateway(model) as completions,
        completions.create(**REQUEST, stream=True) as answer,
    ):
        assert next(answer).choices[0].delta.content == "it is "
        has_arrived.set()
        with pytest.raises(openai.APIError, match=said):
            next(answer)
