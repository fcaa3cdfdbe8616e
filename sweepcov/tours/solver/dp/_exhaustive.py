"""The optimum for a few POIs, by dynamic programs over their subsets, and the best of its ties."""

import math
from typing import NamedTuple

import numpy as np

from ...._lib.clock import Clock
from ...._lib.types import Floats, Ints
from ....model.arrays import NO_BASE, Tours
from .. import _tuning
from .._data import LOOSE, ProblemData
from .._run import Merit
from ._kernels import Subsets

_TIE = 1e-12


class _Type(NamedTuple):
    """One type's tables. Rows of `laps` and `distances` are bases; all else is by subset."""

    kind: int
    bases: Ints
    laps: Floats
    distances: Floats
    teams: Floats  # The best team for each subset as one tour.
    costs: Floats  # Its cost with each team; or in one column with its best, if no count binds.
    least: Floats  # Its cost as any tours, with up to each number of sensors; or in one column.


class OneTour(NamedTuple):
    """A team and its base, with its POIs as a mask of bits."""

    kind: int
    sensors: float
    base: int
    mask: int


def is_small(data: ProblemData) -> bool:
    if not _tuning.ALWAYS_EXHAUSTIVE < data.size <= _tuning.MOST_EXHAUSTIVE:
        return data.size <= _tuning.ALWAYS_EXHAUSTIVE
    tables = np.where(data.travel.based[data.kinds], len(_useful_sites(data)), 0) + 2
    return bool(3**data.size * tables.sum() < _tuning.EXHAUSTIVE_WORK)


def _useful_sites(data: ProblemData) -> dict[int, Floats]:
    """Each with its distance to every end. Of many, one that another betters is left out."""
    metric, size = data.problem.space._metric.fork(), data.size
    sites = data.sites if data.travel.based.any() else data.sites[:0]
    away = np.column_stack(
        [metric.closest(place[None], sites)[1] for place in data.problem._places]
    )
    mean = (away[:, :size] + away[:, -size:]) / 2
    rows = np.flatnonzero(
        (mean <= data.longest_reach(LOOSE)).any(axis=1) & np.isfinite(away).any(axis=1)
    )
    is_alike = not data.has_site_terms and data.model.radio is None
    if is_alike and _tuning.MOST_TIED_BASES < len(rows) < _tuning.MOST_RIVAL_BASES:
        kept: list[int] = []
        for row in rows[
            np.argsort(away[rows].clip(max=1e300).mean(axis=1), kind="stable")
        ].tolist():
            if not (away[kept] <= away[row]).all(axis=1).any():
                kept.append(row)
        rows = np.sort(kept)
    return dict(zip(sites[rows].tolist(), away[rows], strict=True))


