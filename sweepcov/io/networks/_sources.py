"""Where the lines and the POIs of a network come from, given the files and the options."""

from dataclasses import replace

import numpy as np

from ..._spelling import option
from ..._text import counted, listed
from ..._types import Floats, Ints
from ...errors import InputError
from .._foreign import refuse_foreign
from .._options import Reading
from .._source import Source, load
from ..maps._file import MapFile, mention_polygons, read_map
from ..maps._staging import is_map
from ..placing._choosing import chosen_points, meeting, share_conditions, wants_outlines
from ..placing._columns import place_columns
from ..placing._on_map import place_map, place_on_route
from ..placing._placed import Placed, unit_for
from ..placing._route import lines_in
from ..placing._rows import is_projected, place_rows, through
from ..tables._open import key_of, select_rows, table_in
from ..tables._table import Table
from ..tables._wkt import with_wkt_points
from ._edge_table import EDGE_HEADERS, EdgeTable, is_edge_table, read_edges
from ._linework import Linework
from ._loop import along_a_line, close
from ._noding import noded
from ._on_lines import by_name, nearest_places
from ._points import coordinates_in, flat_points, has_coordinates, located
from ._sited import Sited
from ._spacing import made_on


def site(source: Source, reading: Reading) -> Sited:
    refuse_foreign(source)
    options = reading.options
    if options.get("edges") is not None and options.get("route") is not None:
        raise InputError(f"give {option('edges', ...)} or {option('route', ...)}, not both")
    other = options.get("route") if options.get("edges") is None else options.get("edges")
    lines_source = None if other is None else load(other)
    if lines_source is not None and lines_source.data == source.data and not options.get("sheet"):
        lines_source = None
    lists_edges = options.get("edges") is not None and not is_map(lines_source or source)
    if lines_source is not None and lists_edges:
        return _on_edge_table(source, lines_source, reading)
    if is_map(source):
        return _from_map(source, lines_source, reading)

    table = _poi_table(source, reading)
    if lines_source is not None:
        return _table_on_map(table, lines_source, reading)
    is_own = not reading.columns.keys() & {"position", "gap", "lat"} and not options.get("spans")
    if lists_edges or (is_own and is_edge_table(table, reading)):
        edges = read_edges(select_rows(table, reading.where, reading.notify), reading)
        return _made(edges.linework(None, reading), edges.unit, {}, reading)
    if _makes_pois(reading):
        raise source.error(
            f"{option('every', ...)} and {option('vertices', True)} make POIs on a map's lines or "
            "an edge table's, and this is a table of POIs"
        )
    table = select_rows(table, reading.where, reading.notify)
    if not is_straight(reading):
        return along_a_line(place_rows(table, reading), reading)
    return flat_points(table, reading) or _apart(located(table, reading))


def is_straight(reading: Reading) -> bool:
    return reading.options.get("travel") == "straight"


def _makes_pois(reading: Reading) -> bool:
    return reading.every is not None or bool(reading.options.get("vertices"))


def _poi_table(source: Source, reading: Reading) -> Table:
    named = [name for role, name in reading.columns.items() if role != "name"]
    wanted = [*named, "position", "gap", "latitude", "easting", "node", *_edge_headers(reading)]
    return with_wkt_points(table_in(source, wanted, reading))


def _edge_headers(reading: Reading) -> list[str]:
    options = reading.options
    named = options.get("from_column"), options.get("to_column"), options.get("length_column")
    return [*EDGE_HEADERS, *filter(None, named)]


def _from_map(source: Source, lines_source: Source | None, reading: Reading) -> Sited:
    content = read_map(source, reading)
    drawn = content if lines_source is None else lines_in(lines_source, reading)
    has_lines = bool(drawn.pieces or drawn.rings) or lines_source is not None
    by_attribute = bool(reading.columns.keys() & {"position", "gap"})
    if not (is_straight(reading) or _makes_pois(reading)) and (by_attribute or not has_lines):
        return along_a_line(place_map(source, reading), reading)

    drawn = _lines_or_outlines(drawn, reading)
    for_points, for_lines = share_conditions(content.points, drawn.lines, reading)
    if _makes_pois(reading):
        sited = _made(_network(drawn, for_lines, reading), None, drawn.vertex_names, reading)
        if len(content.points):
            reading.notify(f"The map's {counted(len(content.points), 'point')} are not POIs.")
            sited.spare_points = content.points, content.places
        return sited
    table, places = chosen_points(content, for_points, has_lines, reading)
    placed = through(places, table, {}, replace(reading, joins_points=False), straight=False)
    return _on(placed, drawn, for_lines, reading)


def _table_on_map(table: Table, lines_source: Source, reading: Reading) -> Sited:
    if not has_coordinates(table, reading):
        drawn = lines_in(lines_source, reading)
        if reading.options.get("edges") is None or _has_distances(table, reading):
            return along_a_line(place_on_route(table, lines_source, reading), reading)
        for_rows, for_lines = share_conditions(table, drawn.lines, reading)
        lines = _network(drawn, for_lines, reading)
        return _at_nodes(select_rows(table, for_rows, reading.notify), lines, reading)
    columns = place_columns(table, replace(reading, prefers_coordinates=True))
    own = replace(reading, crs_is_taken=is_projected(table, columns, reading))
    drawn = _lines_or_outlines(lines_in(lines_source, own), reading)
    for_rows, for_lines = share_conditions(table, drawn.lines, reading)
    if _makes_pois(reading):
        reading.notify(f"The rows of {table.name} are not POIs.")
        return _made(_network(drawn, for_lines, reading), None, drawn.vertex_names, reading)
    placed = located(select_rows(table, for_rows, reading.notify), reading)
    return _on(placed, drawn, for_lines, reading)


