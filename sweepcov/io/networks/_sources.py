"""Where the lines and the POIs of a network come from, given the files and the options."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ..._lib.spelling import option
from ...errors import InputError
from .._conditions import Condition
from .._foreign import refuse_foreign
from .._options import Reading
from .._source import Source, load
from ..maps import MapFile, is_map, map_in, meeting, mention_polygons, share_conditions
from ..placing import (
    Placed,
    chosen_points,
    is_projected,
    join_places,
    lines_file,
    lines_in,
    place_columns,
    place_map,
    place_on_route,
    place_rows,
    points_beside,
    wants_outlines,
)
from ..tables import Table, chosen_rows, other_table, select_rows, table_in, with_wkt_points
from ._edge_columns import EDGE_HEADERS, is_edge_table, lists_a_tree, refuse_loose_edges
from ._edge_shapes import as_map
from ._linework import Linework
from ._loop import along_a_line, close
from ._noding import noded
from ._on_edges import Listed, on_edges
from ._points import has_coordinates, locate_rows
from ._sited import PoisInSpace
from ._siting import (
    add_generated,
    at_nodes,
    flat_points,
    generate_on_lines,
    is_straight,
    place_with_no_lines,
    snap_to_lines,
)


def site(source: Source, reading: Reading) -> PoisInSpace:
    refuse_foreign(source)
    options, lines_source = reading.options, _lines_source(source, reading)
    lists_edges = options.get("edges") is not None and not is_map(lines_source or source)
    if lines_source is not None and lists_edges:
        rows = other_table(lines_source, "edges", _edge_headers(reading), reading)
        return _on_table(rows, source, reading)
    if is_map(source):
        content = map_in(source, reading)
        drawn = content if lines_source is None else lines_in(lines_source, reading)
        has_lines = bool(drawn.pieces or drawn.rings) or lines_source is not None
        by_attribute = bool(reading.columns.keys() & {"position", "gap"})
        if not (is_straight(reading) or reading.makes_pois) and (by_attribute or not has_lines):
            return along_a_line(place_map(source, reading), reading)
        return _from_map(content, drawn, has_lines, reading)

    table = _poi_table(source, reading)
    if lines_source is not None:
        return _table_on_map(table, lines_source, reading)
    is_own = not reading.columns.keys() & {"position", "gap", "lat"} and not options.get("spans")
    if lists_edges or (is_own and (is_edge_table(table, reading) or lists_a_tree(table))):
        return _on_table(table, None, reading)
    refuse_loose_edges(table, reading)
    if reading.covers_lines:
        return along_a_line(place_rows(chosen_rows(table, reading), reading), reading)
    if reading.makes_pois:
        raise source.error(
            f"{option('every', ...)} and {option('vertices', True)} make POIs on a map's lines or "
            "an edge table's, and this is a table of POIs"
        )
    table = chosen_rows(table, reading)
    if not is_straight(reading):
        return along_a_line(place_rows(table, reading), reading)
    return flat_points(table, reading) or place_with_no_lines(locate_rows(table, reading))


def _lines_source(source: Source, reading: Reading) -> Source | None:
    """The file with the lines, unless that is the POIs' own, or the same part of it."""
    options: Mapping[str, Any] = reading.options
    if options.get("edges") is not None and options.get("route") is not None:
        raise InputError(f"give {option('edges', ...)} or {option('route', ...)}, not both")
    if options.get(file := lines_file(reading)) is None:
        return None
    other = load(options[file])
    parts = ["sheet", *(f"{file}_{part}" for part in ("sheet", "layer", "where"))]
    return other if other.data != source.data or any(map(options.get, parts)) else None


def _poi_table(source: Source, reading: Reading) -> Table:
    named = [name for role, name in reading.columns.items() if role != "name"]
    wanted = [*named, "position", "gap", "latitude", "easting", "node", *_edge_headers(reading)]
    return with_wkt_points(table_in(source, wanted, reading))


def _edge_headers(reading: Reading) -> list[str]:
    options = reading.options
    named = options.get("from_column"), options.get("to_column"), options.get("length_column")
    return [*EDGE_HEADERS, *filter(None, named)]


def _on_table(rows: Table, source: Source | None, reading: Reading) -> PoisInSpace:
    """On a table of edges, with the POIs of another file if there is one."""
    content = map_in(source, reading) if source is not None and is_map(source) else None
    table = None if source is None or content is not None else _poi_table(source, reading)
    if (drawn := as_map(rows, reading)) is not None:
        if table is not None:
            return _located_on(table, drawn, reading)
        own = reading if source is not None or reading.makes_pois else _at_vertices(reading)
        return _from_map(content or drawn, drawn, True, own)
    if content is not None:
        return on_edges(rows, Listed(*chosen_points(content, [], False, reading)), reading)
    return on_edges(rows, None if table is None else Listed(table, None), reading)


