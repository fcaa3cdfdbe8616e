"""What a tour scores, from summaries that merge, so that a move costs the same in any tour.

POIs fall into at most 64 classes of period and weight. A tour's `Lap` and its `Tally` of each class
are all that its score depends on.
"""

cimport cython
from libc.math cimport INFINITY, floor
from libc.stdint cimport uint64_t

from sweepcov._core cimport larger
from sweepcov.tours._cost cimport (
    Summary, TourModel, lap_time, leg_time, longest_sortie, merged, of_stop, sortie_time,
    stay_time, team_on_time, with_poi,
)

import numpy as np


cdef extern from *:
    """
    #if defined(_MSC_VER)
    #include <intrin.h>
    static inline int sweepcov_lowest_bit(unsigned long long bits) {
        unsigned long index; _BitScanForward64(&index, bits); return (int)index;
    }
    #else
    #define sweepcov_lowest_bit __builtin_ctzll
    #endif
    """
    int lowest_bit "sweepcov_lowest_bit" (uint64_t bits) noexcept nogil


cdef struct Lap:
    # The summary of some sorties, or of a change to them.
    Summary flown
    int sorties
    double strain  # Summed over the sorties.
    uint64_t classes  # A bit for each class of POI, the most urgent lowest.


cdef struct Tally:
    int count
    double weight


cdef struct Team:
    double sensors, cost, score
    bint overloaded


cdef struct Objective:
    bint punctual
    double sensor, load, idle, overload, unused, peak, base, budget, overrun


cdef inline Lap merged_laps(Lap one, Lap other) noexcept nogil:
    return Lap(
        merged(one.flown, other.flown),
        one.sorties + other.sorties,
        one.strain + other.strain,
        one.classes | other.classes,
    )


