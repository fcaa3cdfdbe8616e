"""What `solve` returns."""

import math
from dataclasses import dataclass, field
from typing import Generic, Literal, NamedTuple, TypeAlias

from ._generic import AnyPlan, AnyProblem, PlanT, ProblemT
from .tours.plan import TourPlan
from .tours.problem import TourProblem

Status = Literal["optimal", "feasible", "infeasible", "unknown"]


class Progress(NamedTuple):
    """The best cost and lower bound known after `runtime` seconds."""

    runtime: float
    cost: float
    lower_bound: float


@dataclass(frozen=True)
class Result(Generic[ProblemT, PlanT]):
    """The outcome of a run. For a type checker, one for tours is ``Result[TourProblem, TourPlan]``.

    Attributes
    ----------
    problem
        The problem that was solved.
    plan
        The best plan found, or None.
    status
        "optimal" (proved within the tolerance), "feasible", "infeasible" (proved) or "unknown".
    message
        Why the run stopped; with no plan, what is missing and what would mend it.
    lower_bound
        No plan costs less. A heuristic proves only 0.
    method
        The method that ran.
    runtime
        Seconds from entry to return.
    tolerance
        The largest gap that counts as "optimal".
    history
        An entry for each better plan or bound. For "ga" and "gasa", one for the first population
        and one for each generation.
    error
        In the results of `solve_many`, the exception that ended this run; otherwise None.
    """

    problem: ProblemT = field(repr=False)
    plan: PlanT | None
    status: Status
    message: str
    lower_bound: float
    method: str
    runtime: float
    tolerance: float = field(repr=False)
    history: tuple[Progress, ...] = field(default=(), repr=False)
    error: Exception | None = field(default=None, repr=False)

    @property
    def cost(self) -> float:
        """The plan's cost; infinite when there is no plan."""
        return math.inf if self.plan is None else self.plan.cost

    @property
    def gap(self) -> float:
        """``(cost - lower_bound) / cost``: the most that a better plan could save, as a share."""
        return relative_gap(self.cost, self.lower_bound)


TourResult: TypeAlias = Result[TourProblem, TourPlan]
AnyResult: TypeAlias = Result[AnyProblem, AnyPlan]


def relative_gap(cost: float, lower_bound: float) -> float:
    if math.isinf(cost):
        return math.inf
    return (cost - lower_bound) / cost if cost > lower_bound else 0.0
