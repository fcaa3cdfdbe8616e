"""A run on tours, and the order in which plans are preferred."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ..._lib.types import Floats
from ...errors import InputError, warn_of_bug
from ...model.arrays import Tours
from ...model.run import BaseRun
from ..plan import OverLimit, TourPlan
from ..problem import TourProblem

_TIE = 1e-12  # Relative differences up to this are rounding.


class Merit(NamedTuple):
    """The figures by which two plans are ranked, the cost first."""

    cost: float
    bases: int
    peak: float  # The largest wait as a share of its period.
    travel: float
    flying: float = 0  # With repeated visits, the mean number of sensors in flight.

    @classmethod
    def of(cls, plan: TourPlan) -> "Merit":
        peak = float((plan.waits / plan.problem.periods).max())
        flying = _flying(plan) if plan.problem.repeat else 0.0
        return cls(plan.cost, len(plan.bases), peak, float(plan.sortie_lengths.sum()), flying)

    def beats(self, other: "Merit") -> bool:
        for name in ("cost", "flying", "bases", "peak", "travel"):
            own, rival = getattr(self, name), getattr(other, name)
            if own < rival * (1 - _TIE) or rival < own * (1 - _TIE):
                return bool(own < rival)
        return False


def _flying(plan: TourPlan) -> float:
    rota = plan.schedule(rest=True)
    is_parked = rota.intervals == 0
    return float((rota.durations[~is_parked] / rota.intervals[~is_parked]).sum() + is_parked.sum())


def plan_of(problem: TourProblem, tours: Tours | None) -> TourPlan | None:
    """Tours that a kernel gives out as a plan. It is our bug if they break a rule of the model."""
    if tours is None:
        return None
    try:
        return _trimmed(problem, tours)
    except InputError as fault:
        warn_of_bug(f"The search made a plan that does not hold, which is discarded: {fault}")
        return None


def plan_if_any(problem: TourProblem, tours: Tours) -> TourPlan | None:
    """For tours that were laid out with no promise to keep the counts, periods and batteries."""
    try:
        return _trimmed(problem, tours)
    except OverLimit:
        return None


def _trimmed(problem: TourProblem, tours: Tours) -> TourPlan:
    """The tours as a plan, with no needless sensor."""
    if tours.repeats is not None:
        return _trimmed_by_waits(TourPlan(problem, tours))
    # The order in which a search leaves them hangs on rounding, and so differs between machines.
    tours = tours.in_poi_order()
    plan = TourPlan(problem, tours)
    needed = np.ceil(plan.lap_times / tightest_periods(problem, tours)).clip(1, tours.sensors)
    if (needed < tours.sensors).any():
        return TourPlan(problem, tours._replace(sensors=needed.astype(np.int64)))
    return plan


def _trimmed_by_waits(plan: TourPlan) -> TourPlan:
    """Only where each POI is in one slot do the waits surely scale with the team."""
    tours = plan._tours
    peaks = tours.over_pois(np.maximum, plan.waits / plan.problem.periods)
    needed = np.ceil(tours.sensors * peaks).clip(1, tours.sensors).astype(np.int64)
    with suppress(OverLimit):
        if (needed < tours.sensors).any():
            fewer = TourPlan(plan.problem, tours._replace(sensors=needed))
            return fewer if fewer.cost <= plan.cost else plan
    return plan


def tightest_periods(problem: TourProblem, tours: Tours) -> Floats:
    return tours.over_pois(np.minimum, problem.periods)


class TourRun(BaseRun[TourProblem, TourPlan]):
    """A run on tours. Of two plans of one cost, it keeps that of the better `Merit`."""

    use_all_time = False
    was_gaining = False  # When its search ended.

    @property
    def share_of_tours(self) -> float:
        """The part of the cost that is not the sites'. Small gains are measured against that.

        Otherwise the price of the sites could hide whole sensors.
        """
        if self.plan is None or not self.plan.problem._has_site_terms:
            return 1.0
        on_tours = float(self.plan.tour_costs.sum())
        return on_tours / self.cost if on_tours else 1.0

    @property
    def tolerated_gap(self) -> float:
        return max(self.tolerance * self.share_of_tours, self.rounding)

    def keep(self, plan: TourPlan | None) -> bool:
        """Keep the plan if it is preferred to the best so far, and say whether it is cheaper."""
        if plan is None or plan is self.plan or self.cost < plan.cost * (1 - _TIE):
            return False
        is_cheaper = plan.cost < self.cost * (1 - _TIE)
        if self.plan and not is_cheaper and not Merit.of(plan).beats(Merit.of(self.plan)):
            return False
        self.plan = plan
        return is_cheaper
