"""Gives teams to tours that are settled, which takes no search."""

from contextlib import suppress

import numpy as np

from ..._lib.types import Floats
from ...model.arrays import Tours
from .. import packings_of
from ..plan import OverLimit, TourPlan
from ..problem import TourProblem
from ._run import plan_if_any, tightest_periods


def restaffed(problem: TourProblem, tours: Tours) -> TourPlan | None:
    """Tours that were planned for other times, with the teams that these times call for.

    Where lateness is allowed, the teams stay as they are if that is cheaper.
    """
    _, times, allowed, laps, _ = problem._model().measure(problem.space._metric.fork(), tours)
    if not allowed.all():
        return None
    if problem.hours is not None:
        ways = packings_of(problem, tours, times)
        teams = np.array([min((way.sensors for way in own), default=1) for own in ways], np.int64)
        with suppress(OverLimit):
            return TourPlan(problem, tours._replace(sensors=teams))
        return None
    plans = [plan_if_any(problem, tours)]
    if tours.repeats is None:
        needed = np.ceil(laps / tightest_periods(problem, tours) * (1 - 1e-12)).clip(1)
        if (needed > tours.sensors).any():
            plans.append(plan_if_any(problem, tours._replace(sensors=needed.astype(np.int64))))
    return min(filter(None, plans), key=lambda plan: plan.cost, default=None)


def with_whole_fleet(problem: TourProblem, tours: Tours) -> TourPlan | None:
    """The plan of these tours whose longest wait is least, for a problem that any wait suits."""
    staffed = fully_staffed(problem, tours)
    return None if staffed is None else TourPlan(problem, staffed)


def fully_staffed(problem: TourProblem, tours: Tours) -> Tours | None:
    """The tours with each type's sensors shared out so that the worst wait is least.

    None if there are more tours than sensors or room, or if a sortie cannot be flown.
    """
    model = problem._model()
    if (np.bincount(tours.kinds, minlength=model.types) > model.counts).any():
        return None
    _, _, allowed, laps, _ = model.measure(problem.space._metric.fork(), tours)
    if not allowed.all():
        return None
    loads, teams = laps / tightest_periods(problem, tours), np.ones(len(laps), np.int64)
    for kind in np.unique(tours.kinds):
        own = tours.kinds == kind
        teams[own] = _even_teams(loads[own], model.counts[kind])
    sites = problem._sites
    for site in np.flatnonzero(sites.held(tours.bases, teams) > sites.capacities):
        own = tours.bases == sites.places[site]
        if own.sum() > sites.capacities[site]:
            return None
        teams[own] = np.minimum(teams[own], _even_teams(loads[own], sites.capacities[site]))
    return tours._replace(sensors=teams)


def _even_teams(loads: Floats, sensors: float) -> Floats:
    """Teams of one or more, with at most so many sensors, whose heaviest load a sensor is least."""
    if not loads.any():
        return np.ones(len(loads))
    shares = loads / loads.max()
    too_little, enough = 1 / (sensors + 1), 1.0
    while enough > too_little * (1 + 1e-12):
        middle = (too_little * enough) ** 0.5
        if np.ceil(shares / middle).clip(1).sum() <= sensors:
            enough = middle
        else:
            too_little = middle
    return np.asarray(np.ceil(shares / enough).clip(1))
