"""Several periods in any space: a price on each POI, which no cycle at any period can undercut.

There is a node for each POI at each period that is short enough for it. A linear program visits one
node of each POI, gives it two legs, and lets no small set of nodes close a cycle. Its multipliers
give the prices. Costs are in sensors of the type that flies least.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ...._lib.clock import Clock
from ...._lib.types import Floats, Ints
from .. import _tuning
from .._data import LOOSE, ProblemData
from .._neighbourhood import bins, extremes
from ._capacity import cheapest_fleet
from ._kernels import find_subtours
from ._primal_dual import primal_dual
from ._travel import ROUNDING


class _Layers(NamedTuple):
    """The graph of the cycle cover: a node for each POI at each period, and their legs."""

    pois: Ints  # For each node, its POI,
    is_own: Ints  # 1 if it is at that POI's own period,
    stays: Floats  # the cost of its dwell,
    escapes: Floats  # and no more than half that of any leg from it that is not listed.
    ones: Ints  # For each listed leg, its two nodes
    others: Ints
    costs: Floats  # and its cost.


def cycle_cover_bound(data: ProblemData, clock: Clock) -> Iterator[float]:
    flows = data.travel.flows[data.kinds]
    program = _Program(_layers(data, float(flows.min()), clock), clock)
    totals: list[float] = []
    for _ in range(_tuning.COVER_ROUNDS):
        prices = program.improve()
        totals.append(float(prices.sum()))
        yield cheapest_fleet(data, totals[-1] * (1 - ROUNDING) * float(flows.min()), flows)
        earlier = totals[: -_tuning.COVER_PATIENCE]
        if earlier and max(totals) <= max(earlier) * (1 + _tuning.COVER_PROGRESS):
            return
        program.renew_subtours(prices)


def _layers(data: ProblemData, flow: float, clock: Clock) -> _Layers:
    """Only the most urgent POI of each place is kept. No cost is over 1, which only lowers them."""
    problem, metric = data.problem, data.floor_metric.fork()
    by_period = np.argsort(problem.periods, kind="stable")
    places, firsts = np.unique(problem.pois[by_period], return_index=True)
    periods = problem.periods[by_period[firsts]]
    stays = data.stays[by_period[firsts]] * data.travel.speeds[data.kinds].min()
    groups = bins(periods, _tuning.COVER_PERIODS)
    layers: list[_Layers] = []
    for group, top in enumerate(extremes(np.maximum, periods, groups)):
        pois, lap = np.flatnonzero(groups >= group), flow * top * LOOSE
        is_own, size = (groups[pois] == group).astype(int), len(pois)
        # The rarer the period's own POIs, the farther its cycles must go between them.
        count = min(int(_tuning.COVER_NEIGHBOURS / is_own.mean()), _tuning.MOST_COVER_NEIGHBOURS)
        near = metric.nearest(places[pois], min(count, max(size - 1, 1)), clock)
        ones, ranks = np.nonzero(near >= 0)
        others = near[ones, ranks]
        costs = np.ones(near.shape)
        lengths = metric.distances(places[pois[ones]], places[pois[others]], clock)
        costs[ones, ranks] = np.minimum(lengths, lap) / lap
        keys = np.minimum(ones, others) * size + np.maximum(ones, others)
        legs = np.unique(keys, return_index=True)[1]
        clock.charge(100 * len(keys))
        before = sum(len(layer.pois) for layer in layers)
        nodes = pois, is_own, np.minimum(stays[pois], lap) / lap, costs[:, -1] / 2
        ends = ones[legs] + before, others[legs] + before
        layers.append(_Layers(*nodes, *ends, costs[ones, ranks][legs]))
    return _Layers(*map(np.concatenate, zip(*layers, strict=True)))


def _ones_at(rows: Ints, columns: Ints, shape: tuple[int, int]) -> Any:
    from scipy.sparse import csr_matrix

    return csr_matrix((np.ones(len(rows)), (rows, columns)), shape)


class _Program:
    """Its columns are legs, escapes and visits. Its rows are degrees, POIs and subtours."""

    def __init__(self, layers: _Layers, clock: Clock) -> None:
        from scipy.sparse import bmat, identity

        self._layers, self._clock = layers, clock
        size, legs, pois = len(layers.pois), len(layers.costs), int(layers.pois.max()) + 1
        self._legs, self._escapes = slice(legs), slice(legs, legs + size)
        self._visits = slice(legs + size, None)
        self._of_pois, self._of_subtours = slice(size, size + pois), slice(size + pois, None)
        ends = np.append(layers.ones, layers.others)
        self._touches = _ones_at(ends, np.tile(np.arange(legs), 2), (size, legs))
        serves, each = _ones_at(layers.pois, np.arange(size), (pois, size)), identity(size)
        self._rows = bmat([[self._touches, each, -2 * each], [None, None, serves]], "csr")
        self._sets = serves[:0]
        self._idle_rounds = np.zeros(0, int)
        self._costs = np.concatenate([layers.costs, layers.escapes, layers.stays])
        self._primal, self._dual = np.zeros(len(self._costs)), np.zeros(size + pois)
        self._scale = max(float(np.median(layers.escapes)), ROUNDING)

    def improve(self) -> Floats:
        """Take some steps, without the legs that are far from paying. Returns the prices."""
        reduced = self._costs - self._rows.T @ self._dual
        is_kept = (reduced < _tuning.COVER_MARGIN * self._scale) | (self._primal > 0)
        is_kept[self._legs.stop :] = True
        sides = np.zeros(len(self._dual))
        sides[self._of_pois] = 1
        self._primal[is_kept], self._dual, mean = primal_dual(
            self._costs[is_kept],
            self._rows[:, is_kept],
            sides,
            equations=self._of_pois.stop,
            start=(self._primal[is_kept], self._dual),
            scale=_tuning.COVER_DUAL_SCALE * self._scale,
            clock=self._clock,
        )
        self._clock.charge(500_000 + 20 * self._rows.nnz)
        return self._prices(mean)

    def _prices(self, dual: Floats) -> Floats:
        """True prices from any multipliers, of which those of the subtours are not negative."""
        layers, reduced = self._layers, self._costs - self._rows.T @ dual
        # Each node gives up enough that no leg's reduced cost is negative.
        overpaid = np.maximum(-reduced[self._escapes], 0)
        legs = np.flatnonzero(reduced[self._legs] < 0)
        for ends in (layers.ones, layers.others):
            np.maximum.at(overpaid, ends[legs], -reduced[legs] / 2)
        shares = reduced[self._visits] + dual[self._of_pois][layers.pois] - 2 * overpaid
        prices = extremes(np.minimum, shares, layers.pois) - ROUNDING * np.abs(dual).max()
        prices = prices.clip(0, 1)
        # A cycle that lies inside a set breaks its constraint, but it still takes a whole sensor.
        totals = np.where(dual[self._of_subtours] > 0, self._sets @ prices[layers.pois], 0)
        divisors = np.ones(len(prices))
        sets, nodes = self._sets.nonzero()
        np.maximum.at(divisors, layers.pois[nodes], totals[sets])
        return np.asarray(prices / divisors)

    def renew_subtours(self, prices: Floats) -> None:
        """Drop the sets that are idle or too dear, and add some whose constraint is broken."""
        from scipy.sparse import csr_matrix, hstack, vstack

        prices = prices[self._layers.pois]
        idle_rounds = np.where(self._dual[self._of_subtours] > 0, 0, self._idle_rounds + 1)
        is_kept = (idle_rounds < _tuning.SUBTOUR_PATIENCE) & (self._sets @ prices < 1)
        kept = np.append(np.ones(self._of_pois.stop, bool), is_kept)
        sets, seeds = self._broken_sets(prices / _tuning.SUBTOUR_SHARE)
        # In a set, there are no more legs than visits to its nodes other than the seed.
        inside = (sets @ self._touches == 2).astype(float)
        rows = hstack([-inside, csr_matrix(sets.shape), sets - seeds], "csr")
        self._rows = vstack([self._rows[kept], rows], "csr")
        self._sets = vstack([self._sets[is_kept], sets], "csr")
        self._dual = np.pad(self._dual[kept], (0, sets.shape[0]))
        self._idle_rounds = np.pad(idle_rounds[is_kept], (0, sets.shape[0]))
        self._clock.charge(1_000_000 + 10 * self._rows.nnz + 1000 * sets.nnz)

    def _broken_sets(self, prices: Floats) -> tuple[Any, Any]:
        """Their nodes and their seeds, in matrices with a row for each."""
        from scipy.sparse import csr_matrix

        layers, visits, size = self._layers, self._primal[self._visits], len(prices)
        legs = np.flatnonzero(self._primal[self._legs] > _tuning.LEAST_FLOW)
        flows = csr_matrix(
            (self._primal[legs], (layers.ones[legs], layers.others[legs])), (size, size)
        )
        seeds = np.argsort(-visits - layers.is_own, kind="stable").astype(np.int32)
        seeds = seeds[visits[seeds] > _tuning.LEAST_SEED]
        nodes, starts = find_subtours(
            flows + flows.T, visits, prices, seeds, _tuning.LARGEST_SUBTOUR, self._clock
        )
        sets = np.arange(len(starts) - 1)
        return (
            _ones_at(sets.repeat(np.diff(starts)), nodes, (len(sets), size)),
            _ones_at(sets, nodes[starts[:-1]], (len(sets), size)),
        )
