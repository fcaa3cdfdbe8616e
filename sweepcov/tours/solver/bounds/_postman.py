"""The least travel that flies some spans: their own length, and the legs that must join them.

Closed walks cross the edge of any set of places an even number of times. So a leg must cross it if
an odd number of spans do. Two legs must if no span does, unless a whole walk stays inside. A linear
program puts a price on each such set, as a moat round it that every leg pays to cross.
"""

import time
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ...._lib.clock import Clock
from ...._lib.types import Flags, Floats, Ints
from ....geo import Metric, connected
from .. import _tuning
from .._data import ProblemData
from .._forests import kruskal
from ._travel import ROUNDING, TravelBound

_VIOLATED = 1e-3
_LEVELS = 1e-6, 0.2, 0.4, 0.6, 0.99  # Legs that are flown more than this bind places into a set.


def postman_lines(data: ProblemData, pois: Ints, walks: int, clock: Clock) -> Iterator[TravelBound]:
    """Lines that are highest at this many walks."""
    problem, metric = data.problem, data.problem.space._metric.fork()
    assert problem.lengths is not None
    own = float(problem.lengths[pois].sum()) * (1 - ROUNDING)
    places, ends = np.unique([problem.pois[pois], problem._ends[pois]], return_inverse=True)
    is_odd = np.bincount(ends.ravel()) % 2 == 1
    pieces = connected(len(places), ends.reshape(2, -1).T)
    yield TravelBound(own + _to_nearest(metric, places[is_odd], clock), 0)

    most = _tuning.MOAT_PLACES if metric.is_quick else _tuning.MOAT_PLACES // 3
    if pieces.max() < walks or len(places) > most:  # Then only the odd places are joined.
        places, pieces, is_odd = places[is_odd], 0 * pieces[is_odd], is_odd[is_odd]
    if not 2 <= len(places) <= most:
        return
    ones, others = np.triu_indices(len(places), 1)
    table = np.zeros((len(places), len(places)))
    table[ones, others] = table[others, ones] = metric.distances(
        places[ones], places[others], clock
    )
    for legs in _Moats(table, is_odd, pieces, walks, clock).lines():
        if walks == 1:  # It holds for one walk alone, so it must fall to nothing at two.
            yield TravelBound(2 * (own + legs.length), own + legs.length)
        else:
            yield TravelBound(own + legs.length, legs.saving)


def _to_nearest(metric: Metric, odd: Ints, clock: Clock) -> float:
    """Legs pair the odd places off, so each has half the way to the nearest other, at the least."""
    if not len(odd):
        return 0.0
    nearest = odd[metric.nearest(odd, 1, clock)[:, 0]]
    return float(metric.distances(odd, nearest, clock).sum()) / 2 * (1 - ROUNDING)


class _Solution(NamedTuple):
    """A primal and dual solution of the linear program over moats."""

    flown: Floats  # For each leg,
    homes: Floats  # and for each place, the share of a walk that starts there.
    prices: Floats  # For each set.


