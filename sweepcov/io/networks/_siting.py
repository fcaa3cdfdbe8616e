"""The ways in which POIs get their places: generated on the lines, at nodes, or snapped to them."""

from dataclasses import replace

import numpy as np

from ..._lib.spelling import option
from ..._lib.text import counted, listed
from .._options import Reading
from ..checks import Names
from ..placing import Placed, unit_for
from ..tables import Table
from ._linework import Linework
from ._node_column import Named, node_column
from ._on_lines import nearest_places
from ._points import flat_coordinates
from ._sited import PoisInSpace
from ._spacing import made_on


def is_straight(reading: Reading) -> bool:
    return reading.options.get("travel") == "straight"


def snap_to_lines(placed: Placed, lines: Linework, reading: Reading) -> PoisInSpace:
    """Put POIs at their nearest places on the lines, or leave them if sensors fly straight."""
    assert placed.table is not None and placed.coordinates is not None
    placed.unit = unit_for(float(lines.lengths.sum()))
    if is_straight(reading):
        return PoisInSpace(lines, lines.add_places(len(placed.table), placed.coordinates), placed)
    return PoisInSpace(
        lines, nearest_places(lines, placed.table, placed.coordinates, reading), placed
    )


def place_with_no_lines(placed: Placed) -> PoisInSpace:
    """POIs with no lines between them."""
    assert placed.coordinates is not None
    size = len(placed.coordinates)
    placed.unit = unit_for(111e3 * float(np.ptp(placed.coordinates, axis=0).max()))
    return PoisInSpace(Linework(size, placed.coordinates), np.arange(size), placed)


def generate_on_lines(
    lines: Linework, unit: str | None, names: dict[tuple[float, float], str], reading: Reading
) -> PoisInSpace:
    places = made_on(lines, reading)
    placed = Placed(np.zeros(len(places)), unit or unit_for(float(lines.lengths.sum())))
    if lines.coordinates is not None:
        placed.coordinates = lines.coordinates[places]
    if names and placed.coordinates is not None:
        placed.names = [names.get((lon, lat), "") for lon, lat in placed.coordinates.tolist()]
    elif lines.node_names:
        placed.names = [lines.node_names.get(place, "") for place in places.tolist()]
    return PoisInSpace(lines, places, placed)


def add_generated(own: PoisInSpace, others: PoisInSpace) -> PoisInSpace:
    """A file's own POIs, and those that were made at any other place."""
    kept = ~np.isin(others.places, own.places)
    places = np.append(own.places, others.places[kept])
    return replace(others, places=places, placed=own.placed.beside(others.placed, kept))


def at_nodes(table: Table, found: Named | None, lines: Linework, reading: Reading) -> PoisInSpace:
    """POIs at the nodes that they name, in a column that may have been found already."""
    nodes = Names((name, place) for place, name in lines.node_names.items())
    if (found := found or node_column(table, nodes, reading)) is None:
        examples = listed(list(lines.node_names.values())[:3]) or "but its nodes have no names"
        raise table.error(
            f"no column names the network's nodes ({examples}), and no latitude and longitude "
            f"can place the POIs. The columns are {table.list_columns()}"
        )
    column, places = found
    if (unknown := np.flatnonzero(places < 0)).size:
        if not reading.options.get("skip_incomplete") or len(unknown) == len(table):
            fault = f"is on no edge; {option('skip_incomplete', True)} leaves such rows out"
            raise table.cell_error(int(unknown[0]), column, fault)
        rows = listed(map(str, table.rows[unknown].tolist()))
        reading.notify(f"Skipped {counted(len(unknown), 'row')} on no edge: {rows}.")
        table, places = table.take(np.flatnonzero(places >= 0)), places[places >= 0]
    reading.notify(f"Nodes: {table.title(column)}.")
    placed = Placed(np.zeros(len(places)), unit_for(float(lines.lengths.sum())), table)
    placed.node_column = column
    if lines.coordinates is not None:
        placed.coordinates = lines.coordinates[places]
    return PoisInSpace(lines, places, placed)


def flat_points(table: Table, reading: Reading) -> PoisInSpace | None:
    if (found := flat_coordinates(table, reading.unit, reading)) is None:
        return None
    return PoisInSpace(Linework(len(table), None), np.arange(len(table)), found[0], flat=found[1])
