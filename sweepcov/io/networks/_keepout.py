"""The ground that flights keep out of: the zones near the POIs, grown by their margin."""

from itertools import compress
from typing import Any

import numpy as np

from ..._lib.text import counted, length_text, listed
from ..._lib.types import Flags, Floats, Ints
from ...errors import InputError, import_extra
from ...geo import Zone
from ...geo.zone_checks import refuse_past_the_limits
from .._options import Reading
from .._source import Source
from ..maps import FlatMap
from ._zone_file import NamedZone, zones_in
from ._zone_shapes import cut_to_surroundings, is_vast, polygon_of, with_walls_as_areas

MARGIN = 25.0  # Metres, for a position's error and the corners that an autopilot cuts.
_NEAR = (
    1000.0  # A zone that is farther than this from any way that a flight might take is left out,
)
_FARTHEST = 3e6  # as is one that a flat map would distort.
_STEP = 0.002  # Degrees of an edge, which is straight in a file, that are straight on the flat map.
_SLACK = 0.02  # The share of the margin, and the metres, by which an outline is simplified.
_CLEARANCE = 0.1  # Metres between a grown zone and anything that counts as outside it.


class Keepout:
    """The zones near the POIs, grown by their margin, on a flat map."""

    def __init__(self, sources: list[Source], places: Floats, reading: Reading) -> None:
        self._shapely = shapely = import_extra("shapely", "geo", "Keeping out of zones")
        self.flat = FlatMap(places)
        self.margin = reading.length("avoid_margin", MARGIN, "non-negative")
        every = with_walls_as_areas(zones_in(sources, reading))
        near, polygons = self._near_polygons(every, places, reading)
        self.names = [zone.name for zone in near]
        shapes = shapely.transform(shapely.segmentize(np.array(polygons, object), _STEP), self.flat)
        slack = _SLACK * (self.margin + 1)
        grown = shapely.buffer(shapes, self.margin + 1.25 * slack + _SLACK, quad_segs=16)
        whole = shapely.union_all(shapely.simplify(grown, slack))
        self.drawn = self._on_earth(shapely.simplify(shapes, _SLACK))
        self.grown = self._on_earth(whole)
        self._closed = shapely.get_parts(shapely.buffer(whole, _CLEARANCE, quad_segs=1))
        self._of_closed, self._of_zones = shapely.STRtree(self._closed), shapely.STRtree(shapes)
        reading.notify(self._announcement(listed(each.name for each in sources), len(every)))

    def holds(self, places: Floats) -> Flags:
        inside = self._of_closed.query(self._shapely.points(self.flat(places)), "intersects")[0]
        return np.isin(np.arange(len(places)), inside)

    def nearest(self, place: Floats) -> str:
        return self.names[int(self._of_zones.nearest(self._shapely.Point(self.flat(place[None]))))]

    def near(self, edges: Floats) -> Ints:
        """Those that pass a zone, even if they are long enough to bend on the flat map."""
        lines = self._lines(edges)
        reach = 1 + self._shapely.length(lines) / 100
        return np.unique(self._of_closed.query(lines, "dwithin", reach)[0])

    def crossings(self, edges: Floats) -> tuple[Ints, Floats]:
        """Each edge that crosses the border, and at what share of its length."""
        shapely, lines = self._shapely, self._lines(edges)
        which, zones = self._of_closed.query(lines, "intersects")
        met = shapely.intersection(lines[which], shapely.boundary(self._closed)[zones])
        points, pairs = shapely.get_coordinates(met, return_index=True)
        which = which[pairs]
        return which, shapely.line_locate_point(
            lines[which], shapely.points(points), normalized=True
        )

    def _lines(self, edges: Floats) -> Any:
        return self._shapely.linestrings(self.flat(edges.reshape(-1, 2)).reshape(-1, 2, 2))

    def _near_polygons(
        self, zones: list[NamedZone], places: Floats, reading: Reading
    ) -> tuple[list[NamedZone], list[Any]]:
        """A zone as vast as a continent fits no flat map, though it may surround the places."""
        vast = [*map(is_vast, zones)]
        near = self._near([zone for zone, own in zip(zones, vast, strict=True) if not own], places)
        refuse_past_the_limits(len(near), 0)
        polygons = [polygon_of(zone, reading.notify) for zone in near]
        for zone in compress(zones, vast):
            part = cut_to_surroundings(polygon_of(zone, reading.notify), places)
            if not part.is_empty:
                near.append(zone)
                polygons.append(part)
        return near, polygons

    def _near(self, zones: list[NamedZone], places: Floats) -> list[NamedZone]:
        """A shortest way stays within the hull of the places and of the zones that touch that."""
        if not zones:
            return []
        shapely = self._shapely
        outlines = [self.flat(zone.rings[0]) for zone in zones]
        hulls = shapely.convex_hull([shapely.multipoints(own) for own in outlines])
        is_mapped = np.array([np.abs(own).max(axis=1).min() < _FARTHEST for own in outlines])
        reach = _NEAR + self.margin + shapely.length(hulls) / 100
        hull = shapely.convex_hull(shapely.multipoints(self.flat(places)))
        is_near = np.zeros(len(zones), bool)
        while (is_new := is_mapped & ~is_near & shapely.dwithin(hull, hulls, reach)).any():
            is_near |= is_new
            hull = shapely.convex_hull(shapely.geometrycollections([hull, *hulls[is_new]]))
        return [zones[at] for at in np.flatnonzero(is_near).tolist()]

    def _on_earth(self, shapes: Any) -> tuple[Zone, ...]:
        shapely = self._shapely
        parts = shapely.get_parts(shapely.get_parts(shapes))
        areas = [part for part in parts if isinstance(part, shapely.Polygon) and part.area]
        try:
            refuse_past_the_limits(
                len(areas), int(shapely.get_num_coordinates(areas).sum()) - len(areas)
            )
        except InputError as error:
            raise InputError(f"near the POIs, {error}. Simplify them, or choose fewer") from None
        return tuple(
            tuple(
                self.flat.back(shapely.get_coordinates(ring)[:-1])
                for ring in shapely.get_rings(area)
            )
            for area in areas
        )

    def _announcement(self, files: str, total: int) -> str:
        if not self.names:
            return f"Warning: {files} has {counted(total, 'zone')}, but none near the POIs."
        others = (
            f" The other {total - len(self.names):,} are far away."
            if total > len(self.names)
            else ""
        )
        return (
            f"Flights keep {length_text(self.margin)} clear of "
            f"{counted(len(self.names), 'zone')} in {files}, at any height and time.{others}"
        )
