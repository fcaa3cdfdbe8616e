"""The methods, and the run that each of them works on."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from functools import cache, partial
from typing import Any, Literal, TypedDict

from .. import _checks
from .._generic import AnyProblem
from .._spelling import option
from ..errors import InputError
from ..problem import Problem
from ._path_run import Run
from ._period import ANY_PERIOD, PeriodRun
from ._period_on_a_path import shorten_period_on_a_path
from ._run import OVERTIME, AnyRun, Method, Proved, Search, Stopped, refutes
from ._shortfall import explain_shortfall
from ._variants import Relaxation, Variant
from .exact import solve_exact
from .genetic import solve_ga, solve_gasa
from .greedy import solve_greedy
from .milp import solve_milp
from .tours import TourRun, grow_tours, shorten_period_on_tours, solve_tours, solve_tours_quickly

__all__ = [
    "ANY_PERIOD",
    "METHODS",
    "OVERTIME",
    "TOUR_METHODS",
    "AnyRun",
    "Method",
    "MethodSettings",
    "PeriodRun",
    "Proved",
    "Relaxation",
    "Search",
    "Stopped",
    "Variant",
    "check_settings",
    "explain_shortfall",
    "kind_of_run",
    "quick_search",
    "refutes",
    "search_by",
    "settings_of",
    "shorten_period",
]

#: A method takes a run and its own settings, and returns why it stopped.
METHODS: dict[Method, Callable[..., str]] = {
    "exact": solve_exact,
    "milp": solve_milp,
    "greedy": solve_greedy,
    "ga": solve_ga,
    "gasa": solve_gasa,
}
TOUR_METHODS: dict[Method, Callable[..., str]] = {"exact": solve_tours, "greedy": grow_tours}


class MethodSettings(TypedDict, total=False):
    """The keyword arguments of `solve` that belong to one method or another."""

    formulation: Literal["flow", "cover"]
    population: int
    generations: int
    crossover_rate: float
    mutation_rate: float
    start_temperature: float | None
    end_temperature: float | None
    cooling: float
    threads: int | None
    use_all_time: bool


def kind_of_run(problem: AnyProblem) -> type[AnyRun]:
    return Run if isinstance(problem, Problem) else TourRun


def search_by(method: Method, problem: AnyProblem, settings: Mapping[str, Any]) -> Search:
    if isinstance(problem, Problem):
        return partial(METHODS[method], **settings)
    if method not in TOUR_METHODS:
        raise InputError(
            f'method "{method}" plans only paths; for tours, use {option("method", "exact")} or '
            f"{option('method', 'greedy')}"
        )
    return partial(TOUR_METHODS[method], **settings)


def quick_search(run: AnyRun) -> None:
    """For a fair plan that is only to be quoted, as in advice."""
    if isinstance(run, Run):
        solve_exact(run, threads=1)
    elif isinstance(run, TourRun):
        solve_tours_quickly(run)


def shorten_period(run: PeriodRun) -> None:
    is_path = isinstance(run.problem, Problem)
    (shorten_period_on_a_path if is_path else shorten_period_on_tours)(run)


def check_settings(method: Method, settings: Iterable[str]) -> None:
    """Refuse an unknown method, or a setting that it does not take."""
    _checks.choice(method, "method", METHODS)
    for name in settings:
        if name not in settings_of(method):
            takes = ", ".join(settings_of(method)) or "none"
            raise TypeError(f"method {method!r} has no setting {name!r}; its settings: {takes}")


@cache
def settings_of(method: Method) -> tuple[str, ...]:
    return tuple(inspect.signature(METHODS[method]).parameters)[1:]
