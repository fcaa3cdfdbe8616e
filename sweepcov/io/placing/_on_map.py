"""Places POIs by a map: its points on its line, POIs made on a line, or a table on a route."""

from dataclasses import replace

import numpy as np

from ..._lib.spelling import option
from ..._lib.types import Flags, Floats
from ...errors import InputError
from ...geo import places_at
from ...path.problem import MAX_POIS
from .._options import Reading
from .._source import Notices, Source, load
from ..maps import MapFile, map_in, meeting, mention_polygons, project, share_conditions
from ..tables import Table, select_rows, with_wkt_points
from ._agreement import SeveralLines
from ._choosing import chosen_points, points_beside, refuse_outlines
from ._columns import distance_column, place_columns
from ._line_demands import LineDemands
from ._on_route import on_route
from ._placed import Placed, unit_for
from ._route import lines_in, route_of
from ._rows import is_projected, join_places, place_rows


def place_map(source: Source, reading: Reading) -> Placed:
    content = map_in(source, reading)
    route_file = reading.options.get("route")
    lines = content if route_file is None else lines_in(load(route_file), reading)
    # Points with no line are a path of their own, whatever polygons lie beside them.
    if reading.makes_pois or lines.pieces or route_file is not None or not len(content.points):
        refuse_outlines(lines, reading)
    mention_polygons(content, reading)
    for_points, for_lines = share_conditions([content.points, lines.lines], reading)
    kept_lines = meeting(lines.lines, for_lines)
    has_line = bool(lines.pieces) or route_file is not None
    if not (has_line or reading.makes_pois):
        table, places = chosen_points(content, for_points, has_line, reading)
        return _with_no_line(table, places, reading)

    route = route_of(lines, kept_lines, reading)
    demands = LineDemands.of(lines, kept_lines, reading)
    if reading.makes_pois:
        placed = _made_on(route, lines, demands, reading)
        rows = np.flatnonzero(meeting(content.points, for_points))
        rows = rows[points_beside(content.points.take(rows), reading)]
        if len(rows):
            own = join_places(content.places[rows], content.points.take(rows), {}, reading, False)
            own = on_route(own, route, reading)
            placed = own.beside(placed, _are_apart(placed.positions, own.positions))
    else:
        table, places = chosen_points(content, for_points, has_line, reading)
        if "position" in reading.columns or "gap" in reading.columns:
            placed = on_route(_by_attribute(table, places, reading), route, reading)
        else:
            placed = on_route(
                join_places(places, table, {}, reading, straight=False), route, reading
            )
    return _inheriting(placed, demands)


def place_on_route(table: Table, source: Source, reading: Reading) -> Placed:
    table = with_wkt_points(table)
    projected = is_projected(table, place_columns(table, reading), reading)
    content = lines_in(source, replace(reading, crs_is_taken=projected), is_only_map=True)
    refuse_outlines(content, reading)
    for_rows, for_lines = share_conditions([table, content.lines], reading)
    placed = place_rows(select_rows(table, for_rows, reading.notify), reading)
    kept = meeting(content.lines, for_lines)
    placed = on_route(placed, route_of(content, kept, reading), reading)
    return _inheriting(placed, LineDemands.of(content, kept, reading))


def _inheriting(placed: Placed, demands: LineDemands | None) -> Placed:
    if demands is not None and placed.coordinates is not None:
        placed.demands = demands.at(placed.coordinates, np.fmin)
    return placed


def _are_apart(positions: Floats, others: Floats) -> Flags:
    return ~np.isin(positions.round(1), others.round(1))


def _with_no_line(table: Table, places: Floats, reading: Reading) -> Placed:
    if "position" in reading.columns or "gap" in reading.columns:
        return _by_attribute(table, places, reading)
    placed = _by_usual_attribute(table, places, reading)
    return placed or join_places(places, table, {}, reading, straight=True)


def _by_attribute(table: Table, places: Floats, reading: Reading) -> Placed:
    """As a table whose coordinates are the map's own."""
    headers = {"lon": "longitude [of the point]", "lat": "latitude [of the point]"}
    located = table.with_columns(dict(zip(headers.values(), places.T.tolist(), strict=True)))
    options = reading.options | {"crs": None}
    return place_rows(located, replace(reading, options=options, columns=reading.columns | headers))


def _by_usual_attribute(table: Table, places: Floats, reading: Reading) -> Placed | None:
    """A position attribute wins over the file's order, if the points bear it out."""
    heard = Notices(None)
    try:
        column = distance_column(table, {}).get("position")
        if column is None or reading.options.get("order"):
            return None
        columns = reading.columns | {"position": table.headers[column]}
        placed = _by_attribute(table, places, replace(reading, notify=heard, columns=columns))
    except SeveralLines:
        raise
    except InputError as error:
        heard.doubts.append(f"{error}.")
    if heard.doubts or placed.coordinates is None:
        reason = (heard.doubts or heard.all)[-1].removeprefix("Warning: ")
        reading.notify(f"No attribute is used for positions: {reason}")
        return None
    for notice in heard.all:
        reading.notify(notice)
    return placed


def _made_on(
    route: Floats, content: MapFile, demands: LineDemands | None, reading: Reading
) -> Placed:
    length = float(route[-1, 2])
    if reading.every is None:
        positions = np.unique(route[:, 2])
    elif reading.options.get("vertices"):
        raise content.lines.error(
            f"give {option('every', ...)} or {option('vertices', True)}, not both"
        )
    elif length / reading.every >= MAX_POIS:
        raise content.lines.error(
            f"{option('every')} would make more than the limit of {MAX_POIS:,} POIs"
        )
    else:
        positions = np.append(np.arange(0, max(length - 1e-3, length / 2), reading.every), length)
    if demands is not None and len(changes := demands.changes()):
        along = project(changes, route).positions
        positions = np.union1d(
            positions, along[_are_apart(along, positions)].round(2).clip(0, length)
        )
    places = places_at(route, positions)
    named = None
    if content.vertex_names:
        named = [content.vertex_names.get((lon, lat), "") for lon, lat in places.tolist()]
    return Placed(positions, unit_for(length), None, {}, places, route, named)
