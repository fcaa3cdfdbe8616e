"""Shortest distances in a network, with no matrix of all its places.

Trees hang from the network's core and are crossed by way of ancestors. In the core, each run of
degree 2 is one edge between junctions. Few junctions get a table; between many, A* searches with
landmarks (Goldberg and Harrelson's ALT), and a cache keeps the answers.
"""

cimport cython
from libc.math cimport INFINITY, fabs, fmin
from libc.stdint cimport int64_t, uint64_t
from libcpp.algorithm cimport pop_heap, push_heap
from libcpp.atomic cimport atomic
from libcpp.pair cimport pair
from libcpp.vector cimport vector

import numpy as np

cdef enum:
    TABLE_JUNCTIONS = 2500
    LANDMARKS = 8
    CACHE_BITS = 20


cdef struct Hanging:
    int anchor  # The vertex of the core that its tree hangs from, or the root of a lone tree.
    int top  # The highest vertex of its heavy path.
    int above  # The parent of that.
    int level  # How many heavy paths lie above.
    double depth


cdef struct OnRun:
    int run  # -1 at a junction.
    int junction[2]  # -1 in a lone tree.
    double distance[2]


@cython.final
cdef class Index:
    """What every thread's `ShortestPaths` shares."""

    cdef Graph graph, core
    cdef object part, rank
    cdef vector[Hanging] hanging
    cdef vector[OnRun] on_run
    cdef const double[:, ::1] table  # From each junction to every other, or to each landmark.
    cdef bint is_whole
    cdef atomic[int64_t] touched

    def __init__(self, Graph graph):
        self.graph = graph
        self.touched.store(0)
        order, parents, _ = graph.walk()
        self.rank, self.part = np.empty((2, graph.size), np.int32)
        self.rank[order] = np.arange(graph.size)
        self.part[order] = np.cumsum(parents[order] < 0) - 1
        taken, parents, lengths, degrees = graph.peel(np.zeros(graph.size, np.uint8))
        self.hang(taken, parents, lengths)
        self.contract(degrees)

    cdef hang(self, const int[::1] taken, const int[::1] parent, const double[::1] length):
        cdef vector[int] weight, heaviest
        cdef int index, vertex, up
        weight.assign(self.graph.size, 1)
        heaviest.assign(self.graph.size, -1)
        self.hanging.resize(self.graph.size)
        for vertex in range(self.graph.size):
            self.hanging[vertex] = Hanging(vertex, vertex, -1, 0, 0)
        for index in range(taken.shape[0]):
            vertex, up = taken[index], parent[taken[index]]
            weight[up] += weight[vertex]
            if heaviest[up] < 0 or weight[vertex] > weight[heaviest[up]]:
                heaviest[up] = vertex
        for index in range(taken.shape[0] - 1, -1, -1):
            vertex, up = taken[index], parent[taken[index]]
            self.hanging[vertex] = self.hanging[up]
            self.hanging[vertex].depth += length[vertex]
            if heaviest[up] != vertex:
                self.hanging[vertex].top, self.hanging[vertex].above = vertex, up
                self.hanging[vertex].level += 1

    cdef contract(self, degrees):
        is_junction = (degrees > 2).view(np.uint8)
        ones, others, lengths, runs, offsets = self.graph.runs(degrees, is_junction)
        junctions = np.flatnonzero((degrees > 0) & (runs < 0))
        numbers = np.full(self.graph.size, -1, np.int32)
        numbers[junctions] = np.arange(len(junctions))
        self.core = Graph(len(junctions), numbers[ones], numbers[others], lengths)
        if len(junctions) == 0:
            return
        cdef const int[::1] one = ones, other = others, run_of = runs, number = numbers
        cdef const double[::1] length = lengths, offset = offsets
        cdef int vertex, run
        self.on_run.resize(self.graph.size)
        for vertex in range(self.graph.size):
            run = self.on_run[vertex].run = run_of[vertex]
            self.on_run[vertex].junction[0] = number[vertex if run < 0 else one[run]]
            self.on_run[vertex].junction[1] = number[vertex if run < 0 else other[run]]
            self.on_run[vertex].distance[0] = offset[vertex]
            self.on_run[vertex].distance[1] = 0 if run < 0 else length[run] - offset[vertex]
        self.is_whole = len(junctions) <= TABLE_JUNCTIONS
        self.table = self.all_pairs() if self.is_whole else self.to_landmarks(self.part[junctions])

    cdef all_pairs(self):
        table = np.full((self.core.size, self.core.size), INFINITY)
        frontier = Frontier(self.core)
        for junction in range(self.core.size):
            reached, _, distances = frontier.spread([junction])
            table[junction, reached] = distances
        return np.minimum(table, table.T)

    cdef to_landmarks(self, parts):
        """In each part, each landmark is the junction farthest from those before it."""
        table = np.zeros((self.core.size, LANDMARKS))
        frontier = Frontier(self.core)
        reached, _, distances = frontier.spread(np.unique(parts, return_index=True)[1])
        away = np.empty(self.core.size)
        away[reached] = distances
        for landmark in range(LANDMARKS):
            order = np.argsort(-away, kind="stable")
            reached, _, distances = frontier.spread(
                order[np.unique(parts[order], return_index=True)[1]]
            )
            table[reached, landmark] = distances
            away = table[:, : landmark + 1].min(axis=1)
        return table


