"""Sizes the flow program before it is built."""

from sweepcov._lib.clock cimport Clock
from sweepcov._core cimport Model, patrol_cost


def last_affordable(
    Model model, double ceiling, const int[:, ::1] shortest, int[:, ::1] longest,
    long long most, Clock clock,
):
    """Fill `longest` with the last POI that each type and first POI can reach within `ceiling`.

    Return the number of columns from `shortest` to `longest`, giving up once it passes `most`.
    """
    cdef long long columns = 0
    cdef int kind, first, last, step
    cdef bint growing
    ceiling *= 1 + 1e-9
    with nogil:
        for kind in range(model.types):
            last = 0
            for first in range(model.size):
                # A later start never reaches less far, so gallop on from the last answer.
                last, step, growing = max(last, shortest[kind, first]), 1, True
                while step > 0:
                    clock.spend(last - first + 8)
                    if last + step < model.size and (
                        patrol_cost(model, kind, first, last + step) <= ceiling
                    ):
                        last += step
                    else:
                        growing = False
                    step = 2 * step if growing else step // 2
                longest[kind, first] = last
                columns += last - shortest[kind, first] + 1
                if columns > most:
                    with gil:
                        return columns
    return columns
