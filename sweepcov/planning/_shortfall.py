"""Why there is no plan, or only a dear one. Each remedy is shown by a plan that uses it."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from .._generic import AnyPlan, AnyProblem
from .._lib.text import counted, listed, printable, significant
from .._lib.types import Ints
from ..model.penalty import Linear, OnTime
from ..model.run import AnyRun
from ..path.problem import Problem
from ..report import base_names, sensor_label
from ..tours.plan import TourPlan
from ..tours.problem import TourProblem
from ..tours.solver import out_of_reach
from ._flight import Flight
from ._path_shortfall import TYPES_TO_TRY, explain_shortfall
from ._tour_shortfall import explain_reach, separate_parts, types_to_add

_DEAR = 1.15  # Hours are said to make a plan dear if it costs this many times what it could.


class Trials(NamedTuple):
    """How to find plans for changed problems, under the same options as the run."""

    #: A quick plan for a changed problem, or None. The same problem always gets the same one.
    plan_for: Callable[[AnyProblem], AnyPlan | None]
    #: Any plan as one of the run's own problem, if it holds there.
    adopt: Callable[[AnyPlan], AnyPlan | None]


def why_no_plan(run: AnyRun, problem: AnyProblem, flight: Flight | None, trials: Trials) -> str:
    """If a plan that is made to show a remedy turns out to need none, the run gets that plan.

    So whoever follows a remedy is sure of a plan: the one that showed it.
    """
    if isinstance(problem, Problem) and flight is None:
        return explain_shortfall(problem, run.status == "infeasible")
    if isinstance(problem, TourProblem) and (cause := _reach(run, problem, flight)) is not None:
        return cause
    needs = []
    larger = [trials.plan_for(each) for each in _with_more_sensors(problem)]
    roomy = None
    if getattr(problem, "base_capacities", None) is not None:
        roomy = trials.plan_for(_for_any_plan(problem.replace(base_capacities=None)))
    for plan in filter(None, [*larger, roomy]):
        if run.method == "exact" or run.status == "infeasible":
            run.keep(trials.adopt(plan))
        if plan is not roomy:
            counts = [np.inf if each.count is None else each.count for each in problem.fleet]
            needs.append((plan.sensors_by_type - counts).clip(0).astype(int))
    if run.plan is not None:
        return ""
    extra = min(needs, key=np.sum, default=None)
    if extra is not None and not extra.any():
        return 'The fleet is large enough: method "exact" can find a plan, given the time.'
    remedy = _more_room(roomy, problem) or _more_sensors(run, problem, extra)
    return " ".join([*_hours_as_the_cause(problem, trials), remedy])


def dear_hours(plan: AnyPlan, problem: AnyProblem, trials: Trials) -> str | None:
    """A notice, if the plan would be much cheaper without its flying hours."""
    if not isinstance(problem, TourProblem) or problem.hours is None:
        return None
    if (sensors := int(plan.sensors_by_type.sum())) == 1:
        return None
    free = trials.plan_for(problem.replace(hours=None))
    if free is None or plan.cost < _DEAR * free.cost or free.sensors_by_type.sum() >= sensors:
        return None
    return (
        f"The flying hours {problem.hours} make this plan dear: without them, "
        f"{counted(int(free.sensors_by_type.sum()), 'sensor')} would do round the clock, at a "
        f"cost of {significant(free.cost)}.{_rule_of_the_window(problem)}"
    )


def _reach(run: AnyRun, problem: TourProblem, flight: Flight | None) -> str | None:
    if flight is None:
        pois = out_of_reach(problem)
        return explain_reach(problem, pois) if len(pois) else None
    if not len(pois := flight.unservable(run.clock.deadline)):
        return None
    return explain_reach(run.problem, pois, flight.lone_sorties.losses(pois))


def _with_more_sensors(problem: AnyProblem) -> list[AnyProblem]:
    """Problems in which some types have no limit, and only the number of those counts."""
    if isinstance(problem, TourProblem):
        problem, choices = problem.replace(base_costs=0), types_to_add(problem)
    else:
        fastest = np.argsort([-sensor.speed for sensor in problem.fleet], kind="stable")
        choices = [[kind] for kind in fastest[:TYPES_TO_TRY].tolist()]
    fleets = [
        [
            replace(each, count=None, cost=1) if kind in kinds else replace(each, cost=0)
            for kind, each in enumerate(problem.fleet)
        ]
        for kinds in choices
    ]
    return [_for_any_plan(problem.replace(fleet=fleet)) for fleet in fleets]


def _for_any_plan(problem: AnyProblem) -> AnyProblem:
    return problem if problem.penalty == OnTime() else problem.replace(penalty=Linear(0))


def _more_room(plan: AnyPlan | None, problem: Any) -> str | None:
    """`plan` is the fleet's where every site has room."""
    if not isinstance(plan, TourPlan):
        return None
    sites = problem._sites
    held = sites.held(plan._tours.bases, plan.sensors)
    if not len(full := np.flatnonzero(held > sites.capacities)):
        return 'The sites have room enough: method "exact" can find a plan, given the time.'
    names = base_names(problem, sites.places[full])
    wanted = (
        f"{held[site]:,.0f} at {printable(name, 40)}, which holds {sites.capacities[site]:,.0f}"
        for site, name in zip(full, names.values(), strict=True)
    )
    return (
        "The sites' capacities are the cause. Room for more sensors would do: "
        f"{listed(wanted, len(full))}."
    )


def _more_sensors(run: AnyRun, problem: AnyProblem, extra: Ints | None) -> str:
    if extra is None:
        if not run.may_go_on:
            return "There was no time left to find what would mend that."
        if getattr(problem, "base_capacities", None) is not None:
            return "More sensors, and a greater capacity at the sites, would mend that."
        return "No plan was found with more sensors either."
    wanted = " and ".join(
        f"{extra[kind]:,} more {'sensor' if extra[kind] == 1 else 'sensors'} of type "
        f"{sensor_label(problem, kind)}"
        for kind in np.flatnonzero(extra).tolist()
    )
    parts = separate_parts(problem) if isinstance(problem, TourProblem) else 1
    if parts > sum(np.inf if each.count is None else each.count for each in problem.fleet):
        return f"The POIs lie in {parts:,} parts with no way between them. {wanted} would do."
    return f"{wanted} would do."


def _hours_as_the_cause(problem: AnyProblem, trials: Trials) -> list[str]:
    if not isinstance(problem, TourProblem) or problem.hours is None:
        return []
    if trials.plan_for(problem.replace(hours=None)) is None:
        return []
    return [
        f"The flying hours {problem.hours} are the cause: without them, this fleet would do."
        f"{_rule_of_the_window(problem)}"
    ]


def _rule_of_the_window(problem: TourProblem) -> str:
    """A sentence with a space before it, if a period cuts the sorties short."""
    assert problem.hours is not None
    longest = min(problem.hours.length, max(sensor._usable for sensor in problem.fleet))
    if problem.periods.min() >= longest:
        return ""
    return " No flight is under way as the hours end, so no sortie may outlast its POIs' period."
