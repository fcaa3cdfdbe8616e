"""Distances round zones. The solver's way is taken as a claim, and checked and measured here."""

import numpy as np

from .._lib.types import Flags, Floats, Ints
from ..geo import FLATTEST_RADIUS, Zone, cartesian
from ..model.survey import Survey
from ..tours.space import Plane

_BLUR = 1e-10  # Of the largest coordinate: a leg that goes no deeper only touches.
_MOST_CELLS = 2_000_000


class ZoneMap:
    """The plane's zones, on a flat map on which each leg is straight."""

    def __init__(self, plane: Plane) -> None:
        assert plane.avoid is not None
        self._plane = plane
        self._zones = [tuple(map(self._flat, zone)) for zone in plane.avoid]
        self._blur = _BLUR * max(float(np.abs(zone[0]).max()) for zone in self._zones)

    def ways(self, starts: Ints, ends: Ints) -> tuple[Floats, Floats, Ints, Flags]:
        """The straight pieces of all the legs, each one's leg, and whether it enters a zone."""
        ground = self._plane._ground(starts, Survey())
        places, slots = ground.way(np.column_stack([starts, ends]).ravel())
        turn = np.searchsorted(slots, np.arange(len(places) - 1), side="right") - 1
        pieces = np.flatnonzero(turn % 2 == 0)  # The others lead from one leg to the next.
        ones, others = ground.points[places[pieces]], ground.points[places[pieces + 1]]
        return ones, others, turn[pieces] // 2, self.are_entered(ones, others)

    def are_entered(self, starts: Floats, ends: Floats) -> Flags:
        starts, ends = self._flat(starts), self._flat(ends)
        low, high = np.minimum(starts, ends), np.maximum(starts, ends)
        is_entered = np.zeros(len(starts), bool)
        for zone in self._zones:
            is_near = (low <= zone[0].max(axis=0)) & (high >= zone[0].min(axis=0))
            near = np.flatnonzero(is_near.all(axis=1))
            for legs in np.array_split(near, len(near) * len(zone[0]) // _MOST_CELLS + 1):
                is_entered[legs] |= self._enter(zone, starts[legs], ends[legs])
        return is_entered

    def _enter(self, zone: Zone, starts: Floats, ends: Floats) -> Flags:
        """Cut each leg where it meets the outline, and see whether any piece's middle is inside."""
        firsts = np.vstack(zone)
        edges = np.vstack([np.roll(ring, -1, axis=0) for ring in zone]) - firsts
        ways, offsets = (ends - starts)[:, None], firsts - starts[:, None]
        with np.errstate(all="ignore"):
            along_leg = _cross(offsets, edges) / _cross(ways, edges)
            along_edge = _cross(offsets, ways) / _cross(ways, edges)
        meets = (np.abs(along_edge - 0.5) <= 0.5 + 1e-9) & (np.abs(along_leg - 0.5) < 0.5)
        cuts = np.sort(np.column_stack([np.zeros(len(starts)), np.where(meets, along_leg, 1)]))
        cuts = np.column_stack([cuts, np.ones(len(starts))])
        legs, pieces = np.nonzero(np.diff(cuts) > 0)
        shares = (cuts[legs, pieces] + cuts[legs, pieces + 1]) / 2
        aside = (starts[legs] + shares[:, None] * ways[legs, 0])[:, None] - firsts
        straddles = (aside[..., 1] < 0) != (aside[..., 1] < edges[:, 1])
        is_inside = (straddles & ((_cross(edges, aside) > 0) == (edges[:, 1] > 0))).sum(axis=1) % 2
        feet = ((aside * edges).sum(axis=2) / (edges**2).sum(axis=1)).clip(0, 1)
        depths = np.linalg.norm(aside - feet[..., None] * edges, axis=2).min(axis=1)
        return np.bincount(legs, is_inside * (depths > self._blur), len(starts)) > 0

    def _flat(self, points: Floats) -> Floats:
        """On the Earth, by rays from its centre to a plane that is level at the first place."""
        if not self._plane.degrees:
            return points
        axes = np.linalg.svd(cartesian(self._plane.points[:1]))[2]
        height, *level = (cartesian(points) @ axes.T).T
        return np.asarray(FLATTEST_RADIUS * np.column_stack(level) / height[:, None])


def _cross(ones: Floats, others: Floats) -> Floats:
    return np.asarray(ones[..., 0] * others[..., 1] - ones[..., 1] * others[..., 0])
