"""`substitute`, `mark`, `until` with a pattern and `Reader.match`, against `re`."""

import re
import sys
import threading
import tracemalloc
import warnings
from itertools import chain, count, islice, repeat
from random import Random

import pytest
from catalog import generated
from support import DRIVERS, assert_every_cutting, cut, flat, outcome, some_cuttings, words

from metatyped import Feeder, LimitError, check_processor, stream, stream_chunks
from metatyped._patterns import dfa, engine, matcher, parsing
from metatyped._patterns.matcher import Matcher, matcher_for
from metatyped._patterns.names import Namer
from metatyped._patterns.nfa import Nfa
from metatyped._support.alphabet import TEXT
from metatyped.catalog import Mark, mark, runs, substitute, until
from metatyped.catalog._json.part import JsonPart
from metatyped.catalog._text.model import checked
from metatyped.catalog._text.substitute import Substitute

KEY = r"tok_[0-9a-f]{8,}"
STRING = r'"(?:[^"\\]|\\.)*"'


def texts(law, chunks):
    return ["".join(batch) for batch in stream_chunks(law, chunks)]


def matching(pattern, **options):
    async def matches(r):
        while not await r.at_end():
            yield await r.match(pattern), await r.match("(?s).?")

    return check_processor(matches, examples=["a"], **options)


def assert_all_agree_with_re(pattern, whole, cuttings):
    """`substitute`, `mark`, `until` and `Reader.match`, under each of these cuttings."""
    first, read, at = pattern.search(whole), [], 0
    while at < len(whole):
        found = pattern.match(whole, at)
        at = found.end() if found else at
        read.append((found and found[0], whole[at : at + 1]))
        at += 1
    expected = pattern.sub(r"<\g<0>>", whole)
    replacer, hit_end_group, reader = (
        substitute(pattern, r"<\g<0>>"),
        mark(pattern),
        matching(pattern),
    )
    for chunks in cuttings:
        assert "".join(texts(replacer, chunks)) == expected, (pattern, chunks)
        marked = list(flat(stream_chunks(hit_end_group, chunks)))
        shown = "".join(f"<{x.text}>" if isinstance(x, Mark) else x for x in marked)
        assert shown == expected, (pattern, chunks)
        assert list(flat(stream_chunks(reader, chunks))) == read, (pattern, chunks)
        feeder, rest, before = Feeder(until(pattern)), iter(chunks), []
        while not feeder.finished and (chunk := next(rest, None)) is not None:
            before += feeder.feed(chunk)
        parts = "".join([*before, *feeder.close()]), "".join([*feeder.unread(), *rest])
        assert parts == ((whole[: first.start()], whole[first.end() :]) if first else (whole, ""))


@pytest.fixture
def fresh_matchers():
    """For a test that changes how matchers are made."""
    matcher_for.cache_clear()
    yield
    matcher_for.cache_clear()


@pytest.mark.parametrize("start", range(0, 600, 100))
def test_generated_patterns_agree_with_re(start):
    for seed in range(start, start + 100):
        generated.agree(seed)


def test_mark_until_and_match_agree_with_re():
    random = Random(0)
    for _ in range(150):
        pattern, whole = generated.pattern(random), generated.text(random, 9)
        assert_all_agree_with_re(pattern, whole, some_cuttings(whole, random, 2))


@pytest.mark.usefixtures("fresh_matchers")
def test_the_dfa_and_short_scans_change_no_result_and_no_limit(monkeypatch):
    monkeypatch.setattr(matcher, "_SHORT", 1)
    monkeypatch.setattr(matcher, "_RESCANS", 1)
    monkeypatch.setattr(matcher, "_MAX_SCAN", 2)
    monkeypatch.setattr("metatyped._stream.match._QUICK_CHECK", 1)
    monkeypatch.setattr(dfa, "_MAX_CACHE_SIZE", 50)
    random = Random(1)
    for _ in range(60):
        pattern, whole = generated.pattern(random), generated.text(random, 12)
        cuttings = list(some_cuttings(whole, random, 2))
        assert_all_agree_with_re(pattern, whole, cuttings)
        for law in substitute(pattern, "#", limit=3), matching(pattern, limit=3):
            first, *others = (outcome(flat(stream_chunks(law, chunks))) for chunks in cuttings)
            assert others == [first] * len(others), (pattern, whole)


