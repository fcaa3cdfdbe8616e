"""Line that is drawn twice, whatever its vertices, and line that runs side by side."""

from typing import NamedTuple

import numpy as np

from ..._lib.spelling import option
from ..._lib.text import length_text
from ..._lib.types import Flags, Floats, Ints
from ...errors import import_extra
from ...geo import connected, distances, lowest_members, norms
from ..maps import FlatMap
from ._linework import SAME_PLACE, Linework, foot

SAME_LINE = 0.5  # Metres apart, by default, within which two lines are one,
_LONG = 50.0  # if they stay so for this many metres. The two lines of a narrow fork do not.
_SIDE_BY_SIDE = 10.0  # Metres apart, within which one pass would see both.
_PARALLEL = 0.98  # The cosine of some 11 degrees.
_WORTH_SAYING = 50.0, 0.01  # Metres, and a share of all the line.
_BATCH = 20_000


class Alongside(NamedTuple):
    """Pairs of edges, each both ways round: how long the first has the second beside it."""

    ones: Ints
    others: Ints
    lengths: Floats
    widths: Floats


def count_once(lines: Linework, within: float) -> list[str]:
    """Merge the lines that run this near each other, and tell of those that are a little wider."""
    pairs = _alongside(lines, max(within, _SIDE_BY_SIDE))
    is_same = (pairs.widths <= within) & (pairs.lengths > SAME_PLACE) & (within > 0)
    is_same[is_same] = _are_long(
        lines, pairs.ones[is_same], pairs.others[is_same], pairs.lengths[is_same]
    )
    if is_same.any():
        _merge(lines, pairs.ones[is_same], pairs.others[is_same], within)
        pairs = _alongside(lines, max(within, _SIDE_BY_SIDE))
    beside = np.bincount(pairs.ones, pairs.lengths, len(lines.lengths))
    length = float(np.minimum(beside, lines.lengths).sum()) / 2
    if length < max(_WORTH_SAYING[0], _WORTH_SAYING[1] * lines.lengths.sum()):
        return []
    width = f"{np.ceil(pairs.widths.max() + 0.1):.0f}m"
    return [
        f"{length_text(length)} of line has another side by side with it, and both count. "
        f"{option('merge_within', width)} counts that once."
    ]


def _are_long(lines: Linework, ones: Ints, others: Ints, lengths: Floats) -> Flags:
    """For each pair of edges, whether it is part of a long enough run of such pairs."""
    starts = lines.ends[ones, 0]
    links = [lines.ends[ones], np.column_stack([starts, lines.ends[others, 0]])]
    runs = connected(lines.size, np.vstack(links))[starts]
    return np.asarray(np.bincount(runs, lengths)[runs] / 2 >= _LONG)


def _alongside(lines: Linework, within: float) -> Alongside:
    assert lines.coordinates is not None
    shapely = import_extra("shapely", "geo", "Reading a map")
    edges = np.flatnonzero(~lines.is_tie & (lines.lengths > 0))
    segments = FlatMap(lines.coordinates)(lines.coordinates)[lines.ends[edges]]
    low, high = segments.min(axis=1), segments.max(axis=1)
    tree, found = shapely.STRtree(shapely.box(*low.T, *high.T)), []
    for first in range(0, len(edges), _BATCH):
        batch = slice(first, first + _BATCH)
        ones, others = tree.query(shapely.box(*(low[batch] - within).T, *(high[batch] + within).T))
        ones += first
        lengths, widths = _overlaps(segments[ones], segments[others])
        is_beside = (ones != others) & (lengths > 0) & (widths <= within)
        found.append([own[is_beside] for own in (edges[ones], edges[others], lengths, widths)])
    return Alongside(*map(np.concatenate, zip(*found, strict=True)))


def _overlaps(ones: Floats, others: Floats) -> tuple[Floats, Floats]:
    """How much of each first segment the second runs along, and the farthest that it is there."""
    lengths = norms(ones[:, 1] - ones[:, 0]).clip(1e-9)
    (east, north), offsets = (ones[:, 1] - ones[:, 0]).T / lengths, (others - ones[:, :1]).T
    along, aside = offsets[0] * east + offsets[1] * north, offsets[1] * east - offsets[0] * north
    run, shared = along[1] - along[0], along.clip(0, lengths)
    is_parallel = np.abs(run) > _PARALLEL * np.hypot(run, aside[1] - aside[0])
    slopes = (aside[1] - aside[0]) / np.where(is_parallel, run, 1)
    widths = np.abs(aside[0] + slopes * (shared - along[0])).max(axis=0)
    return np.where(is_parallel, np.abs(shared[1] - shared[0]), 0), widths


def _merge(lines: Linework, ones: Ints, others: Ints, within: float) -> None:
    """Each edge is cut at the ends of those beside it, so that the two have the same places."""
    assert lines.coordinates is not None
    flat = FlatMap(lines.coordinates)(lines.coordinates)
    edges, places = ones.repeat(2), lines.ends[others].ravel()
    shares, offsets = foot(flat[places], *flat[lines.ends[edges].T])
    is_near = offsets <= 1.5 * within  # An end may stand a little beyond the other line's.
    feet = lines.split(edges[is_near], shares[is_near].round(8))
    groups = connected(lines.size, np.column_stack([places[is_near], feet]))
    merged = lowest_members(groups)[groups]
    moved = np.flatnonzero((merged[lines.ends] != lines.ends).any(axis=1))
    lines.ends = merged[lines.ends]
    lines.lengths[moved] = distances(*lines.coordinates[lines.ends[moved].T])
    lines.node_names = {int(merged[place]): name for place, name in lines.node_names.items()}
    # Of the edges between two places, that of the first line stays, so that lines stay whole.
    owners = np.zeros(len(lines.ends)) if lines.origins is None else lines.owners
    lines.merge_repeats(np.where(lines.is_tie, np.inf, owners))
