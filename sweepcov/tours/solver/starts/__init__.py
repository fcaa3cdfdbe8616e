"""Plans for the search to start from: long cycles, cut into tours and sorties."""

import math
from collections.abc import Iterator
from itertools import pairwise, product

import numpy as np

from ...._lib.clock import Clock, TimeUp
from ...._lib.types import Floats, Ints
from ....model.arrays import Tours
from ...plan import TourPlan
from .. import _tuning
from .._cover import sweep_cover
from .._cycles import along_the_lines, chain_through
from .._data import ProblemData
from .._neighbourhood import bins
from ._bases import (
    can_choose_sites,
    centred,
    cheapest_sites,
    homes_among,
    radii_for,
    reaching,
    served_from,
    spaced_along,
)
from ._layout import Layout, Recipe, apportioned

__all__ = ["Starts", "apportioned", "long_tours", "rough_tours"]

_STRETCHES = np.geomspace(1, 1e4, 200)


def rough_tours(data: ProblemData) -> Tours:
    """A first plan, with no search for neighbours. It comes even when the time is up."""
    return _rough_layout(data, 1).tours(1)[0]


def long_tours(data: ProblemData) -> Tours:
    """As rough, but with tours as few as the periods allow once they are stretched to the fleet."""
    return _rough_layout(data, math.inf).within_the_counts(1.0, _tuning.ROUGH_STRETCH, data.clock)


def _rough_layout(data: ProblemData, largest_team: float) -> Layout:
    metric = data.problem.space._metric.fork()
    chain: Ints = metric.rough_order(data.problem.pois).astype(np.int32)
    if data.problem.ends is not None:  # Spans that are flown out of turn are flown three times.
        chain = along_the_lines(data, chain)
    recipe = Recipe([chain], data.kinds, largest_team, _rough_homes(data, chain))
    return Layout(data, metric, recipe, Clock(math.inf), _tuning.ROUGH_SEARCHING)


def _rough_homes(data: ProblemData, chain: Ints) -> tuple[Ints, Floats]:
    if not data.travel.based.any():
        return data.homes
    radii = radii_for(data, data.kinds)
    try:
        if can_choose_sites(data):
            return served_from(data, cheapest_sites(data, data.site_costs, 1, data.clock))
        return homes_among(data, sweep_cover(data, radii, data.clock), radii)
    except TimeUp:
        return homes_among(data, spaced_along(data, chain, radii), radii)


