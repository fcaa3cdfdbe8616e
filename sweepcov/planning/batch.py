"""Many problems at once, on local cores or on any executor."""

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor, as_completed
from dataclasses import dataclass, field
from typing import Any, Unpack, overload

import numpy as np

from .._generic import AnyProblem
from .._lib import checks
from .._lib.cpu import usable_cores
from .._lib.types import Time
from ..errors import InputError
from ..model.run import Method
from ..path.problem import Problem
from ..tours.problem import TourProblem
from . import Planner, Settings
from .methods import settings_of
from .result import AnyResult, Result, TourResult


@overload
def solve_many(
    problems: Iterable[Problem],
    method: Method = ...,
    *,
    time_limit: Time | None = ...,
    tolerance: float = ...,
    rng: int | np.random.Generator | Sequence[int] | None = ...,
    executor: Executor | None = ...,
    on_result: Callable[[int, Result], object] | None = ...,
    **settings: Unpack[Settings],
) -> list[Result]: ...
@overload
def solve_many(
    problems: Iterable[TourProblem],
    method: Method = ...,
    *,
    time_limit: Time | None = ...,
    tolerance: float = ...,
    rng: int | np.random.Generator | Sequence[int] | None = ...,
    executor: Executor | None = ...,
    on_result: Callable[[int, TourResult], object] | None = ...,
    **settings: Unpack[Settings],
) -> list[TourResult]: ...
@overload
def solve_many(
    problems: Iterable[AnyProblem],
    method: Method = ...,
    *,
    time_limit: Time | None = ...,
    tolerance: float = ...,
    rng: int | np.random.Generator | Sequence[int] | None = ...,
    executor: Executor | None = ...,
    on_result: Callable[[int, AnyResult], object] | None = ...,
    **settings: Unpack[Settings],
) -> list[AnyResult]: ...
def solve_many(
    problems: Iterable[AnyProblem],
    method: Method = "exact",
    *,
    time_limit: Time | None = 60.0,
    tolerance: float = 1e-4,
    rng: int | np.random.Generator | Sequence[int] | None = 0,
    executor: Executor | None = None,
    on_result: Callable[[int, Any], object] | None = None,
    **settings: Unpack[Settings],
) -> list[Any]:
    """Solve each of many problems as `solve` would, several at a time.

    Parameters
    ----------
    problems, method, time_limit, tolerance, **settings
        As for `solve`. The time limit is for each problem, and `threads` defaults to 1.
    rng
        A seed or generator from which each problem's seed is drawn, or a seed for each problem.
        Either way a problem gets the same seed wherever it runs.
    executor
        Where to run, such as ``client.get_executor(pure=False)`` for Dask. It is left open. By
        default, a thread for each local core.
    on_result
        Called here with the index and the result as each run ends, to save it or show progress.

    Returns
    -------
    list of Result
        In the order of the problems. A run that fails gives a result with status "unknown" and
        the exception in its `error`.

    Examples
    --------
    >>> import sweepcov as sc
    >>> problems = [sc.Problem([0, 100, 200], period, fleet=[10, 10]) for period in (20, 40)]
    >>> [result.cost for result in sc.solve_many(problems)]
    [2.0, 1.0]
    """
    Planner(method, time_limit, tolerance, **settings)  # It refuses what no problem could take.
    if "threads" in settings_of(method):
        settings.setdefault("threads", 1)
    problems = list(problems)
    jobs = [
        _Job(problem, method, time_limit, tolerance, seed, settings)
        for problem, seed in zip(problems, _seeds(rng, len(problems)), strict=True)
    ]
    pool = ThreadPoolExecutor(usable_cores()) if executor is None else executor
    futures: dict[Future[AnyResult], int] = {}
    results: dict[int, AnyResult] = {}

    def deliver(index: int, result: AnyResult) -> None:
        results[index] = result
        if on_result is not None:
            on_result(index, result)

    try:
        for index, job in enumerate(jobs):
            try:
                futures[pool.submit(job)] = index
            except Exception as error:
                deliver(index, job.failure(error))
        for future in as_completed(futures):
            index = futures[future]
            try:
                result = future.result()
            except Exception as error:
                result = jobs[index].failure(error)
            deliver(index, result)
    finally:
        for future in futures:
            future.cancel()
        for job in jobs:
            job.abandon()
        if executor is None:
            pool.shutdown()
    return [results[index] for index in range(len(jobs))]


@dataclass(eq=False)
class _Job:
    """One problem of a batch, with all that a worker needs to solve it."""

    problem: AnyProblem
    method: Method
    time_limit: Time | None
    tolerance: float
    seed: int
    settings: Settings
    _planner: Planner | None = field(default=None, init=False)
    _abandoned: bool = field(default=False, init=False)

    def __call__(self) -> AnyResult:
        planner = Planner(self.method, self.time_limit, self.tolerance, self.seed, **self.settings)
        self._planner = planner
        if self._abandoned:
            self.abandon()
        try:
            return planner.answer(planner.prepared(self.problem))
        finally:
            self._planner = None

    def abandon(self) -> None:
        """Stop the run if it is on a thread of this process, where Ctrl-C does not reach."""
        self._abandoned = True
        if (planner := self._planner) is not None:
            planner.stop()

    def failure(self, error: Exception) -> AnyResult:
        message = f"The run failed: {type(error).__name__}: {error}"
        return Result(
            self.problem, None, "unknown", message, 0.0, self.method, 0.0, self.tolerance, (), error
        )


def _seeds(rng: int | np.random.Generator | Sequence[int] | None, count: int) -> list[int]:
    if not isinstance(rng, Iterable):
        return [int(seed) for seed in checks.generator(rng).integers(2**63, size=count)]
    seeds = [checks.whole(seed, f"rng[{index}]") for index, seed in enumerate(rng)]
    if len(seeds) != count:
        raise InputError(f"rng has {len(seeds)} seeds, but there are {count} problems")
    return seeds
