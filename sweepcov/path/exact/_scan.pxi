"""The Lagrangian subproblem: the shortest path over all patrols, and the arcs that come near it.

No patrol is passed over without a proof that it is too dear; docs/exact.md gives the three rules.
"""

cimport cython
from libc.math cimport INFINITY
from libcpp.algorithm cimport reverse
from libcpp.vector cimport vector

from sweepcov._lib.clock cimport Clock
from sweepcov._core cimport ON_TIME, Model, larger

import numpy as np

cdef double ROUNDING = 1 + 1e-14  # Keeps the cheapest arc in, whichever way a sum is rounded.

cdef enum:
    LONG_ROW = 16  # Late arcs, past which the last row's best is worth trying first.
    REMEMBERED = 64  # The shortest arcs from a node, whose penalties carry over to slower types.
    MAX_ARCS = 16_000_000
    ARCS_A_NODE = 12  # Room for so many is asked for at once. It costs nothing until it is used.


@cython.final
cdef class Scanner:
    """Solves the Lagrangian subproblem at given prices."""

    cdef Model model
    cdef Clock clock
    cdef Rows rows
    cdef int stride, sink
    cdef const int[::1] fastest_first
    cdef vector[double] rest  # Each node's cost to go.
    cdef vector[int] best_head  # By type: where the last row's cheapest arc led.
    cdef double at_least[REMEMBERED]  # By head, from the node in hand: a faster type's penalty.
    cdef int remembered
    cdef vector[Arc] row
    cdef int found
    cdef int farthest  # The last node whose cost to go has been used.

    def __init__(self, Model model, int stride, Clock clock, size=None):
        """With a size, the path ends after so many POIs."""
        self.model, self.stride, self.clock = model, stride, clock
        self.rows = Rows(model, stride, clock, size)
        self.sink = self.rows.sink
        self.fastest_first = np.argsort(-model.speeds, kind="stable").astype(np.int32)
        self.rest.resize(self.sink + 1)
        self.best_head.resize(model.types)
        self.remembered = REMEMBERED

    def scan(self, const double[::1] prices, double margin, int first=0, int seam=0):
        """Return a graph, and the margin that it meets: at most `margin`, as memory allows.

        The graph holds every arc of every path within that margin of the cheapest, but for arcs
        that a longer arc of the same type and penalty makes needless. For a part of a
        scan, it has no arcs before the `first` node, or is to be joined to another at the `seam`.
        """
        cdef size_t most_arcs = MAX_ARCS // 2 if first or seam else MAX_ARCS
        cdef size_t room
        cdef Graph graph = Graph(self.model.types, self.clock)
        cdef int node, index
        cdef double best
        graph.nodes = self.sink + 1
        graph.start.resize(self.sink + 2)
        graph.place.resize(self.sink + 1)
        with nogil:
            self.rows.restart()
            self.best_head.assign(self.model.types, 0)
            # Arcs are appended from the last node back; until the end, `start` counts from there.
            # The first half leaves room for the second.
            room = <size_t>ARCS_A_NODE * (self.model.size if seam else self.sink - first)
            reserve_arcs(graph.arc, min(room, <size_t>MAX_ARCS))
            for node in range(self.sink - 1, first - 1, -1):
                if node == seam - 1:
                    self.farthest = 0
                best = self.scan_node(node, &prices[0], margin, True)
                if self.found == 0:  # Rounding has put the guess under every arc.
                    best = self.scan_node(node, &prices[0], margin, False)
                self.rest[node] = best
                for index in range(self.found):
                    if self.value(self.row[index], &prices[0]) <= best + margin:
                        graph.arc.push_back(self.row[index])
                graph.start[node] = graph.arc.size()
                while graph.arc.size() > most_arcs:
                    margin = margin / 4 if margin > 1e-14 * best else 0
                    self.thin(graph, node, &prices[0], margin)
            for node in range(self.sink):
                graph.place[node] = node * self.stride
            graph.place[self.sink] = self.model.size
            reverse(graph.arc.begin(), graph.arc.end())
            for node in range(self.sink + 2):
                graph.start[node] = graph.arc.size() - graph.start[node] if node >= first else 0
        return graph, margin

    def drift(self, Scanner whole, int seam):
        """How far this scan's choices before the seam may be from those on the whole path.

        They rest only on differences between costs to go, up to the farthest that was used.
        """
        cdef double least = INFINITY, most = -INFINITY
        cdef int node
        if self.farthest >= self.sink:
            return INFINITY
        for node in range(seam, self.farthest + 1):
            least = min(least, whole.rest[node] - self.rest[node])
            most = max(most, whole.rest[node] - self.rest[node])
        return most - least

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

    cdef double scan_node(
        self, int node, const double* prices, double margin, bint may_guess
    ) except -1 nogil:
        """Without a guess, the best on-time arc or a cheaper one is always kept."""
        cdef const int* on_time = self.rows.on_time_heads(node)
        cdef int index, kind, head
        cdef double guess, best = INFINITY
        self.found = 0
        for index in range(self.remembered):
            self.at_least[index] = 0
        self.remembered = 0
        for kind in range(self.model.types):
            best = min(best, prices[kind] + self.rest[on_time[kind]])
            head = self.best_head[kind]
            if may_guess and head - on_time[kind] > LONG_ROW:
                self.farthest = max(self.farthest, head)
                self.rows.begin(node, kind)
                guess = self.rows.penalty(head)
                best = min(best, guess * (1 + 1e-9) + prices[kind] + self.rest[head])
        for index in range(self.model.types):
            kind = self.fastest_first[index]
            best = self.scan_row(node, kind, on_time[kind], prices[kind], best, margin)
        best = INFINITY
        for index in range(self.found):
            best = min(best, self.value(self.row[index], prices))
        return best

    cdef inline double scan_row(
        self, int node, int kind, int on_time, double price, double best, double margin
    ) except -1 nogil:
        """Keep the row's arcs that cost at most `best + margin`, and return the new best."""
        cdef const double* rest = self.rest.data()
        cdef int head = on_time, begin = self.found, work = 8
        cdef double penalty = 0  # A lower bound for this arc and all longer ones.
        cdef double value = price + rest[head], row_best = value
        cdef double threshold = (best + margin) * ROUNDING
        cdef bint has_begun = False
        self.best_head[kind] = head
        if value <= threshold:
            self.keep(0, head, kind)
        while self.model.kind != ON_TIME and penalty < INFINITY:
            if not self.model.per_patrol and penalty + rest[head] > threshold:
                break
            head = self.next_within(head + 1, threshold, penalty + price)
            if head > self.sink:
                break
            work += 4
            if head - node < self.remembered:
                penalty = larger(penalty, self.at_least[head - node])
                if penalty + price + rest[head] > threshold:
                    continue

            if not has_begun:
                self.rows.begin(node, kind)
                has_begun = True
            penalty = self.rows.penalty(head)
            work += 20
            if head - node < REMEMBERED and penalty < INFINITY:
                self.at_least[head - node] = penalty
                self.remembered = max(self.remembered, head - node + 1)

            value = penalty + price + rest[head]
            if value <= threshold:
                if self.found > begin and self.row[self.found - 1].penalty >= penalty:
                    self.found -= 1
                self.keep(penalty, head, kind)
                if value < best:
                    best, threshold = value, (value + margin) * ROUNDING
            if value < row_best:
                row_best, self.best_head[kind] = value, head
        self.farthest = max(self.farthest, head)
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
