"""A proof ends at its time-out, or at Ctrl-C, wherever it is."""

import importlib.util
import signal
import subprocess
import sys

import pytest
from zoo import queue, spec

from metatyped import InconclusiveError, prove_streaming


def spins(*_):
    while True:
        pass


def spins_on_one_line(*_):
    while True: pass  # noqa: E701  # fmt: skip


def spins_on_a_queue(ready):
    while ready[1:] == (7,):
        pass
    return (ready[0], ready[1:]) if ready else None


@pytest.mark.parametrize(
    ("members", "invariant", "task"),
    [
        ({"consume": spins}, lambda _: True, "prove the totality of consume"),
        ({"consume": spins_on_one_line}, lambda _: True, "prove the totality of consume"),
        ({"produce": spins_on_a_queue}, lambda _: True, "prove the totality of produce"),
        ({}, spins, "prove the invariant"),
        ({"consume_block": spins}, lambda _: True, "test the block members"),
    ],
)
def test_a_loop_is_stopped(members, invariant, task):
    tracer = sys.gettrace()
    with pytest.raises(InconclusiveError, match=f"did not {task}: timed out after 2 s"):
        prove_streaming(queue(**members), items=range(9), invariant=invariant, timeout=2)
    assert sys.gettrace() is tracer


@pytest.mark.parametrize("name", ["code", "queue.mine", "numpy"])
def test_a_loop_is_stopped_in_a_module_with_a_library_s_name(name, tmp_path):
    file = tmp_path / f"{name}.py"
    file.write_text("def invariant(state):\n    while True:\n        pass\n")
    found = importlib.util.spec_from_file_location(name, file)
    module = importlib.util.module_from_spec(found)
    found.loader.exec_module(module)
    with pytest.raises(InconclusiveError, match=r"timed out after 0\.3 s, in invariant"):
        prove_streaming(queue(), items=range(9), invariant=module.invariant, timeout=0.3)


def test_the_solver_is_stopped():
    def consume(state, a):
        x, y, z = state
        return state if x**3 + y**3 != z**3 else (0, 0, 0)

    fermat = spec((1, 1, 1), consume, lambda state: (0, state))
    with pytest.raises(InconclusiveError, match=r"timed out after 1\.5 s"):
        prove_streaming(fermat, items=range(1), invariant=lambda s: min(s) > 0, timeout=1.5)


FERMAT = """
import signal, threading
from types import SimpleNamespace
from metatyped import prove_streaming
import z3

def consume(s, a):
    return s if s[0] ** 3 + s[1] ** 3 != s[2] ** 3 else (0, 0, 0)

signal.signal(signal.SIGINT, signal.default_int_handler)
fermat = SimpleNamespace(initial=(1, 1, 1), consume=consume, produce=lambda s: (0, s))
try:
    threading.Timer(1.5, print, ["busy"], {"flush": True}).start()
    prove_streaming(fermat, items=range(1), invariant=lambda s: min(s) > 0, timeout=60)
except KeyboardInterrupt:
    print("stopped")
"""


@pytest.mark.skipif(sys.platform == "win32", reason="it cannot send SIGINT to one process")
def test_ctrl_c_stops_the_solver():
    with subprocess.Popen([sys.executable, "-c", FERMAT], stdout=subprocess.PIPE) as child:
        assert child.stdout.readline() == b"busy\n"
        child.send_signal(signal.SIGINT)
        assert (child.stdout.read(), child.wait()) == (b"stopped\n", 0)
