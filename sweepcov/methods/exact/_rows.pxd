cimport cython
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from sweepcov._clock cimport Clock
from sweepcov._core cimport Model


cdef struct Window:
    # What the POIs from `low` to `high` pay for their distance from the POI `end`.
    double total
    int end, low, high


@cython.final
cdef class Rows:
    cdef Model model
    cdef Clock clock
    cdef readonly int stride, sink
    cdef int[:, ::1] on_time  # By node and type, from node `chunk` on.
    cdef int chunk, chunk_size
    cdef const int[::1] class_of
    cdef const double[::1] class_period
    cdef vector[Window] far  # By type and then head, in a ring.
    cdef int ring

    # The row in hand, and what it has gathered of its POIs up to `gathered`.
    cdef int kind, first, gathered, middle
    cdef int split  # The last node of its longest on-time arc,
    cdef int apart_until  # and the head of the longest from there.
    cdef double times[32]
    cdef Window near
    cdef vector[double] class_weight
    cdef vector[pair[double, double]] front

    cdef int restart(self) except -1 nogil
    cdef const int* on_time_heads(self, int node) except NULL nogil
    cdef void begin(self, int node, int kind) noexcept nogil
    cdef double penalty(self, int head) except -1 nogil

    cdef load(self, int node)
    cdef double summed(self, int last) noexcept nogil
    cdef double by_class(self, int last) noexcept nogil
    cdef double by_front(self, int last) noexcept nogil
    cdef inline Window* far_window(self, int head) except NULL nogil
    cdef inline double by_ends(self, int head, int last) except -1 nogil
    cdef inline int grow(self, Window* window, int low, int high) except -1 nogil
    cdef double by_halves(self, int head, int last) except -1 nogil
    cdef inline double part(self, int end, int low, int high) except -1 nogil
    cdef inline int slide(self, Window* window, int low, int high) except -1 nogil
