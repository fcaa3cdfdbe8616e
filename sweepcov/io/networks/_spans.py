"""Cuts the lines into spans, which are short enough for a sortie to turn back in mid-line."""

from dataclasses import replace

import numpy as np

from ..._lib.spelling import option
from ..._lib.text import counted, length_text
from ..._lib.types import Flags, Ints
from ...errors import InputError
from ...model.arrays import ranges
from ...tours.problem import MAX_POIS
from .._options import Reading
from ..placing import Placed, attributes_of
from ._linework import EdgeIndex, Linework
from ._listing import Listing
from ._sited import PoisInSpace

SPAN_LENGTH = 250.0  # Metres. A sortie is some kilometres, so it wastes little on its last span.
_FEWEST, _MOST = 100, 50_000  # Small networks get shorter spans, and vast ones longer.
_BESIDE = 50.0  # Metres from a line, within which a point is worth a cut.


def with_spans(points: Listing, sited: PoisInSpace, stops: Ints, reading: Reading) -> Listing:
    """The points, and then spans over all the lines. A span ends at each of the `stops`."""
    lines = sited.lines
    total = float(lines.lengths[lines.owners >= 0].sum())
    if total == 0:
        raise InputError(f"{option('cover_lines', True)}: there is no line to cover")
    usual = max(min(SPAN_LENGTH, total / _FEWEST), total / _MOST)
    longest = reading.length("span_length", usual, "positive")
    if total / longest >= MAX_POIS:
        raise InputError(f"{option('span_length')} would make over the limit of {MAX_POIS:,} spans")
    stops = np.append(stops, _feet(lines, stops))
    stops = np.append(stops, _even_cuts(lines, stops, longest))
    spans = _listed(sited, *_runs(lines, stops), reading)
    if len(points) and (points.periods is None) != (spans.periods is None):
        what = "lines" if spans.periods is None else "points"
        raise InputError(f"the {what} have no period; give one, as in {option('period', '3h')}")
    if reading.dwell and not len(points):
        reading.notify(f"{option('dwell')} is not used: it is for points, and there are none.")
    return points.before(spans)


def covered_text(pois: Listing) -> str:
    text = f"{length_text(float(pois.lengths.sum()))} of line to cover"
    points = int(np.count_nonzero(pois.lengths == 0))
    return f"{text} and {counted(points, 'POI')}" if points else text


def _feet(lines: Linework, stops: Ints) -> Ints:
    """With straight travel the points stand apart. A cut beside each saves a way back to it."""
    apart: Ints = stops[lines.degrees()[stops] == 0]
    if len(apart) == 0 or lines.coordinates is None:
        return apart
    feet = EdgeIndex(lines).nearest(lines.coordinates[apart])
    return lines.split(feet.edges[feet.offsets <= _BESIDE], feet.shares[feet.offsets <= _BESIDE])


def _runs(lines: Linework, stops: Ints) -> tuple[Ints, Flags]:
    """The drawn edges in their lines' order, and whether each begins a stretch with no break."""
    assert lines.origins is not None
    edges = np.flatnonzero((lines.owners >= 0) & (lines.lengths > 0))
    edges = edges[np.lexsort(lines.origins[edges].T[::-1])]
    starts, finishes = lines.ends[edges].T
    is_break = lines.degrees() != 2
    is_break[stops] = True
    is_first = is_break[starts] | (starts != np.roll(finishes, 1))
    is_first |= np.diff(lines.owners[edges], prepend=-1) != 0
    if lines.demands is not None:  # Where a line is drawn twice, the stricter one counts.
        demands = np.nan_to_num(lines.demands[edges], nan=np.inf)
        is_first |= (demands != np.roll(demands, 1, axis=0)).any(axis=1)
    return edges, is_first


def _even_cuts(lines: Linework, stops: Ints, longest: float) -> Ints:
    edges, is_first = _runs(lines, stops)
    firsts, along = np.flatnonzero(is_first), np.append(0, np.cumsum(lines.lengths[edges]))
    lengths = np.add.reduceat(lines.lengths[edges], firsts)
    counts = np.ceil(lengths / longest * (1 - 1e-9)).astype(int)
    runs = np.repeat(np.arange(len(firsts)), counts - 1)
    marks = along[firsts[runs]] + (1 + ranges(0, counts - 1)) * (lengths / counts)[runs]
    at = (np.searchsorted(along, marks) - 1).clip(0, len(edges) - 1)
    return lines.split(edges[at], ((marks - along[at]) / lines.lengths[edges[at]]).clip(0, 1))


def _listed(sited: PoisInSpace, edges: Ints, is_first: Flags, reading: Reading) -> Listing:
    lines, firsts = sited.lines, np.flatnonzero(is_first)
    assert lines.drawn is not None
    places, owners = lines.ends[edges[firsts], 0], lines.owners[edges[firsts]]
    passed = np.insert(lines.ends[edges, 1], firsts, places)
    placed = Placed(np.zeros(len(firsts)), sited.placed.unit)
    if lines.demands is not None:
        placed.demands = lines.demands[edges[firsts]]
    table = sited.placed.table
    columns = {
        role: name
        for role, name in reading.columns.items()
        if table is None or not table.matching(name)
    }
    periods, weights = attributes_of(placed, replace(reading, columns=columns))[:2]
    return Listing(
        places,
        periods,
        weights,
        np.zeros(len(firsts)),
        [lines.drawn.names[owner] for owner in owners.tolist()],
        lines.drawn.rows[owners],
        None if lines.coordinates is None else lines.coordinates[places],
        np.add.reduceat(lines.lengths[edges], firsts),
        np.split(passed, firsts[1:] + np.arange(1, len(firsts))),
    )
