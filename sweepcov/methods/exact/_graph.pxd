cimport cython
from libcpp.vector cimport vector

from sweepcov._clock cimport Clock


cdef struct Arc:
    double penalty
    int head
    int kind


@cython.final
cdef class Graph:
    cdef readonly int nodes, types
    cdef vector[Arc] arc  # Node i's arcs are arc[start[i]:start[i + 1]].
    cdef vector[int] start
    cdef vector[int] place  # The first POI after each node.
    cdef Clock clock

    cdef int price_rest(self, const double* prices, double* rest) except -1 nogil
    cdef int cheapest_arc(self, int node, const double* prices, const double* rest) noexcept nogil
    cdef inline double reduced_cost(
        self, int node, Arc arc, const double* prices, const double* rest
    ) noexcept nogil
