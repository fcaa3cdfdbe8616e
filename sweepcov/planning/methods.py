"""The methods by name, with their settings, for each kind of problem."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from functools import cache, partial
from typing import Any, Literal, TypedDict

from .._generic import AnyProblem
from .._lib import checks
from .._lib.spelling import option
from ..errors import InputError
from ..model.period import PeriodRun
from ..model.run import AnyRun, Method, Search
from ..path.exact import solve_exact
from ..path.genetic import solve_ga, solve_gasa
from ..path.greedy import solve_greedy
from ..path.milp import solve_milp
from ..path.period import shorten_period_on_a_path
from ..path.problem import Problem
from ..path.run import Run
from ..tours.solver import (
    TourRun,
    grow_tours,
    shorten_period_on_tours,
    solve_tours,
    solve_tours_quickly,
)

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
    checks.choice(method, "method", METHODS)
    for name in settings:
        if name not in settings_of(method):
            takes = ", ".join(settings_of(method)) or "none"
            raise TypeError(f"method {method!r} has no setting {name!r}; its settings: {takes}")


@cache
def settings_of(method: Method) -> tuple[str, ...]:
    return tuple(inspect.signature(METHODS[method]).parameters)[1:]
