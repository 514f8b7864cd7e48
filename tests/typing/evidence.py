"""What the smart constructors give, and what cannot stand in for it."""

from typing import assert_type

from hypothesis import strategies as st
from specs import Buffer, Cautious, Eager, Fractions, Sextets, counted, same_text

import metatyped as m
from metatyped import Proved, Streaming, StreamingEvidence, Tested

spec = Sextets()
tested = m.check_streaming(spec, items=st.integers(0, 255), flush=spec.flush)
proved = m.prove_streaming(spec, items=range(256), invariant=counted)
apart = m.prove_streaming(spec, spec, items=range(256), invariant=counted, timeout=5)
cautious = m.check_streaming(Buffer(), Cautious(), items="ab", same=same_text)
eager = m.check_streaming(Buffer(), Eager(), items=["a"], effort=2, seed=1)

assert_type(tested, StreamingEvidence[int, int, Sextets, Sextets, Tested])
assert_type(proved, StreamingEvidence[int, int, Sextets, Sextets, Proved])
assert_type(apart, StreamingEvidence[int, int, Sextets, Sextets, Proved])
assert_type(cautious, StreamingEvidence[str, bytes, Buffer, Cautious, Tested])
m.check_streaming(spec, items=range(256), flush=spec.flush, flush_block=spec.flush_block)
m.prove_streaming(spec, items=range(256), invariant=lambda state: state[1] >= 0)

m.check_streaming(Buffer(), items="ab")  # rejected: call-overload
m.check_streaming(Fractions(), items=range(10))  # rejected: call-overload
m.check_streaming(Sextets, items=range(10))  # rejected: call-overload
m.check_streaming(spec, Cautious(), items=range(256))  # rejected: misc
m.check_streaming(spec, items=["a"])  # rejected: misc
m.check_streaming(spec, items=st.text())  # rejected: misc
m.check_streaming(spec, items=range(256), flush=Eager().produce)  # rejected: arg-type
m.check_streaming(spec, items=range(256), same=same_text)  # rejected: arg-type
m.prove_streaming(spec, items=[0, 1], invariant=counted)  # rejected: call-overload
m.prove_streaming(spec, items=range(256))
m.prove_streaming(spec, items=range(256), invariant=str.isdigit)  # rejected: arg-type
m.prove_streaming(spec, items=range(2), invariant=lambda s: s.real)  # rejected: attr-defined
m.prove_streaming(Buffer(), Eager(), items=range(2), invariant=bool)  # rejected: arg-type


def wants_any(law: Streaming[int, int]) -> None: ...
def wants_test(law: StreamingEvidence[int, int, Sextets, Sextets, Tested]) -> None: ...
def wants_proof(law: StreamingEvidence[int, int, Sextets, Sextets, Proved]) -> None: ...
def wants_caution(law: StreamingEvidence[str, bytes, Buffer, Cautious, Tested]) -> None: ...
def wants_bools(law: Streaming[bool, object]) -> None: ...


wants_any(tested)
wants_any(proved)
wants_test(proved)
wants_proof(proved)
wants_caution(cautious)
wants_bools(tested)
wants_proof(tested)  # rejected: arg-type
wants_caution(eager)  # rejected: arg-type
wants_any(cautious)  # rejected: arg-type
wants_any(spec)  # rejected: arg-type


def forgets(law: Streaming[int, int]) -> None:
    wants_test(law)  # rejected: arg-type


class LookAlike:
    _subject = spec


class Heir(Streaming[int, int]): ...


wants_any(LookAlike())  # rejected: arg-type
Heir()  # rejected: abstract
Streaming[int, int]()  # rejected: misc
StreamingEvidence[int, int, Sextets, Sextets, Proved]()  # rejected: misc
m.Jigsaw[int, int]()  # rejected: misc


class Better(Proved): ...  # rejected: misc


class Swapped(Buffer):
    def produce(self, text: str) -> tuple[str, int] | None:
        return text[1:], ord(text[0])


m.check_streaming(Swapped(), examples=["ab"])  # rejected: misc


# `|` keeps the grade `Proved` only if both sides have it. Without a grade, `Tested` is meant.
def wants_a_proved_pipeline(law: m.Processor[int, int, Proved]) -> None: ...


assert_type(proved | apart, m.Processor[int, int, Proved])
assert_type(proved | apart | proved, m.Processor[int, int, Proved])
assert_type(proved | tested, m.Processor[int, int])
assert_type(tested | proved, m.Processor[int, int, Tested])
assert_type(proved | tested | proved, m.Processor[int, int])
wants_a_proved_pipeline(proved)
wants_a_proved_pipeline(proved | apart)
wants_a_proved_pipeline(tested)  # rejected: arg-type
wants_a_proved_pipeline(proved | tested)  # rejected: arg-type
wants_a_proved_pipeline(tested | proved)  # rejected: arg-type
assert_type(proved.grade, type[Proved])
assert_type((proved | apart).grade, type[Proved])
assert_type((proved | tested).grade, type[Tested])
short_and_proved: Streaming[int, int, Proved] = proved
short_and_tested: Streaming[int, int, Proved] = tested  # rejected: assignment
