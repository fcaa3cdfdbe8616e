"""The best cuts for a given order of sensors, near the cuts that a plan already has."""

from libc.math cimport INFINITY

from sweepcov._lib.clock cimport Clock
from sweepcov._core cimport Model, patrol_cost

import numpy as np


def recut(
    Model model, const int[::1] kinds, const int[::1] lasts, int reach, int step, Clock clock
):
    """Move each cut by up to `reach` steps of `step` POIs. A patrol left empty is dropped."""
    cdef int patrols = kinds.shape[0], band = 2 * reach + 1
    cdef double[:, ::1] costs = np.full((patrols + 1, band), INFINITY)
    cdef int[:, ::1] came_from = np.full((patrols + 1, band), reach, dtype=np.int32)
    result = np.empty(patrols, dtype=np.int32)
    cdef int[::1] moved = result
    cdef int index, here, there, first, last
    cdef double cost
    with nogil:
        costs[0, reach] = 0
        for index in range(patrols):
            for here in range(band):
                last = lasts[index] + (here - reach) * step
                if not -1 <= last < model.size:
                    continue
                for there in range(band):
                    cost = costs[index, there]
                    first = lasts[index - 1] + (there - reach) * step + 1 if index else 0
                    if cost >= costs[index + 1, here] or first > last + 1:
                        continue
                    if first <= last:
                        cost += patrol_cost(model, kinds[index], first, last)
                        clock.spend(last - first + 16)
                    if cost < costs[index + 1, here]:
                        costs[index + 1, here], came_from[index + 1, here] = cost, there
        here = reach
        for index in range(patrols - 1, -1, -1):
            moved[index] = lasts[index] + (here - reach) * step
            here = came_from[index + 1, here]
    kept = np.diff(result, prepend=-1) > 0
    return costs[patrols, reach], (np.asarray(kinds)[kept], result[kept])
