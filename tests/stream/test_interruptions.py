"""An exception at any line of a run, as a signal handler or a lack of memory would raise it.

The caller must get that exception at once, and then an error at every read. Only at the entry or
the exit of a call, where the run is not at work, may it go on, and then with nothing lost.
"""

import gzip
import inspect
import io
import os
import signal
import socket
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path
from random import Random
from traceback import walk_stack

import pytest
from support import DRIVERS, cut, drain, outcome
from zoo import queue

import metatyped
from metatyped import (
    Feeder,
    TruncatedError,
    astream,
    astream_chunks,
    check_processor,
    check_streaming,
    open_stream,
    stream,
    stream_chunks,
    stream_file,
)
from metatyped.catalog import (
    byte_lines,
    decode,
    decompress,
    each,
    encode,
    flatten,
    json_values,
    lines,
    substitute,
    until,
)

PACKAGE = str(Path(metatyped.__file__).parent)
MOST_LINES = 120  # in one run; if it has more, a seeded sample is taken


@cache
def _body_of_the_try(code):
    """The numbers of the lines in a function's outermost `try`. A bare `try:` runs no code."""
    source, first = inspect.getsourcelines(code)
    starts = [n for n, line in enumerate(source, first) if line.startswith(" " * 8 + "try:")]
    ends = [n for n, line in enumerate(source, first) if line.startswith(" " * 8 + "except")]
    body = range(starts[0], ends[0]) if starts else ()
    return {n for n in body if source[n - first].strip() != "try:"}


def _is_at_the_door(frame):
    ours = [at for at in walk_stack(frame) if at[0].f_code.co_filename.startswith(PACKAGE)]
    outermost, line = ours[-1]
    return line not in _body_of_the_try(outermost.f_code)


class Interruption:
    """A trace function that raises at one line of the library, and counts them all."""

    def __init__(self, error=None, line=None):
        self.error, self.line, self.count = error, line, 0
        self.has_raised = self.was_at_the_door = False

    def __call__(self, frame, event, _):
        if not frame.f_code.co_filename.startswith(PACKAGE):
            return None
        if event == "line":
            self.count += 1
            if self.count == self.line:
                self.has_raised, self.was_at_the_door = True, _is_at_the_door(frame)
                raise self.error
        return self

    def during(self, call):
        before = sys.gettrace()
        sys.settrace(self)
        try:
            return call()
        finally:
            sys.settrace(before)


class Chunks:
    """A source that survives anything."""

    def __init__(self, chunks):
        self.chunks = iter(chunks)

    def __aiter__(self):
        return self

    async def __anext__(self):
        for chunk in self.chunks:
            return chunk
        raise StopAsyncIteration


def pulled(outputs, as_list=list):
    def read(_):
        for batch in drain(outputs) if hasattr(outputs, "__anext__") else outputs:
            return as_list(batch)
        return None

    return read


def pushed(law, chunks):
    feeder, waiting = Feeder(law), list(chunks)

    def read(trace):
        if waiting:
            chunk = waiting.pop(0)
            try:
                return list(feeder.feed(chunk))
            except BaseException as error:
                if error is trace.error and trace.was_at_the_door:  # the chunk was not taken
                    waiting.insert(0, chunk)
                raise
        return next(([output] for output in feeder.close()), None)

    return read


def _items(chunks):
    return [item for chunk in chunks for item in chunk]


READERS = {
    "stream": lambda law, chunks: pulled(stream(law, _items(chunks)), lambda one: [one]),
    "stream_chunks": lambda law, chunks: pulled(stream_chunks(law, chunks)),
    "into": lambda law, chunks: pulled(stream_chunks(law, chunks, into=str), lambda one: [one]),
    "Feeder": pushed,
    "astream": lambda law, chunks: pulled(astream(law, Chunks(_items(chunks))), lambda one: [one]),
    "astream_chunks": lambda law, chunks: pulled(astream_chunks(law, Chunks(chunks))),
}


async def _body(r):
    async for line in r.through(lines(), size=int(await r.until(":"))):
        yield line
    yield await r.rest()


