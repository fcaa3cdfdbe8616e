"""The line that no sensor passes over. The model asks only that the POIs be visited."""

from typing import NamedTuple

import numpy as np

from .._generic import AnyPlan
from .._lib.types import Ints
from ..geo import Edges
from ..path.plan import Plan
from ..tours.problem import TourProblem


class Unflown(NamedTuple):
    """How much of the line no sensor passes over."""

    length: float
    total: float  # Of all the line; on a path, from its first POI to its last.
    beyond: float = 0.0  # On a path, the route past those.

    @property
    def share(self) -> float:
        return self.length / self.total if self.total else 0.0


def unflown_of(plan: AnyPlan) -> Unflown | None:
    """None in the plane, where there is no line."""
    if isinstance(plan, Plan):
        positions, route = plan.problem.positions, plan.problem.survey.route
        between = float((positions[plan.firsts[1:]] - positions[plan.lasts[:-1]]).sum())
        span = float(positions[-1] - positions[0])
        return Unflown(between, span, 0.0 if route is None else float(np.ptp(route[:, 2])) - span)
    schedule = plan.schedule()
    if not isinstance(network := schedule.ground, Edges):
        return None
    is_flown = np.zeros(len(network.lengths), bool)
    for way in schedule.ways():
        is_flown[network.edges_of(way.places)] = True
    lengths = network.true_lengths.copy()
    lengths[_ties(plan.problem, network)] = 0
    return Unflown(float(lengths[~is_flown].sum()), float(lengths.sum()))


def _ties(problem: TourProblem, network: Edges) -> Ints:
    """Release 2 did not record them. On its maps, a base with no POI at a dead end had one."""
    if problem.survey.ties is not None:
        return problem.survey.ties
    is_beside = np.zeros(len(problem.space), bool)
    if problem.bases is not None and problem.survey.places is not None:
        is_beside[np.setdiff1d(problem.bases, problem.pois)] = True
    is_beside &= np.bincount(network.ends.ravel(), minlength=len(is_beside)) == 1
    return np.flatnonzero(is_beside[network.ends].any(axis=1))
