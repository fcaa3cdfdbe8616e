"""Problems with no flying hours that stand in for one that has them."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..._lib.types import Floats
from ...model.hours import DAY
from ..problem import TourProblem
from . import _tuning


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


def relaxed_for_every_schedule(problem: TourProblem) -> TourProblem:
    """Each night shrinks to a recharge, which a short period may then have to wait for too."""
    assert problem.hours is not None
    window, work = problem.hours.length, _days_work(problem)
    short = problem.periods + (work - window) * np.ceil(problem.periods / window)
    periods = np.where(problem.periods <= window, short, problem.hours.days(problem.periods) * work)
    return _without_hours(problem, periods, window)


def tightened(problem: TourProblem) -> Iterator[TourProblem]:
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
