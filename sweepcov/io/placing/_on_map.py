"""Places POIs by a map: its points on its line, POIs made on a line, or a table on a route."""

from dataclasses import replace

import numpy as np

from ..._spelling import option
from ..._text import counted, listed, quoted
from ..._types import Flags, Floats
from ...errors import InputError
from ...geo._geodesy import places_at
from ...problem import MAX_POIS
from .._options import Reading
from .._source import Notices, Source, load
from .._units import normal
from ..maps._file import MapFile, read_map
from ..tables._open import matches, select_rows, values_in
from ..tables._table import Table
from ..tables._wkt import with_wkt_points
from ._agreement import SeveralLines
from ._columns import distance_column, place_columns
from ._on_route import on_route
from ._placed import Placed, unit_for
from ._route import lines_in, route_of
from ._rows import is_projected, place_rows, through


def place_map(source: Source, reading: Reading) -> Placed:
    content = read_map(source, reading)
    route_file = reading.options.get("route")
    lines = content if route_file is None else lines_in(load(route_file), reading)
    for_points, for_lines = _share_conditions(content.points, lines.lines, reading)
    kept_lines = _meeting(lines.lines, for_lines)
    if reading.every is not None or reading.options.get("vertices"):
        if len(content.points):
            reading.notify(f"The map's {counted(len(content.points), 'point')} are not used.")
        return _made_on(route_of(lines, kept_lines, reading), lines, reading)

    has_line = bool(lines.pieces) or route_file is not None
    route = route_of(lines, kept_lines, reading) if has_line else None
    if len(content.points) == 0:
        advice = (
            f"; make POIs on its line with {option('every', '500m')} or {option('vertices', True)}"
        )
        raise source.error(f"it has no points{advice if has_line else ' and no lines'}")
    keep = _in_layer(content, source, reading) & _meeting(content.points, for_points)
    if not keep.any():
        raise source.error(f"{option('where')} and {option('layer')} leave no points")
    table, places = content.points.take(np.flatnonzero(keep)), content.places[keep]
    if not keep.all():
        reading.notify(f"Using {len(table):,} of {counted(len(keep), 'point')}.")
    if "position" in reading.columns or "gap" in reading.columns:
        placed = _by_attribute(table, places, reading)
    elif route is not None:
        placed = through(places, table, {}, reading, straight=False)
    else:
        placed = _by_usual_attribute(table, places, reading) or through(
            places, table, {}, reading, straight=True
        )
    return placed if route is None else on_route(placed, route, reading)


def place_on_route(table: Table, source: Source, reading: Reading) -> Placed:
    table = with_wkt_points(table)
    projected = is_projected(table, place_columns(table, reading), reading)
    content = lines_in(source, replace(reading, crs_is_taken=projected))
    for_rows, for_lines = _share_conditions(table, content.lines, reading)
    placed = place_rows(select_rows(table, for_rows, reading.notify), reading)
    return on_route(placed, route_of(content, _meeting(content.lines, for_lines), reading), reading)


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


def _share_conditions(
    points: Table, lines: Table, reading: Reading
) -> tuple[list[tuple[str, str]], list[tuple[str, str]]]:
    """A condition applies to the points, the lines, or both: wherever something meets it."""
    shares: tuple[list[tuple[str, str]], list[tuple[str, str]]] = [], []
    for name, value in reading.where:
        holders = [(table, table.matching(name)[:1]) for table in (points, lines)]
        met = [any(matches(table, column, value).any() for column in own) for table, own in holders]
        if not any(met):
            values = "; ".join(values_in(table, column) for table, own in holders for column in own)
            raise points.error(
                f"{option('where')}: nothing has {quoted(value)} in {quoted(name)}"
                + (f", which holds {values}" if values else ", and there is no such column")
            )
        for share, applies in zip(shares, met, strict=True):
            share.extend([(name, value)] * applies)
    return shares


def _meeting(table: Table, conditions: list[tuple[str, str]]) -> Flags:
    keep = np.ones(len(table), bool)
    for name, value in conditions:
        keep &= matches(table, table.matching(name)[0], value)
    return keep


def _in_layer(content: MapFile, source: Source, reading: Reading) -> Flags:
    layers, wanted = dict.fromkeys(content.point_layers), reading.options.get("layer")
    choices = listed(map(quoted, layers))
    if wanted is None:
        if len(layers) > 1:
            reading.notify(
                f"The points of {choices} are all POIs; {option('layer', ...)} picks one."
            )
        return np.ones(len(content.points), bool)
    chosen = {layer for layer in layers if normal(layer) == normal(wanted)}
    if not chosen:
        raise source.error(f"no layer of points is called {quoted(wanted)}; there are {choices}")
    return np.array([layer in chosen for layer in content.point_layers])


def _made_on(route: Floats, content: MapFile, reading: Reading) -> Placed:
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
    places = places_at(route, positions)
    named = None
    if content.vertex_names:
        named = [content.vertex_names.get((lon, lat), "") for lon, lat in places.tolist()]
    return Placed(positions, unit_for(length), None, {}, places, route, named)