class Exhaustive:
    """Finds the cheapest tour for each subset of the POIs, then the cheapest partition."""

    def __init__(self, data: ProblemData, clock: Clock, known: float = math.inf) -> None:
        """`known` is what some plan costs."""
        self._data, self._clock, self._all = data, clock, (1 << data.size) - 1
        self._ceiling = known * (1 + 1e-6)
        pois, metric = data.problem.pois, data.problem.space._metric.fork()
        entries = data.problem._places
        exits = np.roll(entries, len(pois))
        between = metric.distances(exits.repeat(len(exits)), np.tile(entries, len(exits)))
        self._subsets = Subsets(data.model, between.reshape(len(exits), -1), clock)
        self._away = _useful_sites(data)
        self._cycles: dict[int, Floats] = {}
        self._members = np.arange(self._all + 1)[:, None] >> np.arange(len(pois)) & 1
        self._tightest = np.where(self._members, data.problem.periods, np.inf).min(axis=1)
        self._best: tuple[Merit, list[OneTour]] | None = None
        self._ties_left = _tuning.MOST_TIES

    def solve(self) -> tuple[float, Tours | None]:
        """The optimum and its plan. Where that would take too long, only a bound."""
        self._types = [self._tables(kind) for kind in self._data.kinds.tolist()]
        optimum, tours = self._optimum()
        counts = self._data.model.counts
        # Counts are only kept for the types that would pass them.
        while tours is not None:
            over = np.flatnonzero(np.bincount(tours.kinds, tours.sensors, len(counts)) > counts)
            if len(over) == 0:
                break
            if not all(map(self._can_count, over.tolist())):
                return optimum, None
            self._types = [
                self._counted(each) if each.kind in over else each for each in self._types
            ]
            optimum, tours = self._optimum()
        return optimum, tours

    def _cycles_from(self, base: int) -> Floats:
        if base not in self._cycles:
            self._cycles[base] = self._subsets.cycles(self._away.get(base))
        return self._cycles[base]

    def _laps(self, kind: int, base: int, cycles: Floats) -> tuple[Floats, Floats, Ints]:
        """A subset with a POI outside the type's radius has no cycle."""
        if self._data.travel.radii[kind] < math.inf:
            apart = self._data.by_radio(np.full(self._data.size, base), np.arange(self._data.size))
            is_outside = apart > self._data.travel.radii[kind] * (1 + 1e-9)
            cycles = np.where((self._members & is_outside).any(axis=1), np.inf, cycles)
        return self._subsets.laps(kind, cycles)

    def _tables(self, kind: int) -> _Type:
        bases = list(self._away) if self._data.travel.based[kind] else [NO_BASE]
        if len(bases) > _tuning.MOST_TIED_BASES:
            bases = self._best_bases(kind, bases)
        found = [self._laps(kind, base, self._cycles_from(base))[:2] for base in bases]
        laps, distances = np.reshape(found, (len(bases), 2, self._all + 1)).transpose(1, 0, 2)
        costs, teams = self._subsets.best_teams(kind, laps.min(axis=0, initial=np.inf))
        least = self._subsets.partitions(costs[:, None].copy())
        return _Type(kind, np.array(bases), laps, distances, teams, costs[:, None], least)

    def _best_bases(self, kind: int, bases: list[int]) -> list[int]:
        shortest, best = np.full(self._all + 1, np.inf), np.full(self._all + 1, bases[0])
        for base in bases:
            laps = self._laps(kind, base, self._subsets.cycles(self._away[base]))[0]
            best[laps < shortest], shortest = base, np.minimum(shortest, laps)
        return sorted(set(best.tolist()))

    def _is_counted_by_cost(self, kind: int) -> bool:
        return self._data.model.on_time and self._data.model.costs[kind] > 0

    def _can_count(self, kind: int) -> bool:
        count = float(self._data.model.counts[kind])
        work = 3**self._data.size * count / 2 * (1 if self._data.model.on_time else count / 4)
        is_quick = work <= _tuning.EXHAUSTIVE_WORK and self._all * count <= _tuning.MOST_CELLS
        return is_quick or self._is_counted_by_cost(kind)

    def _counted(self, own: _Type) -> _Type:
        count = int(self._data.model.counts[own.kind])
        if self._is_counted_by_cost(own.kind):  # The cheapest way for a subset has the fewest.
            most = (count + 0.5) * self._data.model.costs[own.kind]
            return own._replace(least=np.where(own.least > most, np.inf, own.least))
        costs = self._subsets.team_costs(own.kind, own.laps.min(axis=0), own.teams, count)
        return own._replace(costs=costs, least=self._subsets.partitions(costs))

    def _optimum(self) -> tuple[float, Tours | None]:
        # For each type, what it and those after it cost on each subset.
        self._rest = [np.append(0.0, np.full(self._all, np.inf))]
        for own in reversed(self._types):
            self._rest.insert(0, self._subsets.shared(own.least[:, -1].copy(), self._rest[0]))
        optimum = float(self._rest[0][self._all])
        if optimum == math.inf:
            return optimum, None
        self._best, self._ties_left, self._margin = None, _tuning.MOST_TIES, _TIE * optimum
        if self._data.size > _tuning.ALWAYS_EXHAUSTIVE:
            self._ties_left = _tuning.FEWER_TIES
        self._share(0, self._all, [], Merit(0, 0, 0, 0))
        assert self._best is not None
        return optimum, self._tours(self._best[1])

    # These three walk every way of reaching the optimum, and keep the one of most merit.

    def _share(self, index: int, mask: int, tours: list[OneTour], merit: Merit) -> None:
        """Give type `index` its share of the POIs in the mask."""
        if mask == 0:
            self._best = merit, tours
            return
        while True:
            least, rest = self._types[index].least, self._rest[index + 1]
            parts = _submasks(mask)[::-1]
            ties = parts[
                least[parts, -1] + rest[mask ^ parts] <= self._rest[index][mask] + self._margin
            ]
            for part in ties[ties > 0].tolist():
                self._divide(index, part, least.shape[1] - 1, mask ^ part, tours, merit)
                if self._best is not None and self._ties_left <= 0:
                    return
            if ties[-1] > 0:
                return
            index += 1

    def _divide(
        self, index: int, mask: int, left: int, later: int, tours: list[OneTour], merit: Merit
    ) -> None:
        """Divide a type's share into tours, with `left` sensors where they are counted."""
        if mask == 0:
            self._share(index + 1, later, tours, merit)
            return
        own = self._types[index]
        rests = _submasks(mask & (mask - 1))
        self._ties_left -= len(rests) // _tuning.SUBSETS_A_TIE
        totals = own.costs[mask ^ rests, : left + 1] + own.least[rests, left::-1]
        for at, used in np.argwhere(totals <= own.least[mask, left] + self._margin).tolist():
            rest = int(rests[at])
            for tour, after in self._options(own, mask ^ rest, used, tours, merit):
                self._ties_left -= 1
                if self._best is None or (self._ties_left > 0 and after.beats(self._best[0])):
                    self._divide(index, rest, left - used, later, [*tours, tour], after)
            if self._best is not None and self._ties_left <= 0:
                return

    def _options(
        self, own: _Type, mask: int, used: int, tours: list[OneTour], merit: Merit
    ) -> list[tuple[OneTour, Merit]]:
        """One tour from each base at which it costs least, and the plan's merit so far with it."""
        self._clock.check()
        sensors, opened = used or own.teams[mask], {tour.base for tour in tours} | {NO_BASE}
        costs = self._subsets.costs(own.kind, mask, own.laps[:, mask].copy(), sensors)
        options = []
        for row in np.flatnonzero(costs <= costs.min() + self._margin).tolist():
            base = int(own.bases[row])
            peak = max(merit.peak, own.laps[row, mask] / sensors / self._tightest[mask])
            travel = merit.travel + own.distances[row, mask]
            after = Merit(0, merit.bases + (base not in opened), peak, travel)
            options.append((OneTour(own.kind, sensors, base, mask), after))
        return sorted(options, key=lambda option: option[1])

    def _tours(self, chosen: list[OneTour]) -> Tours:
        sorties_in = []
        sorties: list[list[int]] = []
        for kind, _, base, mask in chosen:
            firsts = self._laps(kind, base, self._subsets.cycles(self._away.get(base)))[2]
            before = len(sorties)
            while mask:
                sorties.append(self._subsets.order(firsts[mask], self._away.get(base)))
                mask ^= int(firsts[mask])
            sorties_in.append(len(sorties) - before)
        kinds, sensors, bases, _ = zip(*chosen, strict=True)
        stops = [poi for sortie in sorties for poi in sortie]
        return Tours.of(kinds, sensors, bases, sorties_in, [*map(len, sorties)], stops)


def _submasks(mask: int) -> Ints:
    """From none up to the whole mask."""
    parts = np.zeros(1, np.int64)
    for bit in range(mask.bit_length()):
        if mask >> bit & 1:
            parts = np.append(parts, parts | 1 << bit)
    return parts
