"""Places a table's rows on the path: by positions, by gaps, or by coordinates."""

import numpy as np

from ..._spelling import option
from ..._text import counted, listed
from ..._types import Flags, Floats
from ...errors import InputError
from ...geo._geodesy import measured
from .._options import Reading
from .._units import LENGTH_NAMES
from ..maps._crs import to_wgs84
from ..tables._degrees import checked_places, read_degrees
from ..tables._headers import NEXT, PREVIOUS, unit_of, words_of
from ..tables._numbers import Column, NumberReader
from ..tables._open import values_in
from ..tables._table import Table
from ._columns import place_columns
from ._placed import Placed, unit_for


def place_rows(table: Table, reading: Reading) -> Placed:
    columns = place_columns(table, reading)
    _warn_of_several_lines(table, reading)
    straight = reading.options.get("route") is None
    if "gap" in columns or ("position" not in columns and straight):
        table = _in_sequence(table, reading)

    if "position" not in columns and "gap" not in columns:
        pair = _coordinate_columns(table, columns, reading)
        keep = _complete_rows(table, pair, reading)
        if keep is not None:
            table = table.take(np.flatnonzero(keep))
            pair = _coordinate_columns(table, columns, reading)
        reading.notify(
            f"Coordinates: {table.title(columns['lat'])}, {table.title(columns['lon'])}."
        )
        return through(checked_places(*pair), table, columns, reading, straight)

    column, unit = _lengths(table, columns.get("position", columns.get("gap", 0)), reading)
    if "gap" in columns:
        positions = _from_gaps(column, reading)
    elif (keep := _complete_rows(table, [column], reading)) is not None:
        table, positions = table.take(np.flatnonzero(keep)), column.values[keep]
    else:
        positions = column.values
    what = "Gaps" if "gap" in columns else "Positions"
    reading.notify(f"{what}: {table.title(column.index)}, in {unit}.")
    placed = Placed(positions, unit, table, columns)
    if "lat" in columns:
        try:
            placed.coordinates = checked_places(*_coordinate_columns(table, columns, reading))
            titles = table.list_columns([columns["lat"], columns["lon"]])
            reading.notify(f"Coordinates, for maps and missions only: {titles}.")
        except InputError as error:
            if "lat" in reading.columns or "lon" in reading.columns:
                raise
            reading.notify(f"Warning: the coordinates are not used: {error}.")
    return placed


def through(
    places: Floats, table: Table, columns: dict[str, int], reading: Reading, straight: bool
) -> Placed:
    """POIs on a path that runs `straight` from each to the next, or else awaiting their route."""
    positions = np.zeros(len(places))
    if straight and len(places) > 1:
        positions = measured(places)[:, 2]
        reading.notify("The path runs straight from POI to POI, in the order given.")
        _warn_of_zigzags(places, positions, reading)
    return Placed(positions, unit_for(positions[-1]), table, columns, places)


def _warn_of_zigzags(places: Floats, positions: Floats, reading: Reading) -> None:
    shortcut = np.concatenate([np.diff(measured(places[start::2])[:, 2]) for start in (0, 1)])
    around = np.concatenate([np.diff(positions[start::2]) for start in (0, 1)])
    if len(around) > 1 and np.mean(shortcut < around / 2) > 0.25:
        reading.notify(
            "Warning: the path doubles back at many POIs, so they may not be in path order. "
            f"Sort them, or give the line with {option('route', ...)}."
        )


def _lengths(table: Table, column: int, reading: Reading) -> tuple[Column, str]:
    stated = unit_of(table.headers[column], "length")
    if reading.unit and stated and LENGTH_NAMES[reading.unit] != LENGTH_NAMES[stated]:
        reading.notify(
            f"Warning: {option('unit', reading.unit)} overrides the unit in {table.title(column)}."
        )
    remedy = f"give one, as in {option('unit', 'km')}"
    unit = reading.unit or stated
    reader = NumberReader(table, column, reading.decimal, reading.notify, "length", unit, remedy)
    return reader.read(), reader.shown or "m"


