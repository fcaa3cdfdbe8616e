"""Zones that no flight enters, on a flat map on which the shortest legs are straight."""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from .._lib.types import Flags, Floats
from ..errors import InputError
from ._geodesy import FLATTEST_RADIUS, cartesian
from ._kernels import Detours, Obstacles, Points

#: An outline, and then any holes. A ring lists each corner once.
Zone: TypeAlias = tuple[Floats, ...]

_BLUR = 1e-12  # Of the largest coordinate.
_WIDEST = 60  # Degrees of arc from the middle of the places.


def straight_metric(points: Floats, degrees: bool) -> Points:
    if degrees:
        return Points(cartesian(points), FLATTEST_RADIUS)
    return Points(np.column_stack([points, np.zeros(len(points))]))


def oriented(zone: Sequence[Floats]) -> list[Floats]:
    """Its rings as maps want them: closed, with the outline anticlockwise and holes clockwise."""
    rings = [
        ring[::-1] if _is_anticlockwise(ring) == (number > 0) else ring
        for number, ring in enumerate(zone)
    ]
    return [np.vstack([ring, ring[:1]]) for ring in rings]


def _is_anticlockwise(ring: Floats) -> bool:
    x, y = (ring - ring[:1]).T
    return bool(x @ np.roll(y, -1) > y @ np.roll(x, -1))


class Zones:
    """`places` are those that it will be asked about, or some like them."""

    def __init__(self, zones: Sequence[Zone], places: Floats, degrees: bool) -> None:
        self.zones, self._degrees = tuple(zones), degrees
        self._middle = cartesian(places).mean(axis=0) if degrees else np.zeros(3)
        # Zones that are near one another share the boxes of the kernel's tree.
        firsts = np.array([zone[0][0] for zone in zones])
        self._order = straight_metric(firsts, degrees).rough_order(np.arange(len(zones)))
        rings = [
            self._with_the_zone_on_its_left(ring, is_hole=number > 0)
            for index in self._order
            for number, ring in enumerate(zones[index])
        ]
        sizes = np.array([len(ring) for ring in rings])
        self.corners: Floats = np.vstack(rings)
        self._rings = np.arange(len(rings), dtype=np.int32).repeat(sizes)
        self._zones = np.arange(len(zones)).repeat([len(zones[at]) for at in self._order])[
            self._rings
        ]
        after = np.arange(1, len(self.corners) + 1)
        after[np.cumsum(sizes) - 1] -= sizes
        flat = self._flat(self.corners)
        blur = _BLUR * max(np.abs(flat).max(), np.abs(self._flat(places)).max())
        self._obstacles = Obstacles(flat, after, self._zones, blur)

    def first_crossing(self) -> tuple[int, Floats, Floats] | None:
        """A zone that crosses itself, and the corners at which two edges start that do so."""
        if (edges := self._obstacles.first_crossing(self._rings)) is None:
            return None
        return (
            int(self._order[self._zones[edges[0]]]),
            self.corners[edges[0]],
            self.corners[edges[1]],
        )

    def hold(self, points: Floats) -> Flags:
        return self._obstacles.holding(self._flat(points)) >= 0

    def are_entered(self, starts: Floats, ends: Floats) -> Flags:
        return self._obstacles.are_entered(self._flat(starts), self._flat(ends))

    def detours(self, places: Floats) -> Detours:
        nodes = np.vstack([places, self.corners])
        straight = straight_metric(nodes, self._degrees)
        return Detours.round(self._obstacles, straight, self._flat(nodes))

    def _with_the_zone_on_its_left(self, ring: Floats, is_hole: bool) -> Floats:
        return ring[::-1] if _is_anticlockwise(self._flat(ring)) == is_hole else ring

    def _flat(self, points: Floats) -> Floats:
        """On the Earth, as seen from its centre: the gnomonic projection, in about metres."""
        if not self._degrees:
            return points
        up = self._middle / (np.linalg.norm(self._middle) or 1)
        east = np.cross([0, 0, 1] if abs(up[2]) < 0.99 else [1, 0, 0], up)
        east /= np.linalg.norm(east) or 1
        solid = cartesian(points)
        x, y, height = ((solid * axis).sum(axis=1) for axis in (east, np.cross(up, east), up))
        if not (height > FLATTEST_RADIUS * np.cos(np.radians(_WIDEST))).all():
            far = points[np.argmin(height)].tolist()
            raise InputError(
                f"{far} is over {_WIDEST} degrees from the middle of the places, which is the "
                "limit where there are zones; its longitude and latitude may be swapped"
            )
        return np.asarray(np.column_stack([x, y]) * (FLATTEST_RADIUS / height)[:, None])
