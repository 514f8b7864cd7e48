"""Running calls in a separate thread."""

from collections.abc import Callable
from contextlib import suppress
from queue import SimpleQueue
from threading import Thread
from typing import Self

from metatyped._support.variables import T


class Worker:
    """A thread that runs calls for the length of a `with` block. Leaving it waits for the last.

    Unlike a `ThreadPoolExecutor`, it still works once the main thread has finished. Early releases
    of Python 3.12 then start no thread at all, and the calls run in the caller's.

    >>> with Worker() as worker:
    ...     worker.call(lambda: 6 * 7)
    42
    """

    def __init__(self) -> None:
        self._jobs: SimpleQueue[Callable[[], None] | None] = SimpleQueue()
        self._thread = Thread(target=self._serve)

    def __enter__(self) -> Self:
        with suppress(RuntimeError):
            self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        if self._thread.is_alive():
            self._jobs.put(None)
            self._thread.join()

    def call(self, work: Callable[[], T]) -> T:
        """Call `work` in the thread, and return its result or raise its error."""
        if not self._thread.is_alive():
            return work()

        from concurrent.futures import Future  # imported late, since it loads `logging`

        outcome: Future[T] = Future()

        def job() -> None:
            try:
                outcome.set_result(work())
            except BaseException as error:
                outcome.set_exception(error)

        self._jobs.put(job)
        return outcome.result()

    def _serve(self) -> None:
        while (job := self._jobs.get()) is not None:
            job()