def _coordinate_columns(table: Table, columns: dict[str, int], reading: Reading) -> list[Column]:
    crs = reading.options.get("crs")
    if crs is None or reading.options.get("route") is not None:
        return [read_degrees(table, columns[role], reading.notify) for role in ("lon", "lat")]
    east, north = (
        NumberReader(table, columns[role], reading.decimal, reading.notify).read()
        for role in ("lon", "lat")
    )
    whole = ~(east.missing | north.missing)
    places = to_wgs84(
        np.column_stack([east.values, north.values])[whole], crs, table.name, reading.notify
    )
    east.values[whole], north.values[whole] = places.T
    return [east, north]


def _complete_rows(table: Table, columns: list[Column], reading: Reading) -> Flags | None:
    """Which rows to keep, if not all."""
    missing = np.logical_or.reduce([column.missing for column in columns])
    if not missing.any():
        return None
    if missing.all() or not reading.options.get("skip_incomplete"):
        skip = f"; {option('skip_incomplete', True)} leaves such rows out"
        for column in columns:
            column.require("finite", remedy="" if missing.all() else skip)
    reading.notify(
        f"Skipped {counted(int(missing.sum()), 'row')} with no readable position: "
        f"{listed(map(str, table.rows[missing].tolist()))}."
    )
    return np.asarray(~missing)


def _from_gaps(column: Column, reading: Reading) -> Floats:
    table, words = column.table, set(words_of(column.table.headers[column.index]))
    first_open, last_open = (not abs(column.values[row]) > 0 for row in (0, -1))
    direction: str | None = reading.options.get("gap_to")
    if direction is None and bool(words & NEXT) != bool(words & PREVIOUS):
        direction = "next" if words & NEXT else "previous"
    if direction is None and (first_open != last_open or len(table) == 1):
        direction = "previous" if first_open else "next"
    if direction is None:
        raise table.error(
            f"{table.title(column.index)} could hold each POI's gap to the next or from the "
            f"previous one; give {option('gap_to', 'next')} or {option('gap_to', 'previous')}"
        )
    spare = len(table) - 1 if direction == "next" else 0
    reading.notify(
        f"Each gap is {'to the next' if direction == 'next' else 'from the previous'} POI."
    )
    if column.values[spare] > 0:
        reading.notify(f"The gap in row {table.rows[spare]} leads to no POI, and is not used.")
    column.values[spare] = 0
    column.faults.pop(spare, None)
    gaps = column.require("non-negative", remedy="; without it the later POIs have no place")
    with np.errstate(over="ignore"):
        return np.concatenate([[0.0], np.cumsum(np.delete(gaps, spare))])


def _in_sequence(table: Table, reading: Reading) -> Table:
    """Where the rows' order is the path, a column that numbers them has the last word."""
    for column in table.with_role("sequence")[:1]:
        try:
            numbers = np.array(table.cells(column), dtype=float)
        except ValueError:
            break
        order = np.argsort(numbers, kind="stable")
        if (repeats := np.flatnonzero(np.diff(numbers[order]) == 0)).size:
            raise table.cell_error(
                int(order[repeats[0] + 1]),
                column,
                "comes twice, so the table seems to hold several lines. Pick one with "
                f"{option('where', ...)}"
                + "".join(
                    f"; {table.title(line)} holds {values_in(table, line)}"
                    for line in table.with_role("line")[:1]
                ),
            )
        if (np.diff(order) != 1).any():
            reading.notify(f"The rows are taken in the order of {table.title(column)}.")
            return table.take(order)
    return table


def _warn_of_several_lines(table: Table, reading: Reading) -> None:
    for column in table.with_role("line"):
        if 1 < len(set(table.texts(column)) - {""}) < len(table):
            reading.notify(
                f"Warning: {table.title(column)} holds {values_in(table, column)}, and all are "
                f"read as one path. {option('where', ...)} picks one."
            )
