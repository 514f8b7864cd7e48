"""`evidence.grade`, on each kind of evidence."""

import pytest

import metatyped as m
from metatyped import Proved, Tested, catalog


class Letters:
    initial = ""

    def consume(self, text, letter):
        return text + letter

    def produce(self, text):
        return (text[0], text[1:]) if text else None


class Bits:
    """The bits of a sum, the lowest first."""

    initial = 0

    def consume(self, total, item):
        return total + item

    def produce(self, total):
        return total % 2, total // 2

    def piece(self, item, bit):
        return (item + bit) % 2, (item + bit) // 2


def test_a_pipeline_has_the_grade_of_its_weakest_stage():
    proved = m.prove_streaming(Letters(), items=str)
    tested = m.check_streaming(Letters(), items="ab", effort=0.01)
    assert proved.grade is (proved | proved).grade is Proved
    for law in tested, tested | proved, proved | tested, proved | (tested | proved):
        assert law.grade is Tested


def test_a_jigsaw_has_the_grade_of_its_constructor():
    spec = Bits()
    proved = m.prove_left_jigsaw(spec, spec, spec, items=range(4), invariant=lambda n: n >= 0)
    assert proved.grade is Proved
    assert m.check_left_jigsaw(spec, spec, spec, items=range(4), effort=0.01).grade is Tested


def test_the_catalog_is_tested():
    laws = catalog.lines(), catalog.each(int), catalog.sorting_jigsaw()
    assert {law.grade for law in laws} == {Tested}


def test_a_grade_cannot_be_set():
    with pytest.raises(AttributeError):
        catalog.lines().grade = Proved
