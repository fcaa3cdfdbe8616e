"""The optimum for a few POIs where sites have costs or capacities, which tie the tours together."""

import math

import numpy as np

from ...._lib.types import Floats
from ....model.arrays import NO_BASE, Tours
from .. import _tuning
from ._exhaustive import Exhaustive, OneTour
from ._kernels import Sharing

_STRAIN_OF_A_SITE = 1e6  # So that of two equal costs, the one with fewer sites is preferred.


class ExhaustiveWithSites(Exhaustive):
    """Exhaustive search that takes the sites in turn, with their costs and capacities."""

    def solve(self) -> tuple[float, Tours | None]:
        """A limit is kept to only once a plan has passed it, as each multiplies the work."""
        data, sites = self._data, self._data.problem._sites
        counted: list[int] = []
        is_capped, bound = False, 0.0
        while (found := self._optimum_within(counted, is_capped)) is not None:
            bound, tours = found
            if tours is None:
                break
            used = np.bincount(tours.kinds, tours.sensors, data.model.types)
            over = np.flatnonzero(used > data.model.counts).tolist()
            is_full = bool((sites.held(tours.bases, tours.sensors) > sites.capacities).any())
            if not (over or is_full):
                return bound, tours
            counted, is_capped = counted + over, is_capped or is_full
        return bound, None

    def _optimum_within(
        self, counted: list[int], is_capped: bool
    ) -> tuple[float, Tours | None] | None:
        """None if it would take too long."""
        data, sites, most_work = self._data, self._data.problem._sites, _tuning.EXHAUSTIVE_WORK
        counts = data.model.counts[counted].tolist()
        sharing = Sharing(data.size, counts, self._ceiling, most_work, self._clock)
        limits = np.zeros(data.model.types, np.int32)
        limits[counted] = np.arange(1, len(counted) + 1)
        offered = []
        for base in [NO_BASE, *self._away]:
            kinds = data.kinds[data.travel.based[data.kinds] == (base != NO_BASE)].tolist()
            cost, capacity, strain = 0.0, math.inf, 0.0
            if base != NO_BASE:
                row = int(np.searchsorted(sites.places, base))
                cost, strain = sites.costs[row], _STRAIN_OF_A_SITE
                capacity = sites.capacities[row] if is_capped else math.inf
            tables = [self._options_at(base, kind, capacity, kind in counted) for kind in kinds]
            if any(each is None for each in tables):
                return None
            table = np.vstack([np.empty((0, 6)), *(each for each in tables if each is not None)])
            kinds_of, teams, _, masks, costs, strains = table.T.copy()
            options = masks.astype(np.int32), limits[kinds_of.astype(int)], teams, costs, strains
            sharing.add_site(cost, capacity, strain, *options)
            offered.append(table[:, :4])
            if sharing.work >= most_work:
                return None
        optimum, numbers = sharing.best()
        chosen = [OneTour(*map(int, row)) for row in np.vstack(offered)[numbers]]
        return optimum, self._tours(chosen) if chosen else None

    def _options_at(self, base: int, kind: int, capacity: float, is_counted: bool) -> Floats | None:
        """A row for each tour: its type, team, base, subset, cost and strain. None for too many."""
        laps = self._laps(kind, base, self._cycles_from(base))[0]
        costs, teams = self._subsets.best_teams(kind, laps)
        masks = np.flatnonzero(costs < math.inf)
        costs, sizes = costs[masks], teams[masks]
        if not self._data.model.on_time and (is_counted or capacity < math.inf):
            most = int(min(teams.max(), capacity))
            if most > _tuning.LARGEST_SHARED_TEAM:
                return None
            table = self._subsets.team_costs(kind, laps, teams, most)
            masks, columns = np.nonzero(table < math.inf)
            costs, sizes = table[masks, columns], columns.astype(float)
        strains = laps[masks] / sizes / self._tightest[masks]
        same = np.ones(len(masks))
        return np.column_stack([kind * same, sizes, base * same, masks, costs, strains])
