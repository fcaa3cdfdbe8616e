"""Lays the fleet along chains of POIs, a type at a time."""

import math
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ...._lib.clock import Clock, TimeUp
from ...._lib.types import Floats, Ints
from ....geo import Metric
from ....model.arrays import NO_BASE, Passes, Tours
from ... import MOST_SENSORS
from .._data import LOOSE, ProblemData
from ._split import cut_into_sorties, cut_into_tours

_LONGEST_STRETCH = 1e12


class Recipe(NamedTuple):
    """The choices from which one first plan is laid out."""

    chains: list[Ints]  # No tour takes POIs from two of them.
    kinds: Ints  # In the order in which to use them up.
    largest_team: float  # Of a tour with no base.
    homes: tuple[Ints, Floats]  # Each POI's base, if its type needs one, and the distance to it.


class Layout:
    """Cuts the chains of a `Recipe` into tours and sorties."""

    def __init__(
        self,
        data: ProblemData,
        metric: Metric,
        recipe: Recipe,
        clock: Clock,
        searching: float = math.inf,
    ) -> None:
        """`searching` is the work that may go, for each POI, into the legs that close tours."""
        self._searching = searching
        self._data, self._metric, self._recipe, self._clock = data, metric, recipe, clock

    def tours(self, stretch: float) -> tuple[Tours, bool]:
        """Tours for periods this many times as long, and whether they keep within the counts."""
        periods = self._data.periods * stretch
        left, parts, fits = self._data.model.counts.copy(), [], True
        for chain in self._recipe.chains:
            for is_counted in (True, False):
                fits &= is_counted or len(chain) == 0
                for kind in self._recipe.kinds.tolist():
                    sensors = left[kind] if is_counted else MOST_SENSORS
                    if len(chain) and sensors >= 1:
                        lay = (
                            self._from_bases
                            if self._data.travel.based[kind]
                            else self._with_no_base
                        )
                        tours, chain = lay(chain, periods, kind, sensors)
                        left[kind] -= tours.sensors.sum()
                        parts.append(tours)
        return apportioned(Tours.joined(parts), self._data.model.counts), fits

    def within_the_counts(self, least: float, precision: float, clock: Clock) -> Tours:
        """At about the least stretch, from `least` up and to within that factor, that fits.

        When the clock runs out, the first that fits will do.
        """
        tours, fits = self.tours(least)
        short = long = least
        while not fits:
            if long > _LONGEST_STRETCH:
                return tours
            short, long = long, 2 * long if long == least else long * long
            tours, fits = self.tours(long)
        with suppress(TimeUp):
            while long > short * precision:
                clock.charge(300 * self._data.size)
                middle = math.sqrt(short * long)
                trial, fits = self.tours(middle)
                if fits:
                    tours, long = trial, middle
                else:
                    short = middle
        return tours

    def _flown(self, chain: Ints) -> tuple[Passes, Floats]:
        """How the chain is best flown as one cycle, and the leg from each POI to the next."""
        passes = self._data.problem._passes(Tours.of_cycle(chain), self._metric)
        return passes, self._metric.distances(
            passes.exits, np.roll(passes.entries, -1), self._clock
        )

    def _with_no_base(
        self, chain: Ints, periods: Floats, kind: int, sensors: float
    ) -> tuple[Tours, Ints]:
        data, pois = self._data, chain
        if data.problem.ends is not None:  # A span may be too long for this type.
            chain = chain[data.half_chords[chain] <= data.reach(kind, LOOSE)[chain]]
            if len(chain) == 0:
                return Tours.of([], [], [], [], [], []), pois
        passes, legs = self._flown(chain)
        sizes, teams = cut_into_tours(
            self._data.model,
            self._metric,
            chain,
            passes.backwards.view(np.uint8),
            legs,
            periods[chain],
            kind,
            self._recipe.largest_team,
            sensors,
            self._searching,
            self._clock,
        )
        ones, served = np.ones(len(sizes), int), sizes.sum()
        tours = Tours.of(kind * ones, teams, NO_BASE * ones, ones, sizes, chain[:served])
        return tours, chain[served:] if chain is pois else pois[~np.isin(pois, tours.stops)]

    def _from_bases(
        self, chain: Ints, periods: Floats, kind: int, sensors: float
    ) -> tuple[Tours, Ints]:
        """A tour from each base, for as many of them as there are sensors."""
        homes, away = self._recipe.homes
        served = self._data.can_serve(homes[chain], chain, away[chain], LOOSE, np.array([kind]))
        stops = chain[served]
        if len(stops) == 0:
            return Tours.of([], [], [], [], [], []), chain
        stops = stops[np.argsort(homes[stops], kind="stable")]
        is_first = np.diff(homes[stops], prepend=-1) != 0
        passes, legs = self._flown(stops)
        legs = np.where(np.roll(is_first, -1), np.inf, legs)
        out = back = away[stops]
        if self._data.problem.ends is not None:
            out, back = (
                self._metric.distances(homes[stops], own, self._clock) for own in passes[:2]
            )
        model, firsts, tour_of = (
            self._data.model,
            np.flatnonzero(is_first),
            np.cumsum(is_first) - 1,
        )
        sizes, times = cut_into_sorties(model, stops, legs, out, back, kind, self._clock)
        owners = tour_of[np.cumsum(sizes) - 1]
        loads = np.bincount(owners, times) / np.minimum.reduceat(periods[stops], firsts)
        teams = np.ceil(loads).clip(1)
        count = int(np.searchsorted(np.cumsum(teams), sensors, side="right"))
        kept = owners < count
        tours = Tours.of(
            np.full(count, kind),
            teams[:count],
            homes[stops[firsts[:count]]],
            np.bincount(owners[kept]),
            sizes[kept],
            stops[tour_of < count],
        )
        return tours, chain[~np.isin(chain, tours.stops)]


def apportioned(tours: Tours, counts: Floats) -> Tours:
    """Shrink the teams of a type that is over its count, in proportion, down to one sensor."""
    sensors = tours.sensors.copy()
    for kind in np.flatnonzero(np.bincount(tours.kinds, sensors, len(counts)) > counts):
        own = tours.kinds == kind
        extra = np.cumsum(np.append(0, sensors[own] - 1))
        spare = max(counts[kind] - own.sum(), 0)
        sensors[own] = 1 + np.diff(np.round(extra * spare / max(extra[-1], 1)))
    return tours._replace(sensors=sensors)
