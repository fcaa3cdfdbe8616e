"""The times between visits, where a POI may be in several flights."""

from typing import NamedTuple

import numpy as np

from .._lib.types import Floats, Ints
from .arrays import Tours, ranges
from .rota import Launches


class Intervals(NamedTuple):
    """From each visit in a tour's cycle to the next at the same POI, POI after POI."""

    pois: Ints
    between_launches: Floats
    in_flight: Floats  # How much later in its flight the second visit is.

    @classmethod
    def of(cls, tours: Tours, launches: Launches, arrivals: Floats) -> "Intervals":
        """`arrivals` has a row for each stop, with a time for each end if there are spans."""
        tour_of = tours.tour_of_sorties()[launches.sorties]
        every, cycles = (
            np.where(launches.intervals > 0, launches.intervals, 1),
            np.zeros(len(tours.kinds)),
        )
        np.maximum.at(cycles, tour_of, every)
        counts = np.round(cycles[tour_of] / every).astype(int)
        flights = np.repeat(np.arange(len(counts)), counts)
        starts = launches.starts[flights] + ranges(0, counts) * every[flights]
        sorties, ends = launches.sorties[flights], arrivals.shape[1]
        sizes = np.diff(tours.first_stop)[sorties]
        stops = ranges(tours.first_stop[sorties], sizes)
        keys = (tours.stops[stops, None] * ends + np.arange(ends)).ravel()
        offsets, cycles = arrivals[stops].ravel(), cycles[tour_of[flights]].repeat(sizes * ends)
        starts = starts.repeat(sizes * ends)
        starts -= (starts + offsets) // cycles * cycles
        order = np.lexsort((starts + offsets, keys))
        keys, starts, offsets, cycles = keys[order], starts[order], offsets[order], cycles[order]
        is_last = np.diff(keys, append=-1) != 0
        following = np.where(is_last, np.searchsorted(keys, keys), np.arange(len(keys)) + 1)
        apart = starts[following] - starts + np.where(is_last, cycles, 0)
        return cls(keys // ends, apart, offsets[following] - offsets)

    def longest(self) -> Floats:
        return self._over_pois(np.maximum, self.between_launches + self.in_flight)

    def room_to_stretch(self, periods: Floats) -> Floats:
        """For each POI, a factor for all the launch times that leaves it on time."""
        grows = self.between_launches > 0
        with np.errstate(over="ignore"):
            room = (periods[self.pois] - self.in_flight) / np.where(grows, self.between_launches, 1)
        return self._over_pois(np.minimum, np.where(grows, room, np.inf))

    def _over_pois(self, combine: np.ufunc, values: Floats) -> Floats:
        return np.asarray(combine.reduceat(values, np.flatnonzero(np.diff(self.pois, prepend=-1))))
