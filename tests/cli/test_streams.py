"""The command as a process: streams that pause, fill up or are closed, and Ctrl-C."""

import os
import select
import signal
import subprocess
import sys
from pathlib import Path
from subprocess import PIPE

import pytest

from metatyped._cli import constants, main

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="it needs /dev/full and a shell")

COMMAND = [sys.executable, "-m", "metatyped"]
BUFFERED = {name: value for name, value in os.environ.items() if name != "PYTHONUNBUFFERED"}


def instead_of_waiting(monkeypatch, act):
    """Play the other end of a pipe, each time that the command would wait for it."""
    real = select.select

    def wait(readers, writers, errors, *timeout):
        if not timeout:
            act()
        return real(readers, writers, errors, *timeout)

    monkeypatch.setattr(select, "select", wait)


@pytest.mark.parametrize(
    ("chunks", "expected"),
    [
        ([b"12", b"34"], "1234"),
        ([b"0.", b"12", b"34"], "0.1234"),
        ([b"\xff", b"\xfe1", b"\x002\x00"], "12"),
    ],
)
def test_a_pause_in_a_non_blocking_pipe_is_not_its_end(chunks, expected, monkeypatch, capsys):
    reading, writing = os.pipe()
    os.set_blocking(reading, False)
    waiting = list(chunks)
    instead_of_waiting(
        monkeypatch, lambda: os.write(writing, waiting.pop(0)) if waiting else os.close(writing)
    )
    with os.fdopen(reading) as stdin:
        monkeypatch.setattr(sys, "stdin", stdin)
        assert main(["convert", "-", "--to", "10"]) == 0
        assert not os.get_blocking(reading)
    assert capsys.readouterr().out == f"{expected}\n"


def test_a_full_non_blocking_pipe_loses_nothing(monkeypatch):
    reading, writing = os.pipe()
    os.set_blocking(writing, False)
    received = []
    instead_of_waiting(monkeypatch, lambda: received.append(os.read(reading, 1 << 20)))
    with os.fdopen(reading, "rb") as rest:
        with os.fdopen(writing, "w") as stdout:
            monkeypatch.setattr(sys, "stdout", stdout)
            assert main(["convert", "f" * 50_000, "--from", "16", "--to", "2"]) == 0
        assert received
        assert b"".join(received) + rest.read() == b"1" * 200_000 + b"\n"


@pytest.mark.once
@pytest.mark.parametrize(
    ("line", "status", "out", "cause"),
    [
        ("convert 1 --to 2 >/dev/full", 2, "", "No space left"),
        ("--help >/dev/full", 2, "", "No space left"),
        ("board sort 1 >&-", 2, "", "standard output is closed"),
        ("--help >&-", 2, "", "standard output is closed"),
        ("convert - --to 2 <&-", 2, "", "standard input is closed"),
        ("convert x --to 2 2>&-", 2, "", None),
        ("convert x --to 2 2>/dev/full", 2, "", None),
        ("digits e --digits 2 2>&-", 0, "2.71\n", None),
    ],
)
def test_a_stream_that_fails_gives_one_line_or_silence(line, status, out, cause):
    script = ["sh", "-c", f'"$@" {line}', "sh", *COMMAND]
    done = subprocess.run(script, capture_output=True, text=True, env=BUFFERED, check=False)
    assert (done.returncode, done.stdout) == (status, out)
    if cause is None:
        assert done.stderr == ""
    else:
        (message,) = done.stderr.splitlines()
        assert cause in message


def test_help_into_a_closed_pipe_is_quiet():
    reading, writing = os.pipe()
    os.close(reading)
    with os.fdopen(writing) as stdout:
        options = {"stdout": stdout, "stderr": PIPE, "env": BUFFERED}
        done = subprocess.run([*COMMAND, "--help"], check=False, **options)
    assert (done.returncode, done.stderr) == (141, b"")


@pytest.mark.skipif(not Path("/bin/bash").exists(), reason="it needs bash")
def test_ctrl_c_stops_the_script_round_the_command():
    script = ["/bin/bash", "-c", '"$@" digits e; echo went on >&2', "bash", *COMMAND]
    # A job in the background inherits an ignored SIGINT, but not a handler.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    with subprocess.Popen(script, stdout=PIPE, stderr=PIPE, start_new_session=True) as shell:
        signal.signal(signal.SIGINT, before)
        assert shell.stdout.read(4) == b"2.71"
        os.killpg(shell.pid, signal.SIGINT)  # as a terminal does, to the script's own group
        assert (shell.communicate()[1], shell.returncode) == (b"", -signal.SIGINT)


@pytest.mark.parametrize("reader", ["gone", "stuck"])
def test_an_interrupt_does_not_depend_on_the_reader(reader, monkeypatch):
    reading, writing = os.pipe()
    os.set_blocking(writing, False)
    instead_of_waiting(monkeypatch, lambda: pytest.fail("it waited for the reader"))

    def interrupted(base):
        yield 2
        if reader == "gone":
            other_end.close()
        else:
            os.write(writing, bytes(1 << 20))
        raise KeyboardInterrupt

    monkeypatch.setattr(constants, "e_digits", interrupted)
    with os.fdopen(reading) as other_end, os.fdopen(writing, "w") as stdout:
        monkeypatch.setattr(sys, "stdout", stdout)
        assert main(["digits", "e"]) == 130