@pytest.mark.parametrize(
    ("pattern", "chunks", "expected"),
    [
        (r"""(["']).*?\1""", ["a \"it'", 's" b'], "a # b"),
        (r"(?s)<(\w+)>.*?</\1>", ["<a>x</b></", "a>."], "#."),
        (r"(?is)<(\w+)>.*?</\1>", ["<a>x</b></", "A>."], "#."),
        (r"(?s)(`{3,}).*?\1", ["````a```b``", "``."], "#."),
        (r"(ab)(?i:\1)", ["abA", "B abxy"], "# abxy"),
        (r"(a)?b\1", ["ab", "a b"], "# b"),
        (r"(<)?\w+(?(1)>|;)", ["<a", "> b", "; <c."], "# # <c."),
        (r"(?s)<t>(?=.*</t>)", ["<t>a</t>xxxx"], "#a</t>xxxx"),
        (r"(?s)<t>(?!.*</t>)", ["<t>a</t>xxxx"], "<t>a</t>xxxx"),
        (r"(?s)<(\w)>(?=.*</\1>)", ["<t>a</", "t>xx"], "#a</t>xx"),
        (r"(?s)a(?=.*\bb\b)", ["a b", " c"], "# b c"),
        (r"a(?=b+c|b)", ["abb"], "#bb"),
    ],
)
def test_references_and_decided_lookaheads_come_out_at_once(pattern, chunks, expected):
    feeder, whole = Feeder(substitute(pattern, "#")), "".join(chunks)
    assert "".join(flat(map(feeder.feed, chunks))) == expected
    assert_all_agree_with_re(re.compile(pattern), whole, [chunks, [whole], cut(whole, 1)])


def test_the_other_calls_do_not_wait_either():
    tag = re.compile(r"(?s)<(\w+)>.*?</\1>")
    hit_end_group, stopper = Feeder(mark(tag)), Feeder(until(tag))
    assert [hit_end_group.feed("<a>x</b></"), hit_end_group.feed("a>.")] == [
        [],
        [Mark("<a>x</b></a>"), "."],
    ]
    assert (stopper.feed("-<a>x</b></a>."), stopper.unread()) == (["-"], ".")
    assert Feeder(matching(tag)).feed("<a>x</b></a>.") == [("<a>x</b></a>", ".")]
    assert Feeder(matching(r"(?s)<t>(?=.*</t>)")).feed("<t>a</t>x")[0] == ("<t>", "a")


@pytest.mark.parametrize(
    ("pattern", "whole"),
    [
        (r"(?s)<(.+?)>.*?</\1>", "<a>x</b></a>."),
        (r"(?s)a(?=.*(b.))", "ab1b2"),
        (r"(?s)a(?=(?:b+,)*.*c)", "ab,c."),
    ],
)
def test_where_more_input_might_matter_the_text_is_held(pattern, whole):
    assert Feeder(substitute(pattern, "#")).feed(whole) == []
    assert_all_agree_with_re(re.compile(pattern), whole, [[whole], cut(whole, 1)])


@pytest.mark.parametrize(
    "pattern",
    [r"()(?a:\W)", r"(?a:\W)", r"((?a:\W))\w*", r"(?i:)(?a:\W)", r"(?a)(?u:\w)b", r"((?a:\W))\1?"],
)
def test_a_scoped_flag_means_what_it_does_to_re(pattern):
    whole = "aéb" * 100 + "éé-b"
    assert_all_agree_with_re(re.compile(pattern), whole, [[whole], cut(whole, 1), cut(whole, 7)])


