cimport cython
from libc.stdint cimport uint64_t
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from sweepcov.methods.tours.search._solution cimport Solution, Tally, Tour


cdef struct Cut:
    # Stops `start` to `end - 1` become one tour, and any others a second.
    int start, end
    int kinds[2]
    double sensors[2]
    double score


@cython.final
cdef class Recutter:
    cdef Solution solution
    cdef const int[:, ::1] near
    cdef const int[::1] rank, last_rank
    cdef bint on_tree
    cdef uint64_t random
    cdef vector[int] stops, index_of
    cdef vector[pair[int, int]] ranked
    cdef vector[double] travelled, dwelt
    cdef vector[Tally] counted
    cdef int kinds[2]
    cdef double pools[2]
    cdef Cut best

    cdef bint recut(self, int one, int other) noexcept nogil
    cdef double apart(self, int one, int other) noexcept nogil
    cdef void follow(self, int poi, bint backwards) noexcept nogil
    cdef void join(self, int one, int other) noexcept nogil
    cdef void add_up(self) noexcept nogil
    cdef int end_of_subtree(self, int start) noexcept nogil
    cdef void weigh(self, int start, int end) noexcept nogil
    cdef void share(self, Tour* tours, const Tally* tallies, Cut cut) noexcept nogil
    cdef void build(self, int first, int count, int kind, double sensors) noexcept nogil
