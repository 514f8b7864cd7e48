"""Speed from a proof: what lets the drivers give a proved converter whole chunks.

The streaming condition says that consuming more items first changes no output. So a driver may
consume a whole chunk before it produces, if it has a quick way to do that. There are two: the
append lemma, and a proved `consume_block`. `_core/laws/whole_chunks.py` states the laws.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Generic, NamedTuple

from metatyped._core.folds import foldl
from metatyped._core.laws.judge import Failure, judge
from metatyped._core.laws.law import Law, Takes
from metatyped._core.laws.outcome import REFUSALS
from metatyped._core.laws.report import violation
from metatyped._core.laws.streaming import block_laws
from metatyped._core.laws.whole_chunks import append_lemma, consume_block_step, produce_block_step
from metatyped._core.specs.converters import Metamorphism, Producer
from metatyped._core.specs.introspection import parts_of
from metatyped._core.specs.members import Member
from metatyped._prover.buffers import Append, Buffer, possible_buffers
from metatyped._prover.decision import Candidate
from metatyped._prover.domain import Domain
from metatyped._prover.instrumenting import accepting_symbols
from metatyped._prover.lemmas import Lemmas, Verdict
from metatyped._prover.symbolic import describe, type_of
from metatyped._prover.unsupported import unsupported
from metatyped._support.chunks import as_chunk, kind_of
from metatyped._support.variables import A, B, S


class Chunked(NamedTuple, Generic[S, A, B]):
    """What has been proved about a converter and whole chunks."""

    spec: Metamorphism[S, A, B]
    """The converter for the drivers to run."""
    unproved: Metamorphism[S, A, B]
    """The converter with only those block members that are not proved, and so need a test."""
    claims: list[str]
    """What the evidence says of this."""


class ChunkProver(Generic[S, A, B]):
    """Tries the append lemma and the laws of block members, for a converter that is proved."""

    def __init__(
        self, name: str, spec: Metamorphism[S, A, B], domain: Domain[S, A], lemmas: Lemmas
    ) -> None:
        self._name = name
        self._spec = spec
        self._domain = domain
        self._lemmas = lemmas
        self._proved: list[str] = []

    def run(self) -> Chunked[S, A, B]:
        """Prove what can be proved. Raises `LawViolationError` if that shows up a wrong member."""
        spec, items = self._spec, self._domain.items
        append = self._append()
        unproved = replace(
            spec,
            consume_block=None if self._proves_consume_block() else spec.consume_block,
            produce=self._without_proved_block(spec.produce),
            flush=None if spec.flush is None else self._without_proved_block(spec.flush),
            kind=items.kind,
        )
        claims = [f"also proved: {', '.join(self._proved)}"] if self._proved else []
        spec = replace(spec, kind=items.text_type or items.kind)
        # A member that is only tested must get no larger states than it would without a proof.
        if unproved.consume_block is not None:
            if spec.kind is not unproved.kind:
                spec = replace(spec, consume_block=partial(_given_a_list, unproved.consume_block))
        elif unproved.produce.block is not None and spec.consume_block is not None:
            pass  # the user's own two members run, and `produce_block` already gets whole chunks
        elif append is not None:
            produce = replace(spec.produce, block=None) if unproved.produce.block else spec.produce
            spec = replace(spec, consume_block=append, produce=produce, has_proved_blocks=True)
            claims.append("it appends whole chunks")
        elif spec.consume_block is not None:
            spec = replace(spec, has_proved_blocks=True)
        return Chunked(spec, unproved, claims)

    def _append(self) -> Append[S, A] | None:
        """The function that does to a whole chunk what `consume` does, if the lemma holds."""
        text_type = self._domain.items.text_type
        if text_type is None:
            return None
        consume = accepting_symbols(self._spec.consume)
        chunk_of = accepting_symbols(self._domain.items.chunk_of)
        buffers: list[Buffer[S, A]] = possible_buffers(self._spec.initial, text_type)
        for buffer in buffers:
            lemma = append_lemma(consume, buffer.checked_append, chunk_of)
            if self._lemmas.attempt(lemma, self._domain) is Verdict.PROVED:
                return buffer.append
        return None

    def _proves_consume_block(self) -> bool:
        """Whether `consume_block` is proved for `str` or `bytes`. No proof covers a list."""
        block, text_type = self._spec.consume_block, self._domain.items.text_type
        if block is None or text_type is None:
            return False
        consume = accepting_symbols(self._spec.consume)

        def checked(state: S, chunk: Sequence[A]) -> S:
            return self._domain.covered(accepting_symbols(block)(state, chunk))

        law = consume_block_step(consume, checked, accepting_symbols(_split_last))
        verdict = self._lemmas.attempt(law, self._domain.with_chunk(text_type), block)
        if isinstance(verdict, Candidate):
            state, chunk = verdict.case.state
            self._try_for_real(Takes.BLOCK, state, chunk)
        if verdict is Verdict.PROVED:
            self._proved.append("consume_block")
        return verdict is Verdict.PROVED

    def _without_proved_block(self, producer: Producer[S, B]) -> Producer[S, B]:
        """Try to prove the block form of `produce` or `flush`, and remove it if that works."""
        if producer.block is None:
            return producer
        symbolic = replace(producer, one=accepting_symbols(producer.one))
        block = accepting_symbols(producer.block)

        def checked(state: S) -> tuple[Sequence[B], S]:
            outputs, end = block(state)
            return outputs, self._domain.covered(end)

        law: Law[S, A] = produce_block_step(symbolic, checked, _split_first)
        verdict = self._lemmas.attempt(law, self._domain, producer.block)
        if isinstance(verdict, Candidate) and producer.member is Member.PRODUCE:
            self._try_for_real(Takes.STATE, verdict.case.state)
        if verdict is not Verdict.PROVED:
            return producer
        self._proved.append(f"{producer.member}_block")
        return replace(producer, block=None)

    def _try_for_real(self, takes: Takes, state: S, chunk: Sequence[A] = ()) -> None:
        """Raise if the solver's counterexample to a one-step law leads to a real fault.

        It need not: the law is stricter than it has to be, and no run may reach `state`. So this
        consumes the longest text in `state` from `initial`, and tests the members there.
        """
        spec, items = self._spec, self._domain.items
        text: Sequence[A] = ()
        for _, fields in parts_of([state]):
            for field in fields:
                if isinstance(field, Sequence) and kind_of(field) is items.text_type:
                    text = max(text, field, key=len)
        if items.outside(text) or items.outside(chunk):
            return
        laws = [law for law in block_laws(spec) if law.takes is takes]
        with self._lemmas.while_time_lasts(), suppress(*REFUSALS):
            reached = foldl(spec.consume, spec.initial, text)
            self._test(laws, reached, chunk)
            # The one-step law also calls the block member on the next state, or a shorter chunk.
            if len(chunk) > 1:
                self._test(laws, reached, chunk[:-1])
            if (step := spec.produce.one(reached)) is not None:
                self._test(laws, step[1], chunk)

    def _test(self, laws: list[Law[S, A]], state: S, chunk: Sequence[A]) -> None:
        for law in laws:
            failure = judge(law, state, as_chunk(self._domain.items.kind, chunk), None)
            if isinstance(failure, Failure):
                raise violation(self._name, failure, state, None)


def _split_last(chunk: Sequence[A]) -> tuple[Sequence[A], A]:
    return chunk[:-1], chunk[-1]


def _split_first(outputs: Sequence[B]) -> tuple[B, Sequence[B]] | None:
    """The first of a block of real or symbolic outputs, and the others. `None` if it is empty."""
    if type(outputs) is list:
        outputs = tuple(outputs)
    # A driver iterates over the outputs. In any other class, indexing might give other values.
    if type_of(outputs) not in (str, bytes, tuple):
        raise unsupported(f"{describe(outputs)} as a block of outputs")
    return accepting_symbols(_first_and_others)(outputs) if outputs else None


def _first_and_others(outputs: Sequence[B]) -> tuple[B, Sequence[B]]:
    return outputs[0], outputs[1:]


def _given_a_list(consume_block: Append[S, A], state: S, chunk: Sequence[A]) -> S:
    """Call a `consume_block` that was tested on lists. The chunk is `bytes`, quicker to check."""
    return consume_block(state, list(chunk))
