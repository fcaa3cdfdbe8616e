"""The line that no sensor passes over. The model asks only that the POIs be visited."""

from typing import NamedTuple

import numpy as np

from .._generic import AnyPlan
from ..plan import Plan
from ..tours.plan import TourPlan
from ..tours.space import Network
from ._ground import EdgeFinder, ways_of


class Unflown(NamedTuple):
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
    space = plan.problem.space
    return _on_a_network(plan, space) if isinstance(space, Network) else None


def _on_a_network(plan: TourPlan, network: Network) -> Unflown:
    problem, finder = plan.problem, EdgeFinder(network)
    is_flown = np.zeros(len(network.lengths), bool)
    for way in ways_of(plan):
        is_flown[finder.along(way.places)] = True
    # The tie from a base that stands beside the line is no part of the line.
    is_beside = np.zeros(len(network), bool)
    is_beside[[] if problem.bases is None else problem.bases] = True
    is_beside[problem.pois] = False
    is_beside &= np.bincount(network.ends.ravel(), minlength=len(network)) == 1
    lengths = np.where(is_beside[network.ends].any(axis=1), 0, network.lengths)
    return Unflown(float(lengths[~is_flown].sum()), float(lengths.sum()))
