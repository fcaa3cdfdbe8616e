cimport cython


cdef class Metric:
    cdef readonly int size
    cdef long long work  # What searches for distances have cost, in a clock's units.

    cdef double between(self, int one, int other) noexcept nogil
    cdef double at_least(self, int one, int other) noexcept nogil


@cython.final
cdef class Points(Metric):
    cdef readonly object coordinates
    cdef const double[:, ::1] point
    cdef readonly double diameter
