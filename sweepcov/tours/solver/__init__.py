"""The methods for tours. docs/tour-methods.md explains them, and why each bound holds."""

import math
from contextlib import suppress
from functools import partial

import numpy as np

from ..._lib.clock import Clock, TimeUp
from ..._lib.cpu import thread_count
from ..._lib.spelling import option
from ...model.run import AnyRun
from ...model.variants import Variant
from ..plan import TourPlan
from ..problem import TourProblem
from . import _tuning
from ._data import LOOSE, ProblemData
from ._hours import solve_within_hours
from ._period import shorten_period_on_tours
from ._reach import home_sites, lone_sorties, longest_sorties, out_of_reach
from ._run import TourRun, plan_if_any, plan_of
from ._solver import solve_outright_or_search
from ._staffing import restaffed, with_whole_fleet
from ._windowless import relaxed
from .repeats import solve_with_repeats
from .search import Inserter, Search
from .starts import rough_tours

__all__ = [
    "LOOSE",
    "ProblemData",
    "TourRun",
    "first_tours",
    "grow_tours",
    "home_sites",
    "lone_sorties",
    "longest_sorties",
    "mended_tours",
    "out_of_reach",
    "plan_of",
    "relaxed",
    "restaffed",
    "shorten_period_on_tours",
    "solve_tours",
    "solve_tours_quickly",
    "with_whole_fleet",
]


def solve_tours(run: TourRun, threads: int | None = None, use_all_time: bool = False) -> str:
    run.use_all_time = bool(use_all_time)
    solve_within_hours(run, partial(_search, thread_count(threads)))
    if run.was_gaining:
        return (
            "The search has done its usual work, but was still gaining. More time may help: give "
            f"{option('use_all_time', True)}."
        )
    return "The search stalled before the bound met the plan. More time is unlikely to help."


def _search(threads: int, run: TourRun, effort: float) -> None:
    (solve_with_repeats if run.problem.repeat else solve_outright_or_search)(run, threads, effort)


def grow_tours(run: TourRun) -> str:
    """The baseline: cheapest insertion fills one tour after another, the most urgent POIs first."""
    solve_within_hours(run, _grow)
    return "The greedy method finished; it proves nothing."


def _grow(run: TourRun, effort: float) -> None:
    data = ProblemData(run.problem, clock=run.clock)
    if len(data.out_of_reach()):
        if data.allows("reach"):
            run.raise_bound(math.inf, "reach")
    else:
        search = Search(data, run.clock)
        solution = search.solution(_tuning.FREE, data.model.counts)
        inserter = Inserter(solution, search.neighbourhood, 0, 0)
        along = np.argsort(run.problem.space._metric.rough_order(run.problem.pois))
        seeds = np.lexsort((along, run.problem.periods)).astype(np.int32)
        if inserter.grow_tours(seeds, data.kinds, run.clock):
            shortage, overloaded, _ = solution.standing()
            if not (shortage or overloaded):
                run.keep(plan_of(run.problem, solution.tours_now()))
    run.report()


def solve_tours_quickly(run: TourRun) -> None:
    """A short search, with only the quick bounds."""

    def search(inner: TourRun, effort: float) -> None:
        solve_outright_or_search(inner, 1, _tuning.MENDING_EFFORT, ascend=False)

    solve_within_hours(run, search)


def first_tours(run: AnyRun, problem: TourProblem, seconds: float) -> TourPlan | None:
    """The greedy method's plan or, if that takes longer than this, a rough one. It has no hours."""
    problem = relaxed(problem)
    attempt = run.solve_inside(Variant(problem), grow_tours, seconds, kind=TourRun)
    plan: TourPlan | None = attempt.plan
    if plan is not None or len((data := ProblemData(problem)).out_of_reach()):
        return plan
    return plan_if_any(problem, rough_tours(data))


def mended_tours(plan: TourPlan, problem: TourProblem, clock: Clock) -> TourPlan | None:
    """The plan for a problem that differs only in its times; what overruns is placed again."""
    data = ProblemData(problem)
    if problem.hours is not None or plan._tours.repeats is not None or len(data.out_of_reach()):
        return None
    with suppress(TimeUp):
        return Search(data, clock).mended(plan._tours)
    return None
