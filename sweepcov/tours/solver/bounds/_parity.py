"""The least travel on a network, from spanning forests and even degrees."""

from collections.abc import Iterator

import numpy as np

from ...._lib.clock import Clock
from ...._lib.types import Floats
from .._forests import even_degrees, kruskal, sums_below
from .._shape import Shape
from ._travel import ROUNDING, TravelBound, aim
from ._volume import ascend


def parity_lines(
    shape: Shape, walks: int, idle: Floats, saving: float, clock: Clock
) -> Iterator[TravelBound]:
    """On a network, closed walks fly each edge 0, 1 or 2 times, and each vertex evenly often.

    The edges choose so as to span the POIs, and each vertex so as to be even; multipliers price
    their disagreements. So spurs and bridges count twice. `idle` is by vertex, and 0 at no POI.
    """
    ones, others, lengths = shape.edges
    size, count = shape.graph.size, len(lengths)
    is_bare = np.ones(size, bool)
    is_bare[shape.vertices] = False
    bare = np.flatnonzero(is_bare)
    by_vertex = np.argsort(np.concatenate([ones, others]), kind="stable")
    first, edge_of = (
        np.append(0, np.cumsum(shape.degrees)).astype(np.int32),
        by_vertex % max(count, 1),
    )
    row_of = np.argsort(by_vertex).reshape(2, count)
    flights = lengths[:, None] * (1, 2)
    barred = np.outer(_bridges(shape), (1e6 * float(lengths.sum()), 0))
    every, times = np.arange(size, dtype=np.int32), np.arange(1, 3)
    ends = np.append(ones, every), np.append(others, np.full_like(every, size))

    def evaluate(multipliers: Floats) -> tuple[float, Floats]:
        at_ends = multipliers[: 4 * count].reshape(-1, 2)
        unused, saving = multipliers[4 * count : -1], multipliers[-1]
        if_none, roots = idle.copy(), np.full(size, saving)
        if_none[bare], roots[bare] = -unused, unused
        local, flown, is_idle = even_degrees(first, at_ends + barred[edge_of], if_none)

        costs = flights + barred - at_ends[row_of[0]] - at_ends[row_of[1]]
        used = costs.min(axis=1)
        chosen = kruskal(size + 1, *ends, np.append(used.clip(0), roots))
        is_flown, is_root = used < 0, np.zeros(size, bool)
        is_flown[chosen[chosen < count]], is_root[chosen[chosen >= count] - count] = True, True
        spanned = np.where(is_flown, costs.argmin(axis=1) + 1, 0)[edge_of]
        value = local + float(used[is_flown].sum() + roots[is_root].sum()) - walks * saving
        clock.charge(100_000 + 450 * count)
        slopes = (flown[:, None] == times).astype(float) - (spanned[:, None] == times)
        trees = np.count_nonzero(is_root & ~is_bare)
        return value, np.concatenate(
            [slopes.ravel(), is_root[bare].astype(float) - is_idle[bare], [trees - walks]]
        )

    usual = float(lengths.mean()) if lengths.any() else 1.0
    start = np.concatenate([flights[edge_of].ravel() / 2, np.zeros(len(bare)), [saving]])
    scales = np.concatenate(
        [(lengths / usual).clip(0.3)[edge_of].repeat(2), np.ones(len(bare)), [1 / walks]]
    )
    lowest = np.append(np.full(len(start) - 1, -np.inf), 0)
    for best, multipliers in ascend(evaluate, start, scales, lowest, aim):
        value = best - ROUNDING * (abs(best) + float(np.abs(multipliers).sum()))
        yield TravelBound(value + walks * multipliers[-1], multipliers[-1])


def _bridges(shape: Shape) -> Floats:
    """1 for each edge that lies on no cycle."""
    parent, _, node_of = shape.forest
    upper, lower, _ = shape.chords
    size = len(parent)
    crossing = sums_below(
        parent, np.bincount(lower, minlength=size) - np.bincount(upper, minlength=size)
    )
    ones, others = (node_of[ends] for ends in shape.edges[:2])
    below = np.maximum(ones, others)
    return np.asarray(
        ((parent[below] == np.minimum(ones, others)) & (crossing[below] == 0)).astype(float)
    )
