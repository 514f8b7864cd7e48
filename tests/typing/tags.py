"""A tag is the static type of the argument. No context widens it. A union's tag is `object`."""

from dataclasses import dataclass
from fractions import Fraction
from typing import assert_type

from specs import Buffer, Cautious, Eager, Endless, Fractions, Sextets, proper

import metatyped as m
from metatyped import Proved, StreamingEvidence, Tested


class Words(Buffer, Eager): ...


class SettledWords(Words): ...


class OtherSextets(Sextets): ...


class OtherBuffer(Buffer): ...


class OtherEager(Eager): ...


class OtherFractions(Fractions): ...


class OtherEndless(Endless): ...


class Echo:
    initial: int = 0

    def step(self, state: int, chunk: object) -> tuple[list[int], int]:
        return [], state

    def finish(self, state: int) -> list[int]:
        return []


class OtherEcho(Echo): ...


def words(law: StreamingEvidence[str, bytes, Words, Words, Tested]) -> None: ...
def sextets(law: StreamingEvidence[int, int, Sextets, Sextets, Tested]) -> None: ...
def apart(law: StreamingEvidence[str, bytes, Buffer, Eager, Tested]) -> None: ...
def echo_text(law: StreamingEvidence[str, int, Echo, Echo, Tested]) -> None: ...
def echo_ints(law: StreamingEvidence[int, int, Echo, Echo, Tested]) -> None: ...
def finite(law: m.JigsawEvidence[int, int, Fractions, Fractions, Tested]) -> None: ...
def short(law: m.ShorteningJigsawEvidence[int, int, Fractions, Fractions, Tested]) -> None: ...
def infinite(law: m.InfiniteJigsawEvidence[int, int, Fractions, Endless, Tested]) -> None: ...
def left(law: m.LeftJigsawEvidence[int, int, Endless, Endless, Tested]) -> None: ...


# Each call is right for a base class, and rejected with a subclass in one place.
words(m.check_streaming(Words(), items="ab"))
words(m.check_streaming(SettledWords(), items="ab"))  # rejected: arg-type
words(m.prove_streaming(Words(), items=str))
words(m.prove_streaming(SettledWords(), items=str))  # rejected: arg-type

ten = range(10)
sextets(m.prove_streaming(Sextets(), items=ten))
sextets(m.prove_streaming(OtherSextets(), items=ten))  # rejected: arg-type
sextets(m.prove_streaming(Sextets(), Sextets(), items=ten))
sextets(m.prove_streaming(OtherSextets(), Sextets(), items=ten))  # rejected: arg-type
sextets(m.prove_streaming(Sextets(), OtherSextets(), items=ten))  # rejected: arg-type

apart(m.check_streaming(Buffer(), Eager(), items="ab"))
apart(m.check_streaming(OtherBuffer(), Eager(), items="ab"))  # rejected: arg-type
apart(m.check_streaming(Buffer(), OtherEager(), items="ab"))  # rejected: arg-type
apart(m.prove_streaming(Buffer(), Eager(), items=str))
apart(m.prove_streaming(OtherBuffer(), Eager(), items=str))  # rejected: arg-type
apart(m.prove_streaming(Buffer(), OtherEager(), items=str))  # rejected: arg-type

echo_text(m.check_transducer(Echo(), examples=["a"]))
echo_text(m.check_transducer(OtherEcho(), examples=["a"]))  # rejected: arg-type
echo_ints(m.check_transducer(Echo(), examples=[b"a"]))
echo_ints(m.check_transducer(OtherEcho(), examples=[b"a"]))  # rejected: arg-type
echo_ints(m.check_transducer(Echo(), examples=[[1]]))
echo_ints(m.check_transducer(OtherEcho(), examples=[[1]]))  # rejected: arg-type

f, f2, e, e2 = Fractions(), OtherFractions(), Endless(), OtherEndless()
finite(m.check_jigsaw(f, f, f2, items=ten))
finite(m.check_jigsaw(f2, f, f, items=ten))  # rejected: arg-type
finite(m.check_jigsaw(f, f2, f, items=ten))  # rejected: arg-type
finite(m.prove_jigsaw(f, f, f2, items=ten, invariant=proper))
finite(m.prove_jigsaw(f2, f, f, items=ten, invariant=proper))  # rejected: arg-type
finite(m.prove_jigsaw(f, f2, f, items=ten, invariant=proper))  # rejected: arg-type
short(m.check_shortening_jigsaw(f, f, f2, items=ten))
short(m.check_shortening_jigsaw(f2, f, f, items=ten))  # rejected: arg-type
short(m.check_shortening_jigsaw(f, f2, f, items=ten))  # rejected: arg-type
short(m.prove_shortening_jigsaw(f, f, f2, items=ten, invariant=proper))
short(m.prove_shortening_jigsaw(f2, f, f, items=ten, invariant=proper))  # rejected: arg-type
short(m.prove_shortening_jigsaw(f, f2, f, items=ten, invariant=proper))  # rejected: arg-type
infinite(m.check_infinite_jigsaw(f, e, e2, items=ten))
infinite(m.check_infinite_jigsaw(f2, e, e, items=ten))  # rejected: arg-type
infinite(m.check_infinite_jigsaw(f, e2, e, items=ten))  # rejected: arg-type
infinite(m.prove_infinite_jigsaw(f, e, e2, items=ten, invariant=proper))
infinite(m.prove_infinite_jigsaw(f2, e, e, items=ten, invariant=proper))  # rejected: arg-type
infinite(m.prove_infinite_jigsaw(f, e2, e, items=ten, invariant=proper))  # rejected: arg-type
left(m.check_left_jigsaw(e, e, e2, items=ten))
left(m.check_left_jigsaw(e2, e, e, items=ten))  # rejected: arg-type
left(m.check_left_jigsaw(e, e2, e, items=ten))  # rejected: arg-type
left(m.prove_left_jigsaw(e, e, e2, items=ten, invariant=proper))
left(m.prove_left_jigsaw(e2, e, e, items=ten, invariant=proper))  # rejected: arg-type
left(m.prove_left_jigsaw(e, e2, e, items=ten, invariant=proper))  # rejected: arg-type

