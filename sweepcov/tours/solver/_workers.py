"""Runs jobs side by side, with the same results on any number of threads."""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

from ..._lib.clock import Clock

WORKERS = 2  # Fixed, so that the plan does not hang on the number of threads.
_WATCH = 0.02  # Seconds between looks at the run's clock, which may be moved from outside.


class Workers:
    """Runs jobs on threads, each with a clock that follows the run's."""

    def __init__(self, clock: Clock, threads: int) -> None:
        self._main, self._threads = clock, threads
        self._clocks: list[Clock] = []

    def clock(self) -> Clock:
        """One for a job, or for a series of jobs that never run at once."""
        if self._threads == 1:
            return self._main
        self._clocks.append(Clock(self._main.deadline))
        return self._clocks[-1]

    def run(self, jobs: Sequence[Callable[[], Any]]) -> None:
        """Run them all to their ends, or to the time limit. A job keeps its own results."""
        if self._threads == 1:
            for job in jobs:
                job()
            return
        with ThreadPoolExecutor(min(self._threads, len(jobs))) as pool:
            futures = [pool.submit(job) for job in jobs]
            try:
                while wait(futures, _WATCH).not_done:
                    self._main.check()
            except BaseException:
                for clock in self._clocks:
                    clock.deadline = -math.inf
                raise
        for future in futures:
            future.result()
