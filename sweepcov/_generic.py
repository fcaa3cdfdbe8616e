"""What serves both models. A type variable that is left out means a path."""

from dataclasses import replace
from typing import TYPE_CHECKING, TypeAlias

from .path.plan import Plan
from .path.problem import Problem
from .tours.plan import TourPlan
from .tours.problem import TourProblem

AnyProblem: TypeAlias = Problem | TourProblem
AnyPlan: TypeAlias = Plan | TourPlan

if TYPE_CHECKING:
    from typing_extensions import TypeVar

    ProblemT = TypeVar("ProblemT", bound=AnyProblem, default=Problem, covariant=True)
    PlanT = TypeVar("PlanT", bound=AnyPlan, default=Plan, covariant=True)
else:  # Defaults need Python 3.13, and only a type checker reads them.
    from typing import TypeVar

    ProblemT, PlanT = TypeVar("ProblemT"), TypeVar("PlanT")


def on_terms_of(timed: AnyProblem, problem: AnyProblem) -> AnyProblem:
    """The problem with the times of another, such as a copy that has allowances for flight."""
    fleet = [
        replace(sensor, cost=own.cost, count=own.count)
        for sensor, own in zip(timed.fleet, problem.fleet, strict=True)
    ]
    terms = ["periods", "penalty"]
    if isinstance(problem, TourProblem):
        terms += ["base_costs", "base_capacities", "hours"]
    return timed.replace(fleet=fleet, **{name: getattr(problem, name) for name in terms})
