cimport cython


@cython.final
cdef class Clock:
    cdef public double deadline
    cdef readonly long long work
    cdef public long long grace
    cdef long long next_check

    cdef int spend(self, long long work) except -1 nogil
