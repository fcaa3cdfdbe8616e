"""Places POIs by a map: its points on its line, POIs made on a line, or a table on a route."""

import numpy as np

from ..._spelling import option
from ..._text import counted, figure, listed, quoted
from ..._types import Flags, Floats
from ...errors import InputError
from ...geo._geodesy import places_at
from ...problem import MAX_POIS
from .._options import Reading
from .._source import Doubt, Source, load
from .._units import normal
from ..maps._file import MapFile, read_map
from ..maps._joining import Piece, describe, join
from ..maps._projection import FAR, project
from ..tables._headers import name_rank
from ..tables._open import matches, select_rows, values_in
from ..tables._table import Table
from ._placed import Placed, unit_for
from ._rows import place_rows, through


def place_map(source: Source, reading: Reading) -> Placed:
    content = read_map(source, reading)
    route_file = reading.options.get("route")
    lines = content if route_file is None else read_map(load(route_file), reading)
    for_points, for_lines = _share_conditions(content.points, lines.lines, reading)
    if reading.every is not None or reading.options.get("vertices"):
        if len(content.points):
            reading.notify(f"The map's {counted(len(content.points), 'point')} are not used.")
        return _made_on(_route(lines, for_lines, reading), source, reading)

    has_line = bool(lines.pieces) or route_file is not None
    route = _route(lines, for_lines, reading) if has_line else None
    if len(content.points) == 0:
        advice = (
            f"; make POIs on its line with {option('every', '500m')} or {option('vertices', True)}"
        )
        raise source.error(f"it has no points{advice if has_line else ' and no lines'}")
    keep = _in_layer(content, source, reading) & _meeting(content.points, for_points)
    if not keep.any():
        raise source.error(f"{option('where', ...)} and {option('layer', ...)} leave no points")
    table, places = content.points.take(np.flatnonzero(keep)), content.places[keep]
    if not keep.all():
        reading.notify(f"Using {len(table):,} of {counted(len(keep), 'point')}.")
    if "position" in reading.columns or "gap" in reading.columns:
        placed = place_rows(table, reading)
        assert placed.table is not None
        placed.coordinates = places[np.searchsorted(table.rows, placed.table.rows)]
    else:
        placed = through(places, table, {}, reading, straight=route is None)
    return placed if route is None else _on_route(placed, route, reading)


def place_on_route(table: Table, source: Source, reading: Reading) -> Placed:
    content = read_map(source, reading)
    for_rows, for_lines = _share_conditions(table, content.lines, reading)
    placed = place_rows(select_rows(table, for_rows, reading.notify), reading)
    return _on_route(placed, _route(content, for_lines, reading), reading)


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
                f"Warning: the points of {choices} are all POIs; {option('layer', ...)} picks one."
            )
        return np.ones(len(content.points), bool)
    chosen = {layer for layer in layers if normal(layer) == normal(wanted)}
    if not chosen:
        raise source.error(f"no layer of points is called {quoted(wanted)}; there are {choices}")
    return np.array([layer in chosen for layer in content.point_layers])


def _route(content: MapFile, conditions: list[tuple[str, str]], reading: Reading) -> Floats:
    table = content.lines
    if not content.pieces:
        raise table.error("it has no line to use as the path")
    labels = _labels(table)
    pieces = [
        Piece((index + 1,), labels[index], vertices)
        for index, vertices in enumerate(content.pieces)
    ]
    keep = _meeting(table, conditions)
    if (numbers := reading.options.get("pieces")) is not None:
        if unknown := [number for number in numbers if number not in range(1, len(pieces) + 1)]:
            raise table.error(
                f"there is no piece {unknown[0]}. The pieces are:\n{describe(pieces)}"
            )
        pieces = [pieces[number - 1] for number in dict.fromkeys(numbers)]
    pieces = [piece for piece in pieces if keep[piece.numbers[0] - 1]]
    if not pieces:
        raise table.error(f"{option('where', ...)} and {option('pieces', ...)} leave no line")
    # A piece of no length has nothing to add, and its two ends would look like a branch.
    pieces = [piece for piece in pieces if np.ptp(piece.vertices, axis=0).any()] or pieces[:1]
    route = join(table.name, pieces, reading.join_within, reading.notify)
    reading.notify(f"The path is a line of {figure(route[-1, 2], 1)} m in {table.name}.")
    return route


