"""The shortest path over all patrols at given prices, and the arcs that come close to it.

No patrol is passed over without a proof that it is too dear; docs/exact.md gives the three rules.
"""

cimport cython
from libc.math cimport INFINITY
from libcpp.algorithm cimport reverse
from libcpp.vector cimport vector

from sweepcov._clock cimport Clock
from sweepcov._core cimport (
    ON_TIME, Model, larger, patrol_penalty, poi_penalty, too_long, travel,
)
from sweepcov.methods.exact._graph cimport Arc, Graph

import numpy as np

cdef double ROUNDING = 1 + 1e-14  # Keeps the cheapest arc in, whichever way a sum is rounded.

cdef enum:
    SHORT = 16  # Up to this many POIs, summing a patrol afresh beats keeping running sums.
    RECENT = 32
    MAX_ARCS = 16_000_000


cdef struct Window:
    # What the POIs from `low` to `high` pay for their distance from one end of a patrol.
    double total
    int low
    int high


cdef struct Known:
    # A lower bound on the penalty of every arc into `head` from here on.
    double penalty
    int head


@cython.final
cdef class Scanner:
    """Scans with a node at every `stride`-th POI.

    With a stride above 1, an arc leaves out the POIs of its last stride. Every real patrol holds
    the POIs of such an arc, so the shortest path is still a lower bound.
    """

    cdef Model model
    cdef Clock clock
    cdef int stride, sink
    cdef int[:, ::1] on_time  # By node and type: the head of the longest on-time arc.
    cdef vector[Window] windows  # By head and type: the half of a patrol far from that head.
    cdef vector[Known] known  # By type, then head modulo RECENT.
    cdef vector[double] rest
    cdef vector[int] best_head  # By type: where the last row's cheapest arc led.
    cdef vector[Arc] row
    cdef int found

    def __init__(self, Model model, int stride, Clock clock):
        self.model, self.stride, self.clock = model, stride, clock
        self.sink = (model.size + stride - 1) // stride
        on_time = np.empty((self.sink, model.types), dtype=np.int32)
        for kind in range(model.types):
            clock.check()
            on_time[:, kind] = model.coverage(kind)[::stride] // stride + 1
        self.on_time = on_time
        self.rest.resize(self.sink + 1)
        self.best_head.resize(model.types)

    def scan(self, const double[::1] prices, double margin):
        """Return a graph, and the margin that it meets: at most `margin`, as memory allows.

        The graph holds every arc of every path within that margin of the cheapest, but for arcs
        that a longer arc of the same type and penalty makes needless.
        """
        cdef Graph graph = Graph(self.model.types, self.clock)
        cdef int node, index
        cdef double best
        cdef Window empty = Window(0, self.model.size, -1)
        graph.nodes = self.sink + 1
        graph.start.resize(self.sink + 2)
        graph.place.resize(self.sink + 1)
        with nogil:
            self.windows.assign(self.windows.size(), empty)
            self.known.assign(self.model.types * RECENT, Known(0, -1))
            self.best_head.assign(self.model.types, 0)
            # Arcs are appended from the last node back; until the end, `start` counts from there.
            for node in range(self.sink - 1, -1, -1):
                best = self.scan_node(node, &prices[0], margin)
                self.rest[node] = best
                for index in range(self.found):
                    if self.value(self.row[index], &prices[0]) <= best + margin:
                        graph.arc.push_back(self.row[index])
                graph.start[node] = graph.arc.size()
                graph.place[node] = node * self.stride
                while graph.arc.size() > MAX_ARCS:
                    margin = margin / 4 if margin > 1e-14 * best else 0
                    self.thin(graph, node, &prices[0], margin)
            graph.place[self.sink] = self.model.size
            reverse(graph.arc.begin(), graph.arc.end())
            for node in range(self.sink + 2):
                graph.start[node] = graph.arc.size() - graph.start[node]
        return graph, margin

    cdef inline double value(self, Arc arc, const double* prices) noexcept nogil:
        return arc.penalty + prices[arc.kind] + self.rest[arc.head]

    cdef void thin(self, Graph graph, int upto, const double* prices, double margin) noexcept nogil:
        """Apply a smaller margin to the arcs kept so far. A margin of 0 keeps one arc a node."""
        cdef int node, index, begin = 0, kept = 0
        for node in range(self.sink - 1, upto - 1, -1):
            for index in range(begin, graph.start[node]):
                if self.value(graph.arc[index], prices) <= self.rest[node] + margin:
                    graph.arc[kept] = graph.arc[index]
                    kept += 1
                    if margin == 0:
                        break
            begin, graph.start[node] = graph.start[node], kept
        graph.arc.erase(graph.arc.begin() + kept, graph.arc.end())

    cdef inline int keep(self, double penalty, int head, int kind) except -1 nogil:
        if self.found == <int>self.row.size():
            self.row.resize(2 * self.found + 64)
        self.row[self.found] = Arc(penalty, head, kind)
        self.found += 1
        return 0

    cdef double scan_node(self, int node, const double* prices, double margin) except -1 nogil:
        cdef int kind, head, first = node * self.stride
        cdef double best = INFINITY
        self.found = 0
        for kind in range(self.model.types):
            best = min(best, prices[kind] + self.rest[self.on_time[node, kind]])
            # Where patrols are long, the last row's best arc is a tight first guess.
            head = self.best_head[kind]
            if head - self.on_time[node, kind] > SHORT:
                best = min(
                    best,
                    patrol_penalty(self.model, kind, first, (head - 1) * self.stride)
                    * (1 + 1e-9) + prices[kind] + self.rest[head],
                )
                self.clock.spend((head - node) * self.stride)
        for kind in range(self.model.types):
            best = self.scan_row(node, kind, prices[kind], best, margin)
        best = INFINITY
        for head in range(self.found):
            best = min(best, self.value(self.row[head], prices))
        return best

    cdef double scan_row(
        self, int node, int kind, double price, double best, double margin
    ) except -1 nogil:
        """Keep the row's arcs that cost at most `best + margin`, and return the new best."""
        cdef int last, head = self.on_time[node, kind], first = node * self.stride
        cdef int middle = first, begin = self.found
        cdef double lap, penalty = 0, value = price + self.rest[head], row_best = value
        cdef double threshold = (best + margin) * ROUNDING
        cdef Window near = Window(0, self.model.size, -1)
        cdef Known* known
        cdef long long work = 16
        self.best_head[kind] = head
        if value <= threshold:
            self.keep(0, head, kind)
        while self.model.kind != ON_TIME:
            # Here `penalty` is a lower bound for all arcs past `head`.
            if not self.model.per_patrol and penalty + self.rest[head] > threshold:
                break
            head = self.next_within(head + 1, threshold, penalty + price)
            last = (head - 1) * self.stride
            if head > self.sink or too_long(self.model, kind, first, last):
                break
            work += 16
            # Most arcs fall to a bound from their ends, or from the same arc one row ago.
            lap = 2 * travel(self.model, kind, first, last)
            value = poi_penalty(self.model, first, lap)
            known = &self.known[kind * RECENT + head % RECENT]
            if self.model.per_patrol:
                value = larger(value, poi_penalty(self.model, last, lap))
            elif known.head == head:
                known.penalty += value
                value = known.penalty
            penalty = larger(penalty, value)
            if penalty + price + self.rest[head] > threshold:
                continue
            if last - first < SHORT or self.model.round_trip:
                penalty = self.model.charge(kind, first, last, first, last)
                work += last - first
            else:
                penalty = self.running_penalty(kind, first, head, &middle, &near)
                work += 4 * self.stride
            known.penalty, known.head = penalty, head
            value = penalty + price + self.rest[head]
            if value <= threshold:
                if self.found > begin and self.row[self.found - 1].penalty >= penalty:
                    self.found -= 1
                self.keep(penalty, head, kind)
                if value < best:
                    best, threshold = value, (value + margin) * ROUNDING
            if value < row_best:
                row_best, self.best_head[kind] = value, head
            if work > 1 << 20:
                self.clock.spend(work)
                work = 0
        self.clock.spend(work)
        return best

    cdef inline int next_within(self, int head, double threshold, double least) noexcept nogil:
        """The first node from `head` on that an arc costing `least` could reach in budget."""
        cdef int step = 1, high = head, middle
        while high <= self.sink and least + self.rest[high] > threshold:
            head, high, step = high + 1, high + step, 2 * step
        high = min(high, self.sink + 1)
        while head < high:
            middle = (head + high) // 2
            if least + self.rest[middle] > threshold:
                head = middle + 1
            else:
                high = middle
        return head

    cdef double running_penalty(
        self, int kind, int first, int head, int* middle, Window* near
    ) except -1 nogil:
        """A long patrol's penalty under longest_gap, in amortised constant time.

        A POI past the middle waits by its distance from `first`, and any other by its distance
        from `last`. So each half is a sum that belongs to one end, and slides as the other moves.
        """
        cdef int step = 1, last = (head - 1) * self.stride
        cdef double half = travel(self.model, kind, first, last) / 2
        if self.windows.empty():
            self.windows.assign(
                <size_t>(self.sink + 1) * self.model.types, Window(0, self.model.size, -1)
            )
        cdef Window* far = &self.windows[<size_t>head * self.model.types + kind]
        if self.model.per_patrol:
            # A maximum can count a POI twice, so both ends take all POIs and nothing leaves.
            far.total = larger(
                far.total, self.part(kind, last, first, min(far.low - 1, last))
            )
            near.total = larger(
                near.total, self.part(kind, first, max(near.high + 1, first), last)
            )
            far.low, near.high = first, last
            return larger(far.total, near.total)
        while step > 0:
            if middle[0] + step < last and travel(self.model, kind, first, middle[0] + step) < half:
                middle[0] += step
                step *= 2
            else:
                step //= 4
                if step == 0 and middle[0] + 1 < last:
                    step = travel(self.model, kind, first, middle[0] + 1) < half
        self.slide(far, kind, last, first, middle[0])
        self.slide(near, kind, first, middle[0] + 1, last)
        return larger(far.total + near.total, 0)

    cdef inline double part(self, int kind, int end, int low, int high) except -1 nogil:
        """What the POIs from `low` to `high` pay for their distance from the POI `end`."""
        if high <= low:
            if high < low:
                return 0
            return poi_penalty(self.model, low, 2 * abs(travel(self.model, kind, end, low)))
        self.clock.spend(high - low)
        return self.model.charge(kind, end, end, low, high)

    cdef inline int slide(
        self, Window* window, int kind, int end, int low, int high
    ) except -1 nogil:
        # A POI that leaves pays at least as much in the other half, so no precision is lost.
        if window.high < window.low or window.high < low or high < window.low:
            window.total = self.part(kind, end, low, high)
        else:
            window.total += (
                self.part(kind, end, low, window.low - 1)
                + self.part(kind, end, window.high + 1, high)
                - self.part(kind, end, window.low, low - 1)
                - self.part(kind, end, high + 1, window.high)
            )
        window.low, window.high = low, high
        return 0
