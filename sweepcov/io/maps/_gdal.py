"""The layers of a staged map, through GDAL."""

import struct
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..._lib.text import listed
from ...errors import import_extra
from .._options import Reading
from .._source import Source
from ..tables import check_row_count
from ._layer import Layer, layer_of
from ._staging import ForGdal

MAX_LAYERS = 500  # GDAL opens the whole file again for each.
GPX_VERTEX_LAYERS = ("route_points", "track_points")
_WKB_LINE, _WKB_LINES = b"\x01\x02\0\0\0", b"\x01\x05\0\0\0"
_WKB_POLYGON, _WKB_POLYGONS = b"\x01\x03\0\0\0", b"\x01\x06\0\0\0"


def gdal_layers(source: Source, staged: ForGdal, reading: Reading) -> Iterator[Layer]:
    path = staged.name
    pyogrio = import_extra("pyogrio", "geo", "Reading a map")
    shapely = import_extra("shapely", "geo", "Reading a map")
    listing = pyogrio.list_layers(path)
    if len(listing) > MAX_LAYERS:
        raise source.error(f"it has {len(listing):,} layers; the limit is {MAX_LAYERS}")
    # Left to itself, GDAL takes the text "15:00" for a time of day.
    settings = {"DATE_AS_STRING": "YES"} if path.endswith(".geojson") else {}
    for index, (name, geometry_type) in enumerate(listing):
        is_vertices = path.endswith(".gpx") and name in GPX_VERTEX_LAYERS
        if geometry_type is None or (is_vertices and not reading.options.get("vertices")):
            continue
        if path.endswith((".gpkg", ".shp")):
            check_row_count(source, pyogrio.read_info(path, layer=index)["features"])
        meta, _, binary, values = pyogrio.raw.read(
            path, layer=index, force_2d=True, datetime_as_string=True, **settings
        )
        shapes = shapely.from_wkb(binary, on_invalid="ignore")
        closed: list[int] = []
        for feature in np.flatnonzero(shapely.is_missing(shapes)):
            if (data := binary[feature] or b"").startswith((_WKB_POLYGON, _WKB_POLYGONS)):
                shapes[feature] = _with_closed_rings(shapely, data)
                closed += [int(feature) + 1] * (shapes[feature] is not None)
            else:
                shapes[feature] = _sound_parts(shapely, data)
        if closed:
            numbers = listed(map(str, closed))
            reading.notify(f"In {source.name}, rings that were open are closed: feature {numbers}.")
        if staged.bypass is not None:
            staged.bypass.put_back(shapely, shapes)
        fields = dict(zip(meta["fields"], values, strict=True))
        yield layer_of(source, [str(name)] * len(shapes), shapes, fields, meta["crs"], reading)


def _sound_parts(shapely: Any, binary: bytes) -> Any:
    """A line less its parts of one point, for which shapely refuses the whole of it."""
    if not binary.startswith((_WKB_LINE, _WKB_LINES)):
        return None
    at = 9 if binary.startswith(_WKB_LINES) else 0
    parts = []
    while binary.startswith(_WKB_LINE, at):
        (count,) = struct.unpack_from("<I", binary, at + 5)
        if count > 1:
            parts.append(np.frombuffer(binary, "<f8", 2 * count, at + 9).reshape(-1, 2))
        at += 9 + 16 * count
    return shapely.MultiLineString(parts)


def _with_closed_rings(shapely: Any, binary: bytes) -> Any:
    """A polygon whose rings do not end where they begin. None if one has under three corners."""
    at = 9 if binary.startswith(_WKB_POLYGONS) else 0
    polygons = []
    while binary.startswith(_WKB_POLYGON, at):
        (count,), rings = struct.unpack_from("<I", binary, at + 5), []
        at += 9
        for _ in range(count):
            (corners,) = struct.unpack_from("<I", binary, at)
            rings.append(np.frombuffer(binary, "<f8", 2 * corners, at + 4).reshape(-1, 2))
            at += 4 + 16 * corners
        if not rings or min(map(len, rings)) < 3:
            return None
        polygons.append(shapely.Polygon(rings[0], rings[1:]))
    return shapely.MultiPolygon(polygons)
