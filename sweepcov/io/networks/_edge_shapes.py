"""Where a table's edges are on the ground: a line in well-known text, or each end's coordinates."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..._lib.spelling import option
from ..._lib.types import Floats
from .._options import Reading
from ..checks import Chain, row_labels, tame
from ..maps import MapFile, to_wgs84
from ..tables import Table, is_blank, text_of, words_of
from ._identifiers import end_columns, partners
from ._points import places_in

_WKT_LINE = re.compile(
    r"(?:SRID=(\d+); ?)?(?:MULTI)?LINESTRING ?(?:ZM|Z|M)? ?(\(.*\)|EMPTY)",
    re.IGNORECASE | re.DOTALL,
)
_SAMPLE = 200
_AXES = {"lat": ("lat", "latitude"), "lon": ("lon", "lng", "long", "longitude")}
_GRID_AXES = {"lat": ("y", "northing", "north"), "lon": ("x", "easting", "east")}


class Shapes(NamedTuple):
    """The geometry that the rows of an edge table give."""

    columns: list[int]
    tips: Floats  # The longitude and latitude of each row's two ends; NaN where they are not given.
    traced: dict[int, Floats]  # The vertices of the rows that have a line in well-known text.


def has_shapes(table: Table) -> bool:
    return _wkt_column(table) is not None or bool(
        _end_columns(table, _AXES) or _end_columns(table, _GRID_AXES)
    )


def shapes_in(table: Table, reading: Reading) -> Shapes | None:
    if (column := _wkt_column(table)) is not None:
        traced, tips = _traced(table, column, reading), np.full((len(table), 2, 2), np.nan)
        for row, vertices in traced.items():
            tips[row] = vertices[[0, -1]]
        shapes = Shapes([column], tips, traced)
    elif ends := _end_columns(table, _AXES):
        shapes = _by_ends(table, ends, reading, is_grid=False)
    elif (ends := _end_columns(table, _GRID_AXES)) and reading.options.get("crs"):
        shapes = _by_ends(table, ends, reading, is_grid=True)
    else:
        return None
    _refuse_wild(table, shapes, reading)
    return shapes


def as_map(table: Table, reading: Reading) -> MapFile | None:
    """A table whose edges have shapes but no names at their ends: they meet as a map's lines do."""
    if end_columns(table, reading) or not has_shapes(table):
        return None
    if (shapes := shapes_in(table, reading)) is None:
        raise table.error(crs_advice(table))
    is_missing = np.isnan(shapes.tips).any(axis=(1, 2))
    if is_missing.all() or (is_missing.any() and not reading.options.get("skip_incomplete")):
        raise table.cell_error(int(np.argmax(is_missing)), shapes.columns[0], "places no edge")
    rows = np.flatnonzero(~is_missing)
    pieces = [shapes.traced.get(row, shapes.tips[row]) for row in rows.tolist()]
    return MapFile.of_lines(table.take(rows), pieces)


def crs_advice(table: Table) -> str:
    """A sentence if the ends have coordinates that cannot be read without their system."""
    if not (ends := _end_columns(table, _GRID_AXES)):
        return ""
    return (
        f"{table.list_columns([column for end in ends for column in end.values()])} need their "
        f"coordinate system, such as {option('crs', 'EPSG:32631')}, or "
        f"{option('crs', 'EPSG:4326')} for degrees"
    )


def _wkt_column(table: Table) -> int | None:
    for column in range(len(table.headers)):
        if any(_WKT_LINE.fullmatch(text_of(cell)) for cell in table.cells(column)[:_SAMPLE]):
            return column
    return None


def _end_columns(table: Table, axes: Mapping[str, tuple[str, ...]]) -> list[dict[str, int]]:
    """The columns of the start's coordinates and those of the end's; or none."""
    columns = {"".join(words_of(header)): at for at, header in enumerate(table.headers)}
    start, end = {}, {}
    for role, names in axes.items():
        stems = {*names, *(word + name for name in names for word in ("node", "bus", "point"))}
        for word, column in columns.items():
            for stem, partner in partners(word, stems):
                if stem in stems and partner in columns:
                    start[role], end[role] = column, columns[partner]
    return [start, end] if len(start) == len(axes) else []


def _by_ends(table: Table, ends: list[dict[str, int]], reading: Reading, is_grid: bool) -> Shapes:
    own = reading.for_another_file()
    if not is_grid:
        own.options["crs"] = None
    tips = np.stack([places_in(table, columns, own) for columns in ends], axis=1)
    return Shapes([column for end in ends for column in end.values()], tips, {})


def _traced(table: Table, column: int, reading: Reading) -> dict[int, Floats]:
    traced, stated = {}, None
    for row, text in enumerate(table.words(column)):
        match = _WKT_LINE.fullmatch(text)
        if is_blank(text[:20]) or (match and match[2].upper() == "EMPTY"):
            continue
        if match is None or (vertices := _vertices(match[2])) is None:
            raise table.cell_error(row, column, "is not a whole line in well-known text")
        traced[row], stated = vertices, stated or match[1]
    if not traced:
        return {}
    every = np.vstack([*traced.values()])
    if not (np.abs(every) <= (180, 90)).all() or stated not in (None, "0", "4326"):
        crs = reading.options.get("crs") if stated in (None, "0") else f"EPSG:{stated}"
        if crs is None:
            reading.notify(
                f"Warning: the lines in {table.title(column)} are not in degrees, so they are not "
                f"used. Give their coordinate system, such as {option('crs', 'EPSG:32631')}."
            )
            return {}
        every = to_wgs84(every, crs, table.name, reading.notify)
    cuts = np.cumsum([len(vertices) for vertices in traced.values()])[:-1]
    return dict(zip(traced, np.split(every, cuts), strict=True))


def _vertices(text: str) -> Floats | None:
    try:
        parts = [
            np.array([vertex.split()[:2] for vertex in part.split(",")], float)
            for part in re.findall(r"\(([^()]*)\)", text)
        ]
    except ValueError:
        return None
    if not parts or any(part.shape[1] != 2 or not np.isfinite(part).all() for part in parts):
        return None
    line = _end_to_end(parts)
    return line if len(line) > 1 else None


def _end_to_end(parts: list[Floats]) -> Floats:
    """One edge's parts as one line, in whatever order and direction they were drawn."""
    line, rest = parts[0], parts[1:]
    while rest:
        tips = np.array([part[[0, -1]] for part in rest])
        away = np.linalg.norm(tips - line[[-1, 0], None, None], axis=3)
        at_start, index, by_its_end = np.unravel_index(np.argmin(away), away.shape)
        part = rest.pop(index)
        part = part[::-1] if by_its_end else part
        line = np.vstack([part[::-1], line] if at_start else [line, part])
    return line


def _refuse_wild(table: Table, shapes: Shapes, reading: Reading) -> None:
    lines = shapes.traced or dict(enumerate(shapes.tips))
    if not lines:
        return
    vertices = np.vstack([*lines.values()])
    rows = np.repeat([*lines], [len(line) for line in lines.values()])
    is_given = ~np.isnan(vertices).any(axis=1)
    vertices, rows = vertices[is_given], rows[is_given]

    def labels(some: Sequence[int]) -> list[str]:
        return [f"a place in {label}" for label in row_labels(table, rows[[*some]])]

    strict = replace(reading, options=reading.options | {"skip_incomplete": False})
    if len(vertices):
        tame(Chain(vertices), table.name, labels, strict, True, only_far=True, may_go=False)
