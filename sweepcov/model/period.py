"""The shortest period, common to all POIs, that a fleet can keep: its run, and the bisection."""

import math
import time
from collections.abc import Callable
from typing import Any

from .base import BasePlan, BaseProblem
from .run import BaseRun
from .variants import Relaxation

ANY_PERIOD = 1e200  # No wait is this long, so every plan keeps it.
LEAST_PERIOD = 1e-300  # Only a plan in which every sensor parks keeps this.
_UNPROVED_WIDTH = 0.005  # Bisection stops at this share once a trial has failed with no proof.


class PeriodRun(BaseRun[Any, Any]):
    """Its cost is a plan's longest wait, and its bound a period that no plan keeps.

    Its problem allows no lateness, and has `ANY_PERIOD` at every POI.
    """

    def cost_of(self, plan: BasePlan | None) -> float:
        if plan is None:
            return math.inf
        return float(plan.waits.max())


def at_period(
    problem: BaseProblem, period: float, convert: Callable[[Any], BasePlan | None]
) -> Relaxation:
    """The problem with this period. If that has no plan, then no plan keeps the period."""
    ruled_out = math.inf if period == ANY_PERIOD else period
    return Relaxation(
        problem.replace(periods=period),
        convert,
        argument="period",
        meaning=lambda bound: ruled_out if bound == math.inf else 0.0,
    )


def bisect_periods(
    run: PeriodRun, try_period: Callable[[float], object], first: float | None, seconds: float
) -> None:
    """Try ever closer periods, from `first`. With None, each is just under the best so far."""
    end, failed, trials = time.perf_counter() + seconds, 0.0, 0
    while not run.is_settled and run.time_left and time.perf_counter() < end:
        is_exact, too_short = failed <= run.lower_bound, max(failed, run.lower_bound)
        if not is_exact and run.cost - failed <= max(_UNPROVED_WIDTH, run.tolerance) * run.cost:
            return
        trials += 1
        # Periods that work can be few and far apart, so the best so far is often the answer.
        if first is None or (trials % 3 == 0 and is_exact):
            period = run.cost * (1 - 0.99 * run.tolerance)
        elif too_short < first < run.cost:
            period = first
        else:
            period = (too_short + run.cost) / 2
        before = run.cost
        try_period(period)
        if run.cost == before:
            failed = period
