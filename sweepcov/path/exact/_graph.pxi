"""Patrols as the arcs of an acyclic graph, whose nodes are the places where a patrol may start.

A path from the first node to the last is a plan, if it keeps within the counts. At given prices,
an arc costs its penalty plus the price of its type.
"""

cimport cython
from sweepcov._lib.clock cimport Clock
from libc.math cimport INFINITY
from libcpp.algorithm cimport lower_bound
from libcpp.map cimport map
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from sweepcov._core cimport to_array

import numpy as np


cdef struct Arc:
    double penalty
    int head
    int kind


cdef extern from * nogil:
    """
    #ifdef __linux__
    #include <sys/mman.h>
    #endif
    static void ask_for_huge_pages(void* start, size_t bytes) {
    #ifdef MADV_HUGEPAGE
        const size_t page = 4096, skipped = page - (size_t)start % page;
        if (bytes >= 1 << 22) madvise((char*)start + skipped, bytes - skipped, MADV_HUGEPAGE);
    #endif
    }
    """
    void ask_for_huge_pages(void* start, size_t bytes)


cdef int reserve_arcs(vector[Arc]& arcs, size_t count) except -1 nogil:
    """On a long path, faults on small pages would take a sixth of the time."""
    arcs.reserve(count)
    ask_for_huge_pages(arcs.data(), count * sizeof(Arc))
    return 0


