"""The points and lines of a map file, in WGS84, with their attributes."""

import re
import tempfile
import warnings
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import compress, filterfalse, pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..._lib.text import counted, printable
from ..._lib.types import Flags, Floats
from ...errors import InputError, import_extra
from ...model.units import normal
from .._options import Reading
from .._source import Source
from ..tables import Cell, Table, read_frame
from ._gdal import GPX_VERTEX_LAYERS, gdal_layers
from ._kml import kml_layer
from ._layer import LINE, POINT, POLYGON, RING, Layer, layer_of
from ._seam import without_seams
from ._staging import ForGdal, stage

# GDAL's remarks on what is never read here: features' ids, heights and measures.
_HARMLESS = re.compile(
    r"Several features with id|too many members in array|[Mm]ore than 3 coordinates|"
    r"Measured \(M\) geometry types|Non closed ring"
)


class MapFile(NamedTuple):
    """A table row for each point and each line, beside its coordinates and its layer."""

    points: Table
    places: Floats
    point_layers: list[str]
    lines: Table
    pieces: list[Floats]
    line_layers: list[str]
    vertex_names: dict[tuple[float, float], str]  # Only GPX names the vertices of its lines.
    polygons: Table
    rings: list[Floats]  # Each polygon's outer one.
    ring_layers: list[str]
    holes: list[list[Floats]]

    @classmethod
    def of_lines(cls, table: Table, pieces: list[Floats]) -> "MapFile":
        none, layers = table.take(np.arange(0)), [""] * len(pieces)
        return cls(none, np.empty((0, 2)), [], table, pieces, layers, {}, none, [], [], [])

    def only(self, points: Flags, lines: Flags, polygons: Flags) -> "MapFile":
        return MapFile(
            self.points.take(np.flatnonzero(points)),
            self.places[points],
            list(compress(self.point_layers, points)),
            self.lines.take(np.flatnonzero(lines)),
            list(compress(self.pieces, lines)),
            list(compress(self.line_layers, lines)),
            self.vertex_names,
            self.polygons.take(np.flatnonzero(polygons)),
            list(compress(self.rings, polygons)),
            list(compress(self.ring_layers, polygons)),
            list(compress(self.holes, polygons)),
        )

    def outlined(self) -> "MapFile":
        """With the polygons' outlines in place of the lines."""
        rows, rings = without_seams(self.rings)
        layers = [self.ring_layers[row] for row in rows.tolist()]
        lines = self.polygons.take(rows)
        return self._replace(lines=lines, pieces=rings, line_layers=layers, rings=[])


def read_map(source: Source, reading: Reading) -> MapFile:
    if "map" not in source.parsed:
        heard: list[str] = []
        source.parsed["map"] = _parsed(source, replace(reading, notify=heard.append)), heard
    content: MapFile = source.parsed["map"][0]
    for notice in source.parsed["map"][1]:
        reading.notify(notice)
    return content


def mention_polygons(content: MapFile, reading: Reading) -> None:
    if content.rings:
        reading.notify(f"{content.lines.name}: {counted(len(content.rings), 'polygon')} not read.")


def _parsed(source: Source, reading: Reading) -> MapFile:
    shapely = import_extra("shapely", "geo", "Reading a map")
    layers = []
    vertex_names: dict[tuple[float, float], str] = {}
    for layer, is_gpx in _layers(source, reading):
        if is_gpx and layer.names[0] in GPX_VERTEX_LAYERS:
            places = map(tuple, shapely.get_coordinates(layer.shapes).tolist())
            names = layer.fields["name"][layer.features]
            vertex_names |= {place: name for place, name in zip(places, names, strict=True) if name}
        else:
            layers.append(layer)
    if reading.covers_lines and not reading.polygons_are_zones:
        layers = [_with_rings_as_lines(layer) for layer in layers]

    points, lines = _only(layers, POINT), _only(layers, LINE, RING)
    polygons = _only(layers, POLYGON)
    areas = [shape for layer in polygons for shape in layer.shapes]
    return MapFile(
        _table(source, points),
        np.vstack([np.empty((0, 2)), *(shapely.get_coordinates(each.shapes) for each in points)]),
        [layer.names[feature] for layer in points for feature in layer.features],
        _table(source, lines),
        [piece for layer in lines for piece in _pieces(layer)],
        [layer.names[feature] for layer in lines for feature in layer.features],
        vertex_names,
        _table(source, polygons),
        [shapely.get_coordinates(area.exterior) for area in areas],
        [layer.names[feature] for layer in polygons for feature in layer.features],
        [[shapely.get_coordinates(hole) for hole in area.interiors] for area in areas],
    )