# Annotations without tags take evidence about any class.
any_words: m.Streaming[str, bytes, Proved] = m.prove_streaming(SettledWords(), items=str)
any_echo: m.Processor[str, int] = m.check_transducer(OtherEcho(), examples=["a"])
any_jigsaw: m.Jigsaw[int, int] = m.check_jigsaw(f2, f2, f2, items=ten)


def declared_as_the_base_class(spec: Words) -> None:
    words(m.prove_streaming(spec, items=str))  # though `spec` may be a `SettledWords`


class Letters(Buffer, Cautious): ...


@dataclass(frozen=True)
class Frozen(Buffer, Cautious): ...


frozen = m.check_streaming(Frozen(), items="ab")
assert_type(frozen, StreamingEvidence[str, bytes, Frozen, Frozen, Tested])
any_frozen: m.Streaming[str, bytes, Proved] = m.prove_streaming(Frozen(), items=str)


def declared_as_a_protocol(spec: m.Transducer[int, str, int]) -> m.Streaming[str, int]:
    return m.check_transducer(spec, examples=["a"])


class Bytes:
    initial = (0, 0)

    def consume(self, state: tuple[int, int], byte: int) -> tuple[int, int]:
        return byte, 8

    def produce(self, state: tuple[int, int]) -> tuple[int, tuple[int, int]] | None:
        return (state[0], (0, 0)) if state[1] else None


Text = StreamingEvidence[str, bytes, object, object, Tested]
ProvedText = StreamingEvidence[str, bytes, object, object, Proved]
ProvedNumbers = StreamingEvidence[int, int, object, object, Proved]


def unions_of_converters(text: Words | Letters, numbers: Sextets | Bytes) -> None:
    assert_type(m.check_streaming(text, items="ab", flush=text.produce), Text)
    assert_type(m.check_streaming(text, text, items="ab"), Text)
    assert_type(m.prove_streaming(text, items=str, invariant=lambda s: " " not in s), ProvedText)
    assert_type(m.prove_streaming(Buffer(), text, items=str), ProvedText)
    assert_type(m.prove_streaming(numbers, items=ten), ProvedNumbers)
    assert_type(m.prove_streaming(numbers, numbers, items=ten), ProvedNumbers)
    words(m.check_streaming(text, items="ab"))  # rejected: arg-type


class Silent:
    initial: int = 0

    def step(self, state: int, chunk: object) -> tuple[list[int], int]:
        return [], state

    def finish(self, state: int) -> list[int]:
        return []


def unions_of_transducers(spec: Echo | Silent) -> None:
    assert_type(
        m.check_transducer(spec, examples=["a"]), StreamingEvidence[str, int, object, object]
    )
    assert_type(
        m.check_transducer(spec, examples=[b"a"]), StreamingEvidence[int, int, object, object]
    )
    assert_type(
        m.check_transducer(spec, examples=[[1]]), StreamingEvidence[int, int, object, object]
    )


class Halves(Endless):
    def prepend(self, digit: int, value: Fraction) -> Fraction:
        return (digit + value) / 2


class Thirds(Endless):
    def prepend(self, digit: int, value: Fraction) -> Fraction:
        return (digit + value) / 3


def unions_of_jigsaws(
    spec: Halves | Thirds,
) -> tuple[
    list[m.Jigsaw[int, int]],
    list[m.ShorteningJigsaw[int, int]],
    list[m.InfiniteJigsaw[int, int]],
    list[m.LeftJigsaw[int, int]],
]:
    proved = m.prove_jigsaw(spec, spec, f, items=ten, invariant=proper)
    assert_type(proved, m.JigsawEvidence[int, int, object, object, Proved])
    return (
        [m.check_jigsaw(spec, spec, f, items=ten), proved],
        [
            m.check_shortening_jigsaw(spec, spec, f, items=ten),
            m.prove_shortening_jigsaw(spec, spec, f, items=ten, invariant=proper),
        ],
        [
            m.check_infinite_jigsaw(spec, spec, spec, items=ten),
            m.prove_infinite_jigsaw(spec, spec, spec, items=ten, invariant=proper),
        ],
        [
            m.check_left_jigsaw(spec, spec, spec, items=ten),
            m.prove_left_jigsaw(spec, spec, spec, items=ten, invariant=proper),
        ],
    )
