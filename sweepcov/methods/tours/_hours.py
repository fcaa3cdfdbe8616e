"""Plans within flying hours: solves problems without them, and packs their sorties into days."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

import numpy as np

from ...tours import packings_of
from ...tours.plan import OverLimit, TourPlan
from ...tours.problem import TourProblem
from .._variants import Relaxation, Variant
from . import _tuning
from ._run import TourRun
from ._windowless import relaxed, relaxed_for_every_schedule, tightened


def solve_within_hours(run: TourRun, solve: Callable[[TourRun, float], None]) -> None:
    """`solve` takes a run that has no hours, and the share of its usual effort to spend on it."""
    problem = run.problem
    if problem.hours is None:
        solve(run, 1)
        return

    def attempt(variant: Variant) -> float:
        """The cost of the variant's own best plan."""

        def search(inner: TourRun) -> None:
            inner.use_all_time = run.use_all_time and inner.time_limit < np.inf
            solve(inner, _tuning.HOURS_EFFORT)

        plan = run.solve_inside(variant, search, _tuning.HOURS_SHARE * run.time_left).plan
        return np.inf if plan is None else float(plan.cost)

    staffed = partial(_staffed, problem)
    loosest = relaxed_for_every_schedule(problem) if problem.repeat else relaxed(problem)
    attempt(Relaxation(loosest, staffed, argument="window"))
    for tighter in tightened(problem):
        if run.is_settled or not run.may_go_on:
            break
        cost = attempt(Variant(tighter, staffed))
        if run.cost <= cost < np.inf:
            break  # One that is tighter still would cost no less.
    if not run.is_settled:
        run.clock.check()


def _staffed(problem: TourProblem, plan: TourPlan | None) -> TourPlan | None:
    """The same sorties, with the teams that it takes to fly them within the hours."""
    if plan is None:
        return None
    tours = packings_of(problem, plan._tours, plan.sortie_times)
    teams = [min((way.sensors for way in ways), default=1) for ways in tours]
    with suppress(OverLimit):
        return TourPlan(problem, plan._tours._replace(sensors=np.array(teams, np.int64)))
    return None
