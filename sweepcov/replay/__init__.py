"""An independent check of a plan: move each sensor along its way, and time the visits.

This shares no cost or distance code with the solvers, on purpose.
"""

from dataclasses import dataclass, field, replace

from .._generic import AnyPlan
from .._lib.types import Floats
from ..errors import InputError
from ..model.schedule import Schedule
from ..path.plan import Plan
from ..planning.result import AnyResult, Result
from ..tours.plan import TourPlan
from . import _path, _tours
from ._path import Claims
from ._score import Beat, Score, as_a_plan, score
from ._tours import TourClaims

_MOST_FLIGHTS = 20_000  # A rota with more would take too long to replay.

__all__ = [
    "Beat",
    "Claims",
    "Replay",
    "Score",
    "TourClaims",
    "as_a_plan",
    "check",
    "check_claims",
    "rota_to_check",
    "score",
]


@dataclass(frozen=True, eq=False)
class Replay:
    """What `check` found.

    Attributes
    ----------
    faults
        A sentence for each thing that is wrong; empty when the plan holds.
    cost, late_pois
        As replayed. NaN and 0 if the patrols or tours do not serve each POI once.
    waits
        Each POI's longest wait between visits. Under "round_trip" the plan's gaps may be longer.
    """

    faults: tuple[str, ...]
    cost: float
    late_pois: int
    waits: Floats = field(repr=False)

    @property
    def ok(self) -> bool:
        """Whether the replay found no fault."""
        return not self.faults


def check(plan: AnyPlan | AnyResult) -> Replay:
    """Replay a plan with none of the solvers' code, and test all that it claims.

    The replay covers its POIs, counts, lengths, batteries, lateness and cost. It covers the plan's
    rota too, unless that has over 20,000 flights.

    Parameters
    ----------
    plan
        A plan, or a result that has one. A result's lower bound is held to the replayed cost.

    Returns
    -------
    Replay
        The faults, if any, and the cost and waits as they were replayed.

    Raises
    ------
    InputError
        If the result has no plan.

    Examples
    --------
    >>> import sweepcov as sc
    >>> replay = sc.check(sc.Plan(sc.Problem([0, 100, 300], periods=50, fleet=[10]), [(0, 0, 2)]))
    >>> replay.ok, replay.waits
    (True, array([60., 40., 60.]))
    """
    bound = plan.lower_bound if isinstance(plan, Result) else None
    stated = plan.plan if isinstance(plan, Result) else plan
    if isinstance(stated, TourPlan):
        return check_claims(replace(_tours.claims_of(stated, bound), rota=rota_to_check(stated)))
    if not isinstance(stated, Plan):
        raise InputError("there is no plan to check")
    return check_claims(replace(_path.claims_of(stated, bound), rota=rota_to_check(stated)))


def rota_to_check(plan: AnyPlan) -> Schedule | None:
    return plan.schedule(rest=True) if len(plan.schedule()) <= _MOST_FLIGHTS else None


def check_claims(claims: Claims | TourClaims) -> Replay:
    found = _path.replayed(claims) if isinstance(claims, Claims) else _tours.replayed(claims)
    return Replay(*found)