@pytest.mark.usefixtures("fresh_matchers")
def test_a_possessive_group_is_matched_or_refused(monkeypatch):
    pattern = re.compile(r"(?:\d+,)*+\d+")
    if not engine.POSSESSIVE_LOSES_PLACE:
        assert_all_agree_with_re(pattern, "pin 7 ok", [["pin ", "7", " ok"]])
    matcher_for.cache_clear()
    monkeypatch.setattr(parsing, "POSSESSIVE_LOSES_PLACE", True)
    with pytest.raises(ValueError, match="a possessive repeat of a group"):
        mark(pattern)
    assert texts(substitute(r"(?>(?:\d+,)*)\d++", "#"), ["pin ", "7", " ok"]) == ["pin ", "# ok"]
    monkeypatch.setattr(parsing, "POSSESSIVE_LOSES_PLACE", False)
    monkeypatch.setattr(parsing, "POSSESSIVE_LOSES_GROUPS", True)
    with pytest.raises(ValueError, match="a reference to a group in a possessive repeat"):
        mark(r"(?:(a)|b)*+\1")


@pytest.mark.parametrize(
    ("pattern", "whole", "name"),
    [
        (r"(?P<outer>a(?P<inner>b))(c)?", "abc", "outer"),
        (r"(?:(?P<x>a)|(?P<y>b))+(c)", "bac", "x"),
        (r"(?=(?P<x>abc))(?P<y>a)(bc)", "abc", "y"),
        (r"(?P<outer>a(?P<inner>b))(c)\3", "abcc", "outer"),
        (r"(?:(?P<x>a)|(?P<y>b))+(c)\3", "bacc", "x"),
    ],
)
def test_a_mark_is_named_after_the_last_named_group_to_close(pattern, whole, name):
    assert_every_cutting(mark(pattern), whole, [Mark(whole, name)])


def test_names_are_those_that_re_gives_if_only_named_groups_capture():
    random, compared = Random(2), 0
    while compared < 100:
        pattern = generated.pattern(random)
        source = re.sub(r"\\\d+", "a", re.sub(r"\(\?\(\d+\)", "(?:", pattern.pattern))
        both, named = re.compile(source), re.compile(re.sub(r"\((?!\?)", "(?:", source))
        if 1 < named.groups < both.groups:
            whole, namer = generated.text(random, 9), Namer(both)
            expected = [match.lastgroup for match in named.finditer(whole)]
            assert list(map(namer.name, both.finditer(whole))) == expected, (both, whole)
            compared += len(expected)


@pytest.mark.usefixtures("fresh_matchers")
def test_a_bare_category_is_a_character_test_and_an_unknown_construct_is_refused(monkeypatch):
    digit = engine.parser.CATEGORY, engine.parser.CATEGORY_DIGIT
    monkeypatch.setitem(engine.parser.CATEGORIES, r"\d", digit)
    assert engine.parser.parse(r"\d", 0).data == [digit]
    assert_all_agree_with_re(re.compile(r"\d+x|\d"), "a12x3 ", [["a1", "2", "x3 "]])
    monkeypatch.setitem(engine.parser.CATEGORIES, r"\d", (engine.parser.JUMP, 0))
    with pytest.raises(ValueError, match="the construct JUMP"):
        mark(r"\d")


@pytest.mark.usefixtures("fresh_matchers")
def test_a_warning_about_a_pattern_comes_once():
    re.purge()
    with pytest.warns(FutureWarning, match="nested set") as given:
        mark(r"(?P<a>[[a])(?P<b>b)(c)\1")
    assert len(given) == 1


