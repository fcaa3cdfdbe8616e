"""Positions from the distances between neighbours."""

import re
from itertools import pairwise

import numpy as np

from ..._lib.spelling import option
from ..._lib.types import Floats
from .._options import Reading
from ..tables import NEXT, PREVIOUS, Column, Table, bare_numbers, words_of

_NEEDED = "; without it the later POIs have no place"
_BETWEEN = re.compile(r"\s+to\s+|\s*(?:->|[-/>\u2013\u2014\u2192])\s*")


def from_gaps(column: Column, reading: Reading) -> tuple[Floats, float]:
    """The positions, and the gap that is left over: NaN or 0 where there is none."""
    if reading.options.get("spans"):
        reading.notify("Each row is a span, with a POI at each end.")
        return _summed(column.require("non-negative", remedy=_NEEDED)), 0.0
    table, direction = column.table, _direction(column, reading)
    spare = len(table) - 1 if direction == "next" else 0
    reading.notify(
        f"Each gap is {'to the next' if direction == 'next' else 'from the previous'} POI."
    )
    left_over = float(column.values[spare])
    if left_over > 0 and not reading.options.get("loop"):
        reading.notify(
            f"The gap in row {table.rows[spare]} leads to no POI, and is not used. If each row "
            f"is a span between two POIs, give {option('spans', True)}; if it closes a loop, "
            f"{option('tours', True)} with {option('loop', True)}."
        )
    column.values[spare] = 0
    column.faults.pop(spare, None)
    return _summed(np.delete(column.require("non-negative", remedy=_NEEDED), spare)), left_over


def left_over_step(positions: Floats, steps: Floats) -> int | None:
    """0 or -1, if the steps but that one are those between the positions, in the same unit."""
    between = np.diff(positions)
    fits = [
        spare
        for spare in (0, -1)
        if len(between) > 1 and np.allclose(np.delete(steps, spare), between, rtol=0.01, atol=0)
    ]
    return fits[0] if len(fits) == 1 else None


def numbers_beside(table: Table, column: int) -> tuple[Floats | None, list[Floats]]:
    """A column's bare numbers, and those of each other column that holds nothing else."""
    mark = "," if table.delimiter == ";" else "."
    found = [bare_numbers(table.cells(each), mark) for each in range(len(table.headers))]
    return found.pop(column), [values for values in found if values is not None]


def _direction(column: Column, reading: Reading) -> str:
    table, words = column.table, set(words_of(column.table.headers[column.index]))
    first_open, last_open = (not abs(column.values[row]) > 0 for row in (0, -1))
    if given := reading.options.get("gap_to"):
        return given
    if bool(words & NEXT) != bool(words & PREVIOUS):
        return "next" if words & NEXT else "previous"
    if first_open != last_open or len(table) == 1:
        return "previous" if first_open else "next"
    own, others = numbers_beside(table, column.index)
    for running_total in others:
        if own is not None and (spare := left_over_step(running_total, own)) is not None:
            return "previous" if spare == 0 else "next"
    raise table.error(
        f"{table.title(column.index)} could hold each POI's gap to the next or from the previous "
        f"one; give {option('gap_to', 'next')} or {option('gap_to', 'previous')}. If each row is "
        f"a span between two POIs, give {option('spans', True)}"
    )


def _summed(gaps: Floats) -> Floats:
    with np.errstate(over="ignore"):
        return np.concatenate([[0.0], np.cumsum(gaps)])


def span_ends(table: Table) -> list[str] | None:
    """The POIs' names, from spans such as "A-B", "B-C", or from columns of starts and ends."""
    columns = [table.texts(column) for column in range(len(table.headers))]
    candidates = [list(zip(starts, ends, strict=True)) for starts, ends in pairwise(columns)]
    for texts in columns:
        halves = [_BETWEEN.split(text[:200]) for text in texts]
        if all(len(pair) == 2 for pair in halves):
            candidates.insert(0, [(start, end) for start, end in halves])
    for spans in candidates:
        if len(spans) > 1 and all(one[1] == other[0] != one[0] for one, other in pairwise(spans)):
            return [spans[0][0], *(end for _, end in spans)]
    return None
