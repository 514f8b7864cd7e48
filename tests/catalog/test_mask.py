"""`mask`, against its definition by brute force."""

import traceback
from itertools import groupby
from random import Random

import pytest
from support import DRIVERS, assert_every_cutting, cut, flat, some_cuttings, words

from metatyped import Feeder, InvalidItemError, stream_chunks
from metatyped.catalog import lines, mask


def covered(secrets, text):
    return {
        at + n
        for secret in secrets
        for at in range(len(text))
        if text.startswith(secret, at)
        for n in range(len(secret))
    }


def masked(secrets, text, stop=None):
    hidden = covered(secrets, text)
    runs = groupby(range(len(text))[:stop], hidden.__contains__)
    return "".join("*" if is_hidden else "".join(text[n] for n in run) for is_hidden, run in runs)


def settled(secrets, text):
    """All up to the first item that is in no secret yet, but may come to be."""
    may_be = set().union(
        *(covered(secrets, text + secret[n:]) for secret in secrets for n in range(len(secret)))
    )
    return masked(secrets, text, min(may_be - covered(secrets, text) | {len(text)}))


@pytest.mark.parametrize("secrets", [["aba"], ["ab", "ba"], ["abba", "b"], ["aa", "aabab"]])
def test_every_short_text_under_every_cutting(secrets):
    law = mask(secrets, "*")
    for text in words("ab", 5):
        assert_every_cutting(law, text, masked(secrets, text))


@pytest.mark.parametrize("seed", range(4))
def test_many_secrets_of_many_lengths(seed, monkeypatch):
    monkeypatch.setattr("metatyped._patterns.occurrences._FEW", 16)  # so that these use an index
    random = Random(seed)
    for count, shortest, longest in (3, 1, 5), (60, 4, 7), (80, 5, 20), (90, 14, 90):
        sizes = [random.randint(shortest, longest) for _ in range(count)]
        secrets = ["".join(random.choices("abc", k=size)) for size in sizes]
        law, binary = mask(secrets, "*"), mask(map(str.encode, secrets), b"*")
        for _ in range(4):
            parts = [
                secret[: random.choice([None, -1, 3])] for secret in random.choices(secrets, k=4)
            ]
            text = random.choice(["", "x"]).join(parts)
            for chunks in some_cuttings(text, random, count=2):
                assert "".join(flat(stream_chunks(law, chunks))) == masked(secrets, text)
            found = bytes(flat(stream_chunks(binary, cut(text.encode(), 7))))
            assert found == masked(secrets, text).encode()
            if longest < 20:
                assert "".join(Feeder(law).feed(text)) == settled(secrets, text)


def test_it_holds_back_only_what_may_be_part_of_a_secret():
    for secrets in ["abba", "b"], ["aa", "aabab"], ["aba", "bb"]:
        law = mask(secrets, "*")
        for text in words("abx", 5):
            assert "".join(Feeder(law).feed(text)) == settled(secrets, text), (secrets, text)


def test_secrets_that_overlap_or_start_one_another():
    assert_every_cutting(mask(["abcd1", "1wxyz"]), "<abcd1wxyz>", "<***>")
    assert_every_cutting(mask([b"pass", b"password9"]), b"password9", b"***")


def test_no_secrets_is_the_identity():
    for whole in "abc", b"abc":
        assert_every_cutting(mask([]), whole, whole)
        assert_every_cutting(mask([], whole), whole, whole)


def said(error):
    return repr(error) + repr(error.args) + "".join(traceback.format_exception(error))


def test_no_secret_shows():
    secret = "hunter" + "2"
    law = mask([secret])
    with pytest.warns(UserWarning, match="flatten") as warned:
        pipeline = lines() | law
    shown = [repr(law), repr(vars(law)), repr(pipeline), str(warned[0].message)]
    for driver in DRIVERS.values():
        with pytest.raises(InvalidItemError, match="position 0: expected one character") as caught:
            list(driver(pipeline, [secret]))
        shown.append(said(caught.value))
    for arguments in (secret,), ([secret, ""],), ([secret, b"x"],), ([secret], b"*"), ([[secret]],):
        with pytest.raises((TypeError, ValueError)) as caught:
            mask(*arguments)
        shown.append(said(caught.value))
    assert [text for text in shown if secret in text] == []
