"""Circles on the Earth, as polygons."""

from typing import Any

import numpy as np

from ..._lib.types import Floats
from ...errors import import_extra
from .._source import Source

_CORNERS = 64
WIDEST_CIRCLE = 1e6  # Metres of radius.


def circle(centre: Floats, radius: float) -> Floats:
    """A closed ring whose edges touch the circle from outside."""
    earth = import_extra("pyproj", "geo", "Reading a map").Geod(ellps="WGS84")
    lons, lats = np.tile(centre[:2], (_CORNERS, 1)).T
    bearings = np.linspace(360, 0, _CORNERS, endpoint=False)
    reach = np.full(_CORNERS, radius / np.cos(np.pi / _CORNERS))
    corners = np.column_stack(earth.fwd(lons, lats, bearings, reach)[:2])
    return np.vstack([corners, corners[:1]])


def with_its_circle(source: Source, geometry: dict[str, Any]) -> dict[str, Any]:
    """ED-318 writes a circle as a point with an "extent", which GDAL would drop."""
    extent = geometry.get("extent")
    if geometry.get("type") != "Point" or not isinstance(extent, dict) or "radius" not in extent:
        return geometry
    centre, radius = geometry.get("coordinates"), extent["radius"]
    if not isinstance(radius, int | float) or not 0 < radius <= WIDEST_CIRCLE:
        raise source.error(
            f"the circle at {centre} needs a radius in metres, up to {WIDEST_CIRCLE:,.0f}"
        )
    return {"type": "Polygon", "coordinates": [circle(np.array(centre, float), radius).tolist()]}