class Starts:
    """Iterating gives each start in turn, the likeliest first."""

    def __init__(self, data: ProblemData, seed: int, clock: Clock) -> None:
        self._data, self._clock, self._seed = data, clock, seed
        self._rng = np.random.default_rng(seed)
        self._metric = data.problem.space._metric.fork()
        self._groups = bins(data.problem.periods, _tuning.START_PERIODS)
        self._chains: dict[tuple[int, int], Ints] = {}
        self._is_large = data.size > _tuning.LARGE
        self.can_choose_sites = can_choose_sites(data)

    def __iter__(self) -> Iterator[Tours]:
        based = self._data.travel.based
        for kinds, chains in product(self._orders(), self._groupings()):
            if based[kinds[0]]:
                yield from self._from_bases(kinds, chains)
                continue
            homes = self._covering(kinds) if based[kinds].any() else self._data.homes
            for team in _tuning.LARGEST_TEAMS:
                yield self._laid(Recipe(chains, kinds, team, homes))

    def spread(self, sensors: int) -> Tours:
        """A start with a base for about each of so many sensors, drawn afresh at each call."""
        groupings = list(self._groupings())
        chains = groupings[int(len(groupings) * self._rng.random() ** 2)]
        count = round(sensors / (1 + self._rng.random() * (len(chains) - 1)))
        return self._centred(self._data.kinds, chains, count)

    def around(self, at_sites: Floats) -> Tours:
        """A start from sites drawn in proportion to the sensors that a relaxation has at each."""
        data = self._data
        order = self._metric.rough_order(data.sites)
        marks = np.floor(np.cumsum(at_sites[order].clip(max=1)) + self._rng.random())
        chosen = order[np.diff(marks, prepend=0) > 0]
        bases = data.sites[chosen if len(chosen) else order[:1]]
        homes = reaching(data, bases, radii_for(data, data.kinds), self._clock)
        return self._laid(Recipe(next(self._groupings()), data.kinds, 1, homes))

    def drawn_sites(self, plan: TourPlan | None, at_sites: Floats | None) -> Ints:
        """Sites that serve every POI: much like the plan's or the relaxation's, or cheap ones."""
        data, rng = self._data, self._rng
        sensor = float(data.model.costs[data.kinds].min())
        weights, share, kept = (
            data.site_costs.copy(),
            rng.choice(_tuning.REACH_SHARES),
            data.sites[:0],
        )
        if plan is not None and rng.random() < 0.5:
            order, share = rng.permutation(plan.bases), 1
            kept, dropped = np.split(order, [max(len(order) - int(rng.integers(3)), 0)])
            weights[np.isin(data.sites, dropped)] += weights.max() + sensor
            weights[np.isin(data.sites, kept)] = -sensor
        elif at_sites is not None and rng.random() < 0.7:
            kept, share = data.sites[rng.random(len(at_sites)) < at_sites - 0.25], 1
            weights = (weights + sensor) * (1 - at_sites.clip(max=1)) - sensor
            weights[np.isin(data.sites, kept)] = -sensor
        noise = np.exp(_tuning.PRICE_NOISE * rng.normal(size=len(weights)))
        chosen = cheapest_sites(data, (weights + sensor) * noise - sensor, share, self._clock)
        if len(free := data.sites[data.site_costs == 0]) and rng.random() < 0.5:
            kept = np.append(kept, rng.choice(free))
        return np.union1d(chosen, kept)

    def from_sites(self, bases: Ints) -> Tours:
        groupings = list(self._groupings())
        chains = groupings[int(len(groupings) * self._rng.random() ** 2)]
        return self._laid(Recipe(chains, self._data.kinds, 1, served_from(self._data, bases)))

    def _orders(self) -> list[Ints]:
        """The types by what they fly for their cost, by cost alone, and by how far they reach."""
        model, kinds = self._data.model, self._data.kinds
        reach = model.travel.ranges
        orders = [kinds[np.argsort(key[kinds], kind="stable")] for key in (model.costs, -reach)]
        return list({order.tobytes(): order for order in [kinds, *orders]}.values())

    def _groupings(self) -> Iterator[list[Ints]]:
        """All POIs together, each group of periods apart, and the ways between."""
        count = int(self._groups.max()) + 1
        cuts = [[0, count], [*range(count + 1)]]
        cuts += [[0, cut, count] for cut in range(1, count) if not self._is_large]
        for bounds in dict.fromkeys(map(tuple, cuts)):
            yield [self._chain(low, high) for low, high in pairwise(bounds)]

    def _chain(self, low: int, high: int) -> Ints:
        if (low, high) not in self._chains:
            pois = np.flatnonzero((low <= self._groups) & (self._groups < high))
            kicks = min(_tuning.KICKS, _tuning.MOST_FIRST_KICKS / self._data.size)
            if self._is_large and not self._metric.is_quick:
                kicks = 0
            chain = chain_through(self._data, self._metric, pois, kicks, self._seed, self._clock)
            entries, exits, _ = self._data.problem._passes(Tours.of_cycle(chain), self._metric)
            legs = self._metric.distances(exits, np.roll(entries, -1), self._clock)
            self._chains[low, high] = np.roll(chain, -1 - int(np.argmax(legs))).astype(np.int32)
        return self._chains[low, high]

    def _covering(self, kinds: Ints) -> tuple[Ints, Floats]:
        radii = radii_for(self._data, kinds)
        return homes_among(self._data, sweep_cover(self._data, radii, self._clock), radii)

    def _from_bases(self, kinds: Ints, chains: list[Ints]) -> Iterator[Tours]:
        """From the fewest bases, and then from about as many as there are sensors."""
        if self.can_choose_sites:
            for share in _tuning.REACH_SHARES:
                bases = cheapest_sites(self._data, self._data.site_costs, share, self._clock)
                yield self._laid(Recipe(chains, kinds, 1, served_from(self._data, bases)))
        homes = self._covering(kinds)
        yield (tours := self._laid(Recipe(chains, kinds, 1, homes)))
        for share in _tuning.BASES_A_SENSOR:
            count = round(share * tours.sensors.sum() / len(chains))
            if count > len(np.unique(homes[0])):
                yield self._centred(kinds, chains, count)

    def _centred(self, kinds: Ints, chains: list[Ints], count: int) -> Tours:
        """From bases that each have about an equal share of the POIs."""
        data, whole = self._data, self._chain(0, int(self._groups.max()) + 1)
        count = int(np.clip(count, 1, data.size))
        middles = whole[((np.arange(count) + self._rng.random()) * data.size / count).astype(int)]
        homes, _ = homes_among(data, np.unique(data.homes[0][middles]), np.full(data.size, np.inf))
        radii = radii_for(data, kinds)
        recipe = Recipe(
            chains, kinds, 1, centred(data, self._metric, homes, radii, self._rng, self._clock)
        )
        return self._laid(recipe)

    def _laid(self, recipe: Recipe) -> Tours:
        """With the periods stretched as far as the counts need, or as lateness is cheap."""
        layout = Layout(self._data, self._metric, recipe, self._clock)
        stretch = 1.0 if self._data.model.on_time else self._thrifty_stretch(layout.tours(1)[0])
        return layout.within_the_counts(stretch, 1.05 if self._is_large else 1.02, self._clock)

    def _thrifty_stretch(self, on_time: Tours) -> float:
        """The stretch of least cost, if sensors could be had in any fraction."""
        problem, model = self._data.problem, self._data.model
        sample = slice(None, None, len(problem) // 500 + 1)
        late = model.penalties((_STRETCHES[:, None] - 1) * self._data.periods[sample])
        payers = len(problem) if problem.charge == "per_poi" else len(on_time.kinds)
        penalties = (late * problem.weights[sample]).mean(axis=1) * payers
        sensors = model.costs[on_time.kinds] @ on_time.sensors
        return float(_STRETCHES[np.argmin(sensors / _STRETCHES + penalties)])
