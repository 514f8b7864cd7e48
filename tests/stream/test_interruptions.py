"""An exception at any line of a run, as a signal handler or a lack of memory would raise it.

The caller must get that exception. If it reads on, it must get either all of the output, or an
error at every read.
"""

import gzip
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from random import Random

import pytest
from support import cut, drain
from zoo import queue

import metatyped
from metatyped import (
    Feeder,
    astream,
    astream_chunks,
    check_processor,
    check_streaming,
    stream,
    stream_chunks,
    stream_file,
)
from metatyped.catalog import decode, decompress, each, flatten, json_values, lines, substitute

PACKAGE = str(Path(metatyped.__file__).parent)
MOST_LINES = 120  # in one run; if it has more, a seeded sample is taken


class Interruption:
    """A trace function that raises at one line of the library, and counts them all."""

    def __init__(self, error=None, line=None):
        self.error, self.line, self.count = error, line, 0
        self.was_at_the_door = False

    def __call__(self, frame, event, _):
        if not frame.f_code.co_filename.startswith(PACKAGE):
            return None
        if event == "line":
            self.count += 1
            if self.count == self.line:
                # Until its `try` is entered, a call has not begun, and its chunk is not taken.
                self.was_at_the_door = frame.f_code.co_name == "feed" and self.is_first_line
                raise self.error
        self.is_first_line = event == "call"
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
            except BaseException:
                if trace.was_at_the_door:
                    trace.was_at_the_door = False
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
        if batch is None:
            break
        assert len(errors) < 2 or not batch, "a run that had failed gave more output"
        outputs += batch
    return "".join(outputs), errors


@pytest.mark.filterwarnings("ignore:coroutine .* was never awaited")  # it was only just made
@pytest.mark.parametrize("reader", READERS.values(), ids=READERS)
@pytest.mark.parametrize(("law", "chunks"), CASES.values(), ids=CASES)
def test_an_exception_at_any_line_is_raised_and_loses_nothing_in_silence(law, chunks, reader):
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
        error = random.choice([MemoryError, TimeoutError, KeyboardInterrupt])()
        found, errors = results(reader(law, chunks), Interruption(error, line))
        assert errors[:1] == [error], line
        if len(errors) == 1:
            assert found == whole, line
        else:
            assert (len(errors), whole.startswith(found)) == (4, True), line


class _File:
    def __init__(self, chunks):
        self.chunks = iter(chunks)

    def read(self, _):
        return next(self.chunks, b"")


def test_an_exception_at_any_line_of_stream_file_loses_nothing_in_silence():
    def reader(law, chunks):
        return pulled(stream_file(law, _File(chunks)), lambda one: [one])

    with ThreadPoolExecutor(1) as thread:
        chunks = [b"a\nb", b"c\n", b"d"]
        thread.submit(_interrupt_at_each_line, decode() | lines(), chunks, reader).result()
