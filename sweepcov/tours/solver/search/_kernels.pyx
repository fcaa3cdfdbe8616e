"""The search's kernels, compiled as one extension."""

cdef enum:
    NONE = -1

include "_scoring.pxi"
include "_solution.pxi"
include "_insertion.pxi"
include "_recut.pxi"
include "_tails.pxi"
include "_annealing.pxi"
