"""`items=` decides the type of the items that a proof is about."""

from typing import assert_type

from specs import Buffer, Cautious, Sextets, counted

import metatyped as m
from metatyped import Proved, StreamingEvidence


class Letters(Buffer, Cautious): ...


Text = StreamingEvidence[str, bytes, Letters, Letters, Proved]
Apart = StreamingEvidence[str, bytes, Buffer, Cautious, Proved]
Numbers = StreamingEvidence[int, int, Sextets, Sextets, Proved]

assert_type(m.prove_streaming(Letters(), items=str), Text)
assert_type(m.prove_streaming(Letters(), items="ab", may_refuse=True), Text)
assert_type(m.prove_streaming(Letters(), items=str, invariant=lambda s: " " not in s), Text)
assert_type(m.prove_streaming(Buffer(), Cautious(), items=str, flush=Cautious().produce), Apart)
assert_type(m.prove_streaming(Sextets(), items=range(256), may_refuse=True), Numbers)

m.prove_streaming(Letters(), items=range(256))  # rejected: arg-type
m.prove_streaming(Sextets(), items=str)  # rejected: arg-type
m.prove_streaming(Sextets(), items="ab")  # rejected: arg-type
m.prove_streaming(Sextets(), items=bytes)  # rejected: arg-type
m.prove_streaming(Letters(), items=["a"])  # rejected: call-overload
m.prove_streaming(Letters(), items=str, invariant=counted)  # rejected: arg-type
m.prove_streaming(Letters(), items=str, may_refuse="yes")  # rejected: call-overload
m.prove_streaming(Letters())  # rejected: call-overload
