"""Which of a map's points and lines the options leave."""

import numpy as np

from ..._lib.spelling import option
from ..._lib.text import counted
from ..._lib.types import Flags, Floats
from .._conditions import Condition
from .._options import Reading
from .._source import NotAPath
from ..maps import MapFile, meeting, mention_layers
from ..tables import Table, is_blank


def chosen_points(
    content: MapFile, conditions: list[Condition], has_line: bool, reading: Reading
) -> tuple[Table, Floats]:
    points = content.points
    if len(points) == 0:
        advice = (
            f"; make POIs on its line with {option('every', '500m')} or {option('vertices', True)}"
        )
        raise points.error(f"it has no points{advice if has_line else ' and no lines'}")
    mention_layers(content.point_layers, "The points of {} are all POIs", "layer", reading)
    keep = meeting(points, conditions)
    if not keep.any():
        raise points.error(f"{option('where')} and {option('layer')} leave no points")
    if not keep.all():
        reading.notify(f"Using {keep.sum():,} of {counted(len(keep), 'point')}.")
    return points.take(np.flatnonzero(keep)), content.places[keep]


def points_beside(table: Table, reading: Reading) -> Flags:
    """Which of a file's own points are POIs beside those that are made on its lines."""
    if reading.options.get("with_points"):
        return np.ones(len(table), bool)
    named = reading.columns.get("period")
    columns = table.with_role("period") if named is None else table.matching(named)
    keep = np.zeros(len(table), bool)
    for column in columns:
        keep |= np.array([not is_blank(text) for text in table.texts(column)], bool)
    if keep.any():
        reading.notify(
            f"Points with a period of their own are POIs too: {keep.sum():,} in {table.name}."
        )
    if left := len(table) - int(keep.sum()):
        reading.notify(
            f"Not POIs: {counted(left, 'point')} in {table.name}; {option('with_points', True)} "
            "visits them too."
        )
    return keep


def wants_outlines(content: MapFile, reading: Reading) -> bool:
    """Whether a map has polygons and no lines, or the conditions pick only polygons."""

    def is_picked(table: Table) -> bool:
        known = [each for each in reading.where if table.matching(each.column)]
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
