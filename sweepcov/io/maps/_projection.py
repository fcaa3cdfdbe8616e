"""Finds each POI's distance along a route."""

from typing import Any, NamedTuple

import numpy as np

from ..._types import Flags, Floats, Ints
from ...errors import import_extra
from ...geo._geodesy import cartesian, distances, places_at

FAR = 100.0  # Metres off the line that are worth a warning.
_LONGEST_SEGMENT = 1000.0  # Up to this, a geodesic is straight on the map to a few centimetres.
_PASS_WIDTH = 25.0  # Another pass that is no more than this much farther away is a rival.
_COARSE = 10.0
_BATCH = 5000


class Projection(NamedTuple):
    positions: Floats
    offsets: Floats
    two_passes: Flags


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


def project(places: Floats, route: Floats) -> Projection:
    shapely = import_extra("shapely", "geo", "Placing POIs on a line")
    pyproj = import_extra("pyproj", "geo", "Placing POIs on a line")
    along = np.union1d(route[:, 2], np.arange(0, route[-1, 2], _LONGEST_SEGMENT))
    vertices = places_at(route, along)

    # A conformal map keeps right angles, so it keeps nearest points, however long the route.
    x, y, z = cartesian(vertices).mean(axis=0)
    centre = np.degrees([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))])
    flatten = pyproj.Proj(proj="stere", lon_0=centre[0], lat_0=centre[1], ellps="WGS84")
    flat_line, flat = (
        np.column_stack(flatten(each[:, 0].tolist(), each[:, 1].tolist())).clip(-1e9, 1e9)
        for each in (vertices, places)
    )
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
    given = np.argsort(order)
    offsets = distances(places, places_at(route, positions[given]))
    return Projection(positions[given], offsets, two_passes[given])
