"""Moves a plan's cuts, at no cost, to give the tightest POIs the most slack.

A patrol's *strain* is the largest wait over period among its POIs.
"""

from libc.math cimport INFINITY
from libcpp.vector cimport vector

from sweepcov._lib.clock cimport Clock
from sweepcov._core cimport Model, gap_of, larger, patrol_penalty, too_long, travel

import numpy as np

cdef double PUNCTUAL = 1 + 1e-9


def balanced(
    Model model, const int[::1] kinds, lasts, *, double precision, int sweeps, bint moves_late,
    Clock clock,
):
    """Each patrol's new last POI. Late patrols are changed only with `moves_late`, on ties."""
    result = np.array(lasts, np.int32)
    cdef int[::1] last = result
    cdef int index, start = 0, patrols = kinds.shape[0], _
    cdef vector[double] strains
    cdef vector[char] is_due  # Whether a cut's patrols have changed since it was last tried.
    with nogil:
        for index in range(patrols):
            strains.push_back(strain_of(model, kinds[index], first_of(last, index), last[index]))
        for index in range(patrols + 1):
            if index == patrols or strains[index] > PUNCTUAL:
                if index - start > 2:
                    level(model, kinds, last, start, index, strains, precision, clock)
                start = index + 1
        is_due.assign(patrols + 1, True)
        for _ in range(sweeps):
            for index in range(patrols - 1, 0, -1):
                if is_due[index] and (
                    moves_late or larger(strains[index - 1], strains[index]) <= PUNCTUAL
                ):
                    is_due[index] = False
                    if even_out(model, kinds, last, index, strains, clock):
                        is_due[index - 1] = is_due[index + 1] = True
    return result


cdef inline int first_of(int[::1] last, int index) noexcept nogil:
    return last[index - 1] + 1 if index else 0


cdef double strain_of(Model model, int kind, int first, int last) noexcept nogil:
    if too_long(model, kind, first, last):
        return INFINITY
    cdef double least = travel(model, kind, first, last) if model.round_trip else 0
    cdef double wait, strain = 0
    cdef int poi
    for poi in range(first, last + 1):
        wait = gap_of(travel(model, kind, first, poi), travel(model, kind, poi, last), least)
        strain = larger(strain, wait / model.period[poi])
    return strain


cdef int farthest(Model model, int kind, int first, int most, double strain) noexcept nogil:
    """The last POI, up to `most`, of the longest patrol within the strain."""
    cdef double lap, allowed, longest = strain * model.period[first]
    cdef int last
    for last in range(first + 1, most + 1):
        lap, allowed = 2 * travel(model, kind, first, last), strain * model.period[last]
        longest = min(longest, allowed if model.round_trip else lap + allowed)
        if lap > allowed or lap > longest or too_long(model, kind, first, last):
            return last - 1
    return most


cdef int level(
    Model model, const int[::1] kinds, int[::1] last, int start, int end, vector[double]& strains,
    double precision, Clock clock,
) except -1 nogil:
    """Bisect for the least strain at which these on-time patrols, in turn, reach as far as now."""
    cdef int index, poi, first = first_of(last, start), goal = last[end - 1]
    cdef double trial, low = 0, high = 0
    cdef bint has_gained = False
    for index in range(start, end):
        high = larger(high, strains[index])
    # Most plans are nearly level already, so the first trial is just under the present strain.
    trial = high * (1 - precision)
    while high - low > precision * high and high > 1e-300:
        poi = first
        for index in range(start, end):
            poi = farthest(model, kinds[index], poi, goal - (end - 1 - index), trial) + 1
        if poi > goal:
            high, has_gained = trial, True
        else:
            low = trial * (1 + precision / 2)
        trial = (low + high) / 2
        clock.spend(4 * (goal - first))
    if not has_gained:
        return 0
    for index in range(start, end):
        last[index] = farthest(model, kinds[index], first, goal - (end - 1 - index), high)
        strains[index] = strain_of(model, kinds[index], first, last[index])
        first = last[index] + 1
    return 0


cdef int even_out(
    Model model, const int[::1] kinds, int[::1] last, int index, vector[double]& strains,
    Clock clock,
) except -1 nogil:
    """Move the cut before a patrol towards the more strained side. Returns whether it moved."""
    cdef int left = kinds[index - 1], right = kinds[index]
    cdef int first = first_of(last, index - 1), cut = last[index - 1], end = last[index]
    cdef int trial, best = cut, step = 1, way = -1 if strains[index - 1] > strains[index] else 1
    cdef double before, after, penalty = 0, worst = larger(strains[index - 1], strains[index])
    cdef bint is_galloping = True, is_late = worst > PUNCTUAL, is_better, has_crossed
    if is_late:
        penalty = patrol_penalty(model, left, first, cut)
        penalty += patrol_penalty(model, right, cut + 1, end)
    while step > 0:
        trial = best + way * step
        is_better = first <= trial < end
        if is_better and is_late:
            is_better = penalty * (1 + 1e-15) >= (
                patrol_penalty(model, left, first, trial)
                + patrol_penalty(model, right, trial + 1, end)
            )
        if is_better:
            before = strain_of(model, left, first, trial)
            after = strain_of(model, right, trial + 1, end)
            # Past the point where the two cross, only a last single step can still gain.
            has_crossed = (before - after) * way > 0
            is_better = larger(before, after) < worst and (step == 1 or not has_crossed)
        if is_better:
            best, worst = trial, larger(before, after)
            strains[index - 1], strains[index] = before, after
        is_galloping &= is_better
        step = 2 * step if is_galloping else step // 2
        clock.spend(4 * (end - first))
    last[index - 1] = best
    return best != cut
