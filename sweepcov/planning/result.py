"""What `solve` returns."""

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Generic, TypeAlias

from .._generic import AnyPlan, AnyProblem, PlanT, ProblemT
from ..errors import InputError, MissingExtraError
from ..model.status import Progress, Status, StopReason, relative_gap
from ..report import (
    Per,
    as_html,
    as_text,
    check_per,
    coordinates_of,
    exact_records,
    features_of,
    summary_of,
)
from ..tours.plan import TourPlan
from ..tours.problem import TourProblem

if TYPE_CHECKING:
    import pandas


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
        For people: why the run stopped and, with no plan, what is missing and what would mend it.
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
    stop_reason
        Why the run stopped: it "proved" its status, "finished" with no proof, met its "time_limit",
        or was stopped by the "callback". It is None while a run goes on, and where it is not known.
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
    stop_reason: StopReason | None = field(default=None, repr=False)

    @property
    def cost(self) -> float:
        """The plan's cost; infinite when there is no plan."""
        return math.inf if self.plan is None else self.plan.cost

    @property
    def gap(self) -> float:
        """``(cost - lower_bound) / cost``: the most that a better plan could save, as a share."""
        return relative_gap(self.cost, self.lower_bound)

    def summary(self, *, all: bool = False) -> str:
        """Describe the result as the command prints it.

        Parameters
        ----------
        all
            Whether to list every row. Otherwise the text fits on one screen.

        Returns
        -------
        str
            The text. Its wording is for people, and may change.
        """
        return as_text(summary_of(self, everything=all))

    def to_frame(self, per: Per = "patrol") -> "pandas.DataFrame":
        """The plan as a pandas DataFrame, with the columns of the CSV, unrounded.

        Parameters
        ----------
        per
            What a row is: a "patrol", a "poi", or a "flight" of next week's rota; on tours, also a
            "tour", a "sortie" or a "base".

        Returns
        -------
        pandas.DataFrame
            Its columns are those of the CSV file for the same `per`.
        """
        if self.plan is None:
            raise InputError(f"there is no plan to make a table of. {self.message}")
        try:
            import pandas
        except ImportError as error:
            raise MissingExtraError("to_frame needs pandas: run pip install pandas") from error
        check_per(per, self.problem)
        return pandas.DataFrame(exact_records(self.plan, per))

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        """The plan as a GeoJSON FeatureCollection; absent with no plan or no coordinates."""
        if self.plan is None:
            raise AttributeError("__geo_interface__ needs a plan, and this result has none")
        try:
            coordinates_of(self.problem, "__geo_interface__")
        except InputError as error:
            raise AttributeError(str(error)) from None
        return {"type": "FeatureCollection", "features": features_of(self.plan)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A plan with flying hours may have restated its problem as it was unpickled."""
        vars(self).update(state)
        if self.plan is not None and getattr(self.problem, "hours", None) is not None:
            vars(self)["problem"] = self.plan.problem

    def _repr_html_(self) -> str:
        return as_html(summary_of(self, everything=False))


TourResult: TypeAlias = Result[TourProblem, TourPlan]
AnyResult: TypeAlias = Result[AnyProblem, AnyPlan]
