"""Checks the zones that a caller gives."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from .._lib import checks
from .._lib.types import Floats
from ..errors import InputError
from . import Zone

MAX_ZONES, MAX_CORNERS = 2000, 20_000


def checked_zones(given: Any, name: str) -> tuple[Zone, ...] | None:
    """None for no zones. Each may be its corners, its rings, or a polygon such as Shapely's."""
    if given is None:
        return None
    if hasattr(given, "geom_type") and isinstance(given.geom_type, str):
        given = [given]
    if isinstance(given, str | Mapping) or not isinstance(given, Iterable):
        raise InputError(f"{name} must be a list of zones, each a list of its corners")
    polygons = [rings for zone in given for rings in _polygons_in(zone)]
    refuse_past_the_limits(len(polygons), sum(_size(ring) - 1 for own in polygons for ring in own))
    zones = tuple(
        tuple(_ring(ring, f"{name}[{index}]") for ring in rings)
        for index, rings in enumerate(polygons)
    )
    refuse_past_the_limits(len(zones), sum(len(ring) for zone in zones for ring in zone))
    return zones or None


def refuse_past_the_limits(zones: int, corners: int) -> None:
    if zones > MAX_ZONES:
        raise InputError(f"there are {zones:,} zones; the limit is {MAX_ZONES:,}")
    if corners > MAX_CORNERS:
        raise InputError(
            f"the zones have {corners:,} corners or more; the limit is {MAX_CORNERS:,} in all"
        )


def _size(ring: Any) -> int:
    return len(ring) if hasattr(ring, "__len__") and getattr(ring, "ndim", True) else 0


def _polygons_in(zone: Any) -> list[Any]:
    shape = getattr(zone, "__geo_interface__", zone)
    if isinstance(shape, Mapping):
        is_several = shape.get("type") == "MultiPolygon"
        return list(shape["coordinates"]) if is_several else [shape.get("coordinates") or [()]]
    try:
        has_rings = np.ndim(next(iter(zone))) == 2
    except (TypeError, ValueError, StopIteration):
        has_rings = False
    return [zone if has_rings else [zone]]


def _ring(ring: Any, name: str) -> Floats:
    corners: Floats = checks.floats(ring, name)
    if corners.ndim != 2 or corners.shape[1] != 2:
        raise InputError(
            f"{name} must be a list of corners, each (x, y), not of shape {corners.shape}"
        )
    corners = corners[(corners != np.roll(corners, -1, axis=0)).any(axis=1)]
    x, y = (corners - corners[:1]).T
    if not (x * np.roll(y, -1) != y * np.roll(x, -1)).any():
        raise InputError(f"{name} has no area: a zone needs three corners that are not in a line")
    return checks.frozen(np.asarray(corners, float))