class _Moats:
    """Sets and legs join the program as they turn out to matter."""

    def __init__(
        self, table: Floats, is_odd: Flags, pieces: Ints, walks: int, clock: Clock
    ) -> None:
        self._unit = float(table[table < np.inf].max()) / 100 or 1.0
        self._table, self._size = table / self._unit, len(table)
        self._is_odd, self._pieces, self._walks, self._clock = is_odd, pieces, walks, clock
        self._heads = np.unique(pieces, return_index=True)[1]  # A place of each piece.
        self._sets = np.empty((0, self._size), bool)
        self._needs, self._idle = np.empty(0), np.empty(0, int)
        self._legs = np.empty((0, 2), np.intp)

    def lines(self) -> Iterator[TravelBound]:
        """For the legs alone."""
        self._start()
        for _ in range(_tuning.MOAT_ROUNDS):
            if (solution := self._solved()) is None:
                return
            excess = self._excess(solution.prices)
            yield self._line(solution.prices, excess)
            self._idle = np.where(solution.prices > 0, 0, self._idle + 1)
            found = self._violated(solution)
            self._keep(self._idle < _tuning.MOAT_PATIENCE)
            is_growing = self._add_sets(found)
            worst = np.argmax(excess, axis=1)
            short = np.flatnonzero(excess[np.arange(self._size), worst] > 1e-6)
            self._add_legs(np.column_stack([short, worst[short]]))
            if not (is_growing or len(short)):
                return

    def _start(self) -> None:
        """The nearest neighbours, and the clusters that single linkage makes."""
        near = np.argsort(self._table, axis=1, kind="stable")[:, : _tuning.MOAT_NEIGHBOURS + 1]
        self._add_legs(np.column_stack([np.arange(self._size).repeat(near.shape[1]), near.ravel()]))
        ones, others = (each.astype(np.int32) for each in np.triu_indices(self._size, 1))
        tree = kruskal(self._size, ones, others, self._table[ones, others])
        legs = np.column_stack([ones[tree], others[tree]])
        self._add_legs(legs)
        self._clock.charge(60 * len(ones))
        for labels in (np.arange(self._size), self._pieces.copy()):
            found = [*(labels == np.unique(labels)[:, None])]
            for one, other in legs[self._table[*legs.T] < np.inf].tolist():
                labels[labels == labels[other]] = labels[one]
                found.append(labels == labels[one])
            self._add_sets(np.array(found))

    def _add_legs(self, legs: Ints) -> None:
        legs = legs[(legs[:, 0] != legs[:, 1]) & (self._table[*legs.T] < np.inf)]
        self._legs = np.unique(np.vstack([self._legs, np.sort(legs, axis=1)]), axis=0)

    def _needs_of(self, sets: Flags) -> Floats:
        """How many legs must cross the edge of each."""
        is_whole = (sets == sets[:, self._heads[self._pieces]]).all(axis=1)
        is_whole &= sets.any(axis=1) & ~sets.all(axis=1)
        return np.where(sets[:, self._is_odd].sum(axis=1) % 2 == 1, 1.0, 2.0 * is_whole)

    def _add_sets(self, sets: Flags) -> bool:
        """Says whether any was new."""
        needs = self._needs_of(sets)
        known = {own.tobytes(): -1 for own in self._sets}
        for row in np.flatnonzero(needs).tolist():
            known.setdefault(sets[row].tobytes(), row)
        new = [row for row in known.values() if row >= 0]
        self._sets, self._needs = (
            np.vstack([self._sets, sets[new]]),
            np.append(self._needs, needs[new]),
        )
        self._idle = np.append(self._idle, np.zeros(len(new), int))
        return bool(new)

    def _keep(self, rows: Flags) -> None:
        self._sets, self._needs, self._idle = self._sets[rows], self._needs[rows], self._idle[rows]

    def _crossings(self, sets: Flags, legs: Ints) -> Any:
        from scipy.sparse import csr_array

        members = csr_array(sets.astype(np.int8))
        return abs(members[:, legs[:, 0]] - members[:, legs[:, 1]]).astype(float)

    def _starts_in(self, sets: Flags, needs: Floats) -> Floats:
        """For each set and each piece, what a walk that starts in that piece does for the set."""
        if self._walks == 1:  # It must leave every set.
            return np.zeros((len(sets), len(self._heads)))
        return np.where(sets[:, self._heads] & (needs == 2)[:, None], 2.0, 0.0)

    def _solved(self) -> _Solution | None:
        from scipy import optimize, sparse

        count = len(self._legs)
        if not count:
            return None
        starts = sparse.csr_array(self._starts_in(self._sets, self._needs))
        rows = sparse.hstack([self._crossings(self._sets, self._legs), starts])
        costs = np.append(self._table[*self._legs.T], np.zeros(len(self._heads)))
        found = optimize.linprog(
            costs,
            sparse.vstack([-rows, (np.arange(len(costs)) >= count)[None].astype(float)]),
            np.append(-self._needs, self._walks),
            method="highs-ds",
            options={"time_limit": max(self._clock.deadline - time.perf_counter(), 1e-3)},
        )
        self._clock.charge(5_000_000 + 500 * rows.nnz + 5 * self._sets.size + 20 * self._size**2)
        if found.status != 0:
            return None
        return _Solution(found.x[:count], found.x[count:], (-found.ineqlin.marginals[:-1]).clip(0))

    def _excess(self, prices: Floats) -> Floats:
        """For each pair of places, how much more the moats between them cost than their leg."""
        from scipy.sparse import csr_array

        sets, prices = self._sets[prices > 0], prices[prices > 0]
        shared = csr_array(sets.T * prices) @ sets.astype(float)
        inside = np.diag(shared)
        return np.asarray(inside[:, None] + inside - 2 * shared - self._table)

    def _line(self, prices: Floats, excess: Floats) -> TravelBound:
        """It holds at any prices, and so whatever the program's own precision.

        No leg need be flown more than twice, and the table has each pair of places twice.
        """
        total = float(prices @ self._needs)
        value = total - float(excess.clip(0).sum()) - ROUNDING * self._size * total
        saving = float((prices @ self._starts_in(self._sets, self._needs)).max())
        return TravelBound(max(value, 0) * self._unit, saving * self._unit)

    def _violated(self, solution: _Solution) -> Flags:
        """Among the groups of places that the legs bind together, with the spans and without."""
        spans = np.column_stack([np.arange(self._size), self._heads[self._pieces]])
        found = []
        for level in _LEVELS:
            legs = self._legs[solution.flown > level]
            for bonds in (legs, np.vstack([legs, spans])):
                labels = connected(self._size, bonds)
                found.append(labels == np.flatnonzero(np.bincount(labels) > 1)[:, None])
        sets = np.vstack(found)
        needs, is_flown = self._needs_of(sets), solution.flown > 0
        crossed = self._crossings(sets, self._legs[is_flown]) @ solution.flown[is_flown]
        crossed += self._starts_in(sets, needs) @ solution.homes
        return np.asarray(sets[crossed < needs - _VIOLATED])