_BLOCKS = queue(consume_block=lambda s, items: (*s, *items), produce_block=lambda s: (s, ()))
CASES = {
    "transducer": (lines(), ["a\nb\r", "\nc\nd"]),
    "specification": (check_streaming(queue(), items="ab", effort=0.02), ["ab", "c"]),
    "block members": (check_streaming(_BLOCKS, items="ab", effort=0.02), ["abc", "de"]),
    "processor": (check_processor(_body, examples=["1:a"]), ["4:a\nb", "\nrest"]),
    "callback": (substitute("a+", lambda found: found[0].upper()), ["xa", "aya"]),
    "pipeline": (
        decompress("gzip") | decode() | json_values() | each(str) | flatten(str),
        cut(gzip.compress(b'[1] "ab" 22'), 16),
    ),
}


def results(read, trace):
    """The outputs, and each error, until the end or the fourth error."""
    outputs, errors = [], []
    while len(errors) < 4:
        try:
            batch = trace.during(lambda: read(trace))
        except BaseException as error:
            errors.append(error)
            continue
        # An ordinary exception may pass for the converter's, which follows the settled outputs.
        if trace.has_raised and not isinstance(trace.error, TimeoutError):
            assert errors, "the interruption was not raised at once"
        if batch is None:
            break
        assert len(errors) < 2 or not batch, "a run that had failed gave more output"
        outputs += batch
    return "".join(outputs), errors


@pytest.mark.filterwarnings("ignore:coroutine .* was never awaited")  # it was only just made
@pytest.mark.parametrize("reader", READERS.values(), ids=READERS)
@pytest.mark.parametrize(("law", "chunks"), CASES.values(), ids=CASES)
def test_an_exception_at_any_line_is_raised_and_ends_the_run(law, chunks, reader):
    # Raising from a trace function inside an `except` leaves `sys.exc_info()` set, in that thread.
    with ThreadPoolExecutor(1) as thread:
        thread.submit(_interrupt_at_each_line, law, chunks, reader).result()


def _interrupt_at_each_line(law, chunks, reader):
    results(reader(law, chunks), Interruption())  # the first run fills caches
    counter = Interruption()
    whole, errors = results(reader(law, chunks), counter)
    assert (bool(whole), errors) == (True, [])
    random = Random(0)
    for line in random.sample(range(1, counter.count + 1), min(counter.count, MOST_LINES)):
        error = random.choice([MemoryError, TimeoutError, KeyboardInterrupt, SystemExit])()
        trace = Interruption(error, line)
        found, errors = results(reader(law, chunks), trace)
        assert errors[:1] == [error], line
        if len(errors) == 1:
            # At the line that reads the source, an ordinary exception is taken for the source's.
            assert trace.was_at_the_door or isinstance(error, TimeoutError), line
            assert found == whole, line
        else:
            assert (len(errors), whole.startswith(found)) == (4, True), line


class _File:
    def __init__(self, chunks):
        self.chunks = iter(chunks)

    def read(self, _):
        return next(self.chunks, b"")


def _opened(read):
    def reader(law, chunks):
        file = open_stream(law | flatten(str) | encode(), _File(chunks))
        return lambda _: read(file).decode() or None

    return reader


def _by_readinto(file):
    buffer = bytearray(3)
    return buffer[: file.readinto(buffer)]


FILE_READERS = {
    "stream_file": lambda law, chunks: pulled(stream_file(law, _File(chunks)), lambda one: [one]),
    "read": _opened(lambda file: file.read(3)),
    "read1": _opened(lambda file: file.read1(1)),
    "readline": _opened(lambda file: file.readline()),
    "readinto": _opened(_by_readinto),
}


@pytest.mark.parametrize("reader", FILE_READERS.values(), ids=FILE_READERS)
def test_an_exception_at_any_line_of_a_file_driver_ends_the_run(reader):
    law, chunks = decode() | lines(keep_ends=True), [b"a\nb", b"c\n", b"d"]
    with ThreadPoolExecutor(1) as thread:
        thread.submit(_interrupt_at_each_line, law, chunks, reader).result()


class _InterruptedOnce(io.RawIOBase):
    """A source of any kind that would survive its interruption."""

    def __init__(self, error, *reads):
        self.reads = iter([*reads[:1], error, *reads[1:]])

    def __next__(self):
        if isinstance(read := next(self.reads), BaseException):
            raise read
        return read

    def __aiter__(self):
        return self

    async def __anext__(self):
        return next(self)

    def read(self, _):
        return next(self)


