import errno
import io
import os
import random
import re
import signal
import subprocess
import sys
from fractions import Fraction
from importlib import metadata
from pathlib import Path

import mpmath
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import ROOT, cuttings, output_of, python

from metatyped._cli import constants, convert, main

NUMERALS = "0123456789abcdefghijklmnopqrstuvwxyz"


class Pipe(io.BufferedIOBase):
    def __init__(self, chunks):
        self.chunks = iter(chunks)

    def read1(self, size=-1):
        return next(self.chunks, b"")


class Terminal(io.StringIO):
    def isatty(self):
        return True


def run(command, chunks=(), stderr=io.StringIO):
    """The exit status, standard output and standard error."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sys, "stdin", type("Input", (), {"buffer": chunks and Pipe(chunks)}))
        patch.setattr(sys, "stdout", out := io.StringIO())
        patch.setattr(sys, "stderr", err := stderr())
        status = main(command.split(" ") if command else [])
    return status, out.getvalue(), err.getvalue()


def printed(command, chunks=()):
    status, out, err = run(command, chunks)
    assert (status, err, out[-1]) == (0, "", "\n")
    return out[:-1]


def schoolbook(value, base, limit):
    """Long division, remembering each remainder."""
    whole, rest = divmod(abs(value), 1)
    head, tail, seen = "", "", {}
    while whole or not head:
        whole, digit = divmod(whole, base)
        head = NUMERALS[digit] + head
    while rest and rest not in seen and len(tail) < limit:
        seen[rest] = len(tail)
        digit, rest = divmod(rest * base, 1)
        tail += NUMERALS[digit]
    if rest in seen:
        tail = f"{tail[: seen[rest]]}({tail[seen[rest] :]})"
    return (
        "-" * (value < 0) + head + "." * bool(tail) + tail + "..." * bool(rest and rest not in seen)
    )


@pytest.mark.parametrize(
    ("command", "expected"),
    [
        ("0.625 --to 2", "0.101"),
        ("0.1 --to 2", "0.0(0011)"),
        ("-0.5 --to 2", "-0.1"),
        ("-FF.8 --from 16 --to 10", "-255.5"),
        ("--from 16 --to 10 -ff.8", "-255.5"),
        ("-h --from 18 --to 10", "-17"),
        ("0.1(6) --to 6", "0.1"),
        ("0.(9) --to 2", "1"),
        ("-0.0 --to 2", "0"),
        ("+.5 --to 36", "0.i"),
        ("5. --to 2", "101"),
        ("0.1 --to 2 --digits 5", "0.0(0011)"),
        ("0.1 --to 2 --digits 4", "0.0001..."),
        ("0.625 --to 2 --digits 3", "0.101"),
        ("1.5 --to 2 --digits 0", "1..."),
        ("0x2f --to 10", "47"),
        ("-0X2F.8 --to 10", "-47.5"),
        ("+0o17 --to 10", "15"),
        ("0B_1010_0101 --to 16", "a5"),
        ("0x1e3 --to 10", "483"),
        ("0x2f --from 16 --to 10", "47"),
        ("0b1 --from 16 --to 10", "177"),
        ("0b1 --from 12 --to 10", "133"),
        ("0o1 --from 25 --to 10", "601"),
        ("0x1 --from 34 --to 10", "1123"),
        ("1e3 --from 16 --to 10", "483"),
        ("1_000.000_5 --to 10", "1000.0005"),
        ("2.5E+4 --to 10", "25000"),
        ("1e\N{MINUS SIGN}0000000003 --to 10", "0.001"),
        ("0.(3)e1 --to 10", "3.(3)"),
        ("1e-100000 --to 10 --digits 2", "0.00..."),
        ("-22/7 --to 10", "-3.(142857)"),
        ("-0/7 --to 10", "0"),
        ("0x1/3 --to 10", "0.(3)"),
        ("0xff/0x100 --to 16", "0.ff"),
        ("10/0x10 --to 10", "0.625"),
        ("1/10 --from 16 --to 10", "0.0625"),
    ],
)
def test_convert(command, expected):
    assert printed(f"convert {command}") == expected


PART = st.text("0159", max_size=4)


@given(st.sampled_from(["", "-"]), PART, PART, PART, st.integers(2, 36), st.integers(0, 60))
def test_convert_equals_long_division(sign, whole, fraction, period, base, limit):
    value = Fraction(f"0{whole}.{fraction}0")
    if period:
        value += Fraction(int(period), (10 ** len(period) - 1) * 10 ** len(fraction))
    numeral = f"{sign}0{whole}.{fraction}" + f"({period})" * bool(period)
    value *= -1 if sign else 1
    assert printed(f"convert {numeral} --to {base} --digits {limit}") == schoolbook(
        value, base, limit
    )
    # From standard input, digits are printed before a period is known, so there are no brackets.
    head, _, tail = printed(
        f"convert - --to {base} --digits {limit}", [numeral.encode()]
    ).partition(".")
    digits = tail.rstrip(".")
    error = abs(value) - Fraction(int(head.lstrip("-") + digits, base), base ** len(digits))
    if tail.endswith(".."):
        assert len(digits) == limit
        assert 0 <= error <= Fraction(1, base**limit)
    else:
        assert error == 0


def typed_numerals(rng):
    """Numerals of each form, with their values."""

    def whole(least, code="d"):
        number = rng.randrange(least, 10 ** rng.randint(1, 9))
        return format(number, "#" + rng.choice(["", "_"]) + code)

    sign, code = rng.choice(["", "+", "-"]), rng.choice("boxX")
    exponent = rng.choice("eE") + rng.choice(["", "+", "-"]) + str(rng.randrange(30))
    for text in f"{whole(0)}/{whole(1)}", whole(0) + exponent, f"{whole(0)}.{whole(0)}{exponent}":
        yield sign + text, Fraction(sign + text)
    above, below = sign + whole(0, code), whole(1, code)
    yield above, Fraction(int(above, 0))
    yield f"{above}/{below}", Fraction(int(above, 0), int(below, 0))


def test_typed_numerals_equal_fractions():
    rng = random.Random(0)
    for _ in range(40):
        for text, value in typed_numerals(rng):
            base, limit = rng.randint(2, 36), rng.randrange(80)
            options, expected = f"--to {base} --digits {limit}", schoolbook(value, base, limit)
            assert printed(f"convert {text} {options}") == expected
            assert printed(f"convert - {options}", [f"{text}\n".encode()]) == expected


@pytest.mark.parametrize(
    ("data", "expected"),
    [(b"1e-3\n", "0.001"), (b"1 / 3", "0.(3)"), (b"-0x2f", "-47"), (b"1_0.2_5", "10.25")],
)
def test_typed_numerals_read_the_same_however_they_are_cut(data, expected):
    for chunks in cuttings(data):
        assert printed("convert - --to 10", chunks) == expected


@pytest.mark.parametrize(("data", "cause"), [(b"1  1/2", "1 1/2"), (b"1__0", "underscore")])
def test_a_slip_is_refused_however_it_is_cut(data, cause):
    for chunks in cuttings(data):
        status, out, err = run("convert - --to 10", chunks)
        assert (status, out, cause in err) == (2, "", True)


@pytest.mark.parametrize("limit", [0, 1, 9])
@pytest.mark.parametrize(("data", "expected"), [(b"1.25e2", "125"), (b".1(9)e1", "2")])
def test_a_late_exponent_is_obeyed_or_refused(data, expected, limit):
    outcomes = set()
    for chunks in cuttings(data):
        status, out, err = run(f"convert - --to 10 --digits {limit}", chunks)
        outcomes.add(out if status == 0 else (status, "too late" in err))
    assert outcomes == {f"{expected}\n", (2, True)}


@pytest.mark.parametrize("end", [b"e5", b"/2"])
def test_the_input_is_watched_after_the_last_digit_wanted(end, monkeypatch):
    monkeypatch.setattr(convert, "_PATIENCE_SECONDS", 1000)
    status, out, err = run("convert - --to 10 --digits 2", [b"0.", *[b"3" * 50_000] * 4, end])
    assert (status, out, "too late" in err) == (2, "0.33...\n", True)


def test_slow_input_is_watched_only_for_10_000_characters(monkeypatch):
    monkeypatch.setattr(convert, "_PATIENCE_SECONDS", 0)
    assert run("convert - --to 10 --digits 2", [b"0.333", *[b"3" * 1000] * 9, b"e5"])[0] == 2
    chunks = iter([b"0.333", *[b"3" * 1000] * 50])
    assert printed("convert - --to 10 --digits 2", chunks) == "0.33..."
    assert len(list(chunks)) == 40


def test_other_text_after_the_last_digit_wanted_is_ignored():
    for data in b"0.3333...", b"0.3333 euros":
        assert printed("convert - --to 10 --digits 2", [data]) == "0.33..."


def test_an_exponent_at_the_end_of_a_long_file_is_obeyed(tmp_path):
    (file := tmp_path / "digits").write_text("1." + "3" * 100_000 + "e2\n")
    with file.open() as digits:
        done = python("-m", "metatyped", "convert", "-", "--to=10", "--digits=2", stdin=digits)
    assert done.stdout == "133.33...\n"


def test_a_numeral_of_10_000_digits():
    there = printed(f"convert {'7' * 10_000}.{'0' * 9_999}8 --from 16 --to 2 --digits 50000")
    assert there == "111" + "0111" * 9_999 + "." + "0000" * 9_999 + "1"
    assert printed(f"convert {'9' * 10_000} --to 10") == "9" * 10_000


@pytest.mark.parametrize(
    "data",
    [
        b"-2.6\r\n25\r\n",
        b" -2.6\\\n25",
        "\N{MINUS SIGN}2.625".encode("utf-8-sig"),
        "-2.625".encode("utf-16"),
        "\ufeff-2.625".encode("utf-16-be"),
    ],
)
def test_standard_input_reads_the_same_however_it_is_saved_or_cut(data):
    for chunks in [*list(cuttings(data))[::37], [bytes([byte]) for byte in data]]:
        assert printed("convert - --to 2", chunks) == "-10.101"


def test_the_limits_on_standard_input():
    assert len(printed("convert - --to 2", [b"0.1"])) == len("0.00") + 1000 + len("...")

    def endless(digit):
        yield b"0."
        while True:
            yield digit * 50_000

    assert printed("convert - --to 2 --digits 6", endless(b"3")) == "0.010101..."
    assert printed("convert - --to 2 --digits 0", endless(b"0")) == "0..."


@pytest.mark.parametrize(
    ("command", "chunks", "cause"),
    [
        ("convert 0,5 --to 2", (), "decimal comma"),
        ("convert - --to 2", [b"0,5"], "decimal comma"),
        ("convert 0.12a --to 2", (), "'a' at character 5 is not a digit in base 10"),
        ("convert 1.2.3 --to 2", (), "unexpected '.'"),
        ("convert 0.1(6 --to 2", (), "repeating part"),
        ("convert 0.1(6.) --to 2", (), "unexpected '.'"),
        ("convert 0.(6)1 --to 2", (), "unexpected '1'"),
        ("convert . --to 2", (), "no digits"),
        ("convert \x1b[2J --to 2", (), r"\x1b"),
        ("convert - --to 2", [b""], "no digits"),
        ("convert - --to 2", ["0.5".encode("utf-16-le")], "byte-order mark"),
        ("convert - --to 2", [b"0\xa0"], "not UTF-8"),
        ("convert - --to 2", (), "standard input is closed"),
        ("convert 0x2f --from 10 --to 2", (), "0x means base 16, but --from is 10"),
        ("convert 0b1 --from 11 --to 2", (), "0b means base 2, but --from is 11"),
        ("convert 0x --to 2", (), "no digits"),
        ("convert 0b12 --to 2", (), "'2' at character 4 is not a digit in base 2"),
        ("convert _1 --to 2", (), "underscore at character 1"),
        ("convert 1_.5 --to 2", (), "underscore at character 2"),
        ("convert 1._5 --to 2", (), "underscore at character 3"),
        ("convert 1e --to 2", (), "an exponent is"),
        ("convert e5 --to 2", (), "'e' at character 1"),
        ("convert 1e3 --from 8 --to 2", (), "not a digit in base 8"),
        ("convert 1e-3 --from 16 --to 2", (), "in base 10"),
        ("convert 1e100001 --to 2", (), "exponent is too large"),
        ("convert - --to 2", [b"1e-" + b"9" * 10_000], "exponent is too large"),
        ("convert 1/0 --to 2", (), "denominator is zero"),
        ("convert 1/ --to 2", (), "two whole numbers"),
        ("convert 1/-3 --to 2", (), "two whole numbers"),
        ("convert 1/2.5 --to 2", (), "two whole numbers"),
        ("convert - --to 2", [b"1.5/2"], "two whole numbers"),
        ("convert 1/2/3 --to 2", (), "unexpected '/'"),
        ("convert 0b1/11 --to 2", (), "base is unclear"),
        ("board convert 1/3 --to 2", (), "repeating part in base 10"),
        ("board convert 0.5e1 --to 2", (), "no sign, whole"),
        ("board convert 1e-20000 --to 2", (), "10,000 pieces"),
        ("convert 1 --to 37", (), "from 2 to 36"),
        ("convert 1 --to two", (), "from 2 to 36"),
        ("convert 1", (), "--to"),
        ("convert 1 --to 2 --digits 100000001", (), "100,000,000"),
        ("digits pi --digits 100000001", (), "100,000,000"),
        ("digits tau", (), "tau"),
        ("board convert 1.5 --to 2", (), "no sign, whole or repeating part"),
        ("board sort" + " 1" * 200, (), "10,000 pieces"),
        ("board sort 1 --svg /no/such/folder.svg", (), "No such file"),
        ("", (), "required"),
        ("convert 1 --to -2", (), "not '-2'"),
        ("convert 1 -x --to 2", (), "arguments: -x ("),
        ("digits -x", (), "choice: '-x'"),
        ("-x", (), "choice: '-x'"),
    ],
)
def test_bad_input_gives_one_line_and_status_2(command, chunks, cause):
    status, out, err = run(command, chunks)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert cause in err


def test_digits_settled_before_an_error_are_printed():
    status, out, err = run("convert - --to 10", [b"0.123x"])
    assert (status, out) == (2, "0.123\n")
    assert "'x'" in err


def test_digits():
    with mpmath.workdps(60):
        assert printed("digits e --digits 40") == str(+mpmath.e)[:42]
    assert printed("digits pi --base 2 --digits 6") == "11.001001"
    assert printed("digits pi --base 16 --digits 8") == "3.243f6a88"
    assert printed("digits pi --digits 0") == "3"


def test_progress_is_shown_only_for_a_long_run_on_a_terminal(monkeypatch):
    monkeypatch.setattr(constants, "_QUIET_SECONDS", 1000)
    assert run("digits e --digits 5000", stderr=Terminal)[2] == ""
    monkeypatch.setattr(constants, "_QUIET_SECONDS", 0)
    assert "\r4,096 of 5,000 digits" in run("digits e --digits 5000", stderr=Terminal)[2]
    assert run("digits e --digits 5000")[2] == ""


def test_boards(tmp_path):
    def outputs(text):
        return [line.split()[0] for line in text.splitlines()[1::2]]

    assert outputs(printed("board sort 10 -2.5 9")) == ["-2.5", "9", "10"]
    assert outputs(printed("board sort 10 b 9")) == ["10", "9", "b"]
    assert outputs(printed(f"board convert 0.625 --to 2 --svg {tmp_path}/b.svg")) == list("101")
    assert (tmp_path / "b.svg").read_text(encoding="utf-8").startswith("<svg")
    assert outputs(printed("board convert 0.1 --to 2")) == [*"000110011001", "..."]


@pytest.mark.parametrize(
    ("typed", "plain"),
    [("5/8", "0.625"), ("6.250e-1", "0.6250"), ("1e-3", "0.001"), ("0x0.a", "0.a --from 16")],
)
def test_a_board_takes_typed_numerals(typed, plain):
    assert printed(f"board convert {typed} --to 2") == printed(f"board convert {plain} --to 2")


def test_the_version(monkeypatch):
    monkeypatch.setattr(metadata, "version", {"metatyped": "1.2.3"}.get)
    assert printed("--version") == "metatyped 1.2.3"
    monkeypatch.setattr(metadata, "version", raising(metadata.PackageNotFoundError()))
    assert "not installed" in printed("--version")


def test_the_metadata_is_imported_late():
    code = "import sys, metatyped._cli; print('importlib.metadata' in sys.modules)"
    assert output_of(code) == "False"


@pytest.mark.parametrize("command", ["", "convert", "digits", "board sort", "board convert"])
def test_the_examples_in_the_help_run(command, capsys):
    with pytest.raises(SystemExit, match="0"):
        main([*command.split(), "--help"])
    examples = re.findall(r"^  metatyped (.*)", capsys.readouterr().out, re.MULTILINE)
    assert examples
    assert all(example.startswith(command) and printed(example) for example in examples)


@pytest.mark.parametrize(
    "command",
    [
        "convert 1 --from 16 --to 2 -h",
        "convert 1 --from 18 --to 2 -h",
        "convert -h 1 --from=18 --to 2",
        "convert -h --from 17 --to 2",
        "convert --from 18 -h",
        "board convert 0.5 --from 36 --to 2 -h",
        "board sort 1 -h",
    ],
)
def test_h_asks_for_help_unless_it_is_the_numeral(command, capsys):
    with pytest.raises(SystemExit, match="0"):
        main(command.split())
    assert "examples:" in capsys.readouterr().out


@pytest.mark.parametrize("name", ["-x.svg", "-1", "-", " -x.svg", "-help.svg"])
def test_a_file_gets_the_name_that_was_typed(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["board", "sort", "-a", "--svg", name]) == 0
    assert [file.name for file in tmp_path.iterdir()] == [name]


def test_the_command_imports_nothing_private_from_the_catalog():
    sources = [path.read_text(encoding="utf-8") for path in ROOT.glob("metatyped/_cli/*.py")]
    assert set(re.findall(r"metatyped\.catalog\S*", "".join(sources))) == {"metatyped.catalog"}


def raising(error):
    def fail(*arguments, **options):
        raise error

    return fail


@pytest.mark.parametrize("method", ["write", "flush"])
@pytest.mark.parametrize(("code", "status"), [(errno.EINVAL, 141), (errno.ENOSPC, 2)])
def test_a_closed_pipe_on_windows_is_quiet(method, code, status, capsys):
    stream = type("Stream", (io.StringIO,), {method: raising(OSError(code, "cause"))})
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sys, "stdout", stream())
        assert main(["convert", "1", "--to", "2"]) == status
    assert capsys.readouterr().err == f"metatyped: [Errno {code}] cause\n" * (status == 2)


def test_an_invalid_file_name_on_windows_is_reported(monkeypatch):
    monkeypatch.setattr(Path, "write_text", raising(OSError(errno.EINVAL, "Invalid argument")))
    status, _, err = run("board sort 1 --svg a?.svg")
    assert (status, "Invalid argument" in err) == (2, True)


def started(*arguments):
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    return subprocess.Popen([sys.executable, "-m", "metatyped", *arguments], **pipes)


def test_digits_are_printed_while_the_input_is_still_open():
    with started("convert", "-", "--to", "2") as process:
        process.stdin.write(b"0.6")
        process.stdin.flush()
        assert process.stdout.read(4) == b"0.10"
        process.stdin.write(b"25")
        process.stdin.close()
        assert process.stdout.read() == b"1\n"


def test_a_closed_pipe_gives_no_traceback():
    with started("digits", "pi") as process:
        assert process.stdout.read(4) == b"3.14"
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


def test_an_interrupt_gives_no_traceback():
    # A job in the background inherits an ignored SIGINT, but not a handler.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    with started("digits", "e") as process:
        signal.signal(signal.SIGINT, before)
        assert process.stdout.read(4) == b"2.71"
        process.send_signal(signal.SIGINT)
        assert (process.communicate()[1], process.returncode) == (b"", -signal.SIGINT)


@pytest.mark.once
def test_a_large_file_is_read_in_blocks(tmp_path):
    (file := tmp_path / "digits").write_text("0." + "123456789\n" * 30_000)
    with file.open() as digits:
        done = python("-m", "metatyped", "convert", "-", "--to", "10", stdin=digits)
    assert done.stdout == "0." + "123456789" * 30_000 + "\n"


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_a_board_is_straight_in_a_legacy_code_page(encoding):
    options = {"env": {**os.environ, "PYTHONIOENCODING": encoding}, "encoding": encoding}
    done = python("-m", "metatyped", "board", "sort", "b", "é", "語", **options)
    corners = [
        [n for n, c in enumerate(line) if c == "+"] for line in done.stdout.splitlines()[::2]
    ]
    assert (done.returncode, done.stderr, "inf" in done.stdout) == (0, "", True)
    assert [len(row) for row in corners] == [4, 4, 3, 2]
    assert all(row == corners[0][: len(row)] for row in corners)
