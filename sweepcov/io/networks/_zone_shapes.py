"""A zone's rings as a proper polygon, in longitude and latitude. What is mended only grows."""

import re
from collections import defaultdict
from typing import Any

import numpy as np

from ..._lib.types import Floats
from ...errors import InputError, import_extra
from .._source import Notify
from ._zone_file import NamedZone

_VAST = 30.0  # Degrees across. Such a zone is cut to the surroundings of the places,
_SURROUNDINGS = 1.5  # which reach so many degrees beyond them.
_SLIGHT = 0.02  # The share of a zone's area that its self-crossings may enclose.
_THIN = 1e-6  # Degrees, or about 10 cm: the thickness of a wall.


def shapely() -> Any:
    return import_extra("shapely", "geo", "Keeping out of zones")


def with_walls_as_areas(zones: list[NamedZone]) -> list[NamedZone]:
    """An upright wall has no area on a map. A zone's walls count for what they enclose."""
    geometry, kept = shapely(), []
    walls: dict[tuple[str, str], list[Any]] = defaultdict(list)
    for zone in zones:
        if np.linalg.matrix_rank(zone.rings[0] - zone.rings[0][0], tol=_THIN / 100) < 2:
            walls[zone.name, zone.file].append(geometry.LineString(zone.rings[0]))
        else:
            kept.append(zone)
    for (name, file), lines in walls.items():
        roofs = [geometry.Polygon(each.rings[0]) for each in kept if each[::2] == (name, file)]
        roofed = geometry.union_all(geometry.buffer(geometry.make_valid(roofs), 10 * _THIN))
        bare = [line.buffer(_THIN, quad_segs=1) for line in lines if not roofed.covers(line)]
        for part in geometry.get_parts(geometry.union_all(bare)):
            kept.append(NamedZone(name, (geometry.get_coordinates(part.exterior),), file))
    return kept


def is_vast(zone: NamedZone) -> bool:
    return bool(np.ptp(_in_one_piece(zone)[0], axis=0).max() > _VAST)


def polygon_of(zone: NamedZone, notify: Notify) -> Any:
    geometry, (outline, *holes) = shapely(), _in_one_piece(zone)
    shape = geometry.Polygon(outline, holes)
    reason = geometry.is_valid_reason(shape)
    if shape.is_valid or reason.startswith(("Ring Self", "Interior")):  # Those only touch.
        return geometry.make_valid(shape)
    lon, lat = (float(each) for each in re.findall(r"[-+.\de]+(?=[ \]])", reason)[-2:])
    fault = "crosses itself" if "intersection" in reason else "is no proper polygon"
    fault = f"{zone.name} {fault}, at ({lat:.5f}, {lon:.5f})"
    areas, slips = zip(*map(_enclosed, [outline, *holes]), strict=True)
    if sum(slips) > _SLIGHT * areas[0].area or not all(areas[0].covers(own) for own in areas[1:]):
        raise InputError(f"{zone.file}: {fault}, so its inside is in doubt. Redraw it")
    notify(f"In {zone.file}, {fault}, but only slightly. All that its outline encloses is closed.")
    largest = [max(geometry.get_parts(own), key=geometry.area) for own in areas[1:]]
    return areas[0].difference(geometry.union_all(largest))


def cut_to_surroundings(shape: Any, places: Floats) -> Any:
    """The part near the places, which may be empty. No way may leave those surroundings."""
    geometry = shapely()
    east = _near(places[:, 0], places[0, 0])
    low, high = np.array([[east.min(), places[:, 1].min()], [east.max(), places[:, 1].max()]])

    def box(margin: float) -> Any:
        return geometry.box(*(low - margin).clip((-720, -89)), *(high + margin).clip(max=(720, 89)))

    copies = [
        geometry.transform(shape, lambda at, by=by: at + np.array([by, 0])) for by in (-360, 0, 360)
    ]
    near = geometry.union_all(geometry.intersection(copies, box(1.01 * _SURROUNDINGS)))
    if near.is_empty:
        return near
    return near.union(box(1.01 * _SURROUNDINGS).difference(box(_SURROUNDINGS)))


def _enclosed(ring: Floats) -> tuple[Any, float]:
    """All that a ring encloses in any way, and the area of that which is not its main part."""
    geometry = shapely()
    faces = geometry.get_parts(geometry.polygonize([geometry.node(geometry.LinearRing(ring))]))
    areas = geometry.area(faces)
    return geometry.union_all(faces), float(areas.sum() - areas.max(initial=0))


def _in_one_piece(zone: NamedZone) -> list[Floats]:
    """The rings of one that crosses the 180th meridian get longitudes past it."""
    outline, *holes = zone.rings
    if np.abs(np.diff(outline[:, 0])).max() <= 180:
        return [outline, *holes]
    rings = [np.column_stack([_near(ring[:, 0], outline[0, 0]), ring[:, 1]]) for ring in zone.rings]
    west, east = rings[0][:, 0].min(), rings[0][:, 0].max()
    has_stray_hole = any(hole[:, 0].min() < west or hole[:, 0].max() > east for hole in rings[1:])
    goes_round = np.abs(np.diff(outline[:, 0])).max() >= 359.99 and np.ptp(outline[:, 1]) > _VAST
    return [outline, *holes] if has_stray_hole or goes_round else rings


def _near(longitudes: Floats, other: float) -> Floats:
    """The same meridians, by the numbers that are nearest to the other."""
    return np.asarray(longitudes - 360 * np.round((longitudes - other) / 360))
