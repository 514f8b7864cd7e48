"""Nothing but a check makes evidence, and nothing changes what was checked."""

import copy
import dataclasses
import pickle
from types import SimpleNamespace

import pytest
from support import DRIVERS
from zoo import HEAP, Queue

import metatyped
from metatyped import check_streaming, indexed, jigsaw, stream
from metatyped.catalog import fraction_jigsaw
from metatyped.draw import board, trace


def checked(spec, **options):
    return check_streaming(spec, items=[1, 2], effort=0.02, **options)


LAW = checked(Queue())
TYPES = ["Streaming", "Jigsaw", "InfiniteJigsaw", "LeftJigsaw"]


def _blank():
    forged = object.__new__(type(LAW))
    vars(forged).update(vars(LAW))
    return forged


def _tampered():
    law = checked(Queue())
    vars(law)["_subject"] = dataclasses.replace(law._subject, consume=HEAP.consume)
    return law


FORGERIES = {
    "the specification": Queue,
    "a look-alike": lambda: SimpleNamespace(**vars(LAW)),
    "its own class": lambda: type(LAW)(*vars(LAW).values()),
    "a subclass": lambda: type("Sub", (type(LAW),), {})(*vars(LAW).values()),
    "a subclass of the Protocol": type(
        "Sub", (metatyped.Streaming,), {**vars(LAW), "grade": LAW.grade, "__or__": 0}
    ),
    "object.__new__": _blank,
    "an empty object.__new__": lambda: object.__new__(type(LAW)),
    "dataclasses.replace": lambda: dataclasses.replace(LAW),
    "another subject": _tampered,
}
USES = {
    **{name: lambda law, run=run: list(run(law, [[1]])) for name, run in DRIVERS.items()},
    "jigsaw": lambda law: jigsaw(law, [1]),
    "board": lambda law: board(law, [1]),
    "trace": lambda law: trace(law, [1]),
    "run_streaming": lambda law: indexed.run_streaming(indexed.stream, law, [1]),
}


@pytest.mark.parametrize("forgery", FORGERIES)
def test_forged_evidence_is_refused(forgery):
    for use in USES.values():
        with pytest.raises(TypeError, match="expected evidence, but got an unchecked"):
            use(FORGERIES[forgery]())


@pytest.mark.parametrize("name", TYPES + [f"{name}Evidence" for name in TYPES])
def test_a_type_of_evidence_cannot_be_called(name):
    with pytest.raises(TypeError):
        getattr(metatyped, name)()


def test_evidence_of_another_law_is_refused():
    with pytest.raises(TypeError, match="check_streaming, but got <jigsaw evidence"):
        stream(fraction_jigsaw(10, 2), [1])
    with pytest.raises(TypeError, match="but got <streaming evidence"):
        jigsaw(LAW, [1])


def test_a_copy_is_the_same_evidence_and_a_pickle_is_refused():
    assert copy.copy(LAW) is copy.deepcopy(LAW) is LAW
    with pytest.raises(TypeError, match="cannot be pickled"):
        pickle.dumps(LAW)
    with pytest.raises(AttributeError):
        LAW._subject = None


def test_changing_the_specification_does_not_change_what_runs():
    class Scaled(Queue):
        offset, table = 0, {1: 1, 2: 2}

        def __init__(self):
            self.factor, self.initial = [10], []

        def consume(self, state, item):
            return [*state, self.table[item] * self.factor[0] + self.offset]

        def flush(self, state):
            return None if self.factor == [10] else (0, state)

    spec = Scaled()
    law = checked(spec, flush=spec.flush)
    spec.factor[0] = spec.table[1] = Scaled.offset = 7
    spec.initial.append(7)
    spec.produce = Scaled.consume = None
    assert list(stream(law, [1, 2])) == [10, 20]


def test_a_sentinel_keeps_its_identity_in_the_copy():
    end = object()

    class Ended(Queue):
        __slots__ = ()
        initial = (end,)

    assert next(stream(checked(Ended()), [])) is end
