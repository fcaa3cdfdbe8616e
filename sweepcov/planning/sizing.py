"""The budget questions: how many sensors for a period, and what period for a fleet."""

import math
import time
from dataclasses import dataclass, field, replace
from typing import Any, Generic, NamedTuple, TypeVar, Unpack, overload

import numpy as np

from .._generic import AnyPlan, AnyProblem, PlanT, ProblemT, on_terms_of
from .._lib import checks
from .._lib.spelling import option
from .._lib.types import Time
from ..errors import InputError
from ..model.base import moved
from ..model.penalty import OnTime
from ..model.period import LEAST_PERIOD
from ..model.status import Status
from ..path.problem import Problem
from ..tours.plan import TourPlan
from ..tours.problem import TourProblem
from ..tours.solver import plan_of
from . import Planner, PlanningOptions, checked_options
from .result import AnyResult

_Sized = TypeVar("_Sized", bound=AnyProblem)
PERIOD_TOLERANCE = 1e-6


class FleetSize(NamedTuple):
    """One row of a `Sizing`: the cheapest plan found for one count of the sensor type.

    Attributes
    ----------
    available
        How many sensors of the type the plan was allowed.
    status
        As in `Result`.
    cost
        The plan's cost; infinite if there is no plan.
    used
        How many sensors of the type it uses; None if there is no plan.
    late_pois, worst_lateness
        How many POIs are late, and the most that one is late by; None if there is no plan.
    """

    available: int
    status: Status
    cost: float
    used: int | None
    late_pois: int | None
    worst_lateness: float | None


@dataclass(frozen=True)
class Sizing(Generic[ProblemT]):
    """What `size_fleet` returns.

    Attributes
    ----------
    problem, sensor_type
        What was varied.
    sizes
        One entry for each count tried, in rising order.
    fewest_on_time
        The fewest sensors of the type that can keep every POI on time. Where lateness is cheap,
        the cheapest plan for that count may still choose to be late.
    proved
        Whether it is proved that fewer cannot.
    """

    problem: ProblemT = field(repr=False)
    sensor_type: int
    sizes: tuple[FleetSize, ...]
    fewest_on_time: int
    proved: bool


class ShortestPeriod(NamedTuple, Generic[PlanT]):
    """What `shortest_period` returns.

    Attributes
    ----------
    period
        The shortest period found that the fleet keeps at every POI; infinite if there is no plan.
    lower_bound
        No plan keeps a shorter period than this.
    proved
        Whether the two agree, within the tolerance.
    plan
        The plan that keeps `period`, or None.
    """

    period: float
    lower_bound: float
    proved: bool
    plan: PlanT | None


def size_fleet(
    problem: _Sized,
    sensor_type: int | str | None = None,
    *,
    samples: int = 15,
    time_limit: Time | None = 60.0,
    tolerance: float = 1e-4,
    **flight: Unpack[PlanningOptions],
) -> Sizing[_Sized]:
    """Vary the count of one sensor type, from the least to just past what keeps all on time.

    Parameters
    ----------
    problem
        The other types keep their counts.
    sensor_type
        The type's name or its index; not needed for a fleet of one type.
    samples
        About how many counts to try when the range is longer.
    time_limit
        Seconds for all the solves together.
    tolerance, skip_unreachable, altitude, terrain, terrain_unit, thinning, acceleration
        As for `solve`.

    Returns
    -------
    Sizing
        The cost at each count that was tried, and the fewest sensors that keep all on time.

    Raises
    ------
    InputError
        If no count of that type was found to do, or the type is not in the fleet.

    Examples
    --------
    >>> import sweepcov as sc
    >>> sizing = sc.size_fleet(sc.Problem([0, 100, 200, 300], periods=20, fleet=[10]))
    >>> sizing.fewest_on_time, [size.cost for size in sizing.sizes]
    (2, [121.0, 2.0, 2.0])
    """
    planner = Planner("exact", time_limit, tolerance, **checked_options(flight))
    problem = planner.prepared(problem)
    kind = _index_of(problem, sensor_type)
    return sizing_of(planner, problem, kind, samples, planner.time_left)[0]


