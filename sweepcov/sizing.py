"""The budget questions: how many sensors for a period, and what period for a fleet."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, Generic, NamedTuple, TypeVar, overload

import numpy as np

from . import _checks
from ._generic import AnyPlan, AnyProblem, PlanT, ProblemT
from ._spelling import option
from .errors import InputError
from .methods import solve
from .methods.tours._period import PeriodSearch
from .penalty import OnTime
from .plan import Plan
from .problem import Problem
from .result import AnyResult, Result, Status
from .tours.plan import TourPlan
from .tours.problem import TourProblem

_Sized = TypeVar("_Sized", bound=AnyProblem)


class FleetSize(NamedTuple):
    """The cheapest plan found with up to `available` sensors of the type; `used` are needed.

    With no plan, the cost is infinite and `used`, `late_pois` and `worst_lateness` are None.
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
    """`plan` visits every POI within `period`, and no plan can do so within `lower_bound`.

    The period is infinite, and the plan None, if no plan was found at any period.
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
    time_limit: float | None = 60.0,
    tolerance: float = 1e-4,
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
    tolerance
        As for `solve`.

    Examples
    --------
    >>> sizing = size_fleet(Problem([0, 100, 200, 300], periods=20, fleet=[10]))
    >>> sizing.fewest_on_time, [size.cost for size in sizing.sizes]
    (2, [121.0, 2.0, 2.0])
    """
    kind = _index_of(problem, sensor_type)
    any_solve: Callable[..., AnyResult] = solve
    samples = _checks.whole(samples, option("samples"), 2)
    deadline = time.perf_counter() + _checks.seconds(time_limit, "time_limit")

    counting = [replace(sensor, cost=0) for sensor in problem.fleet]
    counting[kind] = replace(counting[kind], cost=1, count=None)
    punctual = any_solve(
        problem.replace(fleet=counting, penalty=OnTime()),
        time_limit=_share(deadline, 3),
        tolerance=0.5 / len(problem) if isinstance(problem, Problem) else 0,
    )
    if punctual.plan is None:  # On a path, at worst a sensor parks at each POI.
        raise InputError(f"no number of sensors of that type was found to do. {punctual.message}")
    fewest = int(punctual.plan.sensors_by_type[kind])

    counts = _counts(problem, kind, fewest, samples)
    sizes = []
    plan: AnyPlan | None = None
    for index, count in enumerate(counts):
        fleet = [*problem.fleet]
        fleet[kind] = replace(fleet[kind], count=count)
        sized = problem.replace(fleet=fleet)
        # A smaller fleet's plan still fits, so the cost never rises with the count.
        starts = [plan, punctual.plan if count >= fewest else None]
        plans = [_moved(start, sized) for start in starts if start is not None]
        result = any_solve(
            sized,
            time_limit=_share(deadline, len(counts) - index),
            tolerance=tolerance,
            initial=min(plans, key=lambda start: start.cost, default=None),
        )
        plan = result.plan
        sizes.append(_size_of(result, kind, count))
    return Sizing(problem, kind, tuple(sizes), fewest, punctual.lower_bound > fewest - 1 + 1e-6)


@overload
def shortest_period(
    problem: Problem, *, time_limit: float | None = ..., tolerance: float = ...
) -> ShortestPeriod: ...
@overload
def shortest_period(
    problem: TourProblem, *, time_limit: float | None = ..., tolerance: float = ...
) -> ShortestPeriod[TourPlan]: ...
@overload
def shortest_period(
    problem: AnyProblem, *, time_limit: float | None = ..., tolerance: float = ...
) -> ShortestPeriod[AnyPlan]: ...
def shortest_period(
    problem: AnyProblem, *, time_limit: float | None = 60.0, tolerance: float = 1e-6
) -> ShortestPeriod[Any]:
    """The shortest period, common to all POIs, that the fleet can keep with nothing late.

    The problem's own periods, weights, costs and penalty play no part.

    Examples
    --------
    >>> shortest_period(Problem([0, 100, 200, 300], periods=1, fleet=[10, 10])).period
    20.0
    """
    deadline = time.perf_counter() + _checks.seconds(time_limit, "time_limit")
    # Finer than this, the slack that the model allows on a period would blur the answer.
    tolerance = max(_checks.probability(tolerance, option("tolerance")), 1e-8)
    if isinstance(problem, TourProblem):
        return _on_tours(problem, deadline, tolerance)
    return _on_a_path(problem, deadline, tolerance)


def _on_tours(problem: TourProblem, deadline: float, tolerance: float) -> ShortestPeriod[TourPlan]:
    search = PeriodSearch(problem, deadline, tolerance)
    search.run()
    period, too_short = search.period, search.too_short
    if search.plan is None:
        return ShortestPeriod(period, too_short, too_short == math.inf, None)
    plan = TourPlan(problem.replace(periods=period or problem.periods), search.plan)
    return ShortestPeriod(period, too_short, period - too_short <= tolerance * period, plan)


def _on_a_path(problem: Problem, deadline: float, tolerance: float) -> ShortestPeriod:
    fleet = [replace(sensor, cost=1) for sensor in problem.fleet]
    punctual = problem.replace(fleet=fleet, penalty=OnTime())

    best, high = None, math.inf
    proved_low = low = 0.0
    # The first trial asks for any plan at all; the second for one in which nothing ever waits.
    trial, attempt = 1e300, 0
    while True:
        result = solve(
            punctual.replace(periods=trial),
            time_limit=_share(deadline, 4),
            tolerance=0,
            callback=_stop_at_a_plan,
        )
        if result.plan is not None:
            best, high = result.plan, float(result.plan.gaps.max())
        else:
            low = trial
            proved_low = trial if result.status == "infeasible" else proved_low
        if best is None or high - low <= tolerance * high or time.perf_counter() >= deadline:
            break
        attempt += 1
        # Periods that work are few and far apart, so the best so far is often the answer.
        just_under = high * (1 - 0.99 * tolerance)
        trial = 1e-300 if attempt == 1 else just_under if attempt % 3 == 0 else (low + high) / 2
        if high <= 1e-300:
            break

    if best is None:
        return ShortestPeriod(math.inf, math.inf if proved_low else 0.0, proved_low > 0, None)
    plan = Plan(problem.replace(periods=high or 1e-300), best._table())
    return ShortestPeriod(high, proved_low, high - proved_low <= tolerance * high, plan)


def _moved(plan: Any, problem: AnyProblem) -> AnyPlan:
    """The same patrols or tours, for a problem that differs in its fleet or its costs."""
    return Plan(problem, plan._table()) if isinstance(problem, Problem) else TourPlan(problem, plan)


def _stop_at_a_plan(result: Result) -> None:
    if result.plan is not None:
        raise StopIteration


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
