"""The penalties of a row: the patrols of one type from one first POI, mostly in constant time each.

There is a node before every `stride`-th POI, and the sink after the last. With a stride above 1, an
arc leaves out the POIs of its last stride. Every real patrol holds the POIs of such an arc, so
paths over those arcs give lower bounds.

Rows must be asked for from the last node back, and each row's heads in rising order.
"""

cimport cython
from libcpp.vector cimport vector
from libc.math cimport INFINITY, fabs
from libcpp.pair cimport pair

from sweepcov._lib.clock cimport Clock
from sweepcov._core cimport (
    LINEAR, Model, exceeds, larger, lateness_of, penalty_of, poi_penalty, too_long, travel,
)

import numpy as np

cdef enum:
    TINY = 10  # Up to this many POIs, summing a patrol afresh beats keeping running sums,
    SHORT = 24  # or up to this many, where the sums must also follow the middle.
    MOST_CLASSES = 32  # Distinct periods, up to which a lap is charged by their total weights.
    MOST_ON_TIME = 1 << 23  # Entries of the table of on-time arcs at once.
    MOST_WINDOWS = 1 << 22


cdef struct Window:
    # What the POIs from `low` to `high` pay for their distance from the POI `end`.
    double total
    int end, low, high


@cython.final
cdef class Rows:
    """Works out the penalties of patrols, a row at a time."""

    cdef Model model
    cdef Clock clock
    cdef readonly int stride, sink
    cdef int[:, ::1] on_time  # By node and type, from node `chunk` on.
    cdef int chunk, chunk_size
    cdef const int[::1] class_of
    cdef const double[::1] class_period
    cdef vector[Window] far  # By type and then head, in a ring.
    cdef int ring, widest_ring

    # The row in hand, and what it has gathered of its POIs up to `gathered`.
    cdef int kind, first, gathered, middle
    cdef int split  # The last node of its longest on-time arc,
    cdef int apart_until  # and the head of the longest from there.
    cdef double times[32]
    cdef Window near
    cdef vector[double] class_weight
    cdef vector[pair[double, double]] front

    def __init__(self, Model model, int stride, Clock clock, size=None):
        self.model, self.stride, self.clock = model, stride, clock
        self.sink = ((size or model.size) + stride - 1) // stride
        self.chunk, self.chunk_size = self.sink, max(MOST_ON_TIME // model.types, 1)
        self.ring, self.widest_ring = 16, MOST_WINDOWS // 4 // model.types
        if model.round_trip and not model.per_patrol:
            periods, classes = np.unique(model.period, return_inverse=True)
            if len(periods) <= MOST_CLASSES:
                self.class_period, self.class_of = periods, classes.astype(np.int32)
                self.class_weight.resize(len(periods))

    cdef int restart(self) except -1 nogil:
        """Before going over the nodes again."""
        self.far.assign(self.far.size(), Window(0, -1, 0, -1))
        if self.chunk_size < self.sink:
            self.chunk = self.sink
        return 0

    cdef const int* on_time_heads(self, int node) except NULL nogil:
        """For each type, the head of the longest arc from the node on which no POI is late."""
        while node < self.chunk:
            with gil:
                self.load(self.chunk)
        return &self.on_time[node - self.chunk, 0]

    cdef load(self, int node):
        """The chunk of nodes before this one, none of whose arcs ends past that node's."""
        cdef int start = max(node - self.chunk_size, 0)
        table = np.empty((node - start, self.model.types), dtype=np.int32)
        for kind in range(self.model.types):
            end = self.sink if node == self.sink else self.on_time[0, kind]
            reach = self.model.coverage(
                kind, start * self.stride, min(end * self.stride, self.model.size)
            )
            table[:, kind] = reach[::self.stride][:node - start] // self.stride + 1
            self.clock.charge(4 * len(reach))
        self.on_time, self.chunk = table, start

    cdef void begin(self, int node, int kind) noexcept nogil:
        self.kind, self.first = kind, node * self.stride
        self.gathered, self.middle = self.first - 1, self.first
        self.near = Window(0, self.first, self.first, self.first - 1)
        self.split, self.apart_until = self.on_time[node - self.chunk, kind] - 1, 0
        if self.split - self.chunk < self.on_time.shape[0]:
            self.apart_until = self.on_time[self.split - self.chunk, kind]

    cdef double penalty(self, int head) except -1 nogil:
        """Infinite for a patrol that is too long."""
        cdef int last = (head - 1) * self.stride
        if too_long(self.model, self.kind, self.first, last):
            return INFINITY
        if self.model.round_trip:
            self.clock.spend(last - self.gathered)
            if self.model.per_patrol:
                return self.by_front(last)
            if not self.class_weight.empty():
                return self.by_class(last)
            self.clock.spend(last - self.first)
            return self.model.charge(self.kind, self.first, last, self.first, last)
        if last - self.first < TINY:
            return self.summed(last)
        if head <= self.apart_until:
            return self.by_ends(head, last)
        if last - self.first < SHORT:
            return self.summed(last)
        return self.by_halves(head, last)

    cdef double summed(self, int last) noexcept nogil:
        cdef const double* period = &self.model.period[self.first]
        cdef const double* weight = &self.model.weight[self.first]
        cdef int poi, count = last - self.first + 1
        for poi in range(max(self.gathered + 1, self.first), last + 1):
            self.times[poi - self.first] = 2 * travel(self.model, self.kind, self.first, poi)
        self.gathered = last
        cdef double wait, own, total = 0, lap = self.times[count - 1]
        if self.model.kind == LINEAR and not self.model.per_patrol:
            for poi in range(count):
                wait = larger(self.times[poi], lap - self.times[poi])
                total += weight[poi] * lateness_of(wait, period[poi])
            return total * self.model.rate
        for poi in range(count):
            wait = larger(self.times[poi], lap - self.times[poi])
            if exceeds(wait, period[poi]):
                own = penalty_of(self.model, weight[poi], wait - period[poi])
                total = larger(total, own) if self.model.per_patrol else total + own
        return total

    cdef double by_class(self, int last) noexcept nogil:
        """All POIs wait a lap, so those of one period pay as one."""
        cdef int poi
        cdef size_t index
        cdef double total = 0, lap = 2 * travel(self.model, self.kind, self.first, last)
        if self.gathered < self.first:
            self.class_weight.assign(self.class_weight.size(), 0)
        for poi in range(self.gathered + 1, last + 1):
            self.class_weight[self.class_of[poi]] += self.model.weight[poi]
        self.gathered = last
        for index in range(self.class_weight.size()):
            if self.class_weight[index] > 0 and exceeds(lap, self.class_period[index]):
                total += penalty_of(
                    self.model, self.class_weight[index], lap - self.class_period[index]
                )
        return total

    cdef double by_front(self, int last) noexcept nogil:
        """All POIs wait a lap, so the worst is on the Pareto front of period and weight."""
        cdef int poi
        cdef size_t at, end
        cdef double period, weight, worst = 0
        cdef double lap = 2 * travel(self.model, self.kind, self.first, last)
        if self.gathered < self.first:
            self.front.clear()
        for poi in range(self.gathered + 1, last + 1):
            period, weight = self.model.period[poi], self.model.weight[poi]
            at = 0  # Along the front, periods and weights both rise.
            while at < self.front.size() and self.front[at].first <= period:
                at += 1
            if at > 0 and self.front[at - 1].second >= weight:
                continue
            end = at
            while end < self.front.size() and self.front[end].second <= weight:
                end += 1
            if at > 0 and self.front[at - 1].first == period:
                at -= 1
            self.front.erase(self.front.begin() + at, self.front.begin() + end)
            self.front.insert(self.front.begin() + at, pair[double, double](period, weight))
        self.gathered = last
        for at in range(self.front.size()):
            period, weight = self.front[at].first, self.front[at].second
            worst = larger(worst, penalty_of(self.model, weight, lateness_of(lap, period)))
        return worst

    cdef inline Window* far_window(self, int head) except NULL nogil:
        while self.ring <= head - self.first // self.stride and self.ring < self.widest_ring:
            self.ring *= 4
            self.far.clear()
        if self.far.empty():
            self.far.assign(<size_t>self.ring * self.model.types, Window(0, -1, 0, -1))
        return &self.far[<size_t>self.kind * self.ring + (head & (self.ring - 1))]

    cdef inline double by_ends(self, int head, int last) except -1 nogil:
        """Two on-time patrols cover this one, so no POI is late from both of its ends."""
        cdef Window* far = self.far_window(head)
        cdef int node, low = self.first // self.stride, high = self.split
        if far.end != last:
            while low < high:  # The first node from which a patrol to the head is on time.
                node = (low + high) // 2
                if self.on_time[node - self.chunk, self.kind] < head:
                    low = node + 1
                else:
                    high = node
            far[0] = Window(0, last, high * self.stride, high * self.stride - 1)
        if self.near.high < self.split * self.stride:
            self.near.high = self.split * self.stride
        self.grow(far, self.first, far.low - 1)
        self.grow(&self.near, self.near.high + 1, last)
        far.low, self.near.high = self.first, last
        if self.model.per_patrol:
            return larger(far.total, self.near.total)
        return far.total + self.near.total

    cdef inline int grow(self, Window* window, int low, int high) except -1 nogil:
        cdef double more = self.part(window.end, low, high)
        window.total = larger(window.total, more) if self.model.per_patrol else window.total + more
        return 0

    cdef double by_halves(self, int head, int last) except -1 nogil:
        """Under longest_gap, a POI past the middle waits by its distance from the first POI.

        Any other waits by its distance from the last. So each half is a sum that belongs to one
        end, and slides as the other end moves.
        """
        cdef Window* far = self.far_window(head)
        if far.end != last:
            far[0] = Window(0, last, last + 1, last)
        if self.model.per_patrol:
            # A maximum can count a POI twice, so both ends take all POIs and nothing leaves.
            self.grow(far, self.first, far.low - 1)
            self.grow(&self.near, self.near.high + 1, last)
            far.low, self.near.high = self.first, last
            return larger(far.total, self.near.total)

        cdef double half = travel(self.model, self.kind, self.first, last) / 2
        cdef int step = 1, ahead
        cdef bint is_galloping = True
        while step > 0:
            ahead = self.middle + step
            if ahead < last and travel(self.model, self.kind, self.first, ahead) < half:
                self.middle = ahead
            else:
                is_galloping = False
            step = 2 * step if is_galloping else step // 2
        self.slide(far, self.first, self.middle)
        self.slide(&self.near, self.middle + 1, last)
        return larger(far.total + self.near.total, 0)

    cdef inline double part(self, int end, int low, int high) except -1 nogil:
        """What the POIs from `low` to `high` pay for their distance from the POI `end`."""
        if high - low >= SHORT:
            self.clock.spend(high - low)
            return self.model.charge(self.kind, end, end, low, high)
        cdef const double* period = &self.model.period[0]
        cdef const double* weight = &self.model.weight[0]
        cdef double wait, own, total = 0
        cdef int poi
        if self.model.kind == LINEAR and not self.model.per_patrol:
            for poi in range(low, high + 1):
                wait = 2 * fabs(travel(self.model, self.kind, end, poi))
                total += weight[poi] * lateness_of(wait, period[poi])
            return total * self.model.rate
        for poi in range(low, high + 1):
            own = poi_penalty(self.model, poi, 2 * fabs(travel(self.model, self.kind, end, poi)))
            total = larger(total, own) if self.model.per_patrol else total + own
        return total

    cdef inline int slide(self, Window* window, int low, int high) except -1 nogil:
        cdef double change = 0
        # A POI that leaves pays at least as much in the other half, so no precision is lost.
        if window.high < window.low or window.high < low or high < window.low:
            window.total = self.part(window.end, low, high)
        else:
            if low < window.low:
                change += self.part(window.end, low, window.low - 1)
            if high > window.high:
                change += self.part(window.end, window.high + 1, high)
            if low > window.low:
                change -= self.part(window.end, window.low, low - 1)
            if high < window.high:
                change -= self.part(window.end, high + 1, window.high)
            window.total += change
        window.low, window.high = low, high
        return 0
