"""Coordinates in any system, as WGS84 longitude and latitude."""

from contextlib import suppress
from typing import Any

import numpy as np

from ..._lib.spelling import option
from ..._lib.text import quoted
from ..._lib.types import Floats
from ...errors import InputError, import_extra
from .._source import Notify
from ..tables import wrapped

_WGS84_AXES = (6378137.0, 6356752.314)


def for_proj(places: Floats) -> Any:
    """The two columns. Of an array of one, pyproj makes a scalar, and NumPy warns."""
    return places.T[:2].tolist() if len(places) < 2 else places.T[:2]


def to_wgs84(places: Floats, crs: str, name: str, notify: Notify) -> Floats:
    pyproj = import_extra("pyproj", "geo", "Converting coordinates")
    try:
        transformer = pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
    except pyproj.exceptions.ProjError:
        raise InputError(
            f"{name}: the coordinate system {quoted(crs)} cannot be placed on the Earth; "
            f"give one, such as {option('crs', 'EPSG:32633')}"
        ) from None
    result = places[:, :2].astype(float)
    if crs != "EPSG:4326":
        result = np.column_stack(transformer.transform(*for_proj(places)))
    wrong = ~((np.abs(result[:, 0]) <= 360) & (np.abs(result[:, 1]) <= 90))
    if wrong.any():
        raise InputError(
            f"{name}: {places[np.argmax(wrong)].tolist()} is no place on the Earth in "
            f"{quoted(crs)}. The coordinates may be swapped, or need another {option('crs', ...)}"
        )
    if len(places) and _is_ballpark(pyproj, transformer, crs):
        notify(
            f"Warning: {name}: no shift from the datum of {quoted(pyproj.CRS(crs).name)} to WGS84 "
            "is known here, so a ballpark one is used. Lengths hold, but maps and missions may be "
            "off by 100 m or more."
        )
    return wrapped(result)


def _is_ballpark(pyproj: Any, transformer: Any, crs: str) -> bool:
    """Whether PROJ took another datum for WGS84. Those on its ellipsoid are within metres of it."""
    ellipsoid = pyproj.CRS(crs).ellipsoid
    axes = (ellipsoid.semi_major_metre, ellipsoid.semi_minor_metre) if ellipsoid else _WGS84_AXES
    if np.allclose(axes, _WGS84_AXES, rtol=0, atol=0.01):
        return False
    with suppress(pyproj.exceptions.ProjError):  # Raised where there was only one to use.
        transformer = transformer.get_last_used_operation()
    return "ballpark" in transformer.description.lower()
