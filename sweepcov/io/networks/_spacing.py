"""POIs that are made on a network: at its vertices, or at a spacing and at every dead end.

A tie is no line, so a POI that would fall on one stands at its nearer end.
"""

import numpy as np

from ..._lib.spelling import option
from ..._lib.types import Ints
from ...errors import InputError
from ...geo import Graph
from ...model.arrays import ranges
from ...tours.problem import MAX_POIS
from .._options import Reading
from ._linework import SAME_PLACE, Linework


def made_on(lines: Linework, reading: Reading) -> Ints:
    if reading.covers_lines:  # The spans are cut last, when the bases and zones are known.
        return lines.vertices[:0]
    if reading.every is None:
        return lines.vertices
    if reading.options.get("vertices"):
        raise InputError(f"give {option('every', ...)} or {option('vertices', True)}, not both")
    if lines.lengths.sum() / reading.every >= MAX_POIS:
        raise InputError(f"{option('every')} would make more than the limit of {MAX_POIS:,} POIs")
    return _spaced(lines, reading.every)


def _changes(lines: Linework) -> Ints:
    """Where lines of different demands meet. With a POI there, no short urgent line has none."""
    strictest, laxest = lines.demands_at(np.fmin), lines.demands_at(np.fmax)
    if strictest is None or laxest is None:
        return np.empty(0, np.intp)
    ties = lines.ends[lines.is_tie]
    np.fmax.at(laxest, ties.ravel(), laxest[ties[:, ::-1].ravel()])
    return np.flatnonzero((strictest < laxest).any(axis=1))


def _spaced(lines: Linework, spacing: float) -> Ints:
    """Walk each part depth first from a dead end, and count the distance on through junctions."""
    from scipy.sparse import csgraph, csr_matrix

    degrees = lines.degrees()
    by_rank = np.argsort(degrees != 1, kind="stable")
    ends = np.argsort(by_rank)[lines.ends]
    order, parents, lengths = Graph(lines.size, ends[:, 0], ends[:, 1], lines.lengths).walk()
    below, roots = np.flatnonzero(parents >= 0), np.flatnonzero(parents < 0)
    # SciPy takes a length of 0 for no edge.
    tree = csr_matrix((lengths[below] + 1e-300, (parents[below], below)), (lines.size,) * 2)
    depths = csgraph.dijkstra(tree, indices=roots, min_only=True)

    # An edge of the tree is walked downwards, and one that closes a cycle from its later end.
    turn = np.argsort(order)
    is_down, is_up = parents[ends[:, 1]] == ends[:, 0], parents[ends[:, 0]] == ends[:, 1]
    forwards = is_down | (~is_up & (turn[ends[:, 0]] > turn[ends[:, 1]]))
    start, finish = np.where(forwards, ends.T, ends.T[::-1])
    goes_on = (is_down | is_up) & (degrees[by_rank[finish]] > 1)
    reached = np.where(goes_on, depths[finish], depths[start] + lines.lengths - SAME_PLACE)
    passed = depths[start] // spacing
    counts = (reached // spacing - passed).clip(0).astype(int)
    edges = np.repeat(np.arange(len(counts)), counts)
    marks = passed[edges] + 1 + ranges(0, counts)
    shares = ((marks * spacing - depths[start[edges]]) / lines.lengths[edges]).clip(0, 1)
    shares = np.where(lines.is_tie[edges], shares.round(), shares)

    fixed = np.union1d(roots[degrees[by_rank[roots]] > 0], np.arange(np.sum(degrees == 1)))
    fixed = np.union1d(fixed, np.argsort(by_rank)[_changes(lines)])
    places = np.append(
        lines.split(edges, np.where(forwards[edges], shares, 1 - shares)), by_rank[fixed]
    )
    when = np.append(
        np.maximum(turn[start], turn[finish])[edges] + ~(is_down | is_up)[edges], turn[fixed]
    )
    places = places[np.argsort(when, kind="stable")]
    return places[np.sort(np.unique(places, return_index=True)[1])]
