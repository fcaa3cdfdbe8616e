cimport cython
from libcpp.pair cimport pair
from libcpp.vector cimport vector


@cython.final
cdef class Graph:
    cdef readonly int size
    # The arcs out of a vertex are first[vertex] to first[vertex + 1] - 1, shortest first.
    cdef vector[int] first, head, tail
    cdef vector[double] length


@cython.final
cdef class Frontier:
    cdef Graph graph
    cdef vector[pair[double, int]] heap
    cdef vector[double] distance
    cdef vector[int] origin, before, settled
    cdef size_t reported

    cdef void clear(self) noexcept nogil
    cdef void start(self, int vertex) noexcept nogil
    cdef int advance(self, double radius) noexcept nogil
    cdef void offer(self, int arc) noexcept nogil
