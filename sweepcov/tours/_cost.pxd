cimport cython

from sweepcov._core cimport Model, larger, lateness_of, penalty_of


@cython.final
cdef class TourModel:
    cdef readonly int size, types
    cdef readonly object speeds, costs, counts, endurances, recharges, max_lengths, based
    cdef readonly bint on_time
    cdef Model pois  # The POIs' periods, weights and penalty, which are as on a path.
    cdef const int[::1] place
    cdef const double[::1] dwell
    cdef const double[::1] speed, cost, count, endurance, recharge, max_length
    cdef const unsigned char[::1] has_base

    cdef double penalty(self, const int* stops, int size, double wait) noexcept nogil
    cdef double best_team(
        self, int kind, const int* stops, int size, double lap, double most, double* sensors
    ) noexcept nogil
    cdef void narrow(
        self, int kind, const int* stops, int size, double lap, double fewest, double most,
        double* best, double* sensors,
    ) noexcept nogil


cdef double team_on_time(double lap, double period) noexcept nogil


cdef inline double sortie_time(
    TourModel model, int kind, double distance, double dwell
) noexcept nogil:
    return distance / model.speed[kind] + dwell


cdef inline double longest_sortie(TourModel model, int kind, double dwell) noexcept nogil:
    """The distance that the endurance and the length limit allow, with the model's slack."""
    return min(
        (model.endurance[kind] * (1 + 1e-9) - dwell) * model.speed[kind],
        model.max_length[kind] * (2 + 2e-9),
        1e300,
    )


cdef inline bint sortie_fits(
    TourModel model, int kind, double distance, double dwell
) noexcept nogil:
    return distance <= longest_sortie(model, kind, dwell)


cdef inline double lap_time(
    TourModel model, int kind, double distance, double dwell, int sorties, int stops
) noexcept nogil:
    """From the sums over a tour's sorties. With no base, a sensor parks at a lone POI."""
    if model.has_base[kind]:
        return sortie_time(model, kind, distance, dwell) + sorties * model.recharge[kind]
    return sortie_time(model, kind, distance, dwell) if stops > 1 else 0


cdef inline double with_poi(
    TourModel model, double penalty, double weight, double period, double wait
) noexcept nogil:
    """A tour's penalty, once one more POI is counted."""
    cdef double own = penalty_of(model.pois, weight, lateness_of(wait, period))
    return larger(penalty, own) if model.pois.per_patrol else penalty + own