def sizing_of(
    planner: Planner, problem: _Sized, kind: int, samples: int, seconds: float
) -> tuple[Sizing[_Sized], AnyResult]:
    """Also returns the result that keeps all on time with the fewest."""
    samples = checks.whole(samples, option("samples"), 2)
    deadline, on_time = time.perf_counter() + seconds, _counting(problem, kind)
    whole_sensor = 0.5 / len(problem) if isinstance(problem, Problem) else 0

    def solve_on_time(start: AnyPlan | None, parts: int) -> AnyResult:
        seconds = _share(deadline, parts)
        return planner.solve(on_time, seconds, [start], tolerance=whole_sensor, explains=True)

    punctual = solve_on_time(None, 3)
    if punctual.plan is None and _was_cut_short(punctual):
        punctual = solve_on_time(None, 1)
    if punctual.plan is None and punctual.stop_reason in ("time_limit", "callback"):
        raise InputError(f"no plan was found in time; {option('time_limit', ...)} allows longer")
    if punctual.plan is None:  # On a path, at worst a sensor parks at each POI.
        raise InputError(f"no number of sensors of that type was found to do. {punctual.message}")

    # What has not used up its share of the time leaves it to what has, in further rounds.
    table = _Table(planner, problem, kind)
    leanest = punctual.plan
    while True:
        fewest = int(leanest.sensors_by_type[kind])
        results = table.fill(_counts(problem, kind, fewest, samples), leanest, deadline)
        unfinished = any(map(_was_cut_short, results.values()))
        has_time = _share(deadline, 1) > 0 and not planner.is_stopped
        if goes_on := has_time and _was_cut_short(punctual):
            punctual = solve_on_time(leanest, 2 if unfinished else 1)
        found = (each.plan for each in (punctual, *results.values()))
        on_time_plans = [leanest, *(plan for plan in found if plan and not plan.late_pois)]
        leanest = min(on_time_plans, key=lambda plan: plan.sensors_by_type[kind])
        if leanest.sensors_by_type[kind] == fewest and not (goes_on or (has_time and unfinished)):
            break
    sizes = tuple(_size_of(result, kind, count) for count, result in results.items())
    proved = punctual.lower_bound > fewest - 1 + 1e-6
    return Sizing(problem, kind, sizes, fewest, proved), punctual


def _counting(problem: AnyProblem, kind: int) -> AnyProblem:
    """The problem with no lateness, in which a plan costs its number of sensors of this type."""
    fleet = [replace(sensor, cost=0) for sensor in problem.fleet]
    fleet[kind] = replace(fleet[kind], cost=1, count=None)
    counting = problem.replace(fleet=fleet, penalty=OnTime())
    return counting.replace(base_costs=0) if isinstance(counting, TourProblem) else counting


class _Table:
    """The best result so far for each count of one type."""

    def __init__(self, planner: Planner, problem: AnyProblem, kind: int) -> None:
        self._planner, self._problem, self._kind = planner, problem, kind
        self._problems: dict[int, AnyProblem] = {}
        self._results: dict[int, AnyResult] = {}

    def fill(self, counts: list[int], punctual: AnyPlan, deadline: float) -> dict[int, AnyResult]:
        """Solve for those that are open. If it is too late for them, some counts are left out."""
        results, fewest = self._results, punctual.sensors_by_type[self._kind]
        is_open = [count not in results or _was_cut_short(results[count]) for count in counts]
        smaller: AnyPlan | None = None
        for index, count in enumerate(counts):
            earlier = results.get(count)
            is_beaten = earlier is not None and smaller is not None and smaller.cost < earlier.cost
            is_lacking = count >= fewest and (earlier is None or earlier.plan is None)
            if self._planner.is_overdue and earlier is None and count != fewest:
                continue
            if is_beaten or is_lacking or (is_open[index] and not self._planner.is_overdue):
                # A smaller fleet's plan still fits, so the cost never rises with the count.
                starts = [smaller, punctual if count >= fewest else None]
                seconds = _share(deadline, sum(is_open[index + 1 :]) + 1)
                results[count] = self._planner.solve(self._with_count(count), seconds, starts)
            smaller = results[count].plan if count in results else smaller
        return {count: results[count] for count in counts if count in results}

    def _with_count(self, count: int) -> AnyProblem:
        if count not in self._problems:
            fleet = [*self._problem.fleet]
            fleet[self._kind] = replace(fleet[self._kind], count=count)
            self._problems[count] = self._problem.replace(fleet=fleet)
        return self._problems[count]


def _was_cut_short(result: AnyResult) -> bool:
    return result.stop_reason == "time_limit"