def _at_vertices(reading: Reading) -> Reading:
    return replace(reading, options=reading.options | {"vertices": True})


def _from_map(content: MapFile, drawn: MapFile, has_lines: bool, reading: Reading) -> PoisInSpace:
    drawn = _lines_or_outlines(drawn, reading)
    for_points, for_lines = share_conditions([content.points, drawn.lines], reading)
    loose = replace(reading, joins_points=False)
    if reading.makes_pois:
        sited = generate_on_lines(
            _network(drawn, for_lines, reading), None, drawn.vertex_names, reading
        )
        rows = np.flatnonzero(meeting(content.points, for_points))
        rows = rows[points_beside(content.points.take(rows), reading)]
        if len(rows):
            own = join_places(content.places[rows], content.points.take(rows), {}, loose, False)
            sited = add_generated(snap_to_lines(own, sited.lines, reading), sited)
        if len(content.points):
            sited.spare_points = content.points, content.places
        return sited
    table, places = chosen_points(content, for_points, has_lines, reading)
    return _on(join_places(places, table, {}, loose, straight=False), drawn, for_lines, reading)


def _table_on_map(table: Table, lines_source: Source, reading: Reading) -> PoisInSpace:
    if has_coordinates(table, reading):
        columns = place_columns(table, replace(reading, prefers_coordinates=True))
        own = replace(reading, crs_is_taken=is_projected(table, columns, reading))
        return _located_on(table, lines_in(lines_source, own, is_only_map=True), reading)
    if reading.options.get("edges") is None or _has_distances(table, reading):
        of_points = replace(reading, options=reading.options | {"cover_lines": False})
        return along_a_line(place_on_route(table, lines_source, of_points), reading)
    drawn = lines_in(lines_source, reading, is_only_map=True)
    for_rows, for_lines = share_conditions([table, drawn.lines], reading)
    lines, table = _network(drawn, for_lines, reading), select_rows(table, for_rows, reading.notify)
    if not reading.makes_pois:
        return at_nodes(table, None, lines, reading)
    sited = generate_on_lines(lines, None, drawn.vertex_names, reading)
    table = table.take(np.flatnonzero(points_beside(table, reading)))
    return add_generated(at_nodes(table, None, lines, reading), sited) if len(table) else sited


def _located_on(table: Table, drawn: MapFile, reading: Reading) -> PoisInSpace:
    drawn = _lines_or_outlines(drawn, reading)
    for_rows, for_lines = share_conditions([table, drawn.lines], reading)
    table = select_rows(table, for_rows, reading.notify)
    if not reading.makes_pois:
        return _on(locate_rows(table, reading), drawn, for_lines, reading)
    sited = generate_on_lines(
        _network(drawn, for_lines, reading), None, drawn.vertex_names, reading
    )
    table = table.take(np.flatnonzero(points_beside(table, reading)))
    if len(table):
        sited = add_generated(
            snap_to_lines(locate_rows(table, reading), sited.lines, reading), sited
        )
    return sited


def _has_distances(table: Table, reading: Reading) -> bool:
    named = reading.columns.keys() & {"position", "gap"}
    return bool(named or table.with_role("position") or table.with_role("gap"))


def _lines_or_outlines(drawn: MapFile, reading: Reading) -> MapFile:
    if wants_outlines(drawn, reading):
        if not is_straight(reading) or reading.makes_pois:
            reading.notify("The outer outline of each polygon is taken as a line.")
        return drawn.outlined()
    mention_polygons(drawn, reading)
    return drawn


def _network(drawn: MapFile, conditions: list[Condition], reading: Reading) -> Linework:
    lines = noded(drawn, meeting(drawn.lines, conditions), reading)
    if reading.options.get("loop"):
        close(lines, drawn.lines.name, reading)
    return lines


def _on(
    placed: Placed, drawn: MapFile, conditions: list[Condition], reading: Reading
) -> PoisInSpace:
    """POIs with coordinates, on a map's lines."""
    if is_straight(reading):
        if drawn.pieces:
            reading.notify("Sensors fly straight, so the lines are not used.")
        return place_with_no_lines(placed)
    lines = _network(drawn, conditions, reading)
    return snap_to_lines(placed, lines, reading)
