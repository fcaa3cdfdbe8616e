"""An undirected graph with lengths, and Dijkstra's search over it."""

cimport cython
from libc.math cimport INFINITY
from libcpp.algorithm cimport pop_heap, push_heap, sort
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from sweepcov._lib.clock cimport Clock

import numpy as np


@cython.final
cdef class Graph:
    """Loops are dropped, and of parallel edges the shortest is kept. It never changes."""

    def __init__(self, int size, ones, others, lengths):
        cdef const int[::1] one = np.ascontiguousarray(ones, np.int32)
        cdef const int[::1] other = np.ascontiguousarray(others, np.int32)
        cdef const double[::1] length = np.ascontiguousarray(lengths, float)
        cdef vector[pair[double, int]] arcs
        cdef vector[int] ends, seen_from
        cdef int edge, vertex, arc, start = 0
        self.size = size
        with nogil:
            ends.assign(size + 1, 0)
            for edge in range(one.shape[0]):
                ends[one[edge] + 1] += 1
                ends[other[edge] + 1] += 1
            for vertex in range(size):
                ends[vertex + 1] += ends[vertex]
            arcs.resize(2 * one.shape[0])
            for edge in range(one.shape[0]):
                arcs[ends[one[edge]]] = pair[double, int](length[edge], other[edge])
                ends[one[edge]] += 1
                arcs[ends[other[edge]]] = pair[double, int](length[edge], one[edge])
                ends[other[edge]] += 1
            seen_from.assign(size, -1)
            self.first.assign(1, 0)
            self.head.reserve(arcs.size())
            self.tail.reserve(arcs.size())
            self.length.reserve(arcs.size())
            for vertex in range(size):
                sort(arcs.begin() + start, arcs.begin() + ends[vertex])
                seen_from[vertex] = vertex
                for arc in range(start, ends[vertex]):
                    if seen_from[arcs[arc].second] != vertex:
                        seen_from[arcs[arc].second] = vertex
                        self.head.push_back(arcs[arc].second)
                        self.tail.push_back(vertex)
                        self.length.push_back(arcs[arc].first)
                start = ends[vertex]
                self.first.push_back(self.head.size())

    def edges(self):
        """Each edge once: its lower end, its higher end and its length."""
        ends = np.empty((2, self.head.size() // 2), np.int32)
        lengths = np.empty(self.head.size() // 2)
        cdef int[:, ::1] end = ends
        cdef double[::1] length = lengths
        cdef int arc, edge = 0
        for arc in range(<int>self.head.size()):
            if self.tail[arc] < self.head[arc]:
                end[0, edge], end[1, edge] = self.tail[arc], self.head[arc]
                length[edge] = self.length[arc]
                edge += 1
        return ends[0], ends[1], lengths

    def walk(self):
        """A depth-first forest: the vertices in preorder, their parents, and those edges' lengths.

        A root's parent is -1.
        """
        orders, parents = np.empty(self.size, np.int32), np.full(self.size, -2, np.int32)
        lengths = np.zeros(self.size)
        cdef int[::1] order = orders, parent = parents
        cdef double[::1] length = lengths
        cdef vector[int] next_arc = self.first
        cdef int root, vertex, arc, count = 0
        with nogil:
            for root in range(self.size):
                if parent[root] != -2:
                    continue
                parent[root], order[count], vertex = -1, root, root
                count += 1
                while vertex >= 0:
                    arc = next_arc[vertex]
                    if arc == self.first[vertex + 1]:
                        vertex = parent[vertex]
                        continue
                    next_arc[vertex] += 1
                    if parent[self.head[arc]] == -2:
                        parent[self.head[arc]], length[self.head[arc]] = vertex, self.length[arc]
                        vertex = order[count] = self.head[arc]
                        count += 1
        return orders, parents, lengths

    def peel(self, const unsigned char[::1] kept):
        """Take leaves off until only `kept` ones are left.

        Returns the vertices taken, in turn; for each vertex the one that it hung from, or -1, and
        that edge's length; and the degrees that remain.
        """
        takens, parents = np.empty(self.size, np.int32), np.full(self.size, -1, np.int32)
        lengths, degrees = np.zeros(self.size), np.empty(self.size, np.int32)
        cdef int[::1] taken = takens, parent = parents, degree = degrees
        cdef double[::1] length = lengths
        cdef int start, vertex, arc, count = 0
        with nogil:
            for vertex in range(self.size):
                degree[vertex] = self.first[vertex + 1] - self.first[vertex]
            for start in range(self.size):
                vertex = start
                while degree[vertex] == 1 and not kept[vertex]:
                    arc = self.first[vertex]
                    while degree[self.head[arc]] == 0:
                        arc += 1
                    parent[vertex], length[vertex] = self.head[arc], self.length[arc]
                    degree[vertex], taken[count] = 0, vertex
                    count += 1
                    vertex = parent[vertex]
                    degree[vertex] -= 1
        return takens[:count], parents, lengths, degrees

    def runs(self, const int[::1] degree, const unsigned char[::1] is_end):
        """The chains between ends, through vertices of `degree` 2. Those of degree 0 are gone.

        Returns each run's two ends and length, then each vertex's run, or -1, and its distance from
        that run's first end. A ring with no end gets one.
        """
        vertex_runs, offsets = np.full(self.size, -1, np.int32), np.zeros(self.size)
        ends = np.empty((2, self.head.size() // 2), np.int32)
        lengths = np.empty(self.head.size() // 2)
        cdef int[::1] run_of = vertex_runs
        cdef double[::1] offset = offsets, length = lengths
        cdef int[:, ::1] end = ends
        cdef int rings, start, first_arc, arc, vertex, before, count = 0
        cdef double along
        with nogil:
            for rings in range(2):
                for start in range(self.size):
                    if degree[start] == 0 or run_of[start] >= 0 or (is_end[start] != 0) == rings:
                        continue
                    for first_arc in range(self.first[start], self.first[start + 1]):
                        before, vertex, along = start, self.head[first_arc], self.length[first_arc]
                        if degree[vertex] == 0 or run_of[vertex] >= 0:
                            continue
                        if is_end[vertex] and vertex < start:
                            continue
                        while not is_end[vertex] and vertex != start:
                            run_of[vertex], offset[vertex] = count, along
                            arc = self.first[vertex]
                            while self.head[arc] == before or degree[self.head[arc]] == 0:
                                arc += 1
                            before, vertex, along = vertex, self.head[arc], along + self.length[arc]
                        end[0, count], end[1, count], length[count] = start, vertex, along
                        count += 1
        return ends[0, :count], ends[1, :count], lengths[:count], vertex_runs, offsets


@cython.final
cdef class Frontier:
    """Dijkstra's search, a vertex at a time. Each thread needs its own.

    A vertex offers its arcs one by one, so a search that stops early pays nothing for a hub.
    """

    def __init__(self, Graph graph):
        self.graph = graph
        self.distance.assign(graph.size, INFINITY)
        self.origin.assign(graph.size, -1)
        self.before.resize(graph.size)

    cdef void clear(self) noexcept nogil:
        cdef int vertex
        for vertex in self.settled:
            self.distance[vertex], self.origin[vertex] = INFINITY, -1
        self.settled.clear()
        self.heap.clear()
        self.reported = 0

    cdef void start(self, int vertex) noexcept nogil:
        if self.origin[vertex] < 0:
            self.distance[vertex], self.origin[vertex] = 0, vertex
            self.settled.push_back(vertex)

    cdef int advance(self, double radius) noexcept nogil:
        """The next nearest vertex, or -1 if there is no more within the radius."""
        cdef int arc, vertex
        cdef double distance
        while self.reported == self.settled.size():
            if self.heap.empty() or -self.heap.front().first > radius:
                return -1
            distance, arc = -self.heap.front().first, self.heap.front().second
            pop_heap(self.heap.begin(), self.heap.end())
            self.heap.pop_back()
            vertex = self.graph.head[arc]
            if self.origin[vertex] < 0:
                self.distance[vertex], self.before[vertex] = distance, self.graph.tail[arc]
                self.origin[vertex] = self.origin[self.graph.tail[arc]]
                self.settled.push_back(vertex)
            if arc + 1 < self.graph.first[self.graph.tail[arc] + 1]:
                self.offer(arc + 1)
        vertex = self.settled[self.reported]
        self.reported += 1
        if self.graph.first[vertex] < self.graph.first[vertex + 1]:
            self.offer(self.graph.first[vertex])
        return vertex

    cdef void offer(self, int arc) noexcept nogil:
        """Queue this arc, or the first later one from its vertex that leads somewhere new."""
        cdef int vertex = self.graph.tail[arc]
        for arc in range(arc, self.graph.first[vertex + 1]):
            if self.origin[self.graph.head[arc]] < 0:
                self.heap.push_back(
                    pair[double, int](-(self.distance[vertex] + self.graph.length[arc]), arc)
                )
                push_heap(self.heap.begin(), self.heap.end())
                return

    def spread(self, sources, double radius=INFINITY):
        """The vertices within the radius, nearest first, each with its source and distance."""
        cdef const int[::1] source = np.ascontiguousarray(sources, np.int32)
        cdef Py_ssize_t index
        with nogil:
            self.clear()
            for index in range(source.shape[0]):
                self.start(source[index])
            while self.advance(radius) >= 0:
                pass
        found = np.empty((2, self.settled.size()), np.int32)
        distances = np.empty(self.settled.size())
        cdef int[:, ::1] vertex = found
        cdef double[::1] distance = distances
        for index in range(distance.shape[0]):
            vertex[0, index] = self.settled[index]
            vertex[1, index] = self.origin[self.settled[index]]
            distance[index] = self.distance[self.settled[index]]
        return found[0], found[1], distances

    def way(self, stops):
        """The vertices along the shortest way through connected stops, and where each stop is."""
        cdef const int[::1] stop = np.ascontiguousarray(stops, np.int32)
        cdef vector[int] vertices = [stop[0]]
        cdef vector[int] slots = [0]
        cdef Py_ssize_t index
        cdef int vertex
        with nogil:
            for index in range(1, stop.shape[0]):
                # Searched from its end, a leg is traced back in flying order.
                self.clear()
                self.start(stop[index])
                vertex = stop[index - 1]
                while self.origin[vertex] < 0:
                    if self.advance(INFINITY) < 0:
                        raise ValueError("there is no way between two stops")
                while vertex != stop[index]:
                    vertex = self.before[vertex]
                    vertices.push_back(vertex)
                slots.push_back(vertices.size() - 1)
        return np.array(vertices), np.array(slots)

    def nearest(self, places, int count, Clock clock):
        """As `Metric.nearest`."""
        cdef const int[::1] place = np.ascontiguousarray(places, np.int32)
        indices = np.full(self.graph.size, -1, np.int32)
        indices[places] = np.arange(len(places))
        result = np.full((len(places), count), -1, np.int32)
        cdef int[::1] index_of = indices
        cdef int[:, ::1] near = result
        cdef int index, vertex, found, most = min(count, len(places) - 1)
        with nogil:
            for index in range(place.shape[0]):
                self.clear()
                self.start(place[index])
                vertex, found = self.advance(INFINITY), 0
                while found < most and vertex >= 0:
                    vertex = self.advance(INFINITY)
                    if vertex >= 0 and index_of[vertex] >= 0:
                        near[index, found] = index_of[vertex]
                        found += 1
                clock.spend(50 * self.settled.size())
        return result
