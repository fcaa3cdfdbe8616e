"""Distances for the replay, by SciPy and plain Python, apart from the solver's own."""

import heapq
from collections import defaultdict
from typing import Any

import numpy as np

from .._lib.types import Floats, Ints
from ..geo import FLATTEST_RADIUS, cartesian
from ..tours.space import Network, Plane, Space
from ._zones import ZoneMap

_MOST_CELLS = 5_000_000  # Of distances that SciPy returns at once.
_NEARBY = 2000  # Places that a search in Python settles before SciPy takes it over.


def rounding_of(space: Space) -> float:
    """By how much two sound calculations of one distance may differ."""
    if isinstance(space, Plane):
        return 1e-8 if space.degrees else 0.0
    return 1e-15 * float(space.lengths.sum())


def distances(space: Space, starts: Ints, ends: Ints) -> Floats:
    if isinstance(space, Network):
        return _on_network(space, starts, ends)
    if space.avoid is None:
        return _straight(space.points[starts], space.points[ends], space.degrees)
    ones, others, legs, is_barred = ZoneMap(space).ways(starts, ends)
    pieces = np.where(is_barred, np.inf, _straight(ones, others, space.degrees))
    return np.bincount(legs, pieces, len(starts)).astype(float)


def _straight(starts: Floats, ends: Floats, degrees: bool) -> Floats:
    if not degrees:
        return np.asarray(np.hypot(*(starts - ends).T))
    chords = np.linalg.norm(cartesian(starts) - cartesian(ends), axis=1)
    return np.asarray(2 * FLATTEST_RADIUS * np.arcsin((chords / (2 * FLATTEST_RADIUS)).clip(max=1)))


def _on_network(network: Network, starts: Ints, ends: Ints) -> Floats:
    from scipy.sparse import csgraph

    matrix = adjacency(network)
    count, parts = csgraph.connected_components(matrix, directed=False)
    found, joined = np.full(len(starts), np.inf), parts[starts] == parts[ends]
    if matrix.nnz == 2 * (len(network) - count):
        found[joined] = _on_forest(matrix, parts, starts[joined], ends[joined])
        return found
    legs_from = defaultdict(list)
    for leg in np.flatnonzero(joined).tolist():
        legs_from[int(starts[leg])].append(leg)
    far = list(legs_from)
    if len(far) * len(network) > _MOST_CELLS:
        arcs = matrix.indptr.tolist(), matrix.indices.tolist(), matrix.data.tolist()
        far = []
        for start, legs in legs_from.items():
            if (nearby := _nearby(*arcs, start, ends[legs].tolist())) is None:
                far.append(start)
            else:
                found[legs] = nearby
    batch = _MOST_CELLS // len(network) + 1
    for at in range(0, len(far), batch):
        rows = csgraph.dijkstra(matrix, indices=far[at : at + batch])
        for start, row in zip(far[at : at + batch], rows, strict=True):
            found[legs_from[start]] = row[ends[legs_from[start]]]
    return found


def adjacency(network: Network) -> Any:
    """Both directions of each edge, the shortest of any that are parallel, and no loops."""
    from scipy.sparse import csr_array

    both = np.vstack([network.ends, network.ends[:, ::-1]])
    lengths = np.tile(network.lengths, 2)
    order = np.lexsort((lengths, both[:, 0].astype(np.int64) * len(network) + both[:, 1]))
    both, lengths = both[order], lengths[order]
    kept = np.diff(both, axis=0, prepend=-1).any(axis=1) & (both[:, 0] != both[:, 1])
    firsts = np.searchsorted(both[kept, 0], np.arange(len(network) + 1)).astype(np.int32)
    return csr_array((lengths[kept], both[kept, 1], firsts), shape=(len(network),) * 2)


def _on_forest(matrix: Any, parts: Ints, starts: Ints, ends: Ints) -> Floats:
    """By way of the lowest common ancestor, which jumps of powers of two find."""
    from scipy.sparse import csgraph

    roots = np.unique(parts, return_index=True)[1]
    depths, parents, _ = csgraph.dijkstra(
        matrix, indices=roots, return_predecessors=True, min_only=True
    )
    levels = (parents >= 0).astype(np.int32)
    jumps = [np.where(parents >= 0, parents, np.arange(len(parents), dtype=np.int32))]
    while levels[jumps[-1]].any():
        levels = levels + levels[jumps[-1]]
        jumps.append(jumps[-1][jumps[-1]])
    is_lower = levels[starts] > levels[ends]
    lower, upper = np.where(is_lower, starts, ends), np.where(is_lower, ends, starts)
    rise = levels[lower] - levels[upper]
    for power, jump in enumerate(jumps):
        lower = np.where(rise >> power & 1, jump[lower], lower)
    for jump in reversed(jumps):
        apart = jump[lower] != jump[upper]
        lower, upper = np.where(apart, jump[lower], lower), np.where(apart, jump[upper], upper)
    meeting = depths[np.where(lower == upper, lower, jumps[0][lower])]
    return np.asarray((depths[starts] - meeting) + (depths[ends] - meeting))


def _nearby(
    firsts: list[int], heads: list[int], lengths: list[float], start: int, ends: list[int]
) -> list[float] | None:
    """Dijkstra's search, if it reaches all the ends soon."""
    settled: dict[int, float] = {}
    heap, wanted = [(0.0, start)], set(ends)
    while wanted and len(settled) < _NEARBY:
        distance, place = heapq.heappop(heap)
        if place not in settled:
            settled[place] = distance
            wanted.discard(place)
            for arc in range(firsts[place], firsts[place + 1]):
                if heads[arc] not in settled:
                    heapq.heappush(heap, (distance + lengths[arc], heads[arc]))
    return None if wanted else [settled[end] for end in ends]
