"""Plans within flying hours: solves problems without them, and packs their sorties into days."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from ..._hours import DAY
from ..._types import Floats
from ...tours import packings_of
from ...tours.plan import OverLimit, TourPlan
from ...tours.problem import TourProblem
from .._variants import Relaxation, Variant
from . import _tuning
from ._run import TourRun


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
    loosest = _relaxed_for_every_schedule(problem) if problem.repeat else relaxed(problem)
    attempt(Relaxation(loosest, staffed, argument="window"))
    for tighter in _tightened(problem):
        if run.is_settled or not run.may_go_on:
            break
        cost = attempt(Variant(tighter, staffed))
        if run.cost <= cost < np.inf:
            break  # One that is tighter still would cost no less.
    if not run.is_settled:
        run.clock.check()


def relaxed(problem: TourProblem) -> TourProblem:
    """A problem with no hours, that every plan within the hours is a plan of.

    In a day, a sensor can do no more of a lap than the window and one recharge after it.
    """
    if (hours := problem.hours) is None:
        return problem
    is_short = problem.periods < DAY
    in_windows = (problem.periods / hours.length).clip(max=1)
    days = np.where(is_short, in_windows, hours.days(problem.periods))
    longest = float(hours.longest_sorties(problem.periods).max())
    return _without_hours(problem, days * _days_work(problem), longest)


def _relaxed_for_every_schedule(problem: TourProblem) -> TourProblem:
    """Each night shrinks to a recharge, which a short period may then have to wait for too."""
    assert problem.hours is not None
    window, work = problem.hours.length, _days_work(problem)
    short = problem.periods + (work - window) * np.ceil(problem.periods / window)
    periods = np.where(problem.periods <= window, short, problem.hours.days(problem.periods) * work)
    return _without_hours(problem, periods, window)


def _tightened(problem: TourProblem) -> Iterator[TourProblem]:
    """Ever shorter periods leave ever more of each window for what the sorties cannot fill."""
    assert problem.hours is not None
    days, window = problem.hours.days(problem.periods), problem.hours.length
    rounds = np.ceil(1 / days)
    periods = np.where(days < 1, 1 / rounds, days) * _days_work(problem)
    periods = np.where(days < 1, np.minimum(periods, problem.periods), periods)
    longest = min(window, float(problem.periods.min()))
    for share in _tuning.HOURS_FILLS:
        yield _without_hours(problem, share * periods, longest)


def _days_work(problem: TourProblem) -> float:
    assert problem.hours is not None
    return min(problem.hours.length + max(sensor.recharge for sensor in problem.fleet), DAY)


def _without_hours(problem: TourProblem, periods: Floats, longest: float) -> TourProblem:
    fleet = [
        # A type that cannot even take off and land in that time is left with none to fly in.
        replace(each, endurance=max(min(each._usable, longest), each.overhead + 1e-6), reserve=0)
        for each in problem.fleet
    ]
    return problem.replace(hours=None, periods=periods, fleet=fleet)


def _staffed(problem: TourProblem, plan: TourPlan | None) -> TourPlan | None:
    """The same sorties, with the teams that it takes to fly them within the hours."""
    if plan is None:
        return None
    tours = packings_of(problem, plan._tours, plan.sortie_times)
    teams = [min((way.sensors for way in ways), default=1) for ways in tours]
    with suppress(OverLimit):
        return TourPlan(problem, plan._tours._replace(sensors=np.array(teams, np.int64)))
    return None
