"""Tours as flat arrays, for the kernels and the schedule."""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from .._lib.types import Flags, Floats, Ints

NO_BASE = -1
Slot: TypeAlias = tuple[int | None, ...]


class Repeats(NamedTuple):
    """The timing of tours in which POIs recur.

    A tour's lap is a row of slots. Each time that a sensor comes to a slot, it flies the next of
    that slot's sorties in turn. They are numbered within the tour, and None stands for no flight.
    """

    slots: tuple[tuple[Slot, ...], ...]
    backwards: Flags  # By stop. A span keeps one direction, even where the other is shorter.


class Tours(NamedTuple):
    """Tour t flies sorties `first_sortie[t]` up to the next tour's; likewise a sortie's stops."""

    kinds: Ints
    sensors: Ints
    bases: Ints
    first_sortie: Ints
    first_stop: Ints
    stops: Ints
    repeats: Repeats | None = None  # Without them, each sortie has a slot of its own.

    @classmethod
    def of(
        cls,
        kinds: Ints | Sequence[int],
        sensors: Ints | Floats | Sequence[float],
        bases: Ints | Sequence[int],
        sorties_in: Ints | Sequence[int],
        stops_in: Ints | Sequence[int],
        stops: Ints | Sequence[int],
    ) -> "Tours":
        """From the number of sorties in each tour, and of stops in each sortie."""
        return cls(
            np.array(kinds, np.int32),
            np.array(sensors, np.int64),
            np.array(bases, np.int32),
            np.append(0, np.cumsum(sorties_in)).astype(np.int32),
            np.append(0, np.cumsum(stops_in)).astype(np.int32),
            np.array(stops, np.int32),
        )

    @classmethod
    def of_cycle(cls, stops: Ints, base: int = NO_BASE) -> "Tours":
        return cls.of([0], [1], [base], [1], [len(stops)], stops)

    @classmethod
    def joined(cls, parts: Sequence["Tours"]) -> "Tours":
        columns = [
            (*each[:3], np.diff(each.first_sortie), np.diff(each.first_stop), each.stops)
            for each in parts
        ]
        return cls.of(*map(np.concatenate, zip(*columns, strict=True)))

    def copied(self) -> "Tours":
        kinds, sensors, bases, first_sortie, first_stop, stops = map(np.array, self[:6])
        return Tours(kinds, sensors, bases, first_sortie, first_stop, stops, self.repeats)

    def in_poi_order(self) -> "Tours":
        """The same plan, with its tours and each one's sorties ordered by their lowest POI."""
        lowest_in_sortie = np.minimum.reduceat(self.stops, self.first_stop[:-1])
        lowest_in_tour = np.minimum.reduceat(lowest_in_sortie, self.first_sortie[:-1])
        tours = np.argsort(lowest_in_tour)
        sorties = np.lexsort((lowest_in_sortie, lowest_in_tour[self.tour_of_sorties()]))
        stops_in = np.diff(self.first_stop)[sorties]
        return self.of(
            self.kinds[tours],
            self.sensors[tours],
            self.bases[tours],
            np.diff(self.first_sortie)[tours],
            stops_in,
            self.stops[ranges(self.first_stop[sorties], stops_in)],
        )

    def slots(self) -> list[list[int]]:
        """Those of all the tours, with sorties numbered over all the tours, and -1 for none."""
        assert self.repeats is not None
        return [
            [-1 if sortie is None else first + sortie for sortie in slot]
            for first, own in zip(self.first_sortie.tolist(), self.repeats.slots, strict=False)
            for slot in own
        ]

    def first_slot(self) -> Ints:
        if self.repeats is None:
            return self.first_sortie
        return np.cumsum([0, *map(len, self.repeats.slots)])

    def over_slots(self, values: Floats) -> Floats:
        """For each slot, the largest of its sorties' figures."""
        if self.repeats is None:
            return values
        padded = np.append(values, 0)
        return np.array([padded[slot].max() for slot in self.slots()])

    def first_visits(self) -> "Tours":
        """With each POI at its first stop alone, for counting. A sortie may then be empty."""
        if self.repeats is None:
            return self
        kept = np.sort(np.unique(self.stops, return_index=True)[1])
        first_stop = np.searchsorted(kept, self.first_stop)
        return self._replace(first_stop=first_stop, stops=self.stops[kept], repeats=None)

    def sizes(self) -> Ints:
        """The number of stops in each tour."""
        return np.diff(self.first_stop[self.first_sortie])

    def over_pois(self, combine: np.ufunc, values: Floats | Ints) -> Floats:
        """One figure for each tour, from one for each POI."""
        once = self.first_visits()
        firsts = once.first_stop[once.first_sortie[:-1]]
        return np.asarray(combine.reduceat(values[once.stops], firsts))

    def tour_of_sorties(self) -> Ints:
        return np.repeat(np.arange(len(self.kinds)), np.diff(self.first_sortie))

    def tour_of_pois(self) -> Ints:
        tours = np.empty(self.stops.max() + 1, np.int32)
        tours[self.stops] = np.repeat(np.arange(len(self.kinds)), self.sizes())
        return tours


class Passes(NamedTuple):
    """For each stop, the places where a sensor reaches and leaves it. At a point they are one."""

    entries: Ints
    exits: Ints
    backwards: Flags


def ranges(starts: Ints | int, sizes: Ints) -> Ints:
    """So many whole numbers from each start, one range after another."""
    shifts = np.repeat(starts - (np.cumsum(sizes) - sizes), sizes)
    return np.asarray(np.arange(len(shifts)) + shifts)


def runs_summed(values: Floats, firsts: Ints) -> Floats:
    """A running sum that starts afresh at each of `firsts`, the last of which is the end.

    Runs of one length are summed together, so that no run carries the rounding of another.
    """
    sums, sizes = np.empty(len(values)), np.diff(firsts)
    order = np.argsort(sizes, kind="stable")
    for runs in np.split(order, np.flatnonzero(np.diff(sizes[order])) + 1):
        block = firsts[runs, None] + np.arange(sizes[runs[0]])
        sums[block] = np.cumsum(values[block], axis=1)
    return sums
