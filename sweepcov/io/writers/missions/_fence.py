"""The zones as a mission's fence, which holds even when the aircraft leaves its route."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...._lib.text import counted
from ...._lib.types import Floats
from ....flying import Mission
from ....geo import Zone, Zones, along_track, cartesian, distances, norms, oriented, places_under
from .._request import Remark
from ._outwards import Outline

#: ArduPilot's room for a fence, and what the whole, a polygon, a corner and a circle take of it.
_ROOM, _WHOLE, _POLYGON, _CORNER, _CIRCLE = 560, 5, 2, 8, 13
_MOST_SHAPES = (_ROOM - _WHOLE) // _CIRCLE
_NEAR = 1000.0  # Metres from the route. If a fence is too large, zones beyond this go first.
_ROUND, _FEWEST_ROUND = 0.01, 16  # A circle's radii differ by this share, over so many corners.
_ROUTE_SPACING, _CLEARANCE = 4.0, 10.0  # Metres. A simplified fence keeps the second off the route.
_METRES_A_DEGREE = 111_195.0
_TURNING_ON = (
    "A fence acts only if it is turned on: for ArduPilot, set FENCE_ENABLE=1 and FENCE_TYPE=4, as "
    "the default type adds a circle of 300 m; for PX4, set GF_ACTION."
)


class Shape(NamedTuple):
    """A polygon, or with a radius in metres a circle about its one corner."""

    corners: Floats
    keeps_in: bool
    radius: float | None = None

    @property
    def size(self) -> int:
        return _POLYGON + _CORNER * len(self.corners) if self.radius is None else _CIRCLE


class Fence(NamedTuple):
    """The shapes that a mission keeps out of, and what was changed to make them fit."""

    shapes: list[Shape]
    is_simplified: bool = False
    left_out: int = 0  # Zones near the route.


def fence_of(mission: Mission) -> Fence:
    """One that fits into ArduPilot."""
    if not mission.zones:
        return Fence([])
    route = along_track(mission.track, _ROUTE_SPACING)
    shapes = [_shape(zone, mission.track) for zone in mission.zones]
    if len(shapes) <= _MOST_SHAPES:
        every = [_as_a_circle(shape, route) or shape for shape in shapes]
        if _size(every) <= _ROOM:
            return Fence(every)
    away = _distances(shapes, route)
    shapes = [shapes[at] for at in np.argsort(away, kind="stable") if away[at] <= _NEAR]
    near = len(shapes)
    shapes = [_as_a_circle(shape, route) or shape for shape in shapes[:_MOST_SHAPES]]
    is_simplified = _size(shapes) > _ROOM
    if is_simplified:
        shapes = _simplified(shapes, route)
    return Fence(shapes, is_simplified, near - len(shapes))


def fence_notices(missions: list[Mission], fences: list[Fence]) -> Iterator[str]:
    pairs = list(zip(missions, fences, strict=True))
    if any(fence.shapes for fence in fences):
        yield Remark(_TURNING_ON)
    if simplified := sum(fence.is_simplified for fence in fences):
        yield Remark(
            f"In {counted(simplified, 'mission')}, the fence is simplified outwards to fit "
            f"ArduPilot's {_ROOM} bytes."
        )
    for mission, fence in pairs:
        if fence.left_out:
            yield (
                f"Warning: the fence of {mission.name} leaves out "
                f"{counted(fence.left_out, 'zone')} near its route, because ArduPilot holds only "
                f"{_ROOM} bytes of fence."
            )


def _size(shapes: list[Shape]) -> int:
    return _WHOLE + sum(shape.size for shape in shapes)


def _shape(zone: Zone, track: Floats) -> Shape:
    """A fence has no holes, so a mission that flies in one is kept inside that."""
    for hole in zone[1:]:
        if np.any(Zones([(hole,)], track, degrees=True).hold(track[:1])):
            return Shape(hole, keeps_in=True)
    return Shape(zone[0], keeps_in=False)


def _distances(shapes: list[Shape], route: Floats) -> Floats:
    """Roughly, from the route or a straight way home. One that the route is inside has 0."""
    from scipy.spatial import KDTree

    points = cartesian(route[:: int(_NEAR / 20 / _ROUTE_SPACING)])
    ways_home = points[0] + np.linspace(0, 1, 20)[:, None, None] * (points - points[0])
    tree, away = KDTree(ways_home.reshape(-1, 3)), np.zeros(len(shapes))
    for at, (corners, keeps_in, _) in enumerate(shapes):
        if not keeps_in:
            border = along_track(np.vstack([corners, corners[:1]]), _NEAR / 20)
            away[at] = tree.query(cartesian(border), distance_upper_bound=2 * _NEAR)[0].min()
    return away


def _as_a_circle(shape: Shape, route: Floats) -> Shape | None:
    """The circle that holds the zone, if the zone is round and the route keeps off that."""
    if len(shape.corners) < _FEWEST_ROUND:
        return None
    corners = cartesian(shape.corners)
    edges = np.roll(corners, -1, axis=0) - corners
    middles = corners + edges / 2
    centre = places_under(np.average(middles, axis=0, weights=norms(edges))[None])

    def radii(places: Floats) -> Floats:
        return distances(places, centre.repeat(len(places), axis=0))

    inner, outer = float(radii(places_under(middles)).min()), float(radii(shape.corners).max())
    if outer - inner > _ROUND * outer:
        return None
    is_clear = radii(route).max() < inner if shape.keeps_in else radii(route).min() > outer
    return Shape(centre, shape.keeps_in, inner if shape.keeps_in else outer) if is_clear else None


def _simplified(shapes: list[Shape], route: Floats) -> list[Shape]:
    """With the least added to the zones. If that is not enough, the last of them are left out."""
    origin = route[0]
    scale = _METRES_A_DEGREE * np.array([np.cos(np.radians(origin[1])), 1])

    def flat(places: Floats) -> Floats:
        east = (places[:, 0] - origin[0] + 180) % 360 - 180
        return np.asarray(np.column_stack([east, places[:, 1] - origin[1]]) * scale)

    outlines, points, shapes = {}, flat(route), [*shapes]
    for at, shape in enumerate(shapes):
        if shape.radius is None:
            ring = oriented([flat(shape.corners)])[0][:-1]
            outlines[at] = Outline(ring[::-1] if shape.keeps_in else ring, points, _CLEARANCE)
    while _size(shapes) > _ROOM:
        areas = {at: own.next_area for at, own in outlines.items() if at < len(shapes)}
        if min(areas.values(), default=np.inf) == np.inf:
            shapes.pop()
            continue
        at = min(areas, key=areas.__getitem__)
        outlines[at].step()
        shapes[at] = shapes[at]._replace(corners=outlines[at].corners / scale + origin)
    return shapes
