"""One line as a network, and closing it into a loop."""

import numpy as np

from ..._lib.spelling import option
from ..._lib.text import length_text
from ..._lib.types import Floats
from ...errors import InputError
from ...geo import Line, distances
from ...model.survey import METRES
from .._options import Reading
from ..placing import Placed, attribute_columns, left_over_step, numbers_beside
from ..tables import key_of
from ._census import Census
from ._linework import SAME_PLACE, Drawn, Linework
from ._sited import PoisInSpace


def along_a_line(placed: Placed, reading: Reading) -> PoisInSpace:
    line = Line(placed.positions, placed.coordinates, placed.route)
    lines = Linework(len(line.order), line.coordinates)
    lines.add_edges(np.column_stack([line.order[:-1], line.order[1:]]), line.lengths)
    places = np.arange(len(placed.positions))
    if reading.options.get("loop"):
        first, last = line.order[[0, -1]].tolist()
        is_repeat = last < len(places) and _repeats(placed, first, last, reading)
        closing = 0.0 if is_repeat else _closing(placed, lines, first, last)
        lines.add_edges(np.array([[last, first]]), np.array([closing]))
        if is_repeat:
            places = np.delete(places, last)
        way = "its last row repeats the first" if is_repeat else f"closed by {length_text(closing)}"
        reading.notify(f"The line is a loop of {length_text(float(lines.lengths.sum()))}: {way}.")
    elif placed.joined and not reading.covers_lines:
        reading.notify(f"With {option('travel', 'straight')}, sensors need not keep to that path.")
    if reading.names_lines:
        lines.drawn = Drawn(["the line"], np.ones(1, np.intp))
        marks = np.cumsum(lines.lengths) - lines.lengths
        lines.origins = np.column_stack([np.zeros(len(marks)), marks])
    return PoisInSpace(lines, places, placed, along=line.order)


def close(lines: Linework, name: str, reading: Reading) -> None:
    """Join the two ends of a map's one line."""
    census = Census.of(lines)
    if census.junctions or census.parts > 1:
        raise InputError(
            f"{name}: {option('loop', True)} closes one line, and these branch or fall into parts"
        )
    if len(census.dead_ends):
        lines.add_edges(census.dead_ends[None, :], ties=True)
        reading.notify(f"The loop is closed by a straight leg of {length_text(lines.lengths[-1])}.")


def _repeats(placed: Placed, first: int, last: int, reading: Reading) -> bool:
    """Whether the last POI is the first again."""
    table, names = placed.table, placed.names
    if first == last or first >= len(placed.positions) or table is None:
        return False
    if placed.spans:
        return names is None or names[first] == names[last]
    if (column := attribute_columns(table, reading, placed.columns).get("name")) is not None:
        one, other = (key_of(table.texts(column)[poi]) for poi in (first, last))
        return one == other != ""
    return placed.coordinates is not None and _apart(placed.coordinates, first, last) < SAME_PLACE


def _apart(coordinates: Floats, one: int, other: int) -> float:
    return float(distances(coordinates[[one]], coordinates[[other]])[0])


def _closing(placed: Placed, lines: Linework, first: int, last: int) -> float:
    table = placed.table
    if placed.left_over > 0:
        return placed.left_over
    if table is not None and "position" in placed.columns:
        own, others = numbers_beside(table, placed.columns["position"])
        for steps in others:
            spare = None if own is None else left_over_step(own, steps)
            if spare is not None and steps[spare] > 0:
                return float(steps[spare]) * METRES[placed.unit]
    if lines.coordinates is not None:
        return _apart(lines.coordinates, first, last)
    assert table is not None
    raise table.error(
        f"{option('loop', True)} needs the distance from the last POI back to the first. Repeat "
        "the first POI, by its name, as a last row at the loop's full length"
    )
