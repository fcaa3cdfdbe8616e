"""Places a table's rows on the path: by positions, by gaps, or by coordinates."""

from functools import partial

import numpy as np

from ..._lib.spelling import option
from ..._lib.text import counted, listed
from ..._lib.types import Flags, Floats
from ...errors import InputError
from .._options import Reading
from .._source import Doubt
from ..checks import Chain, lengths_in, row_labels, tame, wild_places
from ..maps import to_wgs84
from ..tables import (
    Column,
    NumberReader,
    Table,
    bare_numbers,
    checked_places,
    read_degrees,
    with_wkt_points,
)
from ._agreement import (
    Disagreement,
    HoldsGaps,
    check_agreement,
    check_restarts,
    check_whole_kilometres,
)
from ._columns import place_columns, remainder_size
from ._gaps import from_gaps, span_ends
from ._order import ordered
from ._placed import Placed, unit_for
from ._sequence import sequence_order


def place_rows(table: Table, reading: Reading) -> Placed:
    table = with_wkt_points(table)
    columns = place_columns(table, reading)
    if "position" not in columns and "gap" not in columns:
        return _by_coordinates(table, columns, reading)
    placed = by_distance(table, columns, reading)
    if "lat" in columns and not placed.spans:
        _add_coordinates(placed, reading)
    else:
        check_restarts(placed, reading)
    if "position" in columns:
        check_whole_kilometres(placed, reading)
    return placed


def by_distance(table: Table, columns: dict[str, int], reading: Reading) -> Placed:
    if "gap" in columns:
        if (order := sequence_order(table, reading)) is not None:
            table = table.take(order)
        gaps, unit = lengths_in(table, columns["gap"], reading.unit, reading)
        along, left_over = from_gaps(gaps, reading)
        placed = Placed(along, unit, table, columns, left_over=left_over)
        reading.notify(f"Gaps: {table.title(gaps.index)}, in {unit}.")
        if reading.options.get("spans"):
            placed.table = table.take(np.append(np.arange(len(table)), len(table) - 1))
            placed.spans, placed.names = True, span_ends(table)
        return placed

    positions, unit = lengths_in(table, columns["position"], reading.unit, reading)
    parts, values, plus = [positions], positions.values, ""
    if (beside := columns.get("remainder")) is not None:
        parts.append(NumberReader(table, beside, reading.decimal, reading.notify).read())
        size = remainder_size(table.headers[beside], table.headers[positions.index])
        values, plus = values + parts[1].values * (size or 0), f", plus {table.title(beside)}"
    table, keep = _complete_rows(table, parts, reading)
    reading.notify(f"Positions: {table.title(positions.index)}, in {unit}{plus}.")
    return Placed(values[keep], unit, table, columns)


def join_places(
    places: Floats, table: Table, columns: dict[str, int], reading: Reading, straight: bool
) -> Placed:
    """POIs on a path that runs `straight` from each to the next, or else awaiting their route."""
    if straight and (order := sequence_order(table, reading)) is not None:
        table, places = table.take(order), places[order]
    chain = Chain(places)
    labels, only_far = partial(row_labels, table), not reading.joins_points
    if (keep := tame(chain, table.name, labels, reading, straight, only_far)) is not None:
        table, chain = table.take(np.flatnonzero(keep)), Chain(places[keep])
    positions = np.zeros(len(chain))
    if straight and len(chain) > 1:
        chain, table = ordered(chain, table, columns.values(), reading)
        positions = chain.positions()
    return Placed(positions, unit_for(positions[-1]), table, columns, chain.places, joined=straight)


def is_projected(table: Table, columns: dict[str, int], reading: Reading) -> bool:
    """Whether `crs` is meant for the table. With a route, degrees in a table stay degrees."""
    if reading.options.get("crs") is None or "lat" not in columns:
        return False
    if reading.options.get("route") is None:
        return True
    northings = bare_numbers(table.cells(columns["lat"])[:1], ".")
    return northings is not None and abs(northings[0]) > 90


def _by_coordinates(table: Table, columns: dict[str, int], reading: Reading) -> Placed:
    pair = coordinate_columns(table, columns, reading)
    complete, keep = _complete_rows(table, pair, reading)
    if complete is not table:
        pair = [Column(complete, column.index, column.values[keep]) for column in pair]
    reading.notify(f"Coordinates: {table.list_columns([columns['lat'], columns['lon']])}.")
    straight = reading.options.get("route") is None and reading.joins_points
    return join_places(checked_places(*pair), complete, columns, reading, straight)


def _add_coordinates(placed: Placed, reading: Reading) -> None:
    """Check the positions against the coordinates, and keep those for maps if all are sound."""
    table, columns = placed.table, placed.columns
    assert table is not None
    places, fault = np.full((len(table), 2), np.nan), None
    try:
        pair = coordinate_columns(table, columns, reading)
        places = np.column_stack([column.values for column in pair])
        places = checked_places(*pair)
    except InputError as error:
        if "lat" in reading.columns or "lon" in reading.columns:
            raise
        fault = str(error)
    sound = np.flatnonzero((np.abs(places[:, 0]) <= 360) & (np.abs(places[:, 1]) <= 90))
    chain = Chain(places[sound] if fault else places)
    if slips := [each for each in wild_places(chain) if each.certain]:
        fault = fault or f"{row_labels(table, [sound[slips[0].at]])[0]} {slips[0].fault}"
        sound = np.delete(sound, [each.at for each in slips])
        chain = Chain(places[sound])

    if len(sound) < 2:
        check_restarts(placed, reading)
    else:
        try:
            check_agreement(placed, table.take(sound), placed.positions[sound], chain)
        except Disagreement as disagreement:
            if isinstance(disagreement, HoldsGaps) and "position" not in reading.columns:
                raise table.error(str(disagreement)) from None
            reading.notify(Doubt(f"{disagreement}."))
    if fault:
        reading.notify(f"Warning: the coordinates are not used: {fault}.")
    else:
        placed.coordinates = places
        titles = table.list_columns([columns["lat"], columns["lon"]])
        reading.notify(f"Coordinates, for maps and missions only: {titles}.")


def coordinate_columns(table: Table, columns: dict[str, int], reading: Reading) -> list[Column]:
    if not is_projected(table, columns, reading):
        return [read_degrees(table, columns[role], reading.notify) for role in ("lon", "lat")]
    east, north = (
        NumberReader(table, columns[role], reading.decimal, reading.notify).read()
        for role in ("lon", "lat")
    )
    whole = ~(east.missing | north.missing)
    grid = np.column_stack([east.values, north.values])[whole]
    places = to_wgs84(grid, str(reading.options["crs"]), table.name, reading.notify)
    # A grid's 0, 0 is as much a missing place as that of degrees, and is caught as that.
    east.values[whole], north.values[whole] = np.where(grid.any(axis=1), places.T, 0)
    return [east, north]


def _complete_rows(table: Table, columns: list[Column], reading: Reading) -> tuple[Table, Flags]:
    """The rows that have a value in each of the columns, and which those are."""
    missing = np.logical_or.reduce([column.missing for column in columns])
    if not missing.any():
        return table, ~missing
    if missing.all() or not reading.options.get("skip_incomplete"):
        skip = f"; {option('skip_incomplete', True)} leaves such rows out"
        for column in columns:
            column.require("finite", remedy="" if missing.all() else skip)
    reading.notify(
        f"Skipped {counted(int(missing.sum()), 'row')} with no readable position: "
        f"{listed(map(str, table.rows[missing].tolist()))}."
    )
    return table.take(np.flatnonzero(~missing)), ~missing
