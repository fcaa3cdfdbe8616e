"""Several periods or types on a tree: a dynamic program over labels, with a beam.

A level is a type that keeps one period. Going up the tree, a label holds what has been paid, and
each level's spare load in its open piece. As with one period, a piece joins its parent's just when
it has the spare load, so the only choice is the level that serves each POI.
"""

cimport cython
from libc.math cimport INFINITY, ceil
from libcpp.algorithm cimport nth_element, sort
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from sweepcov._lib.clock cimport Clock

import numpy as np

cdef enum:
    LEVELS = 6
    CANDIDATES_A_LABEL = 40  # For each place in the beam; any more are not looked at.

MOST_LEVELS = LEVELS


cdef struct Label:
    double paid
    double spare[LEVELS]  # Below 0 where the level has no open piece.
    int record
    int other, choice  # What to record if the label survives.


cdef struct Record:
    # A POI's level, after an earlier record; or, with no level, two records joined.
    int earlier, other, level


@cython.final
cdef class TreeLabels:
    """A beam search over labels, from the leaves of a tree up to its root."""

    cdef const int[::1] parent, poi_at
    cdef const double[::1] length, dwell, price, per_length, per_time
    cdef const double[:, ::1] charge
    cdef double parking, spare_worth
    cdef int levels, beam
    cdef vector[Label] candidates
    cdef vector[pair[double, int]] ranked
    cdef vector[Record] records
    cdef long long work
    cdef readonly bint is_exact

    def __init__(self, tree, dwells, levels, prices, double parking):
        """`parking` is the price of a parked sensor, which is level `len(prices)`."""
        self.parent, self.length, self.poi_at = tree
        self.dwell, self.price, self.parking = dwells, prices, parking
        self.per_length, self.per_time = levels.per_length, levels.per_time
        self.charge, self.levels = levels.charges, len(prices)

    def solve(self, int beam, double spare_worth, Clock clock):
        """The least cost found, and each POI's level. `is_exact` says if the beam lost nothing."""
        cdef vector[vector[Label]] labels
        cdef vector[Label] total
        cdef int node, level
        cdef size_t index
        cdef Label blank
        blank.paid, blank.record = 0, NONE
        for level in range(LEVELS):
            blank.spare[level] = -1
        self.beam, self.spare_worth, self.is_exact = beam, spare_worth, True
        self.records.clear()
        with nogil:
            labels.resize(self.parent.shape[0])
            total.assign(1, blank)
            for node in range(self.parent.shape[0] - 1, -1, -1):
                if labels[node].empty():
                    labels[node].push_back(blank)
                if self.poi_at[node] != NONE:
                    self.serve(labels[node], self.poi_at[node])
                if self.parent[node] >= 0:
                    self.climb(labels[node], self.length[node])
                    self.join(labels[self.parent[node]], labels[node])
                else:
                    self.climb(labels[node], INFINITY)
                    self.join(total, labels[node])
                labels[node].clear()
                labels[node].shrink_to_fit()
                clock.spend(self.work)
                self.work = 0
        cdef size_t best = 0
        for index in range(total.size()):
            best = index if total[index].paid < total[best].paid else best
        return total[best].paid, self.choices(total[best].record)

    cdef choices(self, int record):
        result = np.empty(self.dwell.shape[0], np.int32)
        cdef int[::1] level_of = result
        cdef vector[int] pending = [record]
        cdef Record found
        while not pending.empty():
            record = pending.back()
            pending.pop_back()
            if record != NONE:
                found = self.records[record]
                pending.push_back(found.earlier)
                if found.level == NONE:
                    pending.push_back(found.other)
                else:
                    level_of[found.other] = found.level
        return result

    cdef void serve(self, vector[Label]& labels, int poi) noexcept nogil:
        cdef size_t index
        cdef int level, free
        cdef Label label
        cdef double load, more
        cdef bint branched = False
        self.candidates.clear()
        for index in range(labels.size()):
            free = NONE
            if self.dwell[poi] == 0:
                for level in range(self.levels):
                    if labels[index].spare[level] >= 0 and self.charge[level, poi] == 0:
                        free = level
            branched |= free == NONE
            for level in range(self.levels + 1):
                label = labels[index]
                label.other, label.choice = poi, level
                if free != NONE and level != free:
                    continue
                if level == self.levels:
                    label.paid += self.parking if self.dwell[poi] > 0 else INFINITY
                else:
                    load = self.dwell[poi] * self.per_time[level]
                    if label.spare[level] < 0:
                        label.paid, label.spare[level] = label.paid + self.price[level], 1
                    more = ceil(load - label.spare[level]) if load > label.spare[level] else 0
                    label.spare[level] = max(label.spare[level] + more - load, 0)
                    label.paid += more * self.price[level] + self.charge[level, poi]
                if label.paid < INFINITY:
                    self.candidates.push_back(label)
        if branched:
            self.select(labels)
        else:
            labels.swap(self.candidates)
        self.record(labels)

    cdef void climb(self, vector[Label]& labels, double length) noexcept nogil:
        cdef size_t index
        cdef int level
        for index in range(labels.size()):
            for level in range(self.levels):
                labels[index].spare[level] -= length * self.per_length[level]
                if not labels[index].spare[level] >= 0:
                    labels[index].spare[level] = -1
        self.work += 20 * labels.size()

    cdef void join(self, vector[Label]& labels, vector[Label]& others) noexcept nogil:
        cdef size_t one, other
        cdef int level
        cdef Label label
        cdef double spare
        if labels.empty():
            labels.swap(others)
            return
        self.candidates.swap(others)
        self.select(others)
        self.candidates.clear()
        for one in range(labels.size()):
            for other in range(others.size()):
                label = labels[one]
                label.paid += others[other].paid
                label.other, label.choice = others[other].record, NONE
                for level in range(self.levels):
                    spare = others[other].spare[level]
                    if label.spare[level] < 0 or spare < 0:
                        label.spare[level] = max(label.spare[level], spare)
                    elif label.spare[level] + spare >= 1:
                        label.spare[level] += spare - 1
                        label.paid -= self.price[level]
                    else:
                        label.spare[level] += spare
                self.candidates.push_back(label)
        self.select(labels)
        self.record(labels)

    cdef void select(self, vector[Label]& labels) noexcept nogil:
        """Keep the candidates that no other dominates, the most promising first."""
        cdef size_t index, kept, most = <size_t>self.beam * CANDIDATES_A_LABEL
        cdef int level
        cdef double key, margin
        cdef const Label* label
        self.ranked.clear()
        for index in range(self.candidates.size()):
            label = &self.candidates[index]
            key = label.paid
            for level in range(self.levels):
                if label.spare[level] >= 0:
                    key -= self.price[level] * self.spare_worth * (label.spare[level] + 1e-3)
            self.ranked.push_back(pair[double, int](key, index))
        if self.ranked.size() > most:
            nth_element(self.ranked.begin(), self.ranked.begin() + most, self.ranked.end())
            self.ranked.resize(most)
            self.is_exact = False
        sort(self.ranked.begin(), self.ranked.end())
        self.work += 40 * self.candidates.size() + 60 * self.ranked.size()
        labels.clear()
        for index in range(self.ranked.size()):
            label, margin = &self.candidates[self.ranked[index].second], -1
            # Less spare load in a level can cost at most one more sensor of it.
            for kept in range(labels.size()):
                margin = label.paid - labels[kept].paid
                for level in range(self.levels):
                    margin -= self.price[level] * (labels[kept].spare[level] < label.spare[level])
                self.work += 4
                if margin >= 0:
                    break
            if margin < 0:
                if <int>labels.size() == self.beam:
                    self.is_exact = False
                    return
                labels.push_back(label[0])

    cdef void record(self, vector[Label]& labels) noexcept nogil:
        cdef size_t index
        for index in range(labels.size()):
            self.records.push_back(
                Record(labels[index].record, labels[index].other, labels[index].choice)
            )
            labels[index].record = self.records.size() - 1