def _pieces(layer: Layer) -> list[Floats]:
    shapely = import_extra("shapely", "geo", "Reading a map")
    vertices = shapely.get_coordinates(layer.shapes)
    ends = np.cumsum(shapely.get_num_coordinates(layer.shapes)).tolist()
    return [vertices[start:end] for start, end in pairwise([0, *ends])]


def _with_rings_as_lines(layer: Layer) -> Layer:
    shapely = import_extra("shapely", "geo", "Reading a map")
    is_area = shapely.get_type_id(layer.shapes) == POLYGON
    if not is_area.any():
        return layer
    rings, owners = shapely.get_rings(layer.shapes[is_area], return_index=True)
    kept, whole = without_seams([shapely.get_coordinates(ring) for ring in rings])
    shapes = np.append(layer.shapes[~is_area], [shapely.linestrings(ring) for ring in whole])
    features = np.append(layer.features[~is_area], layer.features[is_area][owners[kept]])
    order = np.argsort(features, kind="stable")
    return layer._replace(shapes=shapes[order], features=features[order])


def _layers(source: Source, reading: Reading) -> Iterator[tuple[Layer, bool]]:
    """Each layer that has a shape, and whether it is from a GPX file."""
    if source.frame is not None:
        return iter([(_frame_layer(source, reading), False)])
    found = []
    with tempfile.TemporaryDirectory(prefix="sweepcov-") as folder:
        staged = stage(source, Path(folder), reading.options.get("encoding"), reading.notify)
        try:
            with source.reading("a map"), warnings.catch_warnings(record=True) as complaints:
                warnings.simplefilter("always")
                for part in staged:
                    if isinstance(part, ForGdal):
                        is_gpx = part.name.endswith(".gpx")
                        found += [(each, is_gpx) for each in gdal_layers(source, part, reading)]
                    else:
                        found.append((kml_layer(source, part, reading), False))
        except InputError as error:
            raise InputError(str(error).replace(folder, "")) from None
    texts = {str(complaint.message).replace(folder, "") for complaint in complaints}
    for text in sorted(filterfalse(_HARMLESS.search, texts))[:3]:
        reading.notify(f"Warning: {source.name}: {printable(text, 200)}")
    return ((layer, is_gpx) for layer, is_gpx in found if len(layer.shapes))


def _frame_layer(source: Source, reading: Reading) -> Layer:
    table, geometry = read_frame(source), source.frame.geometry
    fields = {name: np.array(table.cells(at), object) for at, name in enumerate(table.headers)}
    crs = None if geometry.crs is None else geometry.crs.to_string()
    return layer_of(source, [""] * len(table), np.array(geometry.array), fields, crs, reading)


def _only(layers: list[Layer], *kinds: int) -> list[Layer]:
    shapely = import_extra("shapely", "geo", "Reading a map")
    chosen = [np.isin(shapely.get_type_id(layer.shapes), kinds) for layer in layers]
    return [
        layer._replace(shapes=layer.shapes[mask], features=layer.features[mask])
        for layer, mask in zip(layers, chosen, strict=True)
    ]


def _table(source: Source, layers: list[Layer]) -> Table:
    """The shapes' attributes. Fields of one name in several layers share a column."""
    headers: dict[str, str] = {}
    stretches: dict[str, list[tuple[int, Any]]] = {}
    numbers: list[Any] = [np.empty(0, np.int64)]
    total = counted_so_far = 0
    for layer in layers:
        for field, every in layer.fields.items():
            values = every[layer.features]
            if any(_cell(value) != "" for value in values):
                headers.setdefault(normal(field), field)
                stretches.setdefault(normal(field), []).append((total, values))
        if len(layer.features):
            numbers.append(layer.features + 1 + counted_so_far)
            counted_so_far += int(layer.features.max()) + 1
        total += len(layer.features)
    columns = list(stretches.values())

    @cache
    def cells(column: int) -> list[Cell]:
        found: list[Cell] = [""] * total
        for start, values in columns[column]:
            for row, cell in enumerate(map(_cell, values.tolist()), start):
                if cell != "":
                    found[row] = cell
        return found

    rows = np.concatenate(numbers)
    return Table(source.name, list(headers.values()), cells, rows, row_word="feature")


def _cell(value: object) -> Cell:
    if isinstance(value, float | np.floating):
        return "" if np.isnan(value) else float(value)
    return "" if value is None else str(value)