@pytest.mark.parametrize(
    "error",
    [KeyboardInterrupt(), SystemExit(), MemoryError(), BaseExceptionGroup("", [SystemExit()])],
    ids=repr,
)
@pytest.mark.parametrize(
    ("driver", "reads"),
    [
        (stream, b"a\n"),
        (astream, b"a\n"),
        *(
            (one, [b"a", b"\n"])
            for one in (stream_chunks, astream_chunks, stream_file, open_stream)
        ),
    ],
)
def test_an_interruption_in_the_source_ends_the_run(driver, reads, error):
    outputs = driver(byte_lines(), _InterruptedOnce(error, *reads))
    read = drain if hasattr(outputs, "__anext__") else iter
    with pytest.raises(type(error)):
        next(read(outputs))
    assert [outcome(read(outputs)) for _ in range(2)] == [([], TruncatedError)] * 2


def _fail_at_the_mark(text):
    if "!" in text:
        raise MemoryError
    return text


async def _echo(r):
    while not await r.at_end():
        yield _fail_at_the_mark(await r.take(1))


async def _failing_when_dropped(r):
    try:
        while not await r.at_end():
            yield (letter := await r.take(1))
            if letter == ".":
                await r.take(9)
    except GeneratorExit:
        if letter == ".":
            raise MemoryError from None
        raise


def _queue(**members):
    return check_streaming(queue(**members), items="a.", effort=0.02)


SHORT_OF_MEMORY = {
    "each": lambda: each(_fail_at_the_mark),
    "processor": lambda: check_processor(_echo, examples=["a"]),
    "finally": lambda: check_processor(_failing_when_dropped, examples=["a"]),
    "callback": lambda: substitute("!", lambda found: _fail_at_the_mark(found[0])),
    "consume": lambda: _queue(consume=lambda s, item: (*s, _fail_at_the_mark(item))),
    "produce": lambda: _queue(
        consume_block=lambda s, items: (*s, *items),
        produce=lambda s: (_fail_at_the_mark(s[0]), s[1:]) if s else None,
    ),
}


@pytest.mark.parametrize("make", SHORT_OF_MEMORY.values(), ids=SHORT_OF_MEMORY)
def test_a_later_stage_that_finishes_does_not_hide_a_memory_error(make):
    law = make() | until(".")
    for name in "stream_chunks", "Feeder", "astream_chunks":
        assert outcome(DRIVERS[name](law, ["a.!a"]))[1] is MemoryError, name


def test_pending_raises_a_memory_error_at_once():
    async def greedy(r):
        if is_short:
            raise MemoryError
        yield await r.rest()

    is_short = False
    law = check_processor(greedy, examples=["a"])
    is_short = True
    feeder = Feeder(law)
    with pytest.raises(MemoryError):
        feeder.pending  # noqa: B018
    assert feeder.pending
    with pytest.raises(TruncatedError, match="interrupted by MemoryError"):
        feeder.feed("")


def ctrl_c_trial(seed, count=5_000):
    """Read on after a real SIGINT. Gives how many lines are missing at a clean end, or `None`."""
    random = Random(seed)
    ours, theirs = socket.socketpair()
    delay, interrupt_after = random.random() / 1000, random.randrange(count // 10)

    def send():
        with theirs:
            for part in range(count // 10):
                if part == interrupt_after:
                    timer.start()
                theirs.sendall(b"a line\n" * 10)
            timer.join()
            time.sleep(0.002)

    def interrupt(*_):
        if is_reading:
            raise KeyboardInterrupt

    timer = threading.Timer(delay, os.kill, (os.getpid(), signal.SIGINT))
    sender, found, is_reading = threading.Thread(target=send), [], False
    before = signal.signal(signal.SIGINT, interrupt)
    with ours, ours.makefile("rb") as file:
        outputs = stream_file(byte_lines(), file)
        sender.start()
        try:
            is_reading = True
            found.extend(outputs)  # in C, so that this test cannot drop a line itself
            is_reading = False
        except KeyboardInterrupt:
            is_reading = False
        rest, error = outcome(outputs)
        file.read()  # so that the sender can finish
        sender.join()
    signal.signal(signal.SIGINT, before)
    return count - len(found + rest) if error is None else None


@pytest.mark.skipif(os.name != "posix", reason="it sends itself SIGINT")
def test_ctrl_c_on_a_socket_never_ends_cleanly_with_lines_missing():
    missing = [ctrl_c_trial(seed) for seed in range(20)]
    assert None in missing
    assert not any(missing)
