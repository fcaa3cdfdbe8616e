"""The schedule as arrays, which is what every output reads. Each is worked out when first used."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, Protocol

import numpy as np

from .._lib.types import Flags, Floats, Ints
from ..geo import Edges, Ground, Zone
from .arrays import NO_BASE, Passes, Tours, ranges, runs_summed
from .rota import Launches, of_sorties, rested
from .schedule import Flight, Schedule
from .survey import Survey
from .travel import Stops, Travel
from .visits import Intervals
from .way import Way, with_shapes

_LONGEST_INTERVAL = 1e12  # A POI that is never due would otherwise make the times overflow.


class Demand(Stops, Protocol):
    """What a schedule needs of either kind of problem."""

    @property
    def periods(self) -> Floats: ...
    @property
    def survey(self) -> Survey: ...
    def _travel(self) -> Travel: ...
    def _ground(self) -> Ground: ...
    def _passes(self, tours: Tours) -> Passes: ...
    def _legs(self, starts: Ints, ends: Ints) -> Floats: ...


@dataclass(frozen=True, eq=False, repr=False)
class Timetable(Schedule):
    """A patrol is here a tour of one sensor and one sortie, which lists its POIs on the way out."""

    noun: ClassVar[str] = "tour"
    #: Whether a sensor comes back the way that it went, and visits its POIs again.
    shuttles: ClassVar[bool] = False

    problem: Demand
    tours: Tours
    laps: Floats  # By tour.
    planned_lengths: Floats  # By sortie; a patrol's is from end to end.
    durations: Floats
    waits: Floats  # By POI.
    lateness: Floats
    rested: Launches | None = None  # The launches, if this is the rota.

    @cached_property
    def travel(self) -> Travel:
        return self.problem._travel()

    @cached_property
    def ground(self) -> Ground:
        return self.problem._ground()

    @property
    def zones(self) -> tuple[Zone, ...]:
        """As they were drawn, if that is known, and otherwise as they were planned with."""
        if self.problem.survey.zones and self.ground.coordinates is not None:
            return self.problem.survey.zones
        return () if self.ground.avoid is None else self.ground.avoid.zones

    # By tour.

    @property
    def spacings(self) -> Floats:
        """The time between a team's sensors, and so between two flights of one sortie."""
        return self.laps / self.tours.sensors

    @property
    def sortie_counts(self) -> Ints:
        return np.diff(self.tours.first_sortie)

    def over_sorties(self, combine: np.ufunc, values: Floats) -> Floats:
        """One figure for each tour, from one for each sortie."""
        return np.asarray(combine.reduceat(values, self.tours.first_sortie[:-1]))

    @cached_property
    def bases(self) -> Ints:
        """The distinct bases, in the order of their first tours."""
        bases = self.tours.bases[self.tours.bases != NO_BASE]
        return np.asarray(bases[np.sort(np.unique(bases, return_index=True)[1])])

    # By sortie.

    @cached_property
    def tour_of_sorties(self) -> Ints:
        return self.tours.tour_of_sorties()

    @property
    def kinds(self) -> Ints:
        return self.tours.kinds[self.tour_of_sorties]

    @cached_property
    def numbers(self) -> Ints:
        """Each sortie's number in its tour, from 1."""
        firsts = self.tours.first_sortie[self.tour_of_sorties]
        return np.asarray(np.arange(len(firsts)) - firsts + 1)

    @cached_property
    def lengths(self) -> Floats:
        """Over the ground."""
        edges = self.ground
        if not isinstance(edges, Edges) or edges.true_lengths is edges.lengths:
            return self.planned_lengths
        return np.array(
            [edges.true_lengths[edges.edges_of(way.places)].sum() for way in self.ways()]
        )

    @cached_property
    def inspected(self) -> Floats | None:
        """The part of that which is along spans, if there are any."""
        if (lengths := self.problem._span_lengths) is None:
            return None
        return np.add.reduceat(lengths[self.tours.stops], self.tours.first_stop[:-1])

    @cached_property
    def busy(self) -> Floats:
        """How long each sortie keeps its sensor: in flight, and then on charge if it has a base."""
        travel = self.travel
        return (
            self.durations
            + np.where(travel.based, travel.recharges - travel.overheads, 0)[self.kinds]
        )

    @cached_property
    def starts(self) -> Floats:
        """When its slot starts in the lap; the first slot, if it has several."""
        if self.tours.repeats is None:
            return self._slot_starts
        starts = np.zeros(len(self.durations) + 1)
        for slot, start in zip(self.tours.slots()[::-1], self._slot_starts[::-1], strict=True):
            starts[slot] = start
        return starts[:-1]

    @cached_property
    def intervals(self) -> Floats:
        """The mean time from one of its launches to the next; 0 for a parked sensor."""
        sorties, _, every, *_ = self.launches
        rates = np.bincount(sorties, 1 / np.where(every > 0, every, np.inf))
        return np.asarray(1 / np.where(rates > 0, rates, np.inf))

    def ways(self) -> Iterator[Way]:
        tours = self.tours
        for sortie, tour in enumerate(self.tour_of_sorties.tolist()):
            stops = slice(*tours.first_stop[sortie : sortie + 2])
            pois = tours.stops[stops]
            places, slots, exits = self._way(stops, int(tours.bases[tour]))
            holds = np.bincount(slots, self.problem.dwells[pois], len(places)).astype(float)
            stays = self.travel.halts(tours.kinds[tour], self.problem, pois)
            stays = np.bincount(slots, stays, len(places)).astype(float)
            yield Way(tour, places, pois, slots, exits, holds, stays)

    def progress(self, way: Way) -> tuple[Floats, Floats]:
        """The distance to each place of a way, and the time that it takes to move so far."""
        along, kind = self.ground.along(way.places), self.tours.kinds[way.tour]
        if (lengths := self.problem._span_lengths) is None:
            return along, self.travel.time(kind, along)
        # A span may be longer than it is drawn. What is not drawn is flown before its far end.
        legs, lengths = np.diff(along, prepend=0), lengths[way.pois]
        undrawn = (lengths - (along[way.exits] - along[way.slots])).clip(0)
        undrawn = np.bincount(way.exits, undrawn, len(legs)).astype(float)
        line = np.where(np.append(False, way.is_line), legs, 0)
        times = self.travel.time(kind, legs - line) + self.travel.line_time(kind, line + undrawn)
        return np.cumsum(legs + undrawn), np.cumsum(times)

    def closed(self, way: Way) -> Way:
        """The way until the sensor is back at its start."""
        return way

    def name_of(self, sortie: int) -> str:
        return f"sortie {self.numbers[sortie]} of tour {self.tour_of_sorties[sortie] + 1}"

    def _way(self, stops: slice, base: int) -> tuple[Ints, Ints, Ints]:
        entries, exits, backwards = (each[stops] for each in self.passes)
        home = entries[0] if base == NO_BASE else base
        passed = np.column_stack([entries, exits]).ravel()
        places, slots = self.ground.way(np.concatenate([[home], passed, [home]]))
        way = places, slots[1:-1:2], slots[2:-1:2]
        if (shapes := self.problem.survey.shapes) is None:
            return way
        flown = zip(self.tours.stops[stops].tolist(), backwards.tolist(), strict=True)
        return with_shapes(*way, [shapes[poi][:: -1 if is_back else 1] for poi, is_back in flown])

    # By slot. Unless POIs recur, that is by sortie.

    @cached_property
    def _tour_of_slots(self) -> Ints:
        return np.repeat(np.arange(len(self.laps)), np.diff(self.tours.first_slot()))

    @cached_property
    def _slot_starts(self) -> Floats:
        """In a lap with no rest, each starts when the one before it has recharged."""
        busy = self.tours.over_slots(self.busy)
        starts = np.cumsum(busy) - busy
        return np.asarray(starts - starts[self.tours.first_slot()[self._tour_of_slots]])

    # By stop, in flying order.

    @cached_property
    def sortie_of_stops(self) -> Ints:
        return np.repeat(np.arange(len(self.durations)), np.diff(self.tours.first_stop))

    @cached_property
    def passes(self) -> Passes:
        return self.problem._passes(self.tours)

    @cached_property
    def stays(self) -> Floats:
        return self.travel.stays(self.kinds[self.sortie_of_stops], self.problem, self.tours.stops)

    @cached_property
    def arrivals(self) -> Floats:
        """From the start of the stop's sortie."""
        tours, firsts = self.tours, self.tours.first_stop[:-1]
        places, bases = self.passes.entries, tours.bases[self.tour_of_sorties]
        before, held = np.roll(self.passes.exits, 1), np.roll(self.stays, 1)
        before[firsts] = np.where(bases == NO_BASE, places[firsts], bases)
        held[firsts] = self.travel.overheads[self.kinds] / 2  # Taking off; landing is the rest.
        kinds = self.kinds[self.sortie_of_stops]
        legs = self.travel.time(kinds, self.problem._legs(before, places))
        return runs_summed(legs + held, tours.first_stop)

    # By POI.

    @cached_property
    def stop_of_pois(self) -> Ints:
        """The first, if there are several."""
        return np.unique(self.tours.stops, return_index=True)[1]

    @cached_property
    def tour_of_pois(self) -> Ints:
        return self.tours.tour_of_pois()

    @cached_property
    def slack(self) -> Floats:
        """The time that each POI has to spare; below 0 if it is late."""
        spare = (self.problem.periods - self.waits).clip(0)
        return np.where(self.lateness > 0, -self.lateness, spare)

    # By flight.

    @cached_property
    def launches(self) -> Launches:
        if self.rested is not None:
            return self.rested
        slots = Launches.in_turn(self._slot_starts, self.spacings[self._tour_of_slots])
        return of_sorties(slots, self.tours)

    def visits(self, launches: Launches) -> Intervals:
        """A span is visited at each of its ends."""
        arrivals = self.arrivals[:, None]
        if self.inspected is not None:
            lengths = self.problem._span_lengths
            assert lengths is not None
            exits = self.arrivals + np.where(lengths[self.tours.stops] > 0, self.stays, 0)
            arrivals = np.column_stack([self.arrivals, exits])
            arrivals[self.passes.backwards] = arrivals[self.passes.backwards, ::-1]
        return Intervals.of(self.tours, launches, arrivals)

    @cached_property
    def rota(self) -> "Timetable":
        """A tour that is late is not stretched, and a parked sensor stays."""
        if self.rested is not None:
            return self
        tours = self.tours
        longest = tours.over_pois(np.minimum, self._longest_intervals()).clip(max=_LONGEST_INTERVAL)
        rests = tours.over_pois(np.maximum, self.lateness) == 0
        rests &= (self.laps > 0) | (tours.bases != NO_BASE)
        intervals = np.where(rests, np.maximum(longest, self.spacings), self.spacings)
        timing = self._slot_starts, tours.over_slots(self.busy), tours.sensors, self.laps, intervals
        slots = rested(tours.first_slot(), *timing, self._are_rigid())
        return replace(self, rested=of_sorties(slots, tours))

    def _are_rigid(self) -> Flags:
        """For each tour, whether it has a POI in more than one slot."""
        tours = self.tours
        if tours.repeats is None:
            return np.zeros(len(self.laps), bool)
        slots_of = np.zeros(len(self.waits), int)
        for slot in tours.slots():
            sorties = np.array([sortie for sortie in set(slot) if sortie >= 0])
            stops = ranges(tours.first_stop[sorties], np.diff(tours.first_stop)[sorties])
            slots_of[np.unique(tours.stops[stops])] += 1
        return tours.over_pois(np.maximum, slots_of) > 1

    def _longest_intervals(self) -> Floats:
        """For each POI, the time from one flight to the next that would just keep it on time."""
        if self.tours.repeats is None:
            return self.problem.periods
        spacings = np.where(self.spacings > 0, self.spacings, 1)
        slots = Launches.in_turn(self._slot_starts, spacings[self._tour_of_slots])
        room = self.visits(of_sorties(slots, self.tours)).room_to_stretch(self.problem.periods)
        with np.errstate(over="ignore"):
            return np.asarray(room * spacings[self.tour_of_pois])

    def launches_between(self, start: float, end: float) -> tuple[Ints, Floats, Ints]:
        """In the order of time: each launch's sortie, time, and sensor of its team, from 0."""
        launches = self.launches
        firsts, counts = self._numbers_between(start, end)
        flights = np.repeat(np.arange(len(self)), counts.astype(int))
        numbers = ranges(firsts.astype(int), counts.astype(int))
        times = launches.starts[flights] + numbers * launches.intervals[flights]
        sorties, order = launches.sorties[flights], np.argsort(times, kind="stable")
        turns = launches.turns[flights] + numbers * launches.steps[flights]
        members = turns % self.tours.sensors[self.tour_of_sorties[sorties]]
        return sorties[order], times[order], members[order]

    def count_between(self, start: float, end: float) -> float:
        return float(self._numbers_between(start, end)[1].sum())

    def _numbers_between(self, start: float, end: float) -> tuple[Floats, Floats]:
        starts, every = self.launches.starts, self.launches.intervals
        first, last = (
            np.ceil((at - starts) / np.where(every, every, np.inf)) for at in (start, end)
        )
        return first, last - first

    def __len__(self) -> int:
        return len(self.launches.sorties)

    def _flight(self, index: int) -> Flight:
        sortie = self.launches.sorties[index]
        stops = slice(*self.tours.first_stop[sortie : sortie + 2])
        pois, arrivals = self._visits(stops)
        backwards = [False] * len(pois) if self.shuttles else self.passes.backwards[stops].tolist()
        return Flight(
            tour=int(self.tour_of_sorties[sortie]),
            start=float(self.launches.starts[index]),
            every=float(self.launches.intervals[index]),
            duration=float(self.durations[sortie]),
            pois=tuple(pois.tolist()),
            arrivals=tuple(arrivals.tolist()),
            backwards=tuple(backwards),
        )

    def _visits(self, stops: slice) -> tuple[Ints, Floats]:
        return self.tours.stops[stops], self.arrivals[stops]


