"""Finds each POI's distance along a route."""

from typing import Any, NamedTuple

import numpy as np

from ..._lib.types import Flags, Floats, Ints
from ...errors import import_extra
from ...geo import cartesian, distances, measured, places_at, rounded
from ._crs import for_proj

FAR = 100.0  # Metres off the line that are worth a warning.
_LONGEST_SEGMENT = 1000.0  # Up to this, a geodesic is straight on the map to a few centimetres.
_SHORT_STEP = 0.006  # Degrees, of both kinds at once, that are less than that.
_PASS_WIDTH = 25.0  # Another pass that is no more than this much farther away is a rival.
_COARSE = 10.0
_BATCH = 5000
_SAMPLE = 100_000  # Places, at most, that settle the middle of a map.


class Projection(NamedTuple):
    """How far along a route each POI is, and how far off it."""

    positions: Floats
    offsets: Floats
    two_passes: Flags
    #: For each POI near several passes, the position and offset of its nearest place on each.
    passes: dict[int, list[tuple[float, float]]]


class _Segments:
    """A route on a flat map, indexed for nearest-segment queries."""

    def __init__(self, shapely: Any, flat: Floats, along: Floats) -> None:
        self._flat, self._along = flat, along
        self.tree = shapely.STRtree(shapely.linestrings(np.stack([flat[:-1], flat[1:]], axis=1)))

    def foot(self, points: Floats, segments: Ints) -> Floats:
        """The position of each point's nearest place on its segment."""
        start, step = self._flat[segments], self._flat[segments + 1] - self._flat[segments]
        share = ((points - start) * step).sum(axis=1) / np.maximum((step**2).sum(axis=1), 1e-300)
        low, high = self._along[segments], self._along[segments + 1]
        return np.asarray(np.clip(low + share.clip(0, 1) * (high - low), low, high))


class FlatMap:
    """A conformal map about these places. It keeps right angles, and so nearest points."""

    def __init__(self, places: Floats) -> None:
        pyproj = import_extra("pyproj", "geo", "Placing POIs on a line")
        x, y, z = cartesian(places[:: len(places) // _SAMPLE + 1]).mean(axis=0)
        lon, lat = np.degrees([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))])
        self._proj = pyproj.Proj(proj="stere", lon_0=lon, lat_0=lat, ellps="WGS84")

    def __call__(self, places: Floats) -> Floats:
        return np.column_stack(self._proj(*for_proj(places))).clip(-1e9, 1e9)

    def back(self, points: Floats) -> Floats:
        return np.column_stack(self._proj(*for_proj(points), inverse=True))


def densified(vertices: Floats) -> Floats:
    """A line with vertices close enough to be straight between on a flat map."""
    if np.abs(vertices[1:] - vertices[:-1]).max(initial=0) < _SHORT_STEP:
        return vertices
    route = measured(vertices)
    return places_at(route, _dense_positions(route)) if route[-1, 2] else vertices


def _dense_positions(route: Floats) -> Floats:
    return np.union1d(route[:, 2], np.arange(0, route[-1, 2], _LONGEST_SEGMENT))


def project(places: Floats, route: Floats, with_passes: bool = False) -> Projection:
    shapely = import_extra("shapely", "geo", "Placing POIs on a line")
    along = _dense_positions(route)
    vertices = places_at(route, along)
    flatten = FlatMap(vertices)
    flat_line, flat = flatten(vertices), flatten(places)
    # Neighbours queried together find the index already in the cache.
    order = np.argsort(flat[:, np.argmax(np.ptp(flat, axis=0))])
    flat = flat[order]
    line, points = _Segments(shapely, flat_line, along), shapely.points(flat)
    (_, segments), away = line.tree.query_nearest(points, all_matches=False, return_distance=True)
    positions = line.foot(flat, segments)

    # Rival passes are sought on a thinned line, so that dense vertices cannot swamp the search.
    kept = np.union1d(np.unique(along // _COARSE, return_index=True)[1], [len(along) - 1])
    thinned = _Segments(shapely, flat_line[kept], along[kept])
    reach = np.where(away <= 10 * FAR, away + _PASS_WIDTH, 0)
    two_passes = np.zeros(len(places), bool)
    for start in range(0, len(places), _BATCH):
        batch = slice(start, start + _BATCH)
        pois, near = thinned.tree.query(points[batch], "dwithin", reach[batch])
        pois += start
        apart = np.abs(thinned.foot(flat[pois], near) - positions[pois])
        two_passes[pois[apart > 4 * reach[pois]]] = True

    # Where two passes are equally near, rounding must not choose: the first one wins.
    torn = np.flatnonzero(two_passes)
    pois, near = line.tree.query(points[torn], "dwithin", away[torn] + 1e-3)
    rivals = line.foot(flat[torn[pois]], near)
    earlier = rivals < positions[torn[pois]] - _PASS_WIDTH
    np.minimum.at(positions, torn[pois[earlier]], rivals[earlier])
    given, positions = np.argsort(order), rounded(positions).clip(max=route[-1, 2])
    offsets = distances(places, places_at(route, positions[given]))
    passes = {}
    for poi in torn.tolist() if with_passes else ():
        near = line.tree.query(points[poi], "dwithin", reach[poi])
        feet = np.sort(line.foot(flat[[poi]], near))
        aside = distances(places[order[[poi]]].repeat(len(feet), axis=0), places_at(route, feet))
        runs = np.split(np.arange(len(feet)), np.flatnonzero(np.diff(feet) > 4 * reach[poi]) + 1)
        nearest = [run[np.argmin(aside[run])] for run in runs]
        passes[int(order[poi])] = [(float(feet[at]), float(aside[at])) for at in nearest]
    return Projection(positions[given], offsets, two_passes[given], passes)
