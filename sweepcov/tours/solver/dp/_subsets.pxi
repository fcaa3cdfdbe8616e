"""Dynamic programs over the subsets of a few POIs. A subset is a mask of bits.

A pass is a POI with its direction: POI `p` forwards is pass `p`, and backwards `p + size`. Where
there are no spans, only the first of those exist.
"""

cimport cython
from libc.math cimport INFINITY
from libcpp.vector cimport vector

from sweepcov._lib.clock cimport Clock
from sweepcov.tours._cost cimport Summary, TourModel, lap_time, merged, of_leg, of_stop, sortie_fits

import numpy as np


@cython.final
cdef class Subsets:
    """Held and Karp's tables of shortest ways, for every subset of the POIs."""

    cdef TourModel model
    cdef Clock clock
    cdef int size, masks
    cdef int passes
    cdef const double[:, ::1] between  # From where one pass leaves to where another enters.
    cdef double[:, ::1] path  # The shortest way from the start through a subset to a pass.
    cdef vector[Summary] stops
    cdef vector[vector[int]] members, passes_of

    def __init__(self, TourModel model, between, Clock clock):
        self.model, self.between, self.clock = model, between, clock
        self.size, self.masks = model.size, 1 << model.size
        self.passes = self.between.shape[0]
        self.path = np.empty((self.masks, self.passes))
        self.passes_of.resize(self.masks)
        self.stops.assign(self.masks, of_leg(0))
        self.members.resize(self.masks)
        cdef int mask, poi
        for mask in range(self.masks):
            for poi in range(self.size):
                if mask >> poi & 1:
                    self.members[mask].push_back(poi)
                    self.stops[mask] = merged(self.stops[mask], of_stop(model, poi, 0))
            for poi in range(self.passes):
                if mask >> poi % self.size & 1:
                    self.passes_of[mask].push_back(poi)

    def cycles(self, const double[::1] to_base):
        """Held and Karp's program: each subset's shortest cycle through the base.

        The distances are from the base to where each pass enters. With None for them, a cycle
        starts with its lowest POI, flown forwards.
        """
        result = np.zeros(self.masks)
        cdef double[::1] cycle = result
        cdef bint has_base = to_base is not None
        cdef int mask, rest, last, before, lowest
        cdef double best
        with nogil:
            for mask in range(1, self.masks):
                lowest, cycle[mask] = self.members[mask][0], INFINITY
                for last in self.passes_of[mask]:
                    best, rest = INFINITY, mask ^ (1 << last % self.size)
                    if rest == 0 and (has_base or last == lowest):
                        best = to_base[last] if has_base else 0
                    elif has_base or last % self.size != lowest:
                        for before in self.passes_of[rest]:
                            best = min(best, self.path[rest, before] + self.between[before, last])
                    self.path[mask, last] = best
                    best += to_base[self.turned(last)] if has_base else self.between[last, lowest]
                    cycle[mask] = min(cycle[mask], best)
            self.clock.spend(self.masks * self.passes * self.passes // 2)
        return result

    cdef inline int turned(self, int own) noexcept nogil:
        return (own + self.size) % self.passes

    def order(self, int mask, to_base):
        """The stops of a subset's shortest cycle, after `cycles` for the same base."""
        cdef int poi, last = self.members[mask][0]
        onward = self.between[:, last] if to_base is None else np.roll(to_base, self.size)
        stops = []
        while mask:
            ways = []
            for poi in self.passes_of[mask]:
                ways.append((self.path[mask, poi] + onward[poi], poi))
            last = min(ways)[1]
            stops.append(last % self.size)
            mask, onward = mask ^ (1 << stops[len(stops) - 1]), self.between[:, last]
        return stops[::-1]

    def laps(self, int kind, const double[::1] cycle):
        """Each subset's shortest lap, the distance of that, and the subset of its first sortie."""
        laps, distances = np.full((2, self.masks), INFINITY)
        firsts = np.zeros(self.masks, np.int32)
        cdef double[::1] lap = laps, distance = distances
        cdef int[::1] first = firsts
        cdef vector[double] alone
        cdef int mask, sortie, rest, others
        cdef double time
        cdef Summary own
        with nogil:
            alone.assign(self.masks, INFINITY)
            lap[0] = distance[0] = 0
            for mask in range(1, self.masks):
                own = merged(self.stops[mask], of_leg(cycle[mask]))
                if sortie_fits(self.model, kind, own):
                    alone[mask] = lap[mask] = lap_time(self.model, kind, own, 1)
                    distance[mask], first[mask] = cycle[mask], mask
                rest = others = mask & (mask - 1) if self.model.has_base[kind] else 0
                while rest:
                    sortie = mask ^ rest
                    time = alone[sortie] + lap[rest]
                    if time < lap[mask] * (1 - 1e-14):
                        lap[mask], first[mask] = time, sortie
                        distance[mask] = cycle[sortie] + distance[rest]
                    rest = (rest - 1) & others
                self.clock.spend(1 << self.members[mask].size())
        return laps, distances, firsts

    def costs(self, int kind, int mask, const double[::1] laps, double sensors):
        """What one subset costs with this team, at each of the laps."""
        result = np.full(laps.shape[0], INFINITY)
        cdef double[::1] cost = result
        cdef Py_ssize_t index
        for index in range(laps.shape[0]):
            if laps[index] < INFINITY:
                cost[index] = self.team_cost(kind, mask, laps[index], sensors)
        return result

    cdef inline double team_cost(
        self, int kind, int mask, double lap, double sensors
    ) noexcept nogil:
        return sensors * self.model.cost[kind] + self.model.penalty(
            self.members[mask].data(), self.members[mask].size(), lap / sensors
        )

    def best_teams(self, int kind, const double[::1] lap):
        """Each subset's least cost as one tour, and its team."""
        costs, teams = np.full(self.masks, INFINITY), np.zeros(self.masks)
        cdef double[::1] cost = costs, team = teams
        cdef int mask
        with nogil:
            for mask in range(1, self.masks):
                if lap[mask] < INFINITY:
                    cost[mask] = self.model.best_team(
                        kind, self.members[mask].data(), self.members[mask].size(), lap[mask],
                        self.model.count[kind], &team[mask],
                    )
                self.clock.spend(200)
        return costs, teams

    def team_costs(self, int kind, const double[::1] lap, const double[::1] best, int count):
        """Each subset's cost as one tour with each team from 0 to `count`, up to its best."""
        costs = np.full((self.masks, count + 1), INFINITY)
        cdef double[:, ::1] cost = costs
        cdef int mask, sensors
        with nogil:
            for mask in range(1, self.masks):
                for sensors in range(1, <int>min(best[mask], count) + 1):
                    cost[mask, sensors] = self.team_cost(kind, mask, lap[mask], sensors)
                self.clock.spend(50 * count)
        return costs

    def partitions(self, const double[:, ::1] cost):
        """Each subset's least cost as any number of tours, with up to each number of sensors.

        With one column, no sensors are counted.
        """
        cdef int most = cost.shape[1] - 1, mask, rest, others, sensors, left
        result = np.full((self.masks, most + 1), INFINITY)
        result[0] = 0
        cdef double[:, ::1] least = result
        cdef double own
        with nogil:
            for mask in range(1, self.masks):
                rest = others = mask & (mask - 1)
                while True:
                    for sensors in range(most + 1):
                        own = cost[mask ^ rest, sensors]
                        if own < INFINITY:
                            for left in range(most + 1 - sensors):
                                least[mask, sensors + left] = min(
                                    least[mask, sensors + left], own + least[rest, left]
                                )
                            self.clock.spend(most + 1 - sensors)
                    if rest == 0:
                        break
                    rest = (rest - 1) & others
        return result

    def shared(self, const double[::1] one, const double[::1] other):
        """Each subset's least cost, split in any way between two tables of costs."""
        result = np.empty(self.masks)
        cdef double[::1] least = result
        cdef int mask, part
        with nogil:
            for mask in range(self.masks):
                part, least[mask] = mask, one[0] + other[mask]
                while part:
                    least[mask] = min(least[mask], one[part] + other[mask ^ part])
                    part = (part - 1) & mask
                self.clock.spend(1 << self.members[mask].size())
        return result