@cython.final
cdef class Graph:
    """The arcs that a scan kept, sorted by their first node."""

    cdef readonly int nodes, types
    cdef vector[Arc] arc  # Node i's arcs are arc[start[i]:start[i + 1]].
    cdef vector[int] start
    cdef vector[int] place  # The first POI after each node.
    cdef Clock clock

    def __init__(self, int types, Clock clock):
        self.types, self.clock = types, clock

    @property
    def places(self):
        """The first POI after each node."""
        return to_array(self.place)

    @property
    def kinds(self):
        """The types that have an arc."""
        result = np.zeros(self.types, np.uint8)
        cdef unsigned char[::1] has_arc = result
        cdef size_t index
        for index in range(self.arc.size()):
            has_arc[self.arc[index].kind] = True
        return np.flatnonzero(result)

    cdef int price_rest(self, const double* prices, double* rest, int* choice) except -1 nogil:
        """Fill in each node's cost to go, and any `choice` with the first arc that gives it."""
        cdef const Arc* arcs = self.arc.data()
        cdef int node, index, chosen
        cdef double best, cost
        rest[self.nodes - 1] = 0
        for node in range(self.nodes - 2, -1, -1):
            best, chosen = INFINITY, self.start[node]
            for index in range(self.start[node], self.start[node + 1]):
                cost = arcs[index].penalty + prices[arcs[index].kind] + rest[arcs[index].head]
                chosen += (index - chosen) * (cost < best)  # A branch here is often mispredicted.
                best = cost if cost < best else best
            rest[node] = best
            if choice != NULL:
                choice[node] = chosen
        return self.clock.spend(self.arc.size() + self.nodes)

    cdef inline double reduced_cost(
        self, int node, Arc arc, const double* prices, const double* rest
    ) noexcept nogil:
        return arc.penalty + prices[arc.kind] + rest[arc.head] - rest[node]

    def shortest_path(self, const double[::1] prices):
        """The cheapest path's cost, and its patrols; None for those if there is no path."""
        cdef vector[double] rest = vector[double](self.nodes)
        cdef vector[int] kinds, lasts, choice = vector[int](self.nodes)
        cdef int index, node = 0
        with nogil:
            self.price_rest(&prices[0], rest.data(), choice.data())
            while rest[0] < INFINITY and node < self.nodes - 1:
                index = choice[node]
                node = self.arc[index].head
                kinds.push_back(self.arc[index].kind)
                lasts.push_back(self.place[node] - 1)
        if kinds.empty():
            return INFINITY, None
        return rest[0], (to_array(kinds), to_array(lasts))

    def after(self, Graph other, int seam):
        """These arcs, which start at the seam or later, after the other's that start before it."""
        cdef int node, count = other.start[seam]
        with nogil:
            other.arc.erase(other.arc.begin() + count, other.arc.end())
            other.arc.insert(other.arc.end(), self.arc.begin(), self.arc.end())
            self.arc.swap(other.arc)
            for node in range(self.nodes + 1):
                self.start[node] = other.start[node] if node < seam else self.start[node] + count
        return self

    def restricted(self, const int[::1] limits, cuts, joins):
        """Only the arcs of types with a positive limit, that end at all `cuts` and no `joins`."""
        places = self.places
        stops = np.append(np.sort(np.asarray(cuts, dtype=np.int32)), places[self.nodes - 1])
        cdef int[::1] farthest = stops[np.searchsorted(stops[:len(cuts)], places, side="right")]
        cdef unsigned char[::1] closed = np.isin(places, joins).view(np.uint8)
        cdef Graph result = Graph(self.types, self.clock)
        cdef int node, index
        cdef Arc arc
        result.nodes, result.place = self.nodes, self.place
        reserve_arcs(result.arc, self.arc.size())
        result.start.resize(self.nodes + 1)
        with nogil:
            for node in range(self.nodes):
                for index in range(self.start[node], self.start[node + 1]):
                    arc = self.arc[index]
                    if (
                        limits[arc.kind] > 0
                        and not closed[arc.head]
                        and self.place[arc.head] <= farthest[node]
                    ):
                        result.arc.push_back(arc)
                result.start[node + 1] = result.arc.size()
        return result

    def layered(
        self, const double[::1] prices, double margin, counted, int least, int most, long long room
    ):
        """The paths within `margin` of the cheapest with `least` to `most` of the counted types.

        Each node gets a copy for every such count that can reach it. None if that needs more
        than `room` arcs.
        """
        cdef const unsigned char[::1] counts = counted.view(np.uint8)
        cdef vector[double] rest = vector[double](self.nodes)
        cdef vector[map[int, double]] excess = vector[map[int, double]](self.nodes)
        cdef vector[int] layer_of_arc, layer_of_node
        cdef vector[int] first_copy = vector[int](self.nodes + 1)
        cdef Graph result = Graph(self.types, self.clock)
        cdef pair[int, double] state
        cdef int node, index, layer
        cdef double through
        cdef Arc arc
        with nogil:
            self.price_rest(&prices[0], rest.data(), NULL)
            excess[0][0] = excess[self.nodes - 1][0] = 0
            for node in range(self.nodes):
                for state in excess[node]:
                    layer_of_node.push_back(state.first)
                    result.place.push_back(self.place[node])
                    result.start.push_back(result.arc.size())
                    self.clock.spend(64 * (self.start[node + 1] - self.start[node]))
                    for index in range(self.start[node], self.start[node + 1]):
                        arc = self.arc[index]
                        layer = state.first + counts[arc.kind]
                        through = state.second + self.reduced_cost(node, arc, &prices[0], &rest[0])
                        if layer > most or not through <= margin:
                            continue
                        if arc.head == self.nodes - 1:
                            if layer < least:
                                continue
                            layer = 0
                        elif not excess[arc.head].count(layer) or through < excess[arc.head][layer]:
                            excess[arc.head][layer] = through
                        result.arc.push_back(arc)
                        layer_of_arc.push_back(layer)
                    if <long long>result.arc.size() > room:
                        with gil:
                            return None
                excess[node].clear()
                first_copy[node + 1] = result.place.size()
            result.nodes = result.place.size()
            result.start.push_back(result.arc.size())
            for index in range(<int>result.arc.size()):
                node = result.arc[index].head
                result.arc[index].head = lower_bound(
                    layer_of_node.begin() + first_copy[node],
                    layer_of_node.begin() + first_copy[node + 1],
                    layer_of_arc[index],
                ) - layer_of_node.begin()
        return result

    def pruned(self, const double[::1] prices, double margin):
        """Only the arcs on paths that cost at most `margin` more than the cheapest."""
        cdef vector[double] rest = vector[double](self.nodes)
        cdef vector[double] excess = vector[double](self.nodes, INFINITY)
        cdef vector[int] renamed = vector[int](self.nodes)
        cdef Graph result = Graph(self.types, self.clock)
        cdef int node, index
        cdef double through
        cdef Arc arc
        reserve_arcs(result.arc, self.arc.size())
        result.start.reserve(self.nodes + 1)
        result.place.reserve(self.nodes)
        with nogil:
            self.price_rest(&prices[0], rest.data(), NULL)
            excess[0] = excess[self.nodes - 1] = 0
            for node in range(self.nodes):
                if excess[node] == INFINITY:
                    continue
                renamed[node] = result.place.size()
                result.place.push_back(self.place[node])
                result.start.push_back(result.arc.size())
                for index in range(self.start[node], self.start[node + 1]):
                    arc = self.arc[index]
                    through = excess[node] + self.reduced_cost(node, arc, &prices[0], &rest[0])
                    if through <= margin and through < INFINITY:
                        excess[arc.head] = min(excess[arc.head], through)
                        result.arc.push_back(arc)
            result.nodes = result.place.size()
            result.start.push_back(result.arc.size())
            for index in range(<int>result.arc.size()):
                result.arc[index].head = renamed[result.arc[index].head]
        return result
