"""A short, seeded search for a counterexample to laws that have just been proved.

It guards against a fault in the prover, so it runs only the user's real code, from `initial`. It
must never reject a right specification, so it ignores any failure that is in doubt, and it ends
in silence when its time is up.
"""

import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import cycle, islice
from random import Random
from typing import Generic

from metatyped._core.laws import jigsaw, streaming
from metatyped._core.laws.invariant import Move, always, consuming, move_laws, producing
from metatyped._core.laws.judge import Failure, judge
from metatyped._core.laws.law import Law, Takes
from metatyped._core.laws.report import violation
from metatyped._core.specs.converters import Metamorphism
from metatyped._core.specs.copies import snapshot
from metatyped._core.specs.introspection import fingerprint, parts_of
from metatyped._core.specs.members import Member
from metatyped._core.specs.puzzles import Puzzle
from metatyped._support.chunks import Kind, as_chunk
from metatyped._support.variables import A, B, S
from metatyped._testing.runs.literals import constants_in
from metatyped._testing.states.steps import Add, SearchNode, Step, is_drained, take
from metatyped._testing.states.system import System, converter_system, puzzle_system

_SECONDS = 0.25  # the clock is read between cases; most searches take a tenth of this
_INPUTS = 40
_MOST_CHUNKS = 4  # before the chunk that an input is built around, and after it
_LONGEST_CHUNK = 16  # a longer constant is probably the message of an error
_MOST_CHOICES = 256  # the most sample items to choose from, and the most constants
_MOST_OUTPUTS = 6  # to take in a row, since `produce` or `flush` may never stop
# An input is abandoned before its state exceeds these. The code may compute `1 << n` for any int
# `n` in the state, and no time limit can interrupt that.
_LARGEST_NUMBER = 2**21
_LONGEST_SEQUENCE = 1_000
_LONGEST_COUNT = 3  # characters or bytes, in code that may read a repeat count from them
_TOO_LARGE = MemoryError, OverflowError, RecursionError


def cross_check_converter(
    name: str,
    spec: Metamorphism[S, A, B],
    samples: Iterable[A],
    covers: Callable[[A], bool],
    *,
    may_refuse: bool,
    may_expand: bool = False,
) -> None:
    """Raise `LawViolationError` if a short input breaks a law of a converter.

    The inputs are made of `samples`, and of the constants in the code that the proof `covers`.
    `may_expand` says that the code repeats or shifts by a count that has no bound. Four bytes of
    input could then ask for gigabytes, so the search keeps the text in each state very short.
    """
    spec = snapshot(spec)
    system = converter_system(spec)
    moves = [consuming("consume", spec.consume, may_refuse=may_refuse)]
    moves.append(producing("produce", spec.produce.one, may_refuse=may_refuse))
    if spec.flush is not None:
        flush: Move[S, A] = producing("flush", spec.flush.one, may_refuse=may_refuse)
        moves.append(flush._replace(takes=Takes.END))
    laws = [*map(_totality, moves), system.condition]
    laws += [*streaming.finished_laws(spec), *streaming.block_laws(spec)]
    longest_text = _LONGEST_COUNT if may_expand else _LONGEST_SEQUENCE
    search = _Search(name, replace(system, laws=laws), spec.kind, longest_text)
    code: list[object] = [spec.consume, spec.consume_block, spec.finished]
    for producer in spec.producers():
        code += [producer.one, producer.block]
    search.run(_inputs(code, samples, covers))


def cross_check_puzzle(
    name: str, spec: Puzzle[S, A, B], samples: Iterable[A], covers: Callable[[A], bool]
) -> None:
    """Like `cross_check_converter`, for a jigsaw. It lays only items that the jigsaw `accepts`."""
    spec = snapshot(spec)
    system = puzzle_system(spec)
    moves = [consuming(system.verb.value, spec.add)]
    moves.append(producing("produce", spec.produce))
    laws = [*map(_totality, moves), jigsaw.closure(spec, covers)]
    laws += [*jigsaw.side_conditions(spec), system.condition]
    search = _Search(name, replace(system, laws=laws), list, _LONGEST_SEQUENCE)

    def is_usable(item: A) -> bool:
        if spec.accepts is None or not covers(item):
            return covers(item)
        search.require(jigsaw.accepts_is_total(spec.accepts), SearchNode(spec.initial), [item])
        return spec.accepts(item)

    is_flat = None if spec.ending is None else spec.ending.is_flat
    code = [spec.add, spec.produce, spec.piece, spec.accepts, is_flat]
    search.run(_inputs(code, samples, is_usable))


def _totality(move: Move[S, A]) -> Law[S, A]:
    total, _keeps_the_invariant = move_laws(always, move)
    return total


def _inputs(
    code: Iterable[object], samples: Iterable[A], is_usable: Callable[[A], bool]
) -> Iterator[list[list[A]]]:
    """Random inputs, in chunks. Each is built around a constant in the user's code, in turn."""
    sampled = list(islice(samples, _MOST_CHOICES))
    item_type = type(sampled[0])

    def usable(chunks: Iterable[Sequence[object]]) -> list[list[A]]:
        typed = ([item for item in chunk if isinstance(item, item_type)] for chunk in chunks)
        short = (chunk for chunk in typed if 0 < len(chunk) <= _LONGEST_CHUNK)
        return [chunk for chunk in short if not _is_huge(chunk) and all(map(is_usable, chunk))]

    constants = [0, *constants_in(code)[:_MOST_CHOICES]]
    spelled = usable(chunk for constant in constants for chunk in _spellings(constant))
    singles = usable([item] for item in sampled) or spelled
    random = Random(0)
    for chunk in islice(cycle(spelled or singles), _INPUTS):
        few = [chunk, *random.choices(spelled or singles, k=2), random.choice(singles)]
        before = random.choices(few, k=random.randint(0, _MOST_CHUNKS))
        after = random.choices(few, k=random.randint(1, _MOST_CHUNKS))
        yield [*before, chunk, *after]


