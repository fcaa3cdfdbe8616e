"""Ties the ends of lines to what they nearly meet, without inventing cycles.

Breaks are taken narrowest first. One between two parts is tied if it is within the
width allowed. One that would close a cycle
is tied only if the way round is far longer than the break, and the end has met nothing much nearer.
"""

import heapq
import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np

from ..._lib.types import Flags, Floats, Ints
from ...geo import Graph, cartesian, connected, distances, lowest_members
from ._linework import SAME_PLACE, EdgeIndex, Feet, Linework

_DETOUR = 20  # How many times its break the way round a true cycle is, at least.
_CLUSTER = 3  # An end's other ties, to ends, may be this many times as wide as its first.
_RIVALS = 8  # The nearest ends that each may be tied to.
_BATCH = 5000


class Drawing(NamedTuple):
    """The vertices as drawn, piece after piece."""

    place_of: Ints
    piece_of: Ints
    along: Floats
    edge_starts: Ints  # For each edge, the vertex that it starts from.


def tie_ends(lines: Linework, drawing: Drawing, tips: Ints, within: float) -> int:
    """Tie these ends, which are vertices of the drawing. Returns how many lay on another line."""
    tips = tips[np.unique(drawing.place_of[tips], return_index=True)[1]]
    if len(tips) == 0:
        return 0
    ends, size = drawing.place_of[tips], lines.size
    which, feet = _nearest_on_each_piece(lines, drawing, tips, max(within, SAME_PLACE))
    to_lines = np.column_stack([ends[which], lines.split(feet.edges, feet.shares)])

    touches = to_lines[(feet.offsets <= SAME_PLACE) & (to_lines[:, 0] != to_lines[:, 1])]
    groups = connected(lines.size, touches)
    merged = lowest_members(groups)[groups]
    lines.ends = merged[lines.ends]
    lines.merge_repeats()

    to_ends = _near_pairs(lines, np.unique(merged[ends]), within)
    to_lines = merged[to_lines[feet.offsets > SAME_PLACE]]
    lines.add_edges(_chosen(lines, to_ends, to_lines), ties=True)
    return len(np.unique(merged[touches[touches[:, 1] >= size, 0]]))


def _nearest_on_each_piece(
    lines: Linework, drawing: Drawing, tips: Ints, within: float
) -> tuple[Ints, Feet]:
    """For each end, by its index, the nearest place on each piece that passes it."""
    assert lines.coordinates is not None
    places, found = drawing.place_of, []
    index = EdgeIndex(lines, near=(places[tips], within))
    along, piece_of = drawing.along, drawing.piece_of
    for start in range(0, len(tips), _BATCH):
        which, feet = index.within(places[tips[start : start + _BATCH]], within)
        drawn = feet.edges < len(drawing.edge_starts)
        which, edges = which[drawn] + start, feet.edges[drawn]
        shares, offsets = feet.shares[drawn], feet.offsets[drawn]
        tip, vertex = tips[which], drawing.edge_starts[edges]
        pieces, at = piece_of[vertex], along[vertex] + shares * lines.lengths[edges]
        # A piece may come back to itself, but the stretch that leads to its end is no other line.
        is_other = (pieces != piece_of[tip]) | (
            np.abs(at - along[tip]) > _DETOUR * (offsets + SAME_PLACE)
        )
        order = np.lexsort((offsets, pieces, which))
        order = order[is_other[order]]
        is_best = np.diff(which[order], prepend=-1) | np.diff(pieces[order], prepend=-1)
        best = order[is_best != 0]

        # Beside a piece's own end, the end is what was meant.
        tip, pieces, at = tip[best], pieces[best], at[best]
        first, last = (np.searchsorted(piece_of, pieces + each) - each for each in (0, 1))
        nearer = np.where(at - along[first] < along[last] - at, first, last)
        apart = distances(lines.coordinates[places[tip]], lines.coordinates[places[nearer]])
        is_beside = (np.abs(at - along[nearer]) <= within) & (apart <= within)
        best = best[~is_beside | (offsets[best] <= SAME_PLACE)]
        found.append((which[best], edges[best], shares[best], offsets[best]))
    columns: list[Any] = [np.concatenate(column) for column in zip(*found, strict=True)]
    return columns[0], Feet(*columns[1:])