@overload
def shortest_period(
    problem: Problem,
    *,
    time_limit: Time | None = ...,
    tolerance: float = ...,
    **flight: Unpack[PlanningOptions],
) -> ShortestPeriod: ...
@overload
def shortest_period(
    problem: TourProblem,
    *,
    time_limit: Time | None = ...,
    tolerance: float = ...,
    **flight: Unpack[PlanningOptions],
) -> ShortestPeriod[TourPlan]: ...
@overload
def shortest_period(
    problem: AnyProblem,
    *,
    time_limit: Time | None = ...,
    tolerance: float = ...,
    **flight: Unpack[PlanningOptions],
) -> ShortestPeriod[AnyPlan]: ...
def shortest_period(
    problem: AnyProblem,
    *,
    time_limit: Time | None = 60.0,
    tolerance: float = PERIOD_TOLERANCE,
    **flight: Unpack[PlanningOptions],
) -> ShortestPeriod[Any]:
    """Find the shortest period, common to all POIs, that the fleet can keep with nothing late.

    The problem's own periods, weights, costs and penalty play no part.

    Parameters
    ----------
    problem
        The POIs and the fleet. It may not have flying hours.
    time_limit
        Seconds for the whole search; None for no limit.
    tolerance
        The period counts as proved once it is within this share of its lower bound.
    skip_unreachable, altitude, terrain, terrain_unit, thinning, acceleration
        As for `solve`.

    Returns
    -------
    ShortestPeriod
        The period, its lower bound, and the plan that keeps it.

    Examples
    --------
    >>> import sweepcov as sc
    >>> sc.shortest_period(sc.Problem([0, 100, 200, 300], periods=1, fleet=[10, 10])).period
    20.0
    """
    # Finer than this, the slack that the model allows on a period would blur the answer.
    tolerance = max(checks.probability(tolerance, option("tolerance")), 1e-8)
    planner = Planner("exact", time_limit, **checked_options(flight))
    return period_of(planner, planner.prepared(problem), tolerance)


def period_of(planner: Planner, problem: AnyProblem, tolerance: float) -> ShortestPeriod[Any]:
    if getattr(problem, "hours", None) is not None:
        raise InputError(
            f"{option('shortest_period')} is not sought within {option('hours')}, which this "
            "problem has"
        )
    run = planner.shortest_period(problem, planner.time_left, tolerance)
    plan = None if run.plan is None else _at_own_prices(run.plan, problem, run.cost)
    return ShortestPeriod(run.cost, run.lower_bound, run.is_settled, plan)


def _at_own_prices(plan: AnyPlan, problem: AnyProblem, period: float) -> AnyPlan | None:
    """The plan for the period that it keeps, with the problem's costs and no needless sensor."""
    priced = on_terms_of(plan.problem, problem)
    if isinstance(priced, TourProblem) and isinstance(plan, TourPlan):
        return plan_of(priced.replace(periods=period or problem.periods), plan._tours)
    return moved(plan, priced.replace(periods=period or LEAST_PERIOD))


def _share(deadline: float, parts: int) -> float:
    return max(deadline - time.perf_counter(), 0.0) / parts


def _index_of(problem: AnyProblem, sensor_type: int | str | None) -> int:
    names = [sensor.name for sensor in problem.fleet]
    if sensor_type is None and len(names) == 1:
        return 0
    if isinstance(sensor_type, str) and names.count(sensor_type) == 1:
        return names.index(sensor_type)
    if isinstance(sensor_type, int | np.integer) and 0 <= sensor_type < len(names):
        return int(sensor_type)
    raise InputError(
        f"sensor_type must be the name of one type, or an index from 0 to {len(names) - 1}; "
        f"not {sensor_type!r}"
    )


def _counts(problem: AnyProblem, kind: int, fewest: int, samples: int) -> list[int]:
    others = any(sensor.count != 0 for index, sensor in enumerate(problem.fleet) if index != kind)
    least = 0 if others else 1
    spread = np.linspace(least, fewest + 1, min(samples, fewest + 2)).round().astype(int).tolist()
    own = min(problem.fleet[kind].count or 0, max(len(problem), fewest))
    return sorted(count for count in {*spread, fewest - 1, fewest, own} if count >= least)


def _size_of(result: AnyResult, kind: int, count: int) -> FleetSize:
    if (plan := result.plan) is None:
        return FleetSize(count, result.status, math.inf, None, None, None)
    used, worst = int(plan.sensors_by_type[kind]), float(plan.lateness.max())
    return FleetSize(count, result.status, plan.cost, used, plan.late_pois, worst)
