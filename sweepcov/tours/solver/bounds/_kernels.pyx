"""The subproblems of the Lagrangian bounds, compiled as one extension."""

cdef enum:
    NONE = -1

include "_subtrees.pxi"
include "_service_areas.pxi"
include "_subtours.pxi"