def _labels(table: Table) -> list[str]:
    """The best name of each row, quoted; empty where it has none."""
    ranks = [(name_rank(header), column) for column, header in enumerate(table.headers)]
    labels = [""] * len(table)
    for _, column in sorted((rank, column) for rank, column in ranks if rank is not None):
        labels = [
            old or (new and quoted(new))
            for old, new in zip(labels, table.texts(column), strict=True)
        ]
    return labels


def _made_on(route: Floats, source: Source, reading: Reading) -> Placed:
    length = float(route[-1, 2])
    if reading.every is None:
        positions = np.unique(route[:, 2])
    elif reading.options.get("vertices"):
        raise source.error(f"give {option('every', ...)} or {option('vertices', True)}, not both")
    elif length / reading.every >= MAX_POIS:
        raise source.error(f"{option('every')} would make more than the limit of {MAX_POIS:,} POIs")
    else:
        positions = np.append(np.arange(0, max(length - 1e-3, length / 2), reading.every), length)
    return Placed(positions, unit_for(length), None, {}, places_at(route, positions), route)


def _on_route(placed: Placed, route: Floats, reading: Reading) -> Placed:
    table, length = placed.table, float(route[-1, 2])
    assert table is not None
    measured_by_user = "position" in placed.columns or "gap" in placed.columns
    if placed.coordinates is not None:
        found = project(placed.coordinates, route)
        _report(table, found.offsets, found.two_passes, length, reading)
        if not measured_by_user:
            placed.positions, placed.unit, placed.route = found.positions, unit_for(length), route
        else:
            placed.route = _calibrated(route, found.positions, placed.positions, reading)
        return placed

    # A survey's last chainage may pass the drawn line's end by a little.
    slack = 1 + 1e-3 * length
    outside = (placed.positions < -slack) | (placed.positions > length + slack)
    if outside.any():
        raise table.error(
            f"{table.row_word} {table.rows[np.argmax(outside)]} is at "
            f"{figure(placed.positions[np.argmax(outside)], 1)} m, off the route, which runs from "
            f"0 to {figure(length, 1)} m. Positions are taken from the route's start"
        )
    reading.notify("Positions are taken as distances from the route's start.")
    route[0, 2] = min(placed.positions.min(), 0)
    route[-1, 2] = max(placed.positions.max(), length)
    placed.coordinates, placed.route = places_at(route, placed.positions), route
    return placed


def _calibrated(route: Floats, along: Floats, positions: Floats, reading: Reading) -> Floats | None:
    """The route between the outer POIs, measured in the user's own positions."""
    positions, first = np.unique(positions, return_index=True)
    along = along[first]
    sign = 1 if along[-1] >= along[0] else -1
    if len(along) < 2 or (sign * np.diff(along) < 0).any():
        reading.notify(Doubt("the positions do not follow the line in order, so it is not used."))
        return None
    bends = route[(route[:, 2] > along.min()) & (route[:, 2] < along.max())]
    measures = np.interp(sign * bends[:, 2], sign * along, positions)
    stops = np.column_stack([places_at(route, along), positions])
    merged = np.vstack([stops, np.column_stack([bends[:, :2], measures])])
    return merged[np.argsort(merged[:, 2], kind="stable")]


def _report(
    table: Table, offsets: Floats, two_passes: Flags, length: float, reading: Reading
) -> None:
    far = np.flatnonzero(offsets > FAR)
    if not far.size and not two_passes.any():
        return
    labels = _labels(table)

    def label(index: int) -> str:
        return labels[index] or f"{table.row_word} {table.rows[index]}"

    if offsets.min() > max(length, 100 * FAR):
        raise InputError(
            f"{table.name}: every POI is at least {figure(offsets.min() / 1000, 0)} km from the "
            "line; latitude and longitude may be swapped, or the route may be the wrong one"
        )
    if far.size:
        farthest = far[np.argsort(-offsets[far])].tolist()
        names = listed((f"{label(index)} ({offsets[index]:,.0f} m)" for index in farthest), 5)
        reading.notify(Doubt(f"far off the line, and placed at its nearest point: {names}."))
    if two_passes.any():
        names = listed(map(label, np.flatnonzero(two_passes).tolist()), 5)
        reading.notify(Doubt(f"near two passes of the line, and placed on the nearer: {names}."))
