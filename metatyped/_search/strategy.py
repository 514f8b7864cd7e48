"""Drawing items from a Hypothesis strategy, and leaving Hypothesis as it was."""

import os
from concurrent.futures import ThreadPoolExecutor
from threading import Lock

import hypothesis
from hypothesis import configuration
from hypothesis.strategies import SearchStrategy

from metatyped._support.show import show
from metatyped._support.variables import A

# Hypothesis's home directory, and the `random` that it seeds and restores, belong to the process.
_drawing = Lock()


def draw(strategy: SearchStrategy[A], count: int, seed: int) -> list[A]:
    if not issubclass(type(strategy), SearchStrategy):
        raise TypeError(f"items must be a collection or a strategy, not {show(strategy)}")
    drawn: list[A] = []

    def run() -> None:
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

    with _drawing:
        # It keeps caches in its home, and does without if that cannot be written. No public call
        # tells where the home was, or that it was not set, so its whole module is put back.
        before = dict(vars(configuration))
        configuration.set_hypothesis_home_dir(os.devnull)
        try:
            # In a thread of its own, it does not mind being called from a `@given` test.
            with ThreadPoolExecutor(1) as thread:
                thread.submit(run).result()
        finally:
            vars(configuration).update(before)
    return drawn