def _near_pairs(lines: Linework, ends: Ints, within: float) -> Ints:
    from scipy.spatial import KDTree

    assert lines.coordinates is not None
    points = cartesian(lines.coordinates[ends])
    near = KDTree(points).query(points, range(2, _RIVALS + 2), distance_upper_bound=within)[1]
    ones, ranks = np.nonzero(near < len(ends))
    pairs = np.sort(np.column_stack([ends[ones], ends[near[ones, ranks]]]), axis=1)
    return np.unique(pairs, axis=0)


def _chosen(lines: Linework, to_ends: Ints, to_lines: Ints) -> Ints:
    assert lines.coordinates is not None
    groups, is_loose = lines.groups(), lines.degrees() == 1
    to_ends = to_ends[is_loose[to_ends].any(axis=1) | np.not_equal(*groups[to_ends].T)]
    to_lines = to_lines[is_loose[to_lines[:, 0]] | np.not_equal(*groups[to_lines].T)]
    pairs = np.vstack([to_ends, to_lines])
    widths = distances(lines.coordinates[pairs[:, 0]], lines.coordinates[pairs[:, 1]])
    order = np.argsort(widths, kind="stable")
    is_bridge = _bridges(groups[pairs[order]], lines.size)
    # The widest break at each place that may still close a cycle.
    widest = np.where(is_loose, math.inf, 0)
    ways, chosen = _Ways(lines, pairs), []
    columns = order, *pairs[order].T, widths[order], is_bridge
    for pair, one, other, width, joins in zip(*(each.tolist() for each in columns), strict=True):
        is_open = widest[one] == math.inf
        if pair < len(to_ends):
            is_open = width <= max(widest[one], widest[other])
        if joins or (is_open and not ways.are_within(one, other, _DETOUR * width)):
            chosen.append(pair)
            ways.add(one, other, width)
            for end in (one, other):
                widest[end] = min(widest[end], _CLUSTER * width)
    return pairs[chosen]


def _bridges(sides: Ints, size: int) -> Flags:
    """Which of these pairs of parts, taken in turn, are not yet connected."""
    from scipy.sparse import csgraph, csr_matrix

    low, high = np.sort(sides, axis=1).T
    firsts = np.unique(low.astype(np.int64) * size + high, return_index=True)[1]
    links = csr_matrix((firsts + 1.0, (low[firsts], high[firsts])), (size, size))
    is_bridge = np.zeros(len(sides), bool)
    is_bridge[csgraph.minimum_spanning_tree(links).data.astype(int) - 1] = True
    return is_bridge


class _Ways:
    """Short distances between some places, in a network that is still gaining edges."""

    def __init__(self, lines: Linework, places: Ints) -> None:
        self._added: dict[int, list[tuple[float, int]]] = defaultdict(list)
        if places.size == 0:
            return
        graph = Graph(lines.size, lines.ends[:, 0], lines.ends[:, 1], lines.lengths)
        degrees = lines.degrees().astype(np.int32)
        is_end = degrees != 2
        is_end[places] = True
        ones, others, lengths = graph.runs(degrees, is_end.view(np.uint8))[:3]
        order = np.argsort(tails := np.append(ones, others))
        self._tails = tails[order].tolist()
        self._heads = np.append(others, ones)[order].tolist()
        self._lengths = np.tile(lengths, 2)[order].tolist()

    def add(self, one: int, other: int, length: float) -> None:
        self._added[one].append((length, other))
        self._added[other].append((length, one))

    def _arcs(self, place: int) -> list[tuple[float, int]]:
        own = slice(bisect_left(self._tails, place), bisect_right(self._tails, place))
        return [*zip(self._lengths[own], self._heads[own], strict=True), *self._added[place]]

    def are_within(self, start: int, goal: int, limit: float) -> bool:
        heap, settled = [(0.0, start)], set()
        while heap:
            distance, place = heapq.heappop(heap)
            if place == goal:
                return True
            if place not in settled:
                settled.add(place)
                for length, other in self._arcs(place):
                    if distance + length <= limit:
                        heapq.heappush(heap, (distance + length, other))
        return False
