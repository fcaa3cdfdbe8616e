"""The one line that is the path: from a map's pieces, or from a table of its vertices."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..._lib.spelling import option
from ..._lib.text import counted, figure
from ..._lib.types import Flags, Floats
from ...geo import measured
from .._options import Reading
from .._source import Source
from ..checks import Chain, best_names, tame
from ..maps import (
    FAR,
    MapFile,
    Piece,
    describe,
    in_layer,
    is_map,
    join,
    mention_layers,
    other_map,
    project,
)
from ..tables import Table, other_table, select_rows
from ._rows import place_rows


def lines_file(reading: Reading) -> str:
    """The option that names the file with the lines."""
    return "route" if reading.options.get("edges") is None else "edges"


def lines_in(source: Source, reading: Reading, is_only_map: bool = False) -> MapFile:
    """A map, or a table of coordinates as a map with one line.

    Beside a table of POIs it is the only map, and so `layer` is meant for it.
    """
    file = lines_file(reading)
    if is_map(source):
        content = other_map(source, file, reading)
        return in_layer(content, reading.options.get("layer"), reading) if is_only_map else content
    table = other_table(source, file, ["latitude", "easting"], reading)
    own = replace(reading.for_another_file(), prefers_coordinates=True)
    if not reading.crs_is_taken:
        own.options["crs"] = None
    where = [each for each in reading.where if table.matching(each.column)]
    table = select_rows(table, where, reading.notify)
    places = place_rows(table, own).coordinates
    assert places is not None
    # The line takes its first vertex's values, so that it meets the same conditions.
    cells = [table.cells(table.matching(each.column)[0])[:1] for each in where]
    line = Table(source.name, [each.column for each in where], cells.__getitem__, np.ones(1, int))
    return MapFile.of_lines(line, [places])


def route_of(content: MapFile, keep: Flags, reading: Reading) -> Floats:
    """The route through the pieces that `keep` and the options leave."""
    pieces = chosen_pieces(content, keep, reading)
    name = content.lines.name
    route = join(name, pieces, reading.join_within, reading.notify)

    def labels(vertices: Sequence[int]) -> list[str]:
        return [
            f"vertex {at + 1:,} of the line ({route[at, 1]:g}, {route[at, 0]:g})" for at in vertices
        ]

    if (sound := tame(Chain(route[:, :2]), name, labels, reading, in_order=True)) is not None:
        route = measured(route[sound, :2])
        if route[-1, 2] == 0:
            raise content.lines.error("the line has no length")
    reading.notify(f"The path is a line of {figure(route[-1, 2], 1)} m in {name}.")
    return route


def chosen_pieces(content: MapFile, keep: Flags, reading: Reading) -> list[Piece]:
    table = content.lines
    if not content.pieces:
        raise table.error("it has no line to use as the path")
    labelled = zip(best_names(table), content.pieces, strict=True)
    pieces = [Piece((number,), *piece) for number, piece in enumerate(labelled, 1)]
    if (numbers := reading.options.get("pieces")) is not None:
        if unknown := [number for number in numbers if number not in range(1, len(pieces) + 1)]:
            raise table.error(
                f"there is no piece {unknown[0]}. The pieces are:\n{describe(pieces)}"
            )
        pieces = [pieces[number - 1] for number in dict.fromkeys(numbers)]
    pieces = [piece for piece in pieces if keep[piece.numbers[0] - 1]]
    if not pieces:
        raise table.error(f"{option('where')} and {option('pieces')} leave no line")
    layers = [content.line_layers[piece.numbers[0] - 1] for piece in pieces]
    if not {"routes", "tracks"} >= set(layers):
        is_apart = reading.options.get(lines_file(reading)) is not None
        remedy = f"{lines_file(reading)}_layer" if is_apart else "layer"
        mention_layers(layers, "The lines of {} are all used", remedy, reading)
    # A piece of no length has nothing to add, and its two ends would look like a branch.
    pieces = [piece for piece in pieces if _has_length(piece.vertices)] or pieces[:1]
    return pieces if numbers else _without_planned_routes(pieces, content.line_layers, reading)


def _has_length(vertices: Floats) -> bool:
    return bool(vertices[0, 0] != vertices[-1, 0] or np.ptp(vertices, axis=0).any())


def _without_planned_routes(
    pieces: list[Piece], layers: list[str], reading: Reading
) -> list[Piece]:
    """GPX often holds one way twice: as a route of a few turns, and as the track along it."""
    routes, tracks = (
        [piece for piece in pieces if layers[piece.numbers[0] - 1] == layer]
        for layer in ("routes", "tracks")
    )
    if not routes or not tracks:
        return pieces
    track = measured(np.vstack([piece.vertices for piece in tracks]))
    ends = np.vstack([piece.vertices[[0, -1]] for piece in routes])
    on_track = project(ends, track).offsets <= min(FAR + 0.01 * track[-1, 2], track[-1, 2] / 4)
    along = [
        piece.numbers[0]
        for piece, is_along in zip(routes, on_track.reshape(-1, 2).all(axis=1), strict=True)
        if is_along
    ]
    if along:
        reading.notify(
            f"The track is used, and not the {counted(len(along), 'route')} along it; "
            f"{option('pieces', along)} takes that instead."
        )
    return [piece for piece in pieces if piece.numbers[0] not in along]
