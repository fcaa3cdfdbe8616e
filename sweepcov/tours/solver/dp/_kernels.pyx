"""The dynamic programs that prove tours optimal, compiled as one extension."""

cdef enum:
    NONE = -1

include "_subsets.pxi"
include "_pieces.pxi"
include "_labels.pxi"
include "_sharing.pxi"
