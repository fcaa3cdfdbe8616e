"""Simplifies the outline of a zone so that the zone only grows, and never onto the route."""

from itertools import pairwise

import numpy as np

from ...._lib.types import Flags, Floats


class Outline:
    """A ring on a flat map, with the zone on its left. Each step takes one corner away.

    A step either cuts across a bay at one corner, or extends two edges until they meet and so does
    without the edge between them. Either adds a triangle to the zone.
    """

    def __init__(self, corners: Floats, route: Floats, clearance: float) -> None:
        """`route` has points along it, which must stay this far from whatever is added."""
        self.corners, self._route, self._clearance = corners, route, clearance
        self._is_refused = np.zeros((2, len(corners)), bool)  # For each kind of step, by corner.
        self._find_steps()

    @property
    def next_area(self) -> float:
        """What the least step that has not been refused would add; infinite if there is none."""
        return float(self._areas.min())

    def step(self) -> None:
        """Take that step, or refuse it if its triangle is not free."""
        kind, at = np.unravel_index(np.argmin(self._areas), self._areas.shape)
        before, corner, after = self.corners[np.arange(at - 1, at + 2) % len(self.corners)]
        triangle = np.array([corner, self._meets[at], after] if kind else [before, after, corner])
        if not self._is_free(triangle):
            self._is_refused[kind, at], self._areas[kind, at] = True, np.inf
            return
        corners = self.corners.copy()
        if kind:
            corners[(at + 1) % len(corners)] = self._meets[at]
        self._is_refused[:, np.arange(at - 2, at + 3) % len(corners)] = False
        self.corners = np.delete(corners, at, axis=0)
        self._is_refused = np.delete(self._is_refused, at, axis=1)
        self._find_steps()

    def _find_steps(self) -> None:
        edges = np.roll(self.corners, -1, axis=0) - self.corners  # Each leaves its corner.
        earlier, later = np.roll(edges, 1, axis=0), np.roll(edges, -1, axis=0)
        turns, onward, both = _cross(earlier, edges), _cross(edges, later), _cross(earlier, later)
        can_meet = (turns > 0) & (onward > 0) & (both > 0)
        reach = onward / np.where(can_meet, both, np.inf)
        self._meets = self.corners + reach[:, None] * earlier
        self._areas = np.array([-turns, reach * turns]) / 2
        self._areas[self._is_refused | ~np.array([turns <= 0, can_meet])] = np.inf
        if len(self.corners) == 3:
            self._areas[:] = np.inf

    def _is_free(self, triangle: Floats) -> bool:
        """Whether it keeps off the route, and off the rest of the ring. It runs anticlockwise."""
        if _holds(triangle, self._route, self._clearance).any():
            return False
        if _holds(triangle, self.corners, -1e-6).any():
            return False
        starts, ends = self.corners, np.roll(self.corners, -1, axis=0)
        sides = pairwise(triangle)
        return not any(_crosses(one, other, starts, ends).any() for one, other in sides)


def _cross(one: Floats, other: Floats) -> Floats:
    return np.asarray(one[..., 0] * other[..., 1] - one[..., 1] * other[..., 0])


def _holds(triangle: Floats, points: Floats, margin: float) -> Flags:
    """Which points are in the triangle, with each of its sides moved outwards by the margin."""
    low, high = triangle.min(axis=0) - abs(margin), triangle.max(axis=0) + abs(margin)
    is_inside = (points[:, 0] >= low[0]) & (points[:, 0] <= high[0])
    is_inside &= (points[:, 1] >= low[1]) & (points[:, 1] <= high[1])
    if is_inside.any():
        sides = np.roll(triangle, -1, axis=0) - triangle
        depths = _cross(sides, points[is_inside][:, None] - triangle)
        is_inside[is_inside] = (depths > -margin * np.hypot(*sides.T)).all(axis=1)
    return np.asarray(is_inside)


def _crosses(one: Floats, other: Floats, starts: Floats, ends: Floats) -> Flags:
    """Which edges the segment passes through, as against touching them."""
    is_apart = _cross(other - one, starts - one) * _cross(other - one, ends - one) < -1e-3
    edges = ends - starts
    return np.asarray(
        is_apart & (_cross(edges, one - starts) * _cross(edges, other - starts) < -1e-3)
    )
