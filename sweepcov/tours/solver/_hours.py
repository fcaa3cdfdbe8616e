"""Plans within flying hours: solves problems without them, and packs their sorties into days."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import TypeAlias

import numpy as np

from ..._lib.types import Ints
from ...model.proofs import is_argued
from ...model.variants import Relaxation, Variant
from ..plan import OverLimit, TourPlan
from ..problem import TourProblem
from . import _tuning
from ._reach import longest_sorties, out_of_reach
from ._run import TourRun
from ._staffing import restaffed
from ._windowless import relaxed, relaxed_for_every_schedule, tightened

#: Takes a run that has no hours, and the share of its usual effort to spend on it.
Search: TypeAlias = Callable[[TourRun, float], None]


def solve_within_hours(run: TourRun, search: Search) -> None:
    problem = run.problem
    if problem.hours is None:
        search(run, 1)
        return
    if len(out_of_reach(problem)):
        if is_argued("reach", problem):
            run.advance(bounds={"reach": math.inf})
        return
    loosest = relaxed_for_every_schedule(problem) if problem.repeat else relaxed(problem)
    _attempt(run, search, Relaxation(loosest, partial(_staffed, problem), argument="window"))
    groupings = _groupings(problem)
    for done, groups in enumerate(groupings):
        if run.is_settled or not run.may_go_on:
            break
        if len(groups) == 1:
            _tighten(run, search)
        else:
            _solve_by_groups(run, search, groups, run.time_left / (len(groupings) - done))
    if not run.is_settled:
        run.clock.check()


def _attempt(run: TourRun, search: Search, variant: Variant) -> float:
    """Returns the cost of the variant's own best plan."""

    def search_inside(inner: TourRun) -> None:
        inner.use_all_time = run.use_all_time and inner.time_limit < math.inf
        search(inner, _tuning.HOURS_EFFORT)

    plan = run.solve_inside(variant, search_inside, _tuning.HOURS_SHARE * run.time_left).plan
    return math.inf if plan is None else float(plan.cost)


def _staffed(problem: TourProblem, plan: TourPlan) -> TourPlan | None:
    return restaffed(problem, plan._tours)


def _tighten(run: TourRun, search: Search) -> None:
    """Plan all the run's POIs together, with no sortie longer than the shortest period."""
    for tighter in tightened(run.problem):
        cost = _attempt(run, search, Variant(tighter, partial(_staffed, run.problem)))
        # One that is tighter still would cost no less.
        if run.cost <= cost < math.inf or run.is_settled or not run.may_go_on:
            return


def _groupings(problem: TourProblem) -> list[list[Ints]]:
    """Ways to part the POIs, so that a short period limits only the sorties of its own group.

    The first has as few groups as can be, whose POIs can share sensors. The second keeps unlike
    periods apart, so that the POIs with long ones can have long sorties.
    """
    few, alike = _groups(problem, math.inf), _groups(problem, _tuning.LIKE_SORTIES)
    is_same = len(few) == len(alike) and all(map(np.array_equal, few, alike))
    return [few] if is_same else [few, alike]


def _groups(problem: TourProblem, widest_ratio: float) -> list[Ints]:
    """Each has the most urgent POI that is left, and those that sorties of its length can serve."""
    longest = longest_sorties(problem).max(axis=0)
    left, groups = np.arange(len(problem)), []
    while len(left):
        shortest = longest[left].min()
        joins = longest[left] < widest_ratio * shortest
        if longest[left].max() > shortest:
            as_urgent = problem._only(left).replace(periods=shortest)
            joins[out_of_reach(as_urgent)] = False
            joins |= longest[left] == shortest
        groups.append(left[joins])
        left = left[~joins]
    return groups


def _solve_by_groups(run: TourRun, search: Search, groups: list[Ints], seconds: float) -> None:
    """The longest sorties get the first choice of sensors and sites, and the rest what is left."""

    def tighten(inner: TourRun) -> None:
        inner.use_all_time = run.use_all_time
        _tighten(inner, search)

    problem, plans = run.problem, []
    spare: TourProblem | None = problem
    for pois in reversed(groups):
        if spare is None or not run.may_go_on:
            return
        plan = run.solve_inside(Variant(spare._only(pois)), tighten, seconds / len(groups)).plan
        if plan is None:
            return
        plans.append((pois, plan))
        spare = _left_by(plan, spare)
    tours = [
        (kind, team, base, [pois[list(sortie)].tolist() for sortie in sorties])
        for pois, plan in plans
        for kind, team, base, sorties in plan
    ]
    slots = [own for _, plan in plans for own in plan.slots] if problem.repeat else None
    with suppress(OverLimit):
        run.advance([TourPlan(problem, tours, slots=slots)])


def _left_by(plan: TourPlan, problem: TourProblem) -> TourProblem | None:
    """The problem less the sensors and docks that the plan takes, and with its sites paid for."""
    fleet = [
        each if each.count is None else replace(each, count=each.count - used)
        for each, used in zip(problem.fleet, plan.sensors_by_type.tolist(), strict=True)
    ]
    if all(each.count == 0 for each in fleet):
        return None
    if not problem._has_site_terms:
        return problem.replace(fleet=fleet)
    sites = problem._sites
    held = sites.held(plan._tours.bases, plan.sensors)
    if not (room := sites.capacities - held).any():
        return None
    costs = np.where(held > 0, 0, sites.costs)
    return problem.replace(fleet=fleet, bases=sites.places, base_costs=costs, base_capacities=room)
