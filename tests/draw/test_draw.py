from itertools import count, repeat
from xml.etree import ElementTree

import pytest
from support import ROOT
from zoo import Queue

from metatyped import LimitError, check_streaming
from metatyped.catalog import (
    RationalConversion,
    fraction_jigsaw,
    infinite_fraction_jigsaw,
    infinite_sorting_jigsaw,
    lines,
    sorting_jigsaw,
)
from metatyped.draw import board, trace

HOSTILE = ["<script>&\"'", "\x1b[2J\0", "a\nb", "\ud800\uffff", ""]
QUEUE = check_streaming(Queue(), items="ab", effort=0.02)


def labels(picture):
    root = ElementTree.fromstring(picture._repr_svg_().encode())
    assert {node.tag.partition("}")[2] for node in root} <= {"title", "rect", "text", "path"}
    return [node.text for node in root if node.tag.endswith("text")]


def test_figure_5b():
    picture = board(infinite_sorting_jigsaw(), [2, 3, 1], rows=3)
    assert str(picture).splitlines() == [
        "+- 2 -+- 3 -+- 1 -+",
        "1     1     1     ∞",
        "+- 2 -+- 3 -+- ∞ -+",
        "2     3     ∞     ∞",
        "+- 3 -+- ∞ -+- ∞ -+",
        "3     ∞     ∞     ∞",
        "+- ∞ -+- ∞ -+- ∞ -+",
        "...",
    ]
    assert sorted(labels(picture)) == sorted(str(picture).replace("+", "").replace("-", "").split())


def test_figure_2():
    paper = RationalConversion(10, 2)
    law = check_streaming(paper, items=range(10), flush=paper.flush, effort=0.02)
    picture = trace(law, [6, 2, 5])
    assert str(picture).splitlines() == [
        "start      (0/1, 1/10, 1/2)",
        "consume 6  (3/5, 1/100, 1/2)",
        "produce 1  (1/10, 1/100, 1/4)",
        "produce 0  (1/10, 1/100, 1/8)",
        "consume 2  (3/25, 1/1000, 1/8)",
        "consume 5  (1/8, 1/10000, 1/8)",
        "produce 1  (0/1, 1/10000, 1/16)",
    ]
    assert labels(picture)[1::2] == list("610251")


def test_labels_stay_text():
    for picture in board(sorting_jigsaw(), HOSTILE), trace(QUEUE, HOSTILE):
        assert {HOSTILE[0], r"\x1b[2J\x00", "''"} <= set(labels(picture))
        assert str(picture).replace("\n", "").isprintable()


def test_wide_characters_keep_the_columns_straight():
    assert str(board(sorting_jigsaw(), ["字", "a"])).splitlines()[:2] == [
        "+-- 字 -+-- a --+-",
        "a       a       ∞",
    ]


def test_a_trace_shows_what_a_text_converter_holds():
    assert "'ab'" in str(trace(lines(), "ab", outputs=9)).splitlines()[2]


def test_an_endless_run_can_be_cut_short():
    picture = trace(QUEUE, count(), outputs=2)
    assert str(picture).splitlines()[-2:] == ["produce 1  ()", "..."]
    assert labels(picture)[-1] == "..."


@pytest.mark.parametrize(
    "draw",
    [
        lambda: board(sorting_jigsaw(), count()),
        lambda: board(sorting_jigsaw(), range(150)),
        lambda: board(fraction_jigsaw(10, 2), [1]),
        lambda: board(infinite_fraction_jigsaw(10, 2), []),
        lambda: trace(QUEUE, repeat(0)),
    ],
)
def test_too_large_a_picture_is_refused(draw):
    with pytest.raises(LimitError, match="more than 10,000"):
        draw()


def test_the_edges_of_size():
    assert labels(board(sorting_jigsaw(), [])) == []
    assert len(str(board(infinite_sorting_jigsaw(), range(100), rows=100)).splitlines()) == 202
    with pytest.raises(ValueError, match="rows"):
        board(sorting_jigsaw(), [], rows=-1)


def test_the_picture_in_the_manual_is_current():
    saved = (ROOT / "docs/board.svg").read_text(encoding="utf-8")
    assert saved == board(fraction_jigsaw(10, 2), [6, 2, 5]).svg()
