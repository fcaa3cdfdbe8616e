"""Short ways through a set of places, in near-linear time."""

import math
from functools import partial

import numpy as np

from .._lib.clock import Clock
from .._lib.types import Floats, Ints
from ._kernels import Cycle, Metric, Points, follow_links, link_greedily

NEIGHBOURS = 8
_OF_AN_END = 18  # Neighbours.
_AT_A_PLACE = 4  # The most of them that share a place.
_MOST_KICKS = 10_000
_FEW_ENDS = 500
_LEAST_PROGRESS = 0.05


def nearest_nodes(metric: Metric, places: Ints, count: int, clock: Clock) -> Ints:
    """As `Metric.nearest`, for nodes that may share their places."""
    distinct, index, sizes = np.unique(places, return_inverse=True, return_counts=True)
    near = np.column_stack([np.arange(len(distinct)), metric.nearest(distinct, count, clock)])
    by_place, turns = np.argsort(index, kind="stable"), np.arange(min(sizes.max(), _AT_A_PLACE))
    rows = (np.cumsum(sizes) - sizes)[:, None] + turns
    nodes_at = np.where(turns < sizes[:, None], by_place[rows.clip(max=len(places) - 1)], -1)
    nodes_at = np.vstack([nodes_at, np.full(len(turns), -1)]).astype(np.int32)
    found = _packed_left(nodes_at[near].reshape(len(near), -1), count + 1)[index]
    found[found == np.arange(len(places))[:, None]] = -1
    return _packed_left(found, count)


def _packed_left(table: Ints, width: int) -> Ints:
    return np.take_along_axis(table, np.argsort(table < 0, axis=1, kind="stable")[:, :width], 1)


def greedy_path(
    metric: Metric, places: Ints, neighbours: Ints, clock: Clock, in_pairs: bool = False
) -> Ints:
    """An order of connected places that takes the shortest edges first.

    They are distinct; or `in_pairs`, they are the two ends of one span after another.
    """
    links = np.full((len(places), 2), -1, np.int32)
    far_end = np.arange(len(places), dtype=np.int32)
    ends = far_end.copy()
    if in_pairs:
        link_greedily(links, far_end, ends[::2].copy(), ends[1::2].copy())
    nearest = partial(nearest_nodes, metric) if in_pairs else metric.nearest
    while far_end[ends[0]] != ends[-1] or len(ends) > 2:
        known = neighbours >= 0
        ones, others = ends[np.nonzero(known)[0]], ends[neighbours[known]]
        order = np.argsort(metric.distances(places[ones], places[others], clock), kind="stable")
        link_greedily(links, far_end, ones[order], others[order])
        before, ends = len(ends), ends[links[ends, 1] < 0]
        if before - len(ends) < _LEAST_PROGRESS * before and before > _FEW_ENDS:
            # Round a hub all ends have the same few neighbours, and any order is as good.
            heads = ends[ends <= far_end[ends]]
            link_greedily(links, far_end, far_end[heads[:-1]], heads[1:])
            ends = ends[links[ends, 1] < 0]
        neighbours = nearest(places[ends], NEIGHBOURS, clock)
    return follow_links(links, int(ends[0]))


def short_cycle(metric: Metric, places: Ints, clock: Clock, keep_order: bool = False) -> Cycle:
    """A cycle through distinct, connected places, ready to be shortened."""
    neighbours = metric.nearest(places, NEIGHBOURS, clock)
    order = np.arange(len(places)) if keep_order else greedy_path(metric, places, neighbours, clock)
    return Cycle(metric, places, neighbours, order, clock)


def greedy_spans(metric: Metric, ends: Ints, clock: Clock) -> Ints:
    """An order of connected spans, which are rows of two places, each as `2 * row + backwards`."""
    places = ends.ravel()
    neighbours = nearest_nodes(metric, places, NEIGHBOURS, clock)
    return greedy_path(metric, places, neighbours, clock, in_pairs=True)[::2]


def shortened_spans(metric: Metric, ends: Ints, kicks: float, seed: int, clock: Clock) -> Ints:
    """The same for a cycle that is no longer than that through the rows. `kicks` is for each."""
    places = ends.ravel()
    neighbours = nearest_nodes(metric, places, _OF_AN_END, clock)
    cycle = Cycle(metric, places, neighbours, np.arange(len(places)), clock, in_pairs=True)
    cycle.shorten(int(kicks * len(ends)), seed, clock)
    nodes = cycle.order()
    return nodes[::2] if nodes[0] ^ nodes[1] == 1 else nodes[1::2]


def short_path(points: Floats, most_kicks: int = _MOST_KICKS) -> Ints:
    """An order of points in three dimensions that makes the open path through them short.

    Along a line that is the shortest. For scattered points it is within a few percent.
    """
    by_spot = np.lexsort(points.T)
    is_new = np.append(True, np.diff(points[by_spot], axis=0).any(axis=1))
    metric = Points(points[by_spot[is_new]])
    size, clock = metric.size, Clock(math.inf)
    spots = np.arange(size, dtype=np.int32)
    neighbours = metric.nearest(spots, NEIGHBOURS, clock)
    start = greedy_path(metric, spots, neighbours, clock)

    # A cycle through one more node, which is next to every other, is an open path.
    with_free = np.full((size + 1, NEIGHBOURS + 1), -1, np.int32)
    with_free[:size, 0], with_free[:size, 1:] = size, neighbours
    cycle = Cycle(metric, np.append(spots, -1), with_free, np.append(start, size), clock)
    cycle.shorten(min(30 * size, most_kicks), 0, clock)
    closed = cycle.order()
    path = np.roll(closed, -int(np.argmax(closed)))[1:]

    rank = np.empty(len(points), np.intp)
    rank[by_spot] = np.argsort(path)[np.cumsum(is_new) - 1]
    # Of the two directions, the one that the given order mostly takes.
    forwards = (rank - rank.mean()) @ np.arange(len(points)) >= 0
    return np.argsort(rank if forwards else -rank, kind="stable")
