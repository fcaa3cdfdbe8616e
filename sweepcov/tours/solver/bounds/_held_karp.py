"""The least travel in any space, from spanning forests with a price at each place."""

from collections.abc import Iterator

import numpy as np

from ...._lib.clock import Clock
from ...._lib.types import Floats, Ints
from ....geo import Graph, Metric
from .. import _tuning
from .._forests import kruskal, prim
from ._travel import ROUNDING, TravelBound, aim
from ._volume import ascend


class HeldKarp:
    """Held and Karp's bound: a price at each place for having other than two legs.

    Each cycle less one leg is a tree, and that leg is at least the cheapest at the tree's root. A
    single cycle is a 1-tree. Legs that are not among the candidates are all longer than those.
    """

    def __init__(self, metric: Metric, places: Ints, is_quick: bool, clock: Clock) -> None:
        self._metric, self._places, self._clock = metric, places.astype(np.int32), clock
        self._size = size = len(places)
        near = metric.nearest(places, min(_tuning.FOREST_NEIGHBOURS, max(size - 1, 1)), clock)
        self._near = np.where(near < 0, np.arange(size)[:, None], near)
        ends = np.arange(size).repeat(near.shape[1]), self._near.ravel()
        away = metric.distances(places[ends[0]], places[ends[1]], clock).reshape(near.shape)
        self._away = np.where(near < 0, np.inf, away)
        #: No place that is not a neighbour is nearer than this.
        self._radius = self._away[:, -1] if near.shape[1] < size - 1 else np.full(size, np.inf)
        self._ones = self._others = np.empty(0, np.int32)
        self._lengths = np.empty(0)
        self._add(*ends)
        self._checks_all = is_quick and size <= _tuning.ALL_PAIRS
        if self._checks_all:
            self._add_spanning(np.zeros(size), 0)

    def shares(self, saving: float) -> Floats:
        """Bird's rule: each place's leg towards the root.

        No walk is shorter than the sum of its places' shares, less `saving`.
        """
        ones, others, costs = self._edges(np.zeros(self._size), np.full(self._size, saving), 0)
        chosen = kruskal(self._size + 1, ones, others, costs)
        # The root comes first, so that the walk starts there.
        graph = Graph(
            self._size + 1, self._size - ones[chosen], self._size - others[chosen], costs[chosen]
        )
        return graph.walk()[2][:0:-1]

    def saving_for(self, walks: int) -> float:
        """The length past which the shortest forest of so many trees takes no leg."""
        legs = np.sort(self._lengths[kruskal(self._size, self._ones, self._others, self._lengths)])
        return float(legs[np.clip(self._size - walks - 1, 0, len(legs) - 1)]) if len(legs) else 0.0

    def lines(self, walks: int, idle: Floats | None) -> Iterator[TravelBound]:
        """Lines that are highest at this many walks. `idle` is by place, or None for open walks."""
        size, is_single = self._size, walks == 1 and self._size >= 3 and idle is not None
        if is_single:
            self._from_first = self._metric.distances(np.full(size, self._places[0]), self._places)

        def evaluate(multipliers: Floats) -> tuple[float, Floats]:
            if is_single:
                value, degrees = self._one_tree(multipliers[:size])
                return value, np.append(degrees - 2, 0)
            value, degrees, trees = self._forest(multipliers[:size], multipliers[size], idle)
            return value - walks * multipliers[size], np.append(degrees - 2, trees - walks)

        def confirmed(multipliers: Floats) -> TravelBound:
            if self._checks_all:
                self._add_spanning(multipliers[:size], int(is_single))
            value = evaluate(multipliers)[0]
            value -= ROUNDING * (abs(value) + float(np.abs(multipliers).sum()))
            if is_single:
                return TravelBound(2 * value, value) if value > 0 else TravelBound(0, 0)
            return TravelBound(value + walks * multipliers[size], multipliers[size])

        start = np.append(np.zeros(size), self.saving_for(walks))
        lowest, scales = np.append(np.full(size, -np.inf), 0), np.append(np.ones(size), 1 / walks)
        for count, step in enumerate(ascend(evaluate, start, scales, lowest, aim)):
            yield (
                confirmed(step.multipliers)
                if count % _tuning.CONFIRM_EVERY == 0
                else TravelBound(0, 0)
            )
        yield confirmed(step.multipliers)

    def _add(self, ones: Ints, others: Ints) -> None:
        def keys(one: Ints, other: Ints) -> Ints:
            return np.minimum(one, other).astype(np.int64) * self._size + np.maximum(one, other)

        new = np.setdiff1d(keys(ones, others)[ones != others], keys(self._ones, self._others))
        ones, others = (ends.astype(np.int32) for ends in np.divmod(new, self._size))
        lengths = self._metric.distances(self._places[ones], self._places[others], self._clock)
        self._ones, self._others = np.append(self._ones, ones), np.append(self._others, others)
        self._lengths = np.append(self._lengths, lengths)

    def _add_spanning(self, prices: Floats, first: int) -> None:
        """Make the least forest over all pairs, from place `first` on, one among the candidates."""
        parents = prim(self._metric, self._places[first:], prices[first:].copy(), self._clock)
        self._add(np.flatnonzero(parents >= 0) + first, parents[parents >= 0] + first)

    def _edges(self, prices: Floats, roots: Floats | None, first: int) -> tuple[Ints, Ints, Floats]:
        """The candidates at these prices, and the edges from place `size`, which is the root."""
        ones, others = [self._ones], [self._others]
        costs = [self._lengths + prices[self._ones] + prices[self._others]]
        every = np.arange(self._size, dtype=np.int32)
        if not self._checks_all:
            # Any other leg costs at least a half at each end, and a star is the best of those.
            halves = self._radius / 2 + prices
            hub = first + int(np.argmin(halves[first:]))
            ones, others = [*ones, every], [*others, np.full_like(every, hub)]
            costs.append(halves + halves[hub])
        if roots is not None:
            ones, others, costs = (
                [*ones, every],
                [*others, np.full_like(every, self._size)],
                [*costs, roots],
            )
        self._clock.charge(50_000 + 110 * sum(map(len, costs)))
        return np.concatenate(ones), np.concatenate(others), np.concatenate(costs)

    def _forest(
        self, prices: Floats, saving: float, idle: Floats | None
    ) -> tuple[float, Floats, int]:
        size, every = self._size, np.arange(self._size)
        cheapest = int(np.argmin(prices))
        radius = self._radius
        if idle is None:  # An open walk is closed by a leg that costs nothing.
            radius = idle = np.zeros(size)
        closings = np.column_stack(
            [self._away + prices[self._near], radius + prices[cheapest], idle + prices]
        )
        choice = closings.argmin(axis=1)
        partners = np.column_stack([self._near, np.full(size, cheapest), every])[every, choice]
        ones, others, costs = self._edges(prices, saving + prices + closings[every, choice], 0)
        chosen = kruskal(size + 1, ones, others, costs)
        ones, others = ones[chosen], others[chosen]
        is_root = others == size
        ends = np.concatenate([ones, np.where(is_root, partners[ones], others)])
        value = float(costs[chosen].sum() - 2 * prices.sum())
        return value, np.bincount(ends, minlength=size).astype(float), int(is_root.sum())

    def _one_tree(self, prices: Floats) -> tuple[float, Floats]:
        ones, others, costs = self._edges(prices, None, 1)
        apart = (ones != 0) & (others != 0)
        ones, others, costs = ones[apart], others[apart], costs[apart]
        chosen = kruskal(self._size, ones, others, costs)
        legs = self._from_first[1:] + prices[0] + prices[1:]
        two = np.argpartition(legs, 1)[:2]
        ends = np.concatenate([ones[chosen], others[chosen], two + 1, [0, 0]])
        value = float(costs[chosen].sum() + legs[two].sum() - 2 * prices.sum())
        return value, np.bincount(ends, minlength=self._size).astype(float)
