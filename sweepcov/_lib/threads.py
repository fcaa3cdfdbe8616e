"""A job on another core, with the same outcome as if it were done in turn."""

import math
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import Generic, TypeVar

from .clock import Clock

_Outcome = TypeVar("_Outcome")
_WATCH = 0.02  # Seconds between looks at the run's clock, which may be moved from outside.


class BackgroundJob(Generic[_Outcome]):
    """A job that starts at once on a thread, or else when its result is asked for.

    It must be closed, which stops it if it is still running.
    """

    def __init__(self, job: Callable[[Clock], _Outcome], main: Clock, on_a_thread: bool) -> None:
        self._job, self._main, self._clock = job, main, Clock(main.deadline)
        self._pool = ThreadPoolExecutor(1) if on_a_thread else None
        self._future: Future[_Outcome] | None = None
        if self._pool is not None:
            self._future = self._pool.submit(job, self._clock)

    def result(self) -> _Outcome:
        if self._future is None:
            before = self._main.work
            try:
                return self._job(self._main)
            finally:
                self._main.refund(self._main.work - before)
        while wait([self._future], _WATCH).not_done:
            self._main.check()
        return self._future.result()

    def close(self) -> None:
        self._clock.deadline = -math.inf
        if self._pool is not None:
            self._pool.shutdown()