def _spellings(constant: object) -> list[Sequence[object]]:
    """The sequences of ints, and of characters, that a constant in the code may stand for."""
    if isinstance(constant, str):
        return [constant, [ord(character) for character in constant]]
    if isinstance(constant, bytes):
        return [constant, constant.decode("latin-1")]
    if isinstance(constant, int):
        character = chr(constant) if 0 <= constant <= sys.maxunicode else ""
        return [[constant], [constant - 1], [constant + 1], character]
    return []


def _is_huge(value: object, longest_text: int = _LONGEST_SEQUENCE) -> bool:
    """Whether there is a large number or a long sequence anywhere in this value."""
    for _, children in parts_of([value]):
        for part in children:
            if isinstance(part, int | Fraction):
                if max(abs(part.numerator), part.denominator) > _LARGEST_NUMBER:
                    return True
            elif isinstance(part, str | bytes | tuple):
                longest = _LONGEST_SEQUENCE if isinstance(part, tuple) else longest_text
                if len(part) > longest:
                    return True
    return False


def _is_real(failure: Failure[S, A], state: S) -> bool:
    """Whether the code crashes, or the sides differ in their contents and not only by `==`."""
    try:
        sides = failure.law.sides(state, failure.items)
    except Exception as error:
        return not isinstance(error, _TOO_LARGE)
    return sides is not None and fingerprint(sides[0]) != fingerprint(sides[1])


class _Search(Generic[S, A]):
    """Tries the laws of a system along inputs, and raises at the first real failure."""

    def __init__(self, name: str, system: System[S, A], kind: Kind, longest_text: int) -> None:
        self._name = name
        self._system = system
        self._kind = kind
        self._longest_text = longest_text
        self._random = Random(0)
        self._end = time.monotonic() + _SECONDS

    def run(self, inputs: Iterable[Sequence[Sequence[A]]]) -> None:
        if _is_huge(self._system.initial, self._longest_text):
            return
        with suppress(TimeoutError, *_TOO_LARGE):  # making the inputs calls `accepts`
            for chunks in inputs:
                with suppress(*_TOO_LARGE):
                    self._walk(chunks)

    def require(self, law: Law[S, A], node: SearchNode[S, A], items: Sequence[A]) -> None:
        """Try one case of a law. Raises `TimeoutError` instead if the search is out of time."""
        if time.monotonic() > self._end:
            raise TimeoutError
        verdict = judge(law, node.state, items, self._system.same)
        if isinstance(verdict, Failure) and _is_real(verdict, node.state):
            steps = node.trace(self._system.verb)
            raise violation(self._name, verdict, node.state, steps, kind=self._kind)

    def _walk(self, chunks: Sequence[Sequence[A]]) -> None:
        """Consume the chunks, take outputs before some of them, and then end the input."""
        node: SearchNode[S, A] = SearchNode(self._system.initial)
        self._try(Takes.INITIAL, node)
        eagerness = self._random.random()
        for chunk in chunks:
            if self._random.random() < eagerness:
                node = self._drain(node, chunk[0])
            start = node
            for item in chunk:
                node = self._visit(node, item) or node
            self._try(Takes.BLOCK, start, as_chunk(self._kind, chunk))
        node = self._drain(node, chunks[0][0])
        if self._system.flush is not None and is_drained(self._system, node.state):
            for _ in range(_MOST_OUTPUTS):
                after = self._step(node, Member.FLUSH)
                self._try(Takes.END, node)
                if after is None:
                    break
                node = after

    def _drain(self, node: SearchNode[S, A], upcoming: A) -> SearchNode[S, A]:
        """Take some outputs, and try the laws before each with the item that is to come."""
        for _ in range(_MOST_OUTPUTS):
            self._visit(node, upcoming)
            if (after := self._step(node, Member.PRODUCE)) is None:
                break
            node = after
        return node

    def _visit(self, node: SearchNode[S, A], item: A) -> SearchNode[S, A] | None:
        """Try the laws here, and return the node after the item, unless it is refused."""
        # The laws go on from the states that these two steps give, so check their sizes first.
        self._step(node, Member.PRODUCE)
        after = self._step(node, Add(item))
        self._try(Takes.STATE, node)
        self._try(Takes.ITEM, node, [item])
        return after

    def _step(self, node: SearchNode[S, A], step: Step[A]) -> SearchNode[S, A] | None:
        """The node after a step, if any. Raises `OverflowError` if its state is huge."""
        try:
            after = take(self._system, node, step)
        except Exception:  # a refusal, or a crash that a law of totality will report
            return None
        if after is not None and _is_huge(after.state, self._longest_text):
            raise OverflowError
        return after

    def _try(self, takes: Takes, node: SearchNode[S, A], items: Sequence[A] = ()) -> None:
        for law in self._system.laws:
            if law.takes is takes:
                self.require(law, node, items)
