"""The shortest path made smooth: every path gets a chance that falls with its cost."""

cimport cython
from libc.math cimport INFINITY, exp, log
from libcpp.vector cimport vector

from sweepcov._core cimport to_array

import numpy as np

cdef double NEGLIGIBLE = 18  # Temperatures above the best, past which an arc has no chance.


@cython.final
cdef class SoftPaths:
    """For a pruned graph, in which every node lies on a path."""

    cdef readonly Graph graph
    cdef readonly double temperature
    cdef vector[double] rest, visits, chance

    def __init__(self, Graph graph, double temperature):
        self.graph, self.temperature = graph, temperature
        self.rest.resize(graph.nodes)
        self.chance.resize(graph.arc.size())

    def evaluate(self, const double[::1] prices):
        """The soft minimum of the path costs, and its gradient: each type's expected usage."""
        result = np.zeros(self.graph.types)
        cdef double[::1] usage = result
        cdef const Arc* arcs = self.graph.arc.data()
        cdef double* chance = self.chance.data()
        cdef double least, total, excess, share, cold = 1 / self.temperature
        cdef int node, index, begin, end
        with nogil:
            for node in range(self.graph.nodes - 2, -1, -1):
                begin, end = self.graph.start[node], self.graph.start[node + 1]
                least, total = INFINITY, 0
                for index in range(begin, end):
                    excess = arcs[index].penalty + prices[arcs[index].kind]
                    excess += self.rest[arcs[index].head]
                    chance[index], least = excess, min(least, excess)
                for index in range(begin, end):
                    excess = (chance[index] - least) * cold
                    chance[index] = exp(-excess) if excess < NEGLIGIBLE else 0
                    total += chance[index]
                for index in range(begin, end):
                    chance[index] /= total
                self.rest[node] = least - self.temperature * log(total)
                self.graph.clock.spend(8 * (end - begin))
            self.visits.assign(self.graph.nodes, 0)
            self.visits[0] = 1
            for node in range(self.graph.nodes - 1):
                for index in range(self.graph.start[node], self.graph.start[node + 1]):
                    share = self.visits[node] * chance[index]
                    self.visits[arcs[index].head] += share
                    usage[arcs[index].kind] += share
        return self.rest[0], result

    @property
    def flows(self):
        """The chance that a path passes each node, by the last `evaluate`."""
        return np.array(<double[:self.graph.nodes]>self.visits.data())

    def sample(self, const double[::1] draws):
        """A path by the chances of the last `evaluate`, given a uniform draw for each node."""
        cdef vector[int] kinds, lasts
        cdef int index, node = 0
        cdef double left
        with nogil:
            while node < self.graph.nodes - 1:
                index = self.graph.start[node]
                left = draws[node] - self.chance[index]
                while left > 0 and index + 1 < self.graph.start[node + 1]:
                    index += 1
                    left -= self.chance[index]
                node = self.graph.arc[index].head
                kinds.push_back(self.graph.arc[index].kind)
                lasts.push_back(self.graph.place[node] - 1)
        return to_array(kinds), to_array(lasts)
