"""Columns of latitude and longitude."""

import re

import numpy as np

from ..._spelling import option
from ..._types import Floats
from ._cells import Cell
from ._numbers import Column, Unreadable, bare_numbers, read_cells
from ._table import Table

_PART = r"(\d+(?:[.,]\d+)?)"
_ANGLE = re.compile(
    rf"([nsew]?) ?([+-]?){_PART}(?: ?[°o]|(?= \d))?(?: ?{_PART} ?['′]?(?: ?{_PART} ?(?:\"|''|′′)?)?)? ?([nsew]?)",  # noqa: E501, RUF001
    re.ASCII,
)


def read_degrees(table: Table, column: int) -> Column:
    """Decimal degrees with either decimal mark, or degrees, minutes and seconds."""
    cells = table.cells(column)
    values = bare_numbers(cells, "," if "," in str(cells[0]) else ".")
    return read_cells(table, column, _angle) if values is None else Column(table, column, values)


def _angle(cell: Cell) -> float:
    if not isinstance(cell, str):
        return cell
    if match := _ANGLE.fullmatch(cell):
        before, sign, *parts, after = match.groups("")
        degrees, minutes, seconds = (float(part.replace(",", ".") or 0) for part in parts)
        if max(minutes, seconds) < 60 and len(before + sign + after) <= 1:
            angle = degrees + minutes / 60 + seconds / 3600
            return -angle if before + sign + after in ("-", "s", "w") else angle
    raise Unreadable("is not an angle in degrees")


def checked_places(longitudes: Column, latitudes: Column) -> Floats:
    """Rows of longitude and latitude, with longitudes from -180 to 180."""
    places = np.column_stack([longitudes.require("finite"), latitudes.require("finite")])
    for column, limit, fault in (
        (latitudes, 90, "is not a latitude; the latitude and longitude columns may be swapped"),
        (
            longitudes,
            360,
            f"is not a longitude; for projected coordinates give {option('crs', ...)}",
        ),
    ):
        if (wrong := np.abs(column.values) > limit).any():
            raise column.table.cell_error(int(np.argmax(wrong)), column.index, fault)
    return wrapped(places)


def wrapped(places: Floats) -> Floats:
    outside = np.abs(places[:, 0]) > 180
    places[outside, 0] = (places[outside, 0] + 180) % 360 - 180
    return places
