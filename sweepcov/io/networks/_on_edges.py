"""POIs on a table of edges: its nodes, those that are made on it, or the rows of another file."""

from typing import NamedTuple

import numpy as np

from ..._lib.spelling import option
from ..._lib.text import counted
from ..._lib.types import Floats, Ints
from .._options import Reading
from ..checks import Names
from ..maps import meeting, share_conditions
from ..placing import Placed, grid_columns, points_beside
from ..tables import Table, chosen_rows, select_rows, unit_of
from ._edge_columns import parent_columns
from ._edge_network import linework
from ._edge_table import EdgeTable, read_edges
from ._identifiers import end_columns
from ._linework import Linework
from ._node_column import Named, node_column, node_places
from ._points import coordinates_in, flat_coordinates, without_slips
from ._sited import PoisInSpace
from ._siting import add_generated, at_nodes, generate_on_lines, snap_to_lines


class Listed(NamedTuple):
    """The POIs' file. A map gives their coordinates, and a table may have them in its columns."""

    table: Table
    places: Floats | None


class _Located(NamedTuple):
    """A network, and what a table of POIs says of where its rows are on it."""

    lines: Linework
    columns: dict[str, int]  # Those that say where the rows are,
    places: Floats | None  # and their longitudes and latitudes.
    found: Named | None


def on_edges(rows: Table, pois: Listed | None, reading: Reading) -> PoisInSpace:
    parents = None if end_columns(rows, reading) else parent_columns(rows)
    if pois is None:
        rows = chosen_rows(rows, reading)
        edges = read_edges(rows, reading, is_of_pois=parents is not None)
        if parents is None:
            return generate_on_lines(linework(edges, reading), edges.unit, {}, reading)
        # Each row is a POI as well as the edge to its parent.
        located = _located(edges, Listed(rows, None), parents[1], reading)
        if reading.makes_pois:
            return generate_on_lines(located.lines, edges.unit, {}, reading)
        located.columns["parent"] = parents[0]
        if edges.length_column is not None:
            located.columns["length"] = edges.length_column
        return _sited(edges, rows, located, np.arange(len(rows)), reading)

    for_rows, for_edges = share_conditions([pois.table, rows], reading)
    rows = select_rows(rows, for_edges, reading.notify)
    edges = read_edges(rows, reading)
    if parents is not None:
        places = _by_rows(edges, Listed(rows, None), parents[1], reading)[-1]
        edges.places = edges.places if places is None else places
    kept = np.flatnonzero(meeting(pois.table, for_rows))
    if for_rows:
        reading.notify(
            f"{option('where')} keeps {len(kept):,} of {counted(len(pois.table), 'row')}."
        )
    if set(for_rows) & set(for_edges):  # The other rows are those of another network.
        pois = Listed(pois.table.take(kept), None if pois.places is None else pois.places[kept])
        kept = np.arange(len(kept))
    # Rows that are no POIs may still say where their nodes are.
    located = _located(edges, pois, None, reading)
    if not reading.makes_pois:
        sited = _sited(edges, pois.table, located, kept, reading)
        sited.edges = None if for_rows else sited.edges
        return sited
    spaced = generate_on_lines(located.lines, edges.unit, {}, reading)
    kept = kept[points_beside(pois.table.take(kept), reading)]
    return (
        add_generated(_sited(edges, pois.table, located, kept, reading), spaced)
        if len(kept)
        else spaced
    )


def _located(edges: EdgeTable, pois: Listed, column: int | None, reading: Reading) -> _Located:
    columns, own, found, places = _by_rows(edges, pois, column, reading)
    table, flat = pois.table, None
    if found is not None and own is None and (grid := _flat(edges, table, reading)) is not None:
        columns, flat = grid[0].columns, node_places(edges, table, found, grid[1], True, reading)
    return _Located(linework(edges, reading, places, flat), columns, own, found)


def _by_rows(
    edges: EdgeTable, pois: Listed, column: int | None, reading: Reading
) -> tuple[dict[str, int], Floats | None, Named | None, Floats | None]:
    """The columns of coordinates, the rows' own, the nodes that they name, and where those are."""
    table, nodes = pois.table, Names(zip(edges.names, range(len(edges.names)), strict=True))
    columns, own = ({}, pois.places) if pois.places is not None else coordinates_in(table, reading)
    if own is not None:
        own = without_slips(table, own, reading)
    if column is None:
        coordinates = None if own is None else (own, edges.sure_places())
        found = node_column(table, nodes, reading, coordinates=coordinates)
    else:
        found = Named(column, nodes.find(table.words(column)))
    if found is None or own is None:
        return columns, own, found, None
    return columns, own, found, node_places(edges, table, found, own, False, reading)


def _flat(edges: EdgeTable, table: Table, reading: Reading) -> tuple[Placed, Floats] | None:
    """The rows' x and y. Without their unit, they are asked about only if a length needs them."""
    eastings = grid_columns(table)["lon"]
    has_unit = any(unit_of(table.headers[column], "length") for column in eastings)
    is_needed = edges.shapes is None and np.isnan(edges.lengths).any()
    return flat_coordinates(table, None, reading) if has_unit or is_needed else None


def _sited(
    edges: EdgeTable, table: Table, located: _Located, kept: Ints, reading: Reading
) -> PoisInSpace:
    lines, columns, own, found = located
    is_between_nodes = found is None and lines.coordinates is not None
    if is_between_nodes and own is not None and not np.isnan(own[kept]).any():
        placed = Placed(np.zeros(len(kept)), "m", table.take(kept), columns, own[kept])
        return snap_to_lines(placed, lines, reading)
    found = None if found is None else Named(found.column, found.places[kept])
    sited = at_nodes(table.take(kept), found, lines, reading)
    sited.placed.columns |= columns
    sited.placed.unit = edges.unit or sited.placed.unit
    sited.edges = edges
    return sited