def test_no_other_thread_sees_the_filters_of_warnings_change():
    filters, before, seen = warnings.filters, list(warnings.filters), set()

    def note(*_):
        seen.add(warnings.filters is filters and filters == before)

    def compile_one(number):
        sys.setprofile(note)
        Matcher(f"thread{number}")

    threads = [threading.Thread(target=compile_one, args=[number]) for number in range(4)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    note()
    assert seen == {True}


def test_a_stop_may_be_any_buffer():
    stop = bytearray(b"--")
    law = until(stop, memoryview(b"x"), b"y")
    stop[:] = b"a"
    assert_every_cutting(law, b"a-b--c", b"a-b")


@pytest.mark.once
@pytest.mark.parametrize("pattern", [r"a*?|\bb+$", r"(?<=a)b(?!a)|(ab)+"])
def test_the_specification_passes_the_full_check(pattern):
    spec = Substitute(TEXT, re.compile(pattern), 5, r"<\g<0>>")
    assert "every cutting" in repr(checked(spec, "aab abab bb\n", effort=1))


@pytest.mark.parametrize(
    ("pattern", "template"),
    [(r"(a)|(?P<x>b)", r"\2\g<x>\1\n\\"), ("a", ""), ("(a)b", r"\1"), ("(?x) a \\ # c", "-")],
)
def test_templates_and_bytes(pattern, template):
    for text in words("ab ", 3):
        expected = re.sub(pattern, template, text)
        assert_every_cutting(substitute(pattern, template), text, expected)
        binary = substitute(pattern.encode(), template.encode())
        assert_every_cutting(binary, text.encode(), expected.encode())


def test_only_what_a_match_could_need_is_held_back():
    assert texts(substitute(KEY, "[KEY]"), ["use tok_0123", "abcd99 now"]) == ["use ", "[KEY] now"]
    assert texts(substitute(r"\d+", "#"), ["1", "2"]) == ["#"]
    assert "".join(Feeder(substitute("<b>", "B")).feed("a<b>")) == "aB"
    assert "".join(Feeder(substitute("ab|a", "X")).feed("ba")) == "b"
    assert "".join(Feeder(substitute("a|ab", "X")).feed("ba")) == "bX"
    assert "".join(Feeder(substitute("(?s)<.*?>", "X")).feed("<a>b<")) == "Xb"


def test_an_empty_match_at_the_end_does_not_make_the_partial_pattern_backtrack():
    pattern = "|" + "(?:a|bc|de)" * 60
    assert "".join(stream(substitute(pattern, "-"), "xy")) == re.sub(pattern, "-", "xy")


def test_marks_and_runs():
    batches = stream_chunks(mark("</?think>"), ["Hi <think>b</", "think>c"])
    assert list(map(runs, batches)) == [["Hi ", Mark("<think>"), "b"], [Mark("</think>"), "c"]]
    named = mark(rb"(?P<key>k(\d))|(?P<one>a)(?P<two>b)?(c)|z")
    names = [Mark(b"k1", "key"), Mark(b"ac", "one"), Mark(b"abc", "two"), Mark(b"z", None)]
    assert runs(stream(named, b"--k1acabcz")) == [b"--", *names]


def test_a_function_is_called_once_for_each_match_and_never_by_the_check():
    for driver in DRIVERS.values():
        numbers = count()
        law = substitute("a+", lambda _, numbers=numbers: str(next(numbers)))
        assert "".join(driver(law, ["a-a", "a-", "a"])) == "0-1-2"
    assert_every_cutting(substitute("[ab]", lambda m: {"a": "A"}[m[0]]), "a-b-", "A-", KeyError)
    assert_every_cutting(substitute("a", lambda _: b"x"), "-a", "-", TypeError)
    assert_every_cutting(substitute("a", lambda _: None), "-a-", "--")


def test_the_limit_is_the_same_under_every_cutting_and_lets_nothing_out():
    law = substitute("<a*>", "X", limit=3)
    assert_every_cutting(law, "b<aa>c", "bXc")
    assert_every_cutting(law, "b<aaa>c", "b", LimitError)
    assert_every_cutting(law, "<a><aaac", "X", LimitError)
    assert_every_cutting(matching("a*", limit=3), "aabaaaab", [("aa", "b")], LimitError)
    for size in 4, 65_536:
        endless = stream_chunks(substitute(r"\w+", "#", limit=100_000), repeat("a" * size))
        assert outcome(endless) == ([], LimitError)


@pytest.mark.parametrize(
    ("pattern", "whole"),
    [
        (r"(?s)<think>.*?</think>", "a<think>" + "b </th " * 3_000 + "</think>c"),
        (r"\b\w+\b", " " + "word" * 5_000 + " "),
        (r'"(?:[^"\\]|\\.)*"(?!x)', '"' + 'ab\\"' * 5_000 + '"'),
        (r"(?is)<(\w+)>.*?</\1>", "<ab>" + "x</a>" * 1_000 + "</AB>"),
        (r"""(["'])(?:\\.|(?!\1).)*\1""", '"' + "a'\\\"" * 1_000 + '"'),
        (r"(<)?\w+(?(1)>|;)", "<" + "word" * 1_000 + ">"),
        (r'"(?>[^"\\]+|\\.)*"', '"' + 'ab\\"' * 1_000 + '"'),
        (r'"(?:[^"\\]*|\\.)*"', '"' + 'ab\\"' * 1_000 + '"'),
        (r"(?<=<t>).*?(?<=</t>)", "<t>" + "a</t" * 1_000 + ">"),
        (r"<(?=.*>)\w+", "<" + "word" * 1_000 + ">"),
    ],
    ids=["lazy", "word", "string", "tag", "quote", "if", "atomic", "empty", "behind", "ahead"],
)
def test_a_long_match_is_not_scanned_again_for_each_chunk(pattern, whole, monkeypatch):
    law, reader, scanned = substitute(pattern, "#"), matching(pattern), []
    for name in "final_matches", "is_undecided":

        def counted(self, text, *rest, scan=getattr(Matcher, name)):  # noqa: B008 (it binds now)
            scanned.append(len(text))
            return scan(self, text, *rest)

        monkeypatch.setattr(Matcher, name, counted)
    assert "".join(texts(law, cut(whole, 4))) == re.sub(pattern, "#", whole)
    found = [match for match, _ in flat(stream_chunks(reader, cut(whole, 4))) if match]
    assert found == [match[0] for match in re.finditer(pattern, whole)]
    assert len(whole) < sum(scanned) < 10 * len(whole)


@pytest.mark.parametrize(
    ("pattern", "whole"),
    [
        (r"(a+)b\1c", "a" * 300 + "b" + "a" * 300 + "c"),
        (r"(?:(?=.*c).)*d", "a" * 20 + "cd"),
        (r"(?=(a+))\1b", "aaab"),
        (r"(a)b*(?<=(?>\1|b){2}(b))c", "abbbc"),
        (r"a+(?<=a(?=b+c))b", "aabbbc"),
        (r"(?>a)b|a+c", "aaac"),
    ],
    ids=["long group", "deep", "group in a look", "lookbehind", "look in a look", "atomic"],
)
def test_a_dfa_that_cannot_tell_says_so(pattern, whole):
    found = re.compile(pattern)
    wide = dfa.Dfa(parsing.parse(found), dfa.WIDE)
    assert any(wide.state_at(whole, 0, stop).gave_up for stop in range(len(whole) + 1))
    generated.dfas_agree(found, whole, 0, matcher_for(found), [wide])
    assert_all_agree_with_re(found, whole, [[whole], cut(whole, 1)])


def count_moves(monkeypatch):
    """A counter that goes up each time an automaton has to work something out."""
    moved = count()

    def counted(self, states, position, move=Nfa.step):
        next(moved)
        return move(self, states, position)

    monkeypatch.setattr(Nfa, "step", counted)
    return moved


@pytest.mark.parametrize("line", [r"(?m)^.*(?:%s).*$", r"(?m)^.*?(?:%s).*$"])
def test_many_words_on_long_lines_cost_few_new_moves(line, monkeypatch):
    random, moved = Random(0), count_moves(monkeypatch)
    pattern = line % "|".join("".join(random.choices("abcdefgh", k=6)) for _ in range(300))
    whole = "".join("".join(random.choices("abc ", k=600)) + "\n" for _ in range(8))
    assert "".join(texts(substitute(pattern, "#"), cut(whole, 4))) == re.sub(pattern, "#", whole)
    assert 0 < next(moved) < len(whole) / 4


@pytest.mark.parametrize("size", [1_400, 65_536, 1_000_000])
def test_re_is_not_run_on_a_runaway_attempt(size, monkeypatch):
    """It would take memory for each iteration of the group."""
    limit, scanned = 300_000, []

    def is_undecided(self, text, start, stop, ask=Matcher.is_undecided):
        scanned.append(min(stop, len(text)) - start)
        return ask(self, text, start, stop)

    def final_matches(self, text, start, ask=Matcher.final_matches):
        scanned.append(len(text) - start)
        return ask(self, text, start)

    monkeypatch.setattr(Matcher, "is_undecided", is_undecided)
    monkeypatch.setattr(Matcher, "final_matches", final_matches)
    pattern = re.compile(STRING)
    laws = [make(pattern, limit=limit) for make in (matching, mark, until)]
    for law in *laws, substitute(pattern, "#", limit=limit):
        endless = chain(['"'], repeat('a\\"b' * (size // 4)))
        assert outcome(stream_chunks(law, islice(endless, 1_000))) == ([], LimitError)
    assert max(scanned) <= 2**17 + 1


@pytest.mark.parametrize("size", [1_400, 1_000_000])
def test_a_long_match_is_accepted_up_to_the_limit_exactly(size):
    whole = '"' + "a" * 99_998 + '"'
    chunks = cut(whole + "." * 3, size)
    assert next(flat(stream_chunks(matching(STRING, limit=100_000), chunks))) == (whole, ".")
    assert outcome(stream_chunks(matching(STRING, limit=99_999), chunks)) == ([], LimitError)
    assert "".join(texts(substitute(STRING, "#", limit=99_999), chunks)) == "#..."
    assert outcome(stream_chunks(mark(STRING, limit=99_998), chunks)) == ([], LimitError)


@pytest.mark.usefixtures("fresh_matchers")
@pytest.mark.parametrize("pattern", [STRING, r"""(["「]).*?\1""", r'"[^「]*?\b"'])
def test_text_with_very_many_characters_costs_few_new_moves(pattern, monkeypatch):
    monkeypatch.setattr(dfa, "_MAX_NON_LATIN1_TRANSITIONS", 20)
    moved = count_moves(monkeypatch)
    whole = '"' + "".join(map(chr, range(0x4E00, 0x6000))) + '" 「' + "一\u3000" * 200 + "「."
    feeder = Feeder(substitute(pattern, "#"))
    assert "".join(flat(map(feeder.feed, cut(whole, 4)))) == re.sub(pattern, "#", whole)
    assert 20 < next(moved) < 1_000


def test_memory_is_flat_on_endless_input():
    batches = stream_chunks(substitute(KEY, "[KEY]"), repeat("use tok_0123abcd or tok" * 50))
    tracemalloc.start()
    try:
        assert all(len(next(batches)) for _ in range(2_000))
        assert tracemalloc.get_traced_memory()[1] < 200_000
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("call", "error", "cause"),
    [
        (lambda: until(re.compile("a"), "b"), TypeError, "one compiled pattern"),
        (lambda: substitute("a", r"\1"), re.error, "invalid group"),
        (lambda: substitute("a", b""), TypeError, "must be str or a function"),
        (lambda: mark("a", limit=-1), ValueError, "limit"),
    ],
)
def test_what_cannot_be_exact_is_refused_by_name(call, error, cause):
    with pytest.raises(error, match=cause):
        call()


def test_runs_joins_the_characters_between_json_parts():
    part = JsonPart(("k",), "")
    assert runs([part, "h", "i", part, part, "!"]) == [part, "hi", part, part, "!"]
