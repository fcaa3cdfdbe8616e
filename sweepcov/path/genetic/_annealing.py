"""The annealing step of GA-SA, spread over threads."""

import math
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import numpy as np

from ..._lib import checks
from ..._lib.clock import Clock
from ..._lib.cpu import thread_count
from ..._lib.spelling import option
from ..._lib.types import Bits
from ...errors import InputError
from ..run import Run
from ..start import first_plan
from ._operators import Annealer, Population

_START_SHARE = 0.1  # Of the cost of a typical patrol.
_END_SHARE = 0.01  # Of the start temperature.
_MAX_THREADS = 256


@contextmanager
def annealing(
    run: Run, start: float | None, end: float | None, cooling: float, threads: int | None
) -> Iterator[Callable[[Population], tuple[float, Bits]]]:
    """Yield a function that anneals a population and returns the best chromosome that it met.

    Each individual draws from its own stream, so the number of threads changes nothing.
    """
    start, end = _temperatures(run, start, end)
    if not 0 < checks.number(cooling, option("cooling")) < 1:
        raise InputError(f"{option('cooling')} must be above 0 and below 1, not {cooling}")
    count = thread_count(threads)
    count = min(count, _MAX_THREADS)
    clocks = [run.clock, *(Clock(run.clock.deadline) for _ in range(count - 1))]
    annealers = [Annealer(run.model, start, end, cooling, clock) for clock in clocks]

    def anneal(population: Population) -> tuple[float, Bits]:
        size = len(population.costs)
        seeds = run.rng.integers(2**64, size=size, dtype=np.uint64)
        shares = [(size * index // count, size * (index + 1) // count) for index in range(count)]
        others = [
            pool.submit(annealer.anneal, population, seeds, *share)
            for annealer, share in zip(annealers[1:], shares[1:], strict=True)
        ]
        costs = [annealers[0].anneal(population, seeds, *shares[0])]
        costs += [future.result() for future in others]
        return min(costs), annealers[costs.index(min(costs))].champion

    with ThreadPoolExecutor(count) as pool:
        try:
            yield anneal
        finally:
            # Only the calling thread feels Ctrl-C; the others must stop before the pool can close.
            for clock in clocks[1:]:
                clock.deadline = -math.inf


def _temperatures(run: Run, start: float | None, end: float | None) -> tuple[float, float]:
    if end is not None:
        end = checks.number(end, option("end_temperature"), "positive")
    if start is None:
        start = max(_START_SHARE * _typical_patrol_cost(run), (end or 0) / _END_SHARE)
    start = checks.number(start, option("start_temperature"), "positive")
    if end is not None and end > start:
        raise InputError(
            f"{option('end_temperature')} {end:g} is above {option('start_temperature')} {start:g}"
        )
    return start, start * _END_SHARE if end is None else end


def _typical_patrol_cost(run: Run) -> float:
    cost, patrols = first_plan(run.model)
    if patrols is not None and cost > 0:
        return cost / len(patrols[0])
    return float(run.model.costs.mean()) or 1.0