@cython.final
cdef class ShortestPaths(Metric):
    """Distances along a network, with a cache of its own for each thread."""

    cdef Index index
    cdef vector[pair[int64_t, double]] cache
    cdef vector[pair[double, int]] heap
    cdef vector[double] reached
    cdef vector[int] touched

    def __init__(self, graph):
        self.index = graph if isinstance(graph, Index) else Index(graph)
        self.size = self.index.graph.size

    @property
    def graph(self):
        return self.index.graph

    @property
    def is_quick(self):
        return self.index.is_whole or self.index.core.size == 0

    @property
    def searched(self):
        """How many junctions the searches of all its forks have touched."""
        return self.index.touched.load()

    def fork(self):
        return ShortestPaths(self.index)

    cdef double between(self, int one, int other) noexcept nogil:
        cdef const Hanging* hanging = self.index.hanging.data()
        cdef double down = hanging[one].depth + hanging[other].depth
        if hanging[one].anchor != hanging[other].anchor:
            return down + self.across(hanging[one].anchor, hanging[other].anchor)
        cdef int a = one, b = other
        while hanging[a].top != hanging[b].top:
            if hanging[a].level >= hanging[b].level:
                a = hanging[a].above
            else:
                b = hanging[b].above
        cdef double fork = min(hanging[a].depth, hanging[b].depth)
        return (hanging[one].depth - fork) + (hanging[other].depth - fork)

    cdef double at_least(self, int one, int other) noexcept nogil:
        if self.index.is_whole or self.index.on_run.empty():
            return 0
        cdef const OnRun* a = &self.index.on_run[self.index.hanging[one].anchor]
        cdef const OnRun* b = &self.index.on_run[self.index.hanging[other].anchor]
        if a.junction[0] < 0 or b.junction[0] < 0:
            return 0
        self.work += 10
        return self.least_between(a.junction[0], b.junction[0]) - a.distance[0] - b.distance[0]

    cdef double across(self, int one, int other) noexcept nogil:
        """The distance between two vertices of the core."""
        if self.index.on_run.empty():
            return INFINITY
        cdef const OnRun* a = &self.index.on_run[min(one, other)]
        cdef const OnRun* b = &self.index.on_run[max(one, other)]
        cdef double best = INFINITY, ways
        cdef int i, j
        if a.junction[0] < 0 or b.junction[0] < 0:
            return INFINITY
        if a.run == b.run and a.run >= 0:
            best = fabs(a.distance[0] - b.distance[0])
        for i in range(1 + (a.run >= 0)):
            for j in range(1 + (b.run >= 0)):
                ways = a.distance[i] + b.distance[j]
                if ways < best:
                    best = fmin(best, ways + self.between_junctions(a.junction[i], b.junction[j]))
        return best

    cdef inline double between_junctions(self, int one, int other) noexcept nogil:
        if self.index.is_whole:
            return self.index.table[one, other]
        if one == other:
            return 0
        if self.cache.empty():
            self.cache.assign(1 << CACHE_BITS, pair[int64_t, double](-1, 0))
            self.reached.assign(self.index.core.size, INFINITY)
        cdef int64_t key = (<int64_t>min(one, other) << 32) + max(one, other)
        cdef size_t slot = (<uint64_t>key * 0x9E3779B97F4A7C15ULL) >> (64 - CACHE_BITS)
        self.work += 20
        if self.cache[slot].first != key:
            self.cache[slot].first = key
            self.cache[slot].second = self.search(min(one, other), max(one, other))
        return self.cache[slot].second

    cdef inline double least_between(self, int one, int other) noexcept nogil:
        cdef const double* a = &self.index.table[one, 0]
        cdef const double* b = &self.index.table[other, 0]
        cdef double apart, least = 0
        cdef int landmark
        for landmark in range(LANDMARKS):
            apart = fabs(a[landmark] - b[landmark])
            least = apart if apart > least else least
        # Stretched by a rounding error, so that among equal ways the search keeps to one.
        return least * (1 + 1e-13)

    cdef double search(self, int start, int goal) noexcept nogil:
        cdef int vertex, arc, head
        cdef double estimate, distance, found = INFINITY
        self.reached[start] = 0
        self.touched.assign(1, start)
        self.heap.assign(1, pair[double, int](-INFINITY, start))
        while not self.heap.empty():
            estimate, vertex = -self.heap.front().first, self.heap.front().second
            pop_heap(self.heap.begin(), self.heap.end())
            self.heap.pop_back()
            if vertex == goal:
                found = self.reached[goal]
                break
            if vertex != start and (
                estimate > self.reached[vertex] + self.least_between(vertex, goal)
            ):
                continue
            for arc in range(self.index.core.first[vertex], self.index.core.first[vertex + 1]):
                head = self.index.core.head[arc]
                distance = self.reached[vertex] + self.index.core.length[arc]
                if distance < self.reached[head] * (1 - 1e-14):
                    self.reached[head] = distance
                    self.touched.push_back(head)
                    estimate = distance + self.least_between(head, goal)
                    self.heap.push_back(pair[double, int](-estimate, head))
                    push_heap(self.heap.begin(), self.heap.end())
        for vertex in self.touched:
            self.reached[vertex] = INFINITY
        self.work += 60 * self.touched.size()
        self.index.touched.fetch_add(self.touched.size())
        return found

    def nearest(self, places, int count, clock):
        return Frontier(self.index.graph).nearest(places, count, clock)

    def closest(self, sources, places):
        reached, origins, distances = Frontier(self.index.graph).spread(sources)
        chosen, away = np.full(self.size, -1, np.int32), np.full(self.size, INFINITY)
        chosen[reached], away[reached] = origins, distances
        return chosen[places], away[places]

    def balls(self, places):
        frontier = Frontier(self.index.graph)
        indices = np.full(self.size, -1, np.int32)
        indices[places] = np.arange(len(places))

        def ball(centre, radius):
            reached, _, distances = frontier.spread([centre], radius)
            found = indices[reached]
            return found[found >= 0], distances[found >= 0]

        return ball

    def rough_order(self, places):
        return np.argsort(self.index.rank[places], kind="stable")

    def parts(self, places):
        return self.index.part[places]
