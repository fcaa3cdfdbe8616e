"""An edge table as a network: its lengths checked or measured, and each route once."""

import numpy as np

from ..._lib.spelling import option
from ..._lib.text import counted
from ..._lib.types import Floats, Ints
from ...geo import distances, measured, places_at
from .._options import Reading
from ..checks import disagreement
from ._census import announce
from ._edge_shapes import crs_advice
from ._edge_table import EdgeTable, turn_round
from ._identifiers import runs_against
from ._line_names import drawn_in
from ._linework import SAME_PLACE, Linework

_SAME_LENGTH = 0.1  # The share within which two rows with no shapes are one route,
_SAME_ROUTE = 30.0  # and the metres within which two shapes are.


def linework(
    edges: EdgeTable, reading: Reading, places: Floats | None = None, flat: Floats | None = None
) -> Linework:
    """Node n is place n. Another table may give their coordinates, or their x and y in metres."""
    size, shapes = len(edges.names), edges.shapes
    if places is None:
        places = edges.places
    elif shapes is not None:
        own = np.array([*shapes.traced], np.intp)
        turn_round(shapes, own[runs_against(places[edges.nodes[own]], shapes.tips[own])])
        tips = np.full_like(places, np.nan)
        tips[edges.nodes.ravel()[::-1]] = shapes.tips.reshape(-1, 2)[::-1]
        places = np.where(np.isnan(places), np.where(np.isnan(tips), edges.places, tips), places)
    routes = {row: measured(line) for row, line in shapes.traced.items()} if shapes else {}
    is_located = ~np.isnan(places[:, 0])
    lines = Linework(size, places.copy() if is_located.all() else None, vertices=np.arange(size))
    lines.node_names = dict(enumerate(edges.names))
    lines.add_edges(edges.nodes, _lengths(edges, places, flat, routes, reading))
    lines.demands = edges.demands
    if reading.names_lines:
        pairs = [f"{edges.names[one]} to {edges.names[other]}" for one, other in edges.nodes]
        lines.drawn = drawn_in(edges.table, reading, pairs, edges.columns)
        lines.origins = np.column_stack([np.arange(len(pairs)), np.zeros(len(pairs))])
    rows = lines.merge_edges(_same_routes(lines, routes))
    if lines.coordinates is not None:
        _bend(lines, {edge: routes[row] for edge, row in enumerate(rows.tolist()) if row in routes})
    _part_parallels(lines)

    changes = []
    if dropped := len(edges.table) - len(rows):
        changes.append(f"A route that is listed again counts once: {counted(dropped, 'row')}.")
    if is_located.any() and not is_located.all():
        name = edges.names[int(np.argmin(is_located))]
        changes.append(f"There will be no map or mission: node {name} has no coordinates.")
    announce(lines, edges.table.name, changes, "", reading)
    return lines


def _lengths(
    edges: EdgeTable,
    places: Floats,
    flat: Floats | None,
    routes: dict[int, Floats],
    reading: Reading,
) -> Floats:
    """Those stated, once they are checked against the ground, and any blank one measured there."""
    table, ground = edges.table, np.full(len(edges.table), np.nan)
    if flat is not None:
        ground = np.hypot(*(flat[edges.nodes[:, 0]] - flat[edges.nodes[:, 1]]).T)
    located = np.flatnonzero(~np.isnan(places[edges.nodes, 0]).any(axis=1))
    ground[located] = distances(*places[edges.nodes[located].T])
    is_traced = np.zeros(len(table), bool)
    for row, route in routes.items():
        ground[row], is_traced[row] = route[-1, 2], len(route) > 2
    if edges.length_column is not None and edges.unit is not None:
        fault = disagreement(
            table, edges.length_column, edges.unit, edges.lengths, ground, is_traced
        )
        if fault is not None:
            reading.notify(fault)

    is_blank = np.isnan(edges.lengths)
    if (is_blank & np.isnan(ground)).any():
        row = int(np.argmax(is_blank & np.isnan(ground)))
        end = int(np.argmax(np.isnan((places if flat is None else flat)[edges.nodes[row], 0])))
        remedy = f"a column of lengths can be named with {option('length_column', ...)}"
        raise table.cell_error(
            row,
            edges.columns[end],
            f"has no coordinates, and the edge has no length; {crs_advice(table) or remedy}",
        )
    if is_blank.any():
        count = counted(int(is_blank.sum()), "edge")
        reading.notify(f"Measured {count} with no length on the ground.")
    return np.where(is_blank, ground, edges.lengths)


def _same_routes(lines: Linework, routes: dict[int, Floats]) -> Ints:
    """For each edge, the shortest that takes the same way; -1 for one that takes none."""

    def are_alike(one: int, other: int) -> bool:
        if one not in routes or other not in routes:
            return bool(lines.lengths[other] <= (1 + _SAME_LENGTH) * lines.lengths[one])
        own, others = (
            places_at(route, np.array([0.25, 0.5, 0.75]) * route[-1, 2])
            for route in (routes[one], routes[other])
        )
        apart = min(distances(own, way).max() for way in (others, others[::-1]))
        return bool(apart <= _SAME_ROUTE)

    shortest, into = lines.shortest_parallels(), np.arange(len(lines.lengths))
    longer = np.flatnonzero(shortest != into)
    ways: dict[int, list[int]] = {}
    for edge in longer[np.argsort(lines.lengths[longer], kind="stable")].tolist():
        known = ways.setdefault(int(shortest[edge]), [int(shortest[edge])])
        into[edge] = next((way for way in known if are_alike(way, edge)), edge)
        if into[edge] == edge:
            known.append(edge)
    is_nothing = (lines.ends[:, 0] == lines.ends[:, 1]) & (lines.lengths <= 4 * SAME_PLACE)
    return np.where(is_nothing, -1, into)


def _bend(lines: Linework, routes: dict[int, Floats]) -> None:
    """Give each edge the bends of its shape, and keep its length."""
    assert lines.coordinates is not None
    bends = [
        (edge, along / route[-1, 2], lon, lat)
        for edge, route in routes.items()
        for lon, lat, along in route.tolist()
        if SAME_PLACE < along < route[-1, 2] - SAME_PLACE
    ]
    if bends:
        table, size = np.array(bends), lines.size
        places = lines.split(table[:, 0].astype(int), table[:, 1])
        lines.coordinates[places[places >= size]] = table[places >= size, 2:]


def _part_parallels(lines: Linework) -> None:
    """A second route between two nodes, or a loop, gets places of its own to be told by."""
    is_second = lines.shortest_parallels() != np.arange(len(lines.lengths))
    edges = np.flatnonzero(is_second | (lines.ends[:, 0] == lines.ends[:, 1]))
    lines.split(edges.repeat(2), np.tile([1 / 3, 2 / 3], len(edges)))
