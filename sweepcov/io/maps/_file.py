"""The points and lines of a map file, in WGS84, with their attributes."""

import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..._spelling import option
from ..._text import counted, listed, printable, quoted
from ..._types import Floats, Ints
from ...errors import InputError, import_extra
from .._options import Reading
from .._source import Source
from .._units import normal
from ..tables._cells import Cell
from ..tables._degrees import wrapped
from ..tables._rows import check_row_count
from ..tables._table import Table
from ._staging import stage

_POINT, _LINE, _RING, _POLYGON = 0, 1, 2, 3  # Shapely's type ids; collections follow.
_GPX_VERTEX_LAYERS = ("route_points", "track_points")
_KML_DISPLAY_FIELDS = {"altitudeMode", "tessellate", "extrude", "visibility", "drawOrder", "icon"}


class MapFile(NamedTuple):
    """A table row for each point and each line, beside its coordinates."""

    points: Table
    places: Floats
    point_layers: list[str]
    lines: Table
    pieces: list[Floats]


class _Layer(NamedTuple):
    name: str
    shapes: Any  # Simple geometries, in WGS84.
    features: Ints  # The feature that each came from.
    fields: dict[str, Any]


def read_map(source: Source, reading: Reading) -> MapFile:
    shapely = import_extra("shapely", "geo", "Reading a map")
    with tempfile.TemporaryDirectory(prefix="sweepcov-") as folder:
        paths = stage(source, Path(folder), reading.options.get("encoding"), reading.notify)
        try:
            with source.reading("a map"), warnings.catch_warnings(record=True) as complaints:
                warnings.simplefilter("always")
                layers = [layer for path in paths for layer in _layers(source, path, reading)]
        except InputError as error:
            raise InputError(str(error).replace(folder, "")) from None
    for text in sorted({str(complaint.message).replace(folder, "") for complaint in complaints})[
        :3
    ]:
        reading.notify(f"Warning: {source.name}: {printable(text, 200)}")

    kinds = [shapely.get_type_id(layer.shapes) for layer in layers]
    if polygons := sum(int((kind == _POLYGON).sum()) for kind in kinds):
        reading.notify(f"{source.name}: {counted(polygons, 'polygon')} not read.")
    points = [kind == _POINT for kind in kinds]
    lines = [np.isin(kind, (_LINE, _RING)) for kind in kinds]
    places = [shapely.get_coordinates(a.shapes[b]) for a, b in zip(layers, points, strict=True)]
    return MapFile(
        _table(source, layers, points),
        np.vstack([np.empty((0, 2)), *places]),
        [a.name for a, b in zip(layers, points, strict=True) for _ in range(int(b.sum()))],
        _table(source, layers, lines),
        [
            shapely.get_coordinates(line)
            for layer, chosen in zip(layers, lines, strict=True)
            for line in layer.shapes[chosen]
        ],
    )


def to_wgs84(places: Floats, crs: str, name: str) -> Floats:
    pyproj = import_extra("pyproj", "geo", "Converting coordinates")
    try:
        transformer = pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
    except pyproj.exceptions.ProjError:
        raise InputError(
            f"{name}: the coordinate system {quoted(crs)} cannot be placed on the Earth; "
            f"give one, such as {option('crs', 'EPSG:32633')}"
        ) from None
    result = np.column_stack(transformer.transform(places[:, 0].tolist(), places[:, 1].tolist()))
    wrong = ~((np.abs(result[:, 0]) <= 360) & (np.abs(result[:, 1]) <= 90))
    if wrong.any():
        raise InputError(
            f"{name}: {places[np.argmax(wrong)].tolist()} is no place on the Earth in "
            f"{quoted(crs)}. The coordinates may be swapped, or need another {option('crs', ...)}"
        )
    return wrapped(result)


def _layers(source: Source, path: str, reading: Reading) -> Iterator[_Layer]:
    pyogrio = import_extra("pyogrio", "geo", "Reading a map")
    shapely = import_extra("shapely", "geo", "Reading a map")
    if path.endswith(".kml") and "LIBKML" not in pyogrio.list_drivers():
        reading.notify("Warning: this GDAL lacks LIBKML, so a KML's ExtendedData is not read.")
    for index, (name, geometry_type) in enumerate(pyogrio.list_layers(path)):
        if geometry_type is None or (path.endswith(".gpx") and name in _GPX_VERTEX_LAYERS):
            continue
        if path.endswith((".gpkg", ".shp")):
            check_row_count(source, pyogrio.read_info(path, layer=index)["features"])
        meta, _, binary, values = pyogrio.raw.read(
            path, layer=index, force_2d=True, datetime_as_string=True
        )
        shapes = shapely.from_wkb(binary, on_invalid="ignore")
        missing = np.flatnonzero(shapely.is_missing(shapes))
        if missing.size and not reading.options.get("skip_incomplete"):
            raise source.error(
                f"feature {missing[0] + 1} of layer {quoted(name)} has no usable geometry; "
                f"{option('skip_incomplete', True)} leaves such features out"
            )
        if missing.size:
            numbers = listed(map(str, missing + 1))
            reading.notify(
                f"Skipped {counted(missing.size, 'feature')} with no geometry: {numbers}."
            )
        features = np.arange(len(shapes))
        while True:
            shapes, owners = shapely.get_parts(shapes, return_index=True)
            features = features[owners]
            if not (shapely.get_type_id(shapes) > _POLYGON).any():
                break
        filled = ~shapely.is_empty(shapes)
        if not filled.any():
            continue
        crs = reading.options.get("crs") or meta["crs"]
        if crs is None or "undefined" in str(crs).lower():
            raise source.error(
                f"it has no coordinate system; give one, such as {option('crs', 'EPSG:4326')}"
            )
        shapes = shapes[filled]
        places = to_wgs84(shapely.get_coordinates(shapes), crs, source.name)
        fields = {
            field: column
            for field, column in zip(meta["fields"], values, strict=True)
            if not (path.endswith(".kml") and field in _KML_DISPLAY_FIELDS)
        }
        yield _Layer(str(name), shapely.set_coordinates(shapes, places), features[filled], fields)


def _table(source: Source, layers: list[_Layer], chosen: list[Any]) -> Table:
    """The chosen shapes' attributes. Fields of one name in several layers share a column."""
    parts = [(layer, layer.features[mask]) for layer, mask in zip(layers, chosen, strict=True)]
    total = sum(len(features) for _, features in parts)
    columns: dict[str, tuple[str, list[Cell]]] = {}
    numbers, start, counted_so_far = [], 0, 0
    for layer, features in parts:
        for field, values in layer.fields.items():
            cells = [_cell(value) for value in values[features].tolist()]
            if any(cell != "" for cell in cells):
                column = columns.setdefault(normal(field), (field, [""] * total))[1]
                for row, cell in enumerate(cells, start):
                    column[row] = column[row] if cell == "" else cell
        if len(features):
            numbers.append(features + 1 + counted_so_far)
            counted_so_far += int(layer.features.max()) + 1
        start += len(features)
    filled = list(columns.values())
    return Table(
        source.name,
        [header for header, _ in filled],
        lambda column: filled[column][1],
        np.concatenate([np.empty(0, np.int64), *numbers]),
        row_word="feature",
    )


def _cell(value: object) -> Cell:
    if isinstance(value, float):
        return "" if np.isnan(value) else value
    return "" if value is None else str(value)