class PatrolTimetable(Timetable):
    """The timetable of a plan on a path, in which each flight goes out and back."""

    noun = "patrol"
    shuttles = True

    def closed(self, way: Way) -> Way:
        """The ends are visited once a lap, and the POIs between them on the way back too."""
        if len(way.places) == 1:
            return way
        slots = np.append(way.slots, 2 * (len(way.places) - 1) - way.slots[-2:0:-1])
        return Way(
            way.tour,
            np.append(way.places, way.places[-2::-1]),
            np.append(way.pois, way.pois[-2:0:-1]),
            slots,
            slots,
            *(np.concatenate([each, each[-2:0:-1], [0]]) for each in (way.holds, way.stays)),
        )

    def name_of(self, sortie: int) -> str:
        return f"patrol {sortie + 1}"

    def _longest_intervals(self) -> Floats:
        """The sensor rests at its first POI, so a later one gains the time between its visits."""
        if getattr(self.problem, "revisit", None) == "round_trip":
            return self.problem.periods
        middles = self.arrivals + self.stays / 2
        between = 2 * (middles[self.tours.first_stop[1:] - 1][self.sortie_of_stops] - middles)
        between[self.tours.first_stop[:-1]] = 0
        return self.problem.periods + between

    def _way(self, stops: slice, base: int) -> tuple[Ints, Ints, Ints]:
        places, slots = self.ground.way(self.tours.stops[stops])
        return places, slots, slots

    def _visits(self, stops: slice) -> tuple[Ints, Floats]:
        pois, out = super()._visits(stops)
        leaves = out + self.stays[stops]
        back = leaves[-1] + (out[-1] - leaves)
        return np.append(pois, pois[-2:0:-1]), np.append(out, back[-2:0:-1])