@cython.final
cdef class Scorer:
    """Turns the summary of a tour into its score under an `Objective`."""

    cdef TourModel model
    cdef Objective objective
    cdef int class_count
    cdef const int[::1] class_of
    cdef const double[::1] class_period, class_weight, price
    cdef const double[::1] per_distance, per_time  # The share of its endurance that each takes.
    cdef const double[::1] least_overrun
    cdef double dearest
    cdef long long work

    def __init__(self, TourModel model, classes, objective):
        self.model = model
        self.class_of, self.class_period, self.class_weight = classes
        self.class_count = self.class_period.shape[0]
        self.objective = objective._asdict()
        self.objective.punctual |= model.on_time
        # Even a sensor that costs nothing has a use that is worth steering by.
        self.dearest = model.costs.max() or 1
        self.price = np.maximum(model.costs, 0.01 * self.dearest)
        self.per_time = 1 / model.travel.endurances
        self.least_overrun = 1e-5 * model.travel.ranges.clip(1e-300, 1e300)
        self.per_distance = model.travel.paces / model.travel.endurances

    cdef inline double strain(self, int kind, Summary sortie) noexcept nogil:
        """The square of the share of its endurance that a sortie leaves.

        Where sorties may overrun, it is the distance by which it does, which is never just over 0.
        """
        cdef double left
        if self.objective.overrun > 0:
            left = longest_sortie(self.model, kind, sortie) - sortie.distance
            return 0 if left >= 0 else self.least_overrun[kind] - left
        left = 1 - sortie.distance * self.per_distance[kind]
        left -= stay_time(self.model, kind, sortie) * self.per_time[kind]
        return left * left

    cdef inline Lap of_poi(
        self, int poi, double distance, int sorties, double strain
    ) noexcept nogil:
        """The change that a POI makes to a tour, with so much more distance and so many sorties."""
        return Lap(
            of_stop(self.model, poi, distance), sorties, strain, <uint64_t>1 << self.class_of[poi]
        )

    cdef inline double period(self, const Lap* lap) noexcept nogil:
        return self.class_period[lowest_bit(lap.classes)]

    cdef inline double time(self, int kind, const Lap* lap) noexcept nogil:
        return lap_time(self.model, kind, lap.flown, lap.sorties)

    cdef double penalty(self, const Tally* tally, uint64_t classes, double wait) noexcept nogil:
        cdef double weight, total = 0
        cdef int index
        while classes and self.class_period[lowest_bit(classes)] < wait:
            index = lowest_bit(classes)
            weight = self.class_weight[index] if self.model.pois.per_patrol else tally[index].weight
            total = with_poi(self.model, total, weight, self.class_period[index], wait)
            classes &= classes - 1
            self.work += 4
        return total

    cdef Team best_team(
        self, int kind, const Lap* lap, const Tally* tally, double most
    ) noexcept nogil:
        """The cheapest team of up to `most` sensors, with its true cost and no score yet."""
        cdef double time = self.time(kind, lap), each = self.model.cost[kind]
        cdef double enough = team_on_time(time, self.period(lap)), step = 1, other, trial
        most = larger(1, min(most, enough))
        cdef Team team = Team(most, most * each, 0, self.objective.punctual and most < enough)
        if self.objective.punctual:
            return team
        if most < enough:
            team.cost += self.penalty(tally, lap.classes, time / most)
        # Go down from the largest useful team in growing steps, and then in shrinking ones.
        while step >= 1:
            other, trial = team.sensors - step, INFINITY
            if other >= 1:
                trial = other * each + self.penalty(tally, lap.classes, time / other)
            if not trial < team.cost and team.sensors + step < most:
                other = team.sensors + step
                trial = other * each + self.penalty(tally, lap.classes, time / other)
            if trial < team.cost:
                team.sensors, team.cost, step = other, trial, 2 * step
            else:
                step = floor(step / 2)
        return team

    cdef Team appraise(
        self, int kind, const Lap* lap, const Tally* tally, double most
    ) noexcept nogil:
        """The best team, with its score. `_tuning.Objective` explains the terms."""
        cdef double period = self.period(lap), load = self.time(kind, lap) / period, peak
        cdef Team team = self.best_team(kind, lap, tally, most)
        cdef double idle = larger(team.sensors - load, 0)
        cdef double reward = (
            self.objective.load * idle
            + self.objective.idle * idle * idle
            + self.objective.unused * lap.strain * self.model.recharge[kind] / period
        )
        self.work += 15
        if self.objective.overrun > 0:  # Only flight counts, so that no sortie is given up.
            reward = sortie_time(self.model, kind, lap.flown)
            reward += leg_time(self.model, kind, self.objective.overrun * lap.strain)
            reward *= -self.objective.load * (1 + self.wear(kind)) / period
            team.overloaded |= lap.strain > self.least_overrun[kind] / 2
        team.score = team.cost - (1 - self.objective.sensor) * team.sensors * self.model.cost[kind]
        team.score -= self.price[kind] * reward
        if team.overloaded and load > team.sensors:
            team.score += self.objective.overload * self.dearest * (load - team.sensors)
        if self.objective.peak > 0:
            peak = min(load / team.sensors, 1) * self.objective.peak
            peak *= peak
            peak *= peak
            team.score += self.dearest * team.sensors * peak * peak / 8
        return team

    cdef inline double wear(self, int kind) noexcept nogil:
        """The time on charge that each unit of flight comes to, if batteries are used up."""
        return self.model.recharge[kind] * self.per_time[kind]

    cdef double elasticity(
        self, int kind, const Lap* lap, const Tally* tally, Team team
    ) noexcept nogil:
        """About how much the score would rise if the travel grew by a share, over that share."""
        cdef double time = self.time(kind, lap), wait = time / team.sensors
        cdef double rise = (self.objective.load + self.objective.idle) * self.price[kind]
        rise *= time / self.period(lap)
        if self.objective.overrun > 0:
            rise *= 1 + self.wear(kind)
        if not self.objective.punctual and self.penalty(tally, lap.classes, wait) > 0:
            rise += 20 * min(
                self.penalty(tally, lap.classes, 1.05 * wait)
                - self.penalty(tally, lap.classes, wait),
                0.05 * (team.sensors * self.price[kind] + 10 * team.cost),
            )
        return leg_time(self.model, kind, rise * lap.flown.distance) / time if time > 0 else 0
