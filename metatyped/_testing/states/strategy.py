"""Drawing items from a Hypothesis strategy, through its public API.

`@given` is the one public way to draw. While it runs, it seeds the global `random` and raises the
recursion limit; it restores both afterwards. Hypothesis also writes caches to its home directory.
The only way to prevent that is to move the home, for the whole process, during the drawing.
"""

import os
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from threading import Lock

import hypothesis
from hypothesis import configuration
from hypothesis.strategies import SearchStrategy

from metatyped._support.show import show
from metatyped._support.threads import Worker
from metatyped._support.variables import A
from metatyped._testing.states.items import Strategy

_OBSERVABILITY = "HYPOTHESIS_EXPERIMENTAL_OBSERVABILITY"
_home_lock = Lock()  # held while Hypothesis's home directory is redirected


def draw(strategy: Strategy[A], count: int, seed: int) -> list[A]:
    """Up to `count` items, the simplest first."""
    if not isinstance(strategy, SearchStrategy):
        raise TypeError(f"items must be a collection or a strategy, not {show(strategy)}")
    # These variables tell Hypothesis to log every test case in its home, so then it needs one.
    keeps_a_log = any(name.startswith(_OBSERVABILITY) for name in os.environ)
    # Draw in a separate thread, so that Hypothesis allows this inside a `@given` test.
    with nullcontext() if keeps_a_log else _no_home(), Worker() as worker:
        return worker.call(lambda: _draw_by_given(strategy, count, seed))


@contextmanager
def _no_home() -> Iterator[None]:
    """Point Hypothesis's home directory at an unwritable path, so that it writes no caches.

    No public call tells where the home was, so we note which of the module's variables changed, and
    restore those. A home that another thread has set in the meantime is left as it is.
    """
    variables = vars(configuration)
    with _home_lock:
        before = dict(variables)
        configuration.set_hypothesis_home_dir(os.devnull)
        ours = {name: value for name, value in variables.items() if value is not before[name]}
        try:
            yield
        finally:
            for name, value in ours.items():
                if variables[name] is value:
                    variables[name] = before[name]


def _draw_by_given(strategy: SearchStrategy[A], count: int, seed: int) -> list[A]:
    """Collect items by running a property test. If there are none, Hypothesis raises."""
    drawn: list[A] = []

    @hypothesis.seed(seed)
    @hypothesis.settings(
        hypothesis.settings.get_profile("default"),
        database=None,
        deadline=None,
        max_examples=count,
        phases=[hypothesis.Phase.generate],
        suppress_health_check=list(hypothesis.HealthCheck),
    )
    @hypothesis.given(strategy)
    def keep(item: A) -> None:
        drawn.append(item)

    keep()
    return drawn
