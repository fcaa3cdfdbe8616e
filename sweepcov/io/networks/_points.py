"""A table's rows as points, in no order and on no line."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..._lib.types import Floats
from ...errors import InputError
from ...model.survey import METRES
from ...model.units import LENGTH_NAMES
from .._options import Reading
from ..checks import Chain, row_labels, tame
from ..placing import Placed, coordinate_columns, grid_columns, place_columns, place_rows
from ..tables import Column, NumberReader, Table, checked_places, unit_of


def _for_points(reading: Reading) -> Reading:
    columns = {
        role: name for role, name in reading.columns.items() if role not in ("position", "gap")
    }
    return replace(reading, columns=columns, prefers_coordinates=True, joins_points=False)


def has_coordinates(table: Table, reading: Reading) -> bool:
    try:
        place_columns(table, _for_points(reading))
    except InputError:
        if reading.columns.keys() & {"lat", "lon"}:
            raise
        return False
    return True


def locate_rows(table: Table, reading: Reading) -> Placed:
    return place_rows(table, _for_points(reading))


def coordinates_in(table: Table, reading: Reading) -> tuple[dict[str, int], Floats | None]:
    """The columns of coordinates, if there are any, and their values, with NaN for a blank."""
    if not has_coordinates(table, reading):
        return {}, None
    columns = place_columns(table, _for_points(reading))
    places = places_in(table, columns, reading)
    reading.notify(f"Coordinates: {table.list_columns([columns['lat'], columns['lon']])}.")
    return columns, places


def places_in(table: Table, columns: dict[str, int], reading: Reading) -> Floats:
    pair = coordinate_columns(table, columns, reading)
    for column in pair:
        column.require("finite", default=np.nan)
    whole = np.flatnonzero(~(pair[0].missing | pair[1].missing))
    places = np.full((len(table), 2), np.nan)
    if len(whole):
        places[whole] = checked_places(
            *(Column(table.take(whole), column.index, column.values[whole]) for column in pair)
        )
    return places


def without_slips(table: Table, places: Floats, reading: Reading) -> Floats:
    """Nodes' coordinates. One that cannot be right is an error, or on request a blank."""
    rows = np.flatnonzero(~np.isnan(places).any(axis=1))

    def labels(some: Sequence[int]) -> list[str]:
        return row_labels(table, rows[[*some]])

    sound = places.copy()
    if len(rows):
        keep = tame(Chain(places[rows]), table.name, labels, reading, True, True, may_go=False)
        sound[rows[:0] if keep is None else rows[~keep]] = np.nan
    return sound


def flat_coordinates(
    table: Table, unit: str | None, reading: Reading
) -> tuple[Placed, Floats] | None:
    """Columns x and y with a unit of length, in metres. They need no place on the Earth."""
    grid = grid_columns(table)
    if has_coordinates(table, reading) or not all(grid.values()):
        return None
    columns = {role: grid[role][0] for role in ("lon", "lat")}
    stated = unit_of(table.headers[columns["lon"]], "length") or unit
    if stated is None:
        place_columns(table, replace(reading, prefers_coordinates=False))  # It names the way on.
        return None
    unit = LENGTH_NAMES[stated]
    values = [
        NumberReader(table, column, reading.decimal, reading.notify).read().require("finite")
        for column in columns.values()
    ]
    reading.notify(f"Coordinates: {table.list_columns([*columns.values()])}, in {unit}.")
    return Placed(np.zeros(len(table)), unit, table, columns), np.column_stack(values) * METRES[
        unit
    ]