def _has_distances(table: Table, reading: Reading) -> bool:
    named = reading.columns.keys() & {"position", "gap"}
    return bool(named or table.with_role("position") or table.with_role("gap"))


def _lines_or_outlines(drawn: MapFile, reading: Reading) -> MapFile:

    if wants_outlines(drawn, reading):
        if not is_straight(reading) or _makes_pois(reading):
            reading.notify("The outer outline of each polygon is taken as a line.")
        return drawn.outlined()
    mention_polygons(drawn, reading)
    return drawn


def _network(drawn: MapFile, conditions: list[tuple[str, str]], reading: Reading) -> Linework:
    lines = noded(drawn, meeting(drawn.lines, conditions), reading)
    if reading.options.get("loop"):
        close(lines, drawn.lines.name, reading)
    return lines


def _on(
    placed: Placed, drawn: MapFile, conditions: list[tuple[str, str]], reading: Reading
) -> Sited:
    """POIs with coordinates, on a map's lines."""
    if is_straight(reading):
        if drawn.pieces:
            reading.notify("Sensors fly straight, so the lines are not used.")
        return _apart(placed)
    lines = _network(drawn, conditions, reading)
    return _nearest(placed, lines, reading)


def _nearest(placed: Placed, lines: Linework, reading: Reading) -> Sited:
    assert placed.table is not None and placed.coordinates is not None
    placed.unit = unit_for(float(lines.lengths.sum()))
    return Sited(lines, nearest_places(lines, placed.table, placed.coordinates, reading), placed)


def _apart(placed: Placed) -> Sited:
    """POIs with no lines between them."""
    assert placed.coordinates is not None
    size = len(placed.coordinates)
    placed.unit = unit_for(111e3 * float(np.ptp(placed.coordinates, axis=0).max()))
    return Sited(Linework(size, placed.coordinates), np.arange(size), placed)


def _made(
    lines: Linework, unit: str | None, names: dict[tuple[float, float], str], reading: Reading
) -> Sited:
    places = made_on(lines, reading)
    placed = Placed(np.zeros(len(places)), unit or unit_for(float(lines.lengths.sum())))
    if lines.coordinates is not None:
        placed.coordinates = lines.coordinates[places]
    if names and placed.coordinates is not None:
        placed.names = [names.get((lon, lat), "") for lon, lat in placed.coordinates.tolist()]
    elif lines.node_names:
        placed.names = [lines.node_names.get(place, "") for place in places.tolist()]
    return Sited(lines, places, placed)


def _on_edge_table(source: Source, lines_source: Source, reading: Reading) -> Sited:
    refuse_foreign(lines_source)
    edge_rows = table_in(lines_source, _edge_headers(reading), reading.for_another_file())
    places: Floats | None = None
    if is_map(source):
        content = read_map(source, reading)
        for_rows, for_edges = share_conditions(content.points, edge_rows, reading)
        table, places = chosen_points(content, [], False, reading)
    else:
        table = _poi_table(source, reading)
        for_rows, for_edges = share_conditions(table, edge_rows, reading)
    edges = read_edges(select_rows(edge_rows, for_edges, reading.notify), reading)
    columns: dict[str, int] = {}
    if places is None:
        columns, places = coordinates_in(table, reading)

    # Rows that are no POIs may still say where their nodes are.
    found = by_name(table, {key_of(name): node for node, name in enumerate(edges.names)})
    lines = edges.linework(_of_nodes(edges, found, places), reading)
    if _makes_pois(reading):
        return _made(lines, edges.unit, {}, reading)
    kept = np.flatnonzero(meeting(table, for_rows))
    if for_rows:
        reading.notify(f"{option('where')} keeps {len(kept):,} of {counted(len(table), 'row')}.")
    is_between_nodes = found is None and lines.coordinates is not None
    if is_between_nodes and places is not None and not np.isnan(places[kept]).any():
        placed = Placed(np.zeros(len(kept)), "m", table.take(kept), columns, places[kept])
        return _nearest(placed, lines, reading)
    sited = _at_nodes(table.take(kept), lines, reading)
    sited.placed.columns |= columns
    sited.placed.unit = edges.unit or sited.placed.unit
    sited.edges = None if for_rows else edges
    return sited


def _of_nodes(
    edges: EdgeTable, found: tuple[int, Ints] | None, places: Floats | None
) -> Floats | None:
    if found is None or places is None:
        return None
    known, nodes = np.full((len(edges.names), 2), np.nan), found[1]
    is_known = (nodes >= 0) & ~np.isnan(places).any(axis=1)
    known[nodes[is_known]] = places[is_known]
    return known


def _at_nodes(table: Table, lines: Linework, reading: Reading) -> Sited:
    """POIs at the nodes that they name."""
    found = by_name(table, {key_of(name): place for place, name in lines.node_names.items()})
    if found is None:
        examples = listed(list(lines.node_names.values())[:3]) or "but its nodes have no names"
        raise table.error(
            f"no column names the network's nodes ({examples}), and no latitude and longitude "
            f"can place the POIs. The columns are {table.list_columns()}"
        )
    column, places = found
    if (unknown := np.flatnonzero(places < 0)).size:
        if not reading.options.get("skip_incomplete"):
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
    return Sited(lines, places, placed)
