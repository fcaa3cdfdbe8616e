"""The kernels of the search for repeated visits, compiled as one extension."""

cdef enum:
    NONE = -1

include "_trees.pxi"
include "_placing.pxi"
include "_annealing.pxi"
