"""Drawing items from a Hypothesis strategy, with as little effect on the process as can be had.

`@given` is the one public way to draw. While it runs it seeds the global `random` again and again,
and changes the recursion limit, which other threads would see. So where Hypothesis's private
classes have the shape that we know, they are called directly, and `@given` serves only elsewhere.

One effect remains. Hypothesis keeps caches in its home directory, and the only way to stop it from
writing there is to move that home, for the whole process, for as long as the drawing takes.
"""

import os
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from inspect import signature
from random import Random
from threading import Lock

import hypothesis
from hypothesis import configuration
from hypothesis.errors import UnsatisfiedAssumption
from hypothesis.strategies import SearchStrategy

from metatyped._search.items import Strategy
from metatyped._support.show import show
from metatyped._support.variables import A

_TRIES_FOR_AN_ITEM = 10  # on average, since a strategy may filter

_away_from_home = Lock()


def draw(strategy: Strategy[A], count: int, seed: int) -> list[A]:
    """Up to `count` items, the simplest first."""
    if not isinstance(strategy, SearchStrategy):
        raise TypeError(f"items must be a collection or a strategy, not {show(strategy)}")
    # In a thread of its own, Hypothesis does not mind being called from a `@given` test.
    with _no_home(), ThreadPoolExecutor(1) as thread:
        if drawn := thread.submit(_draw_directly, strategy, count, seed).result():
            return drawn
        return thread.submit(_draw_by_given, strategy, count, seed).result()


@contextmanager
def _no_home() -> Iterator[None]:
    """Give Hypothesis a home that cannot be written, so that it does without its caches.

    No public call tells where the home was, so we note which of the module's variables changed. A
    home that another thread has set in the meantime is left as it is.
    """
    variables = vars(configuration)
    with _away_from_home:
        before = dict(variables)
        configuration.set_hypothesis_home_dir(os.devnull)
        ours = {name: value for name, value in variables.items() if value is not before[name]}
        try:
            yield
        finally:
            for name, value in ours.items():
                if variables[name] is value:
                    variables[name] = before[name]


def _draw_directly(strategy: SearchStrategy[A], count: int, seed: int) -> list[A]:
    """Draw by the private classes. Gives nothing if they are not as we know them."""
    try:
        from hypothesis.control import BuildContext
        from hypothesis.errors import StopTest
        from hypothesis.internal.conjecture.data import ConjectureData

        signature(ConjectureData).bind(random=None, suffix="simplest")
        signature(BuildContext).bind(None, wrapped_test=None)
    except (ImportError, TypeError):
        return []
    random = Random(seed)
    drawn: list[A] = []
    for tries in range(count * _TRIES_FOR_AN_ITEM):
        data = ConjectureData(random=random, suffix="simplest" if tries == 0 else "fresh")
        with suppress(StopTest, UnsatisfiedAssumption), BuildContext(data, wrapped_test=draw):
            drawn.append(data.draw(strategy))
        if len(drawn) == count:
            break
    return drawn


def _draw_by_given(strategy: SearchStrategy[A], count: int, seed: int) -> list[A]:
    """Draw as a property test does. If the strategy gives nothing, Hypothesis says why."""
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
