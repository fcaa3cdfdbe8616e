"""The Lagrangian subproblem on a tree: for one level, the disjoint subtrees of least reduced cost.

A label describes the piece that is still open at a vertex: what it has paid less the prices that it
has collected, and how much of its last sensor it has used.
"""

cimport cython
from libc.math cimport INFINITY, ceil
from libcpp.algorithm cimport rotate
from libcpp.vector cimport vector

from sweepcov._lib.clock cimport Clock

# More than any team. A load is cut to this, which can only lower the bound, so that it is finite.
cdef double MOST_LOAD = 1e18


cdef struct Label:
    double paid, used, load
    int record


cdef struct Record:
    # A node whose POI is served, after an earlier record; or, with no node, two records joined.
    int earlier, other, node


cdef struct Bucket:
    Label label
    int other, node


@cython.final
cdef class Subtrees:
    """Solves the subproblem of one level, by labels from the leaves up."""

    cdef const int[::1] parent, poi_at
    cdef const double[::1] length, dwell
    cdef vector[vector[Label]] labels
    cdef vector[Label] closing
    cdef vector[Bucket] buckets
    cdef vector[Record] records
    cdef vector[char] in_piece
    cdef vector[int] pending
    cdef double price, least, scale
    cdef bint whole
    cdef long long work

    def __init__(self, tree, dwells, int buckets):
        """Labels whose loads agree to one part in `buckets` merge, in the bound's favour."""
        self.parent, self.length, self.poi_at = tree
        self.dwell = dwells
        self.labels.resize(self.parent.shape[0])
        self.closing.resize(self.parent.shape[0])
        self.buckets.resize(buckets + 1)

    def solve(
        self, const double[::1] gain, double price, double per_length, double per_time,
        double least, double fee, double[::1] served, Clock clock,
    ):
        """The least reduced cost and its sensors; 1 is added to `served` for each POI in it.

        A piece pays the fee, and the price for each of its sensors. Those are its load rounded up,
        or where `least` is above 0, the larger of that and its load.
        """
        cdef int node, poi
        cdef double total = 0, sensors
        cdef vector[Label]* own
        with nogil:
            self.price, self.whole = price, least == 0
            self.least = 1 if self.whole else least
            self.scale = (self.buckets.size() - 1) / self.least
            self.records.clear()
            for node in range(self.parent.shape[0] - 1, -1, -1):
                own, poi = &self.labels[node], self.poi_at[node]
                if poi != NONE and gain[poi] > 0:
                    self.serve(own[0], node, gain[poi], self.dwell[poi] * per_time)
                total += self.close(own[0], node, fee)
                if self.parent[node] >= 0:
                    self.climb(own[0], self.length[node] * per_length)
                    self.join(self.labels[self.parent[node]], own[0])
                own.clear()
            sensors = self.trace(served)
            clock.spend(self.work + 20 * self.parent.shape[0])
            self.work = 0
        return total, sensors

    cdef inline Label loaded(self, Label label, double load) noexcept nogil:
        cdef double more
        load = min(load, MOST_LOAD)
        label.used, label.load = label.used + load, label.load + load
        if label.used > self.least:
            more = label.used - self.least
            if self.whole:
                more = 1 if more <= 1 else ceil(more)
            label.used, label.paid = label.used - more, label.paid + more * self.price
        return label

    cdef inline Label empty(self) noexcept nogil:
        return Label(self.least * self.price, 0, 0, NONE)

    cdef void serve(self, vector[Label]& labels, int node, double gain, double load) noexcept nogil:
        cdef size_t index
        cdef Label label
        if labels.empty() or labels[0].used > 0:
            labels.insert(labels.begin(), self.empty())
        if load == 0:
            for index in range(labels.size()):
                self.records.push_back(Record(labels[index].record, NONE, node))
                labels[index].paid -= gain
                labels[index].record = self.records.size() - 1
            self.work += 4 * labels.size()
            return
        self.clear_buckets()
        for index in range(labels.size()):
            self.offer(labels[index], NONE, NONE)
            label = self.loaded(labels[index], load)
            label.paid -= gain
            self.offer(label, NONE, node)
        self.collect(labels)

    cdef double close(self, vector[Label]& labels, int node, double fee) noexcept nogil:
        """Close the best piece here if it pays. Labels are then relative to having done so."""
        cdef size_t index
        cdef double best = 0
        self.closing[node].record = NONE
        for index in range(labels.size()):
            if labels[index].paid + fee < best:
                best, self.closing[node] = labels[index].paid + fee, labels[index]
        if best < 0:
            for index in range(labels.size()):
                labels[index].paid -= best
        return best

    cdef void climb(self, vector[Label]& labels, double load) noexcept nogil:
        cdef size_t index, first = 0
        for index in range(labels.size()):
            labels[index] = self.loaded(labels[index], load)
            if index > 0 and labels[index].used < labels[index - 1].used:
                first = index
        rotate(labels.begin(), labels.begin() + first, labels.end())
        self.prune(labels)

    cdef void prune(self, vector[Label]& labels) noexcept nogil:
        """Drop dominated labels from a list in order of `used`, and those no better than none."""
        cdef size_t index, kept = 0
        cdef double lowest = self.empty().paid
        for index in range(labels.size()):
            if labels[index].paid < lowest:
                lowest, labels[kept] = labels[index].paid, labels[index]
                kept += 1
        self.work += 8 * labels.size()
        labels.resize(kept)
        if kept == 0:
            return
        # Having used more can cost at most one more sensor, or the difference in load.
        cdef size_t first = kept - 1
        cdef double ceiling = lowest + self.price * (1 if self.whole else labels[first].used)
        for index in range(kept - 1, 0, -1):
            lowest = labels[index - 1].paid
            if not self.whole:
                lowest += self.price * labels[index - 1].used
            if lowest < ceiling:
                first -= 1
                labels[first] = labels[index - 1]
                ceiling = ceiling if self.whole else lowest
        labels.erase(labels.begin(), labels.begin() + first)

    cdef void join(self, vector[Label]& labels, vector[Label]& others) noexcept nogil:
        cdef size_t one, other
        cdef Label label
        if labels.empty() or others.empty():
            if labels.empty():
                labels.swap(others)
            return
        self.clear_buckets()
        for other in range(others.size()):
            self.offer(others[other], NONE, NONE)
        for one in range(labels.size()):
            self.offer(labels[one], NONE, NONE)
            for other in range(others.size()):
                label = self.loaded(labels[one], others[other].used)
                label.paid += others[other].paid - self.least * self.price
                label.load = labels[one].load + others[other].load
                self.offer(label, others[other].record, NONE)
        self.work += 4 * labels.size() * others.size()
        self.collect(labels)

    cdef inline void clear_buckets(self) noexcept nogil:
        cdef size_t index
        for index in range(self.buckets.size()):
            self.buckets[index].label.paid = self.buckets[index].label.used = INFINITY
        self.work += 2 * self.buckets.size()

    cdef inline void offer(self, Label label, int other, int node) noexcept nogil:
        cdef double at = min(label.used * self.scale, <double>self.buckets.size() - 1)
        cdef Bucket* bucket = &self.buckets[<size_t>at]
        cdef double used = min(label.used, bucket.label.used)
        if label.paid < bucket.label.paid:
            bucket[0] = Bucket(label, other, node)
        bucket.label.used = used

    cdef void collect(self, vector[Label]& labels) noexcept nogil:
        cdef size_t index
        cdef double lowest = self.empty().paid
        cdef Bucket* bucket
        labels.clear()
        for index in range(self.buckets.size()):
            bucket = &self.buckets[index]
            if bucket.label.paid < lowest:
                lowest = bucket.label.paid
                if bucket.other != NONE or bucket.node != NONE:
                    self.records.push_back(Record(bucket.label.record, bucket.other, bucket.node))
                    bucket.label.record = self.records.size() - 1
                labels.push_back(bucket.label)
        self.prune(labels)

    cdef double trace(self, double[::1] served) noexcept nogil:
        """Going down, each vertex that no higher piece took closes its own, if it has one."""
        cdef int top, node
        cdef double sensors = 0, load
        cdef Record found
        self.in_piece.assign(self.parent.shape[0], False)
        for top in range(self.parent.shape[0]):
            if self.in_piece[top] or self.closing[top].record == NONE:
                continue
            load = max(self.closing[top].load, self.least)
            sensors += ceil(load - 1e-9) if self.whole else load
            self.in_piece[top] = True
            self.pending.assign(1, self.closing[top].record)
            while not self.pending.empty():
                found = self.records[self.pending.back()]
                self.pending.pop_back()
                if found.earlier != NONE:
                    self.pending.push_back(found.earlier)
                if found.other != NONE:
                    self.pending.push_back(found.other)
                node = found.node
                if node != NONE:
                    served[self.poi_at[node]] += 1
                    while not self.in_piece[node]:
                        self.in_piece[node], node = True, self.parent[node]
        return sensors
