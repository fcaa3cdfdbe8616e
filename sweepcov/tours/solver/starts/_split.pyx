"""Route first, cluster second: a chain of POIs cut into tours, or into sorties."""

from libc.math cimport INFINITY
from libcpp.vector cimport vector

from sweepcov._lib.clock cimport Clock
from sweepcov._core cimport to_array
from sweepcov.geo._kernels cimport Metric
from sweepcov.tours._cost cimport (
    Summary, TourModel, entry_of, exit_of, lap_time, merged, of_leg, of_stop, sortie_fits,
    sortie_time, team_on_time,
)

import numpy as np

from sweepcov.tours.solver import _tuning

cdef int LONGEST_SORTIE = _tuning.LONGEST_SORTIE


def cut_into_tours(
    TourModel model, Metric metric, const int[::1] chain, const unsigned char[::1] backwards,
    const double[::1] leg, const double[::1] period, int kind, double largest_team, double sensors,
    double searching, Clock clock,
):
    """Take tours with no base off the front, each the most thrifty, while there are sensors.

    `leg` leads from each POI to the next. Returns each tour's number of POIs, and its team.
    Once the metric has spent `searching` for each POI, a tour is closed by the way that it came.
    """
    cdef vector[int] sizes
    cdef vector[double] teams
    cdef int start = 0, end, best_end, home, last
    cdef double tightest, done, team, best_team, best_thrift, most, time, closing
    cdef double allowed = metric.work + 10000 * searching
    cdef long long before
    cdef Summary out, cycle
    with nogil:
        while start < chain.shape[0] and sensors >= 1:
            out, done, tightest, closing = of_leg(0), 0, INFINITY, 0
            best_end, best_team, best_thrift = start, 1, -1
            home, most = entry_of(model, chain[start], backwards[start]), min(largest_team, sensors)
            for end in range(start, chain.shape[0]):
                out = merged(out, of_stop(model, chain[end], 0))
                tightest = min(tightest, period[end])
                if not sortie_fits(model, kind, out):
                    break
                if end > start and team_on_time(lap_time(model, kind, out, 1), tightest) > most:
                    break
                # What the POIs so far would take of one long cycle, with the leg that a cut saves.
                time = sortie_time(model, kind, of_stop(model, chain[end], leg[end]))
                done += min(time / period[end], 1)
                last = exit_of(model, chain[end], backwards[end])
                before, allowed = metric.work, allowed + searching
                if before <= allowed:
                    closing = metric.between(last, home)
                elif model.has_spans:
                    closing += model.length[chain[end]]
                cycle = merged(out, of_leg(closing))
                team = team_on_time(lap_time(model, kind, cycle, 1), tightest)
                if end == start:  # One span alone may need more than the largest team.
                    best_team = min(team, sensors)
                if team <= most and done / team >= best_thrift and sortie_fits(model, kind, cycle):
                    best_end, best_team, best_thrift = end, team, done / team
                out.distance += leg[end]
                closing += leg[end]
                clock.spend(60 + metric.work - before)
            sizes.push_back(best_end - start + 1)
            teams.push_back(best_team)
            start, sensors = best_end + 1, sensors - best_team
    return to_array(sizes), np.array(teams)


def cut_into_sorties(
    TourModel model, const int[::1] chain, const double[::1] leg, const double[::1] from_base,
    const double[::1] to_base, int kind, Clock clock,
):
    """Beasley's split, for the least time: each sortie's POIs, and its time with its recharge.

    Each POI must be in reach, and a leg between the POIs of two bases infinite.
    """
    cdef int size = chain.shape[0], start, end = 0, farthest = 0
    cdef vector[double] least
    cdef vector[int] began, sizes
    cdef double time
    cdef Summary out, sortie
    with nogil:
        least.assign(size + 1, INFINITY)
        began.assign(size + 1, 0)
        least[0] = 0
        for start in range(size):
            if farthest - start > LONGEST_SORTIE:
                continue
            out = of_leg(from_base[start])
            for end in range(start, size):
                out = merged(out, of_stop(model, chain[end], 0))
                sortie = merged(out, of_leg(to_base[end]))
                if end > start and not sortie_fits(model, kind, sortie):
                    break
                time = least[start] + lap_time(model, kind, sortie, 1)
                if time < least[end + 1]:
                    least[end + 1], began[end + 1] = time, start
                out.distance += leg[end]
                farthest = max(farthest, end + 1)
            clock.spend(8 * (end - start + 1))
    times = []
    while size > 0:
        sizes.push_back(size - began[size])
        times.append(least[size] - least[began[size]])
        size = began[size]
    return to_array(sizes)[::-1], np.array(times[::-1])
