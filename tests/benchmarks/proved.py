"""Proved specifications in chunks, against the best plain loops that do the same jobs."""

from functools import partial
from random import Random

from measure import Row, best, cut, exhaust, peak, tenfold
from prover import buffered

from metatyped import check_streaming, prove_streaming, stream_chunks

LARGE, SMALL = 65_536, 20
BYTES = range(256)


def frames_by_hand(chunks):
    data = b""
    for chunk in chunks:
        data += chunk
        start, size, frames = 0, len(data), []
        while start + 2 <= size:
            end = start + 2 + (data[start] << 8 | data[start + 1])
            if end > size:
                break
            frames.append(data[start + 2 : end])
            start = end
        if frames:
            data = data[start:]
            yield frames


def lines_by_hand(chunks, end="\n"):
    rest = ""
    for chunk in chunks:
        rest += chunk
        if end in chunk:
            lines = rest.split(end)
            rest = lines.pop()
            yield lines


def numbered_lines_by_hand(chunks):
    rest, number = "", 1
    for chunk in chunks:
        rest += chunk
        if "\n" in chunk:
            lines = rest.split("\n")
            rest = lines.pop()
            yield list(enumerate(lines, number))
            number += len(lines)


def any_lines_by_hand(chunks):
    rest = ""
    for chunk in chunks:
        text = rest + chunk
        held = "\r" if text.endswith("\r") else ""
        lines = text.removesuffix(held).replace("\r\n", "\n").replace("\r", "\n").split("\n")
        rest = lines.pop() + held
        if lines:
            yield lines


def long_lines_by_hand(chunks):
    parts = []
    for chunk in chunks:
        first, *lines = chunk.split("\n")
        parts.append(first)
        if lines:
            yield ["".join(parts), *lines[:-1]]
            parts = lines[-1:]


def until_stop_by_hand(chunks):
    rest, stop = "", buffered.STOP
    for chunk in chunks:
        text = rest + chunk
        if (end := text.find(stop)) >= 0:
            yield text[:end]
            return
        yield text[: 1 - len(stop)]
        rest = text[1 - len(stop) :]
    yield rest


def framed(size, total):
    return (size.to_bytes(2) + Random(0).randbytes(size)) * (total // (size + 2))


def text(total, length=60, end="\n"):
    random = Random(0)
    words = "to be or not <b>that</b> is the question " * (length // 20 + 1)
    lines = [words[: random.randint(length * 2 // 3, length * 4 // 3)] + end for _ in range(100)]
    return "".join(lines[at % 100] for at in range(total // length))


def against(work, law, by_hand, data, size, into=None, **target):
    chunks = cut(data, size)

    def ours():
        return stream_chunks(law, chunks, into=into)

    found, expected = ([one for batch in run for one in batch] for run in (ours(), by_hand(chunks)))
    assert found == expected
    times = best(lambda: exhaust(ours()), lambda: exhaust(by_hand(chunks)), rounds=9)
    return Row(work, *times, **target)


def by_hand_rows(frames, lines):
    for size, total in (20, 2_000_000), (1_000, 20_000_000), (30_000, 50_000_000):
        work = f"frames of {size:,} B, 64 kB chunks / by hand"
        yield against(work, frames, frames_by_hand, framed(size, total), LARGE, at_most=3)
    work = "frames of 50 B, 20 B chunks / by hand"
    yield against(work, frames, frames_by_hand, framed(50, 1_000_000), SMALL, at_most=5)
    numbered = prove_streaming(buffered.NumberedLines(), items=str)
    for name, law, by_hand in [
        ("lines", lines, lines_by_hand),
        ("numbered lines", numbered, numbered_lines_by_hand),
    ]:
        work = f"{name}, 64 kB chunks / by hand"
        yield against(work, law, by_hand, text(5_000_000), LARGE, at_most=4)
        work = f"{name}, 20 B chunks / by hand"
        yield against(work, law, by_hand, text(1_000_000), SMALL, at_most=5)
    work = "lines with an emoji in each, 64 kB chunks / by hand"
    yield against(work, lines, lines_by_hand, text(5_000_000, end="😀\n"), LARGE, at_most=4)
    spec = buffered.UntilStopInBlocks()
    stop = prove_streaming(spec, items=str, flush=spec.flush)
    work = "stop filter with produce_block, 64 kB chunks / by hand"
    data = text(20_000_000) + buffered.STOP
    yield against(work, stop, until_stop_by_hand, data, LARGE, into=str, at_most=3)


def block_member_rows():
    for spec, items, data, into in [
        (buffered.UntilStopAllInBlocks(), str, text(20_000_000), str),
        (buffered.SplitLines(), str, text(5_000_000), None),
        (buffered.FramesInBlocks(), BYTES, framed(1_000, 20_000_000), None),
    ]:
        flush = getattr(spec, "flush", None)
        proved = prove_streaming(spec, items=items, flush=flush)
        tested = check_streaming(spec, examples=[data[:1100]], flush=flush, effort=0.1)
        for size, part in (LARGE, data), (SMALL, data[:400_000]):
            work = f"{type(spec).__name__}, {size:,} B chunks, proved / tested"

            def as_tested(chunks, tested=tested, into=into):
                return stream_chunks(tested, chunks, into=into)

            yield against(work, proved, as_tested, part, size, into=into, at_most=1.1)


def scaling_rows(frames, lines):
    def mixed(size):
        """One long line, which makes the window grow, and then as much again in empty ones."""
        return "x" * (size // 2) + "\n" * (size // 20)

    for name, law, make in [
        ("frames", frames, lambda size: framed(20, size)),
        ("lines", lines, text),
        ("one long line, then empty ones", lines, mixed),
    ]:
        for chunks, size in ("one chunk", 1 << 40), ("64 kB chunks", LARGE):
            if make is mixed and size == LARGE:
                continue  # that is the slow case of a long piece, below

            def run(data, law=law, size=size):
                exhaust(stream_chunks(law, cut(data, size)))

            yield Row(f"ten times the {name}, {chunks}", *tenfold(run, make, 4_000_000), at_most=12)
    chunks = cut(text(5_000_000), LARGE)
    most = peak(lambda: exhaust(stream_chunks(lines, chunks)))
    yield Row("peak memory for lines / a 64 kB chunk", most, LARGE / 1e6, at_most=8, unit="MB")


def slow_rows(lines):
    words = prove_streaming(buffered.Words(), items=str)
    work = "words of about 4 letters, 64 kB chunks / by hand"
    yield against(work, words, partial(lines_by_hand, end=" "), text(500_000), LARGE)
    safe = prove_streaming(buffered.SafeLines(), items=str)
    for name, end in ("LF", "\n"), ("CRLF", "\r\n"):
        work = f"SafeLines on {name}, 64 kB chunks / by hand"
        yield against(work, safe, any_lines_by_hand, text(2_000_000, end=end), LARGE)
    for megabytes in 1, 16:
        data = ("x" * megabytes * 2**20 + "\n") * (16 // megabytes)
        work = f"lines of {megabytes} MiB, 64 kB chunks / by hand"
        yield against(work, lines, long_lines_by_hand, data, LARGE)
    machine = prove_streaming(buffered.LineMachine(), items=str)
    work = "lines by a state machine, 64 kB chunks / by hand"
    yield against(work, machine, lines_by_hand, text(200_000), LARGE)


def rows():
    frames = prove_streaming(buffered.Frames(), items=BYTES)
    lines = prove_streaming(buffered.Lines(), items=str)
    yield from by_hand_rows(frames, lines)
    yield from block_member_rows()
    yield from scaling_rows(frames, lines)
    yield from slow_rows(lines)
