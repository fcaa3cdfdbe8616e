"""Which of a map's points and lines the options leave."""

import numpy as np

from ..._spelling import option
from ..._text import counted, listed, quoted
from ..._types import Flags, Floats
from .._options import Reading
from .._source import NotAPath
from .._units import normal
from ..maps._file import MapFile
from ..tables._open import matches, values_in
from ..tables._table import Table


def chosen_points(
    content: MapFile, conditions: list[tuple[str, str]], has_line: bool, reading: Reading
) -> tuple[Table, Floats]:
    points = content.points
    if len(points) == 0:
        advice = (
            f"; make POIs on its line with {option('every', '500m')} or {option('vertices', True)}"
        )
        raise points.error(f"it has no points{advice if has_line else ' and no lines'}")
    keep = _in_layer(content, reading) & meeting(points, conditions)
    if not keep.any():
        raise points.error(f"{option('where')} and {option('layer')} leave no points")
    if not keep.all():
        reading.notify(f"Using {keep.sum():,} of {counted(len(keep), 'point')}.")
    return points.take(np.flatnonzero(keep)), content.places[keep]


def share_conditions(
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


def meeting(table: Table, conditions: list[tuple[str, str]]) -> Flags:
    keep = np.ones(len(table), bool)
    for name, value in conditions:
        keep &= matches(table, table.matching(name)[0], value)
    return keep


def _in_layer(content: MapFile, reading: Reading) -> Flags:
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
        raise content.points.error(
            f"no layer of points is called {quoted(wanted)}; there are {choices}"
        )
    return np.array([layer in chosen for layer in content.point_layers])


def wants_outlines(content: MapFile, reading: Reading) -> bool:
    """Whether a map has polygons and no lines, or the conditions pick only polygons."""

    def is_picked(table: Table) -> bool:
        known = [(name, value) for name, value in reading.where if table.matching(name)]
        return bool(known) and bool(meeting(table, known).any())

    if not content.rings or not content.pieces:
        return bool(content.rings)
    others = is_picked(content.lines) or is_picked(content.points)
    return is_picked(content.polygons) and not others


def refuse_outlines(content: MapFile, reading: Reading) -> None:
    if wants_outlines(content, reading):
        raise NotAPath(
            f"{content.lines.name}: it has no line to use as the path; {option('tours', True)} "
            "plans tours round a polygon's outline",
            "the line is a polygon's outline",
        )
