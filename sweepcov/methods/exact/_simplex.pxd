cimport cython
from libcpp.vector cimport vector

from sweepcov._clock cimport Clock


@cython.final
cdef class Simplex:
    cdef int types, rows, slots, pivots
    cdef Clock clock
    cdef vector[double] cost, low, high, value  # By variable.
    cdef vector[int] row_of  # By variable; -1 outside the basis.
    cdef vector[int] basis
    cdef vector[double] usage  # By type, then slot.
    cdef vector[double] inverse  # By column, then row.
    cdef vector[double] target, dual, column, reduced

    cdef void start(self) noexcept nogil
    cdef int spare_slot(self) noexcept nogil
    cdef int optimise(self) except -1 nogil
    cdef double objective(self) noexcept nogil
    cdef void find_duals(self) noexcept nogil
    cdef int entering(self) noexcept nogil
    cdef void express(self, int variable) noexcept nogil
    cdef bint step(self, int variable) noexcept nogil
    cdef void pivot(self, int row) noexcept nogil
    cdef int refactor(self) except -1 nogil
