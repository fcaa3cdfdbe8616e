"""Columns of latitude and longitude."""

import re
from dataclasses import replace

import numpy as np

from ..._lib.spelling import option
from ..._lib.types import Floats
from ...model.units import LONGEST_CELL
from .._source import Notify
from ._cells import Cell
from ._headers import words_of
from ._numbers import Column, Unreadable, bare_numbers, read_cells
from ._table import Table

_PART = r"(\d+(?:[.,]\d+)?)"
_ANGLE = re.compile(
    rf"([nsewzl]?) ?([+-]?){_PART}(?: ?[°od:]|(?= \d))?(?: ?{_PART} ?['′:]?(?: ?{_PART} ?(?:\"|''|′′|”)?)?)? ?([nsewzl]?)",  # noqa: E501, RUF001
    re.ASCII,
)
_NEGATIVE = ("-", "s", "w", "z")  # Z is the Dutch south, as L is the Portuguese east.
# A small o straight after a number stands for the degree sign.
_LETTER_O = re.compile(r"^\s*[Oo](?=\s*\d)|(?:O|(?<=[^\d\s])\s*o)\s*$")
_O_IS_EAST = {"langengrad", "lange", "laenge", "ost", "lengtegraad", "lengte", "oost"}
_O_IS_WEST = {"longitud", "longitudine"}


def read_degrees(table: Table, column: int, notify: Notify) -> Column:
    """Decimal degrees with either decimal mark, or degrees, minutes and seconds."""
    cells = table.cells(column)
    values = bare_numbers(cells, "," if "," in str(cells[0]) else ".")
    if values is not None:
        return Column(table, column, values)
    if not any(_LETTER_O.search(text[:LONGEST_CELL]) for text in table.words(column)):
        return read_cells(table, column, _angle)
    letter = _meaning_of_o(table, column, notify)
    settled = [_LETTER_O.sub(letter, text[: LONGEST_CELL + 1]) for text in table.texts(column)]
    read = read_cells(replace(table, cells=lambda _: settled), column, _angle)
    return replace(read, table=table)


def _meaning_of_o(table: Table, column: int, notify: Notify) -> str:
    """O is west in Spanish, French, Italian and Portuguese, and east in German and Dutch."""
    letters = set("".join(text[:1] + text[-1:] for text in table.texts(column)).upper())
    words = set(words_of(table.headers[column]))
    is_east = "W" in letters or (bool(words & _O_IS_EAST) and not letters & {"E", "L"})
    said = (
        f'in {table.title(column)}, "O" is taken as {"east (Ost)" if is_east else "west (oeste)"}'
    )
    if is_east or letters & {"E", "L"} or words & _O_IS_WEST:
        notify(f"I{said[1:]}.")
    else:
        notify(f'Warning: {said}, and nothing confirms that. If it is east, write "E".')
    return "E" if is_east else "W"


def _angle(cell: Cell) -> float:
    if not isinstance(cell, str):
        return cell
    if match := _ANGLE.fullmatch(cell):
        before, sign, *parts, after = match.groups("")
        degrees, minutes, seconds = (float(part.replace(",", ".") or 0) for part in parts)
        if max(minutes, seconds) < 60 and len(before + sign + after) <= 1:
            angle = degrees + minutes / 60 + seconds / 3600
            return -angle if before + sign + after in _NEGATIVE else angle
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
