"""The cheapest way to share a few POIs among sites, by labels over their subsets.

A label is a way to serve a subset, with its cost and the sensors that it uses of each limit. Only
labels that no other betters in every respect are kept. Limit 0 is the capacity of the site at hand,
and the rest are counts of types.
"""

cimport cython
from libc.math cimport INFINITY
from libcpp.vector cimport vector

from sweepcov._lib.clock cimport Clock


cdef struct Share:
    double cost, strain  # Of two equal costs, the one with less strain is preferred.
    int one, other  # The two labels that it joins; or for a tour, NONE and its number.


@cython.final
cdef class Sharing:
    """Labels for each subset of the POIs: a cost, and what is used of each limit."""

    cdef int masks, limits, tours
    cdef Clock clock
    cdef vector[double] limit, uses, trial  # `uses` has a row for each label.
    cdef vector[Share] labels
    cdef vector[vector[int]] total
    cdef readonly double work
    cdef double ceiling, most_work  # No label may cost more than the first.

    def __init__(self, int size, counts, double ceiling, double most_work, Clock clock):
        self.masks, self.limits, self.clock = 1 << size, 1 + len(counts), clock
        self.limit, self.most_work = [INFINITY, *counts], most_work
        self.ceiling = ceiling
        self.trial.assign(self.limits, 0)
        self.total.resize(self.masks)
        self.offer(self.total[0], Share(0, 0, NONE, NONE))

    def add_site(
        self, double cost, double capacity, double strain, const int[::1] masks,
        const int[::1] counted, const double[::1] teams, const double[::1] costs,
        const double[::1] strains,
    ):
        """Offer these tours from one site. `counted` is each one's limit besides 0, or else 0.

        Tours are numbered from one call to the next. Once the work is too much, nothing holds.
        """
        cdef vector[vector[int]] single, here, priced
        cdef vector[double] ones, rests  # The least cost of each subset, among two sets of fronts.
        cdef double enough
        cdef Py_ssize_t index
        cdef int mask, rest, others, label
        cdef Share own
        with nogil:
            self.limit[0] = capacity
            single.resize(self.masks)
            here.resize(self.masks)
            priced.resize(self.masks)
            for index in range(masks.shape[0]):
                self.trial.assign(self.limits, 0)
                self.trial[counted[index]] = teams[index]
                self.trial[0] = teams[index] if capacity < INFINITY else 0
                own = Share(costs[index], strains[index], NONE, self.tours + index)
                self.offer(single[masks[index]], own)
            self.tours += masks.shape[0]
            here[0] = self.total[0]
            self.cheapest_of(single, ones)
            rests.assign(self.masks, 0)
            for mask in range(1, self.masks):
                rest = others = mask & (mask - 1)
                enough = min(self.ceiling - cost, 1e308)
                while self.work < self.most_work:
                    if ones[mask ^ rest] + rests[rest] <= enough:
                        self.join(single[mask ^ rest], here[rest], here[mask])
                        enough = min(enough, self.enough_for(here[mask]))
                    if rest == 0:
                        break
                    rest = (rest - 1) & others
                rests[mask] = self.cheapest(here[mask])
                for label in here[mask]:
                    self.add_up(label, 0)
                    self.trial[0], own = 0, self.labels[label]
                    self.offer(priced[mask], Share(own.cost + cost, own.strain + strain, label, 0))
            self.cheapest_of(priced, ones)
            self.cheapest_of(self.total, rests)
            for mask in range(self.masks - 1, 0, -1):
                rest, enough = mask, self.enough_for(self.total[mask])
                while rest and self.work < self.most_work:
                    if ones[rest] + rests[mask ^ rest] <= enough:
                        self.join(priced[rest], self.total[mask ^ rest], self.total[mask])
                        enough = self.enough_for(self.total[mask])
                    rest = (rest - 1) & mask
                self.clock.spend(1000)

    cdef double cheapest(self, const vector[int]& front) noexcept nogil:
        cdef double least = INFINITY
        cdef size_t index
        for index in range(front.size()):
            least = min(least, self.labels[front[index]].cost)
        return least

    cdef void cheapest_of(self, vector[vector[int]]& fronts, vector[double]& costs) noexcept nogil:
        cdef int mask
        costs.resize(self.masks)
        for mask in range(self.masks):
            costs[mask] = self.cheapest(fronts[mask])

    cdef double enough_for(self, const vector[int]& front) noexcept nogil:
        """A cost past which a label could not join this front."""
        cdef double most = min(self.ceiling, 1e308), used
        cdef size_t index
        cdef int at
        for index in range(front.size()):
            used = 0
            for at in range(self.limits):
                used += self.row(front[index])[at]
            if used == 0:
                most = min(most, self.labels[front[index]].cost)
        return most

    def best(self):
        """The least cost of serving every POI, and the numbers of its tours."""
        cdef Share own
        cdef int label
        found = []
        for label in self.total[self.masks - 1]:
            found.append((self.labels[label].cost, self.labels[label].strain, label))
        if not found:
            return INFINITY, []
        least, tours = min(found)[0], []
        ties = [each[1:] for each in found if each[0] <= least * (1 + 1e-12)]
        pending = [min(ties)[1]]
        while pending:
            own = self.labels[pending.pop()]
            if own.one != NONE:
                pending += [own.one, own.other]
            elif own.other != NONE:
                tours.append(own.other)
        return least, tours

    cdef int join(self, vector[int]& ones, vector[int]& others, vector[int]& front) except -1 nogil:
        cdef int one, other
        cdef Share first, second
        for one in ones:
            for other in others:
                first, second = self.labels[one], self.labels[other]
                self.add_up(one, other)
                self.offer(
                    front, Share(first.cost + second.cost, first.strain + second.strain, one, other)
                )
            self.work += others.size() * (10 + 2 * front.size())
            self.clock.spend(others.size() * (10 + 2 * front.size()))
            if self.work >= self.most_work:
                break
        return 0

    cdef inline void add_up(self, int one, int other) noexcept nogil:
        cdef int at
        for at in range(self.limits):
            self.trial[at] = self.uses[<size_t>one * self.limits + at]
            self.trial[at] += self.uses[<size_t>other * self.limits + at]

    cdef void offer(self, vector[int]& front, Share own) noexcept nogil:
        """Keep a label that uses `trial`, unless it passes a limit or another is as good."""
        cdef size_t index, kept = 0
        cdef int at, label
        if own.cost > self.ceiling:
            return
        for at in range(self.limits):
            if self.trial[at] > self.limit[at]:
                return
        for label in front:
            if self.betters(self.labels[label], self.row(label), own, self.trial.data()):
                return
        for index in range(front.size()):
            label = front[index]
            if not self.betters(own, self.trial.data(), self.labels[label], self.row(label)):
                front[kept], kept = label, kept + 1
        front.resize(kept)
        front.push_back(self.labels.size())
        self.labels.push_back(own)
        for at in range(self.limits):
            self.uses.push_back(self.trial[at])
        self.work += 20 * self.limits

    cdef inline double* row(self, int label) noexcept nogil:
        return &self.uses[<size_t>label * self.limits]

    cdef inline bint betters(
        self, Share one, const double* uses, Share other, const double* other_uses
    ) noexcept nogil:
        cdef int at
        if one.cost > other.cost or (one.cost == other.cost and one.strain > other.strain):
            return False
        for at in range(self.limits):
            if uses[at] > other_uses[at]:
                return False
        return True
