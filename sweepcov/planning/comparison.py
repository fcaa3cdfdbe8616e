"""The methods side by side on one problem."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any, Generic, NamedTuple, Unpack, overload

import numpy as np

from .._generic import AnyPlan, AnyProblem, PlanT, ProblemT
from .._lib import checks
from .._lib.types import Time
from ..errors import InputError
from ..model.run import Method, refutes
from ..model.status import Status
from ..path.problem import Problem
from ..tours.plan import TourPlan
from ..tours.problem import TourProblem
from . import Planner, PlanningOptions, checked_options
from .methods import METHODS, check_settings
from .result import AnyResult, Result


class Entry(NamedTuple, Generic[ProblemT, PlanT]):
    """What one method achieved in `compare`.

    Attributes
    ----------
    method
        The method's name.
    result
        What it returned; None if it refused the problem.
    excess
        How far its cost is above the best bound that any method proved, as a share of that bound.
    message
        Why it stopped or refused.
    """

    method: str
    result: Result[ProblemT, PlanT] | None
    excess: float
    message: str


@overload
def compare(
    problem: Problem,
    methods: Iterable[Method] = ...,
    *,
    time_limit: Time | None = ...,
    tolerance: float = ...,
    rng: int | np.random.Generator | None = ...,
    on_start: Callable[[str], object] | None = ...,
    **options: Unpack[PlanningOptions],
) -> list[Entry]: ...
@overload
def compare(
    problem: TourProblem,
    methods: Iterable[Method] = ...,
    *,
    time_limit: Time | None = ...,
    tolerance: float = ...,
    rng: int | np.random.Generator | None = ...,
    on_start: Callable[[str], object] | None = ...,
    **options: Unpack[PlanningOptions],
) -> list[Entry[TourProblem, TourPlan]]: ...
def compare(
    problem: AnyProblem,
    methods: Iterable[Method] = tuple(METHODS),
    *,
    time_limit: Time | None = 10.0,
    tolerance: float = 1e-4,
    rng: int | np.random.Generator | None = 0,
    on_start: Callable[[str], object] | None = None,
    **options: Unpack[PlanningOptions],
) -> list[Any]:
    """Run several methods on one problem, one after another so that their times compare.

    Parameters
    ----------
    problem
        What to solve.
    methods
        Their names, as for `solve`; all of them by default.
    time_limit
        Seconds for each method; None for no limit.
    tolerance, rng
        As for `solve`.
    on_start
        Called with each method's name as it begins.
    skip_unreachable, altitude, terrain, terrain_unit, thinning, acceleration
        As for `solve`.

    Returns
    -------
    list of Entry
        One for each method, in the order given. A method that refuses the problem has one too.

    Examples
    --------
    >>> import sweepcov as sc
    >>> problem = sc.Problem([0, 100, 200, 300], 20, fleet=[10, 10])
    >>> [(entry.method, entry.excess) for entry in sc.compare(problem, ["exact", "greedy"])]
    [('exact', 0.0), ('greedy', 0.0)]
    """
    seconds = checks.seconds(time_limit, "time_limit")
    planner = Planner("exact", None, tolerance, rng, **checked_options(options))
    return entries_of(planner, planner.prepared(problem), methods, seconds, on_start)


def entries_of(
    planner: Planner,
    problem: AnyProblem,
    methods: Iterable[Method],
    seconds: float,
    on_start: Callable[[str], object] | None,
) -> list[Entry[Any, Any]]:
    """If the planner is stopped, the methods that have not begun are left out."""
    methods = list(methods)
    for method in methods:
        check_settings(method, ())

    entries: list[Entry[Any, Any]] = []
    for method in methods:
        if planner.is_stopped:
            break
        if on_start is not None:
            on_start(method)
        try:
            result = planner.solve(problem, seconds, method=method, explains=True)
            entries.append(Entry(method, result, math.inf, result.message))
        except InputError as refusal:
            entries.append(Entry(method, None, math.inf, str(refusal)))

    best = min((each.result for each in entries if each.result), key=_cost, default=None)
    if best is not None and best.plan is not None:
        entries = [_held_to(best.plan, entry) for entry in entries]
    bound = max((entry.result.lower_bound for entry in entries if entry.result), default=0.0)
    return [entry._replace(excess=_excess(entry.result, bound)) for entry in entries]


def _cost(result: AnyResult) -> float:
    return result.cost


def _held_to(plan: AnyPlan, entry: Entry[Any, Any]) -> Entry[Any, Any]:
    """The entry, less its proof if another method's plan shows that to be false."""
    result = entry.result
    if result is None or not refutes(plan, plan.cost, result.lower_bound, entry.method):
        return entry
    message = "Its bound is discarded: another method found a plan under it."
    status: Status = "unknown" if result.plan is None else "feasible"
    result = replace(result, status=status, message=message, lower_bound=0.0, history=())
    result = replace(result, stop_reason="finished")
    return entry._replace(result=result, message=message)


def _excess(result: AnyResult | None, bound: float) -> float:
    if result is None or result.plan is None:
        return math.inf
    if result.cost <= bound:
        return 0.0
    return result.cost / bound - 1 if bound > 0 else math.inf
