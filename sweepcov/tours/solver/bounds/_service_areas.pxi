"""The Lagrangian subproblem with bases: for one level, each base's best set of POIs.

A service area is a tree, rooted at the base, of what is within reach. Work is time away from the
base. An edge is flown by at least one sortie, and by at least the work beyond it over what a sortie
has left there; any blend of the two is true. Sensors are at least any line under the staircase of
work. The blends and the line's slope are multipliers, improved a step at each call.

Over every schedule, work is a share of all time. A POI beyond an edge may wait a period after each
sortie has left, so the edge is flown at least (1 - the work beyond it) / period times in a unit of
time. The program then has a state for each class of period.
"""

cimport cython
from libc.math cimport INFINITY, floor, fmin
from libcpp.vector cimport vector

from sweepcov._lib.clock cimport Clock
from sweepcov.geo._kernels cimport Graph, Metric
from sweepcov.tours._cost cimport TourModel, leg_time

import numpy as np

cdef enum:
    STAIRS = 16  # Teams up to this size are weighed one by one.
    STEEPEST = 30  # Times what work costs in sensors, at a site that is full.


cdef struct Branch:
    int parent, poi  # The parent is counted from the service area's start.
    double length, depth


cdef inline double at_least_0(double value) noexcept nogil:
    """NaN stays NaN."""
    return 0 if value < 0 else value


@cython.final
cdef class ServiceAreas:
    """For each site, the branches to the POIs that it can serve."""

    cdef vector[Branch] branches
    cdef vector[size_t] first
    cdef bint on_tree
    cdef vector[double] apart  # With a radius: how far each branch's POI is from the base, by that.

    def __init__(self):
        self.first.push_back(0)

    def __len__(self):
        return self.branches.size()

    def add_tree(self, Graph tree, const int[::1] poi_at, int base, double radius):
        cdef vector[int] vertices = [base]
        cdef size_t at = 0, start = self.branches.size()
        cdef int arc, vertex, came_from
        cdef double depth
        self.on_tree = True
        self.branches.push_back(Branch(NONE, poi_at[base], 0, 0))
        while at < vertices.size():
            vertex = vertices[at]
            came_from = vertices[self.branches[start + at].parent] if at else NONE
            for arc in range(tree.first[vertex], tree.first[vertex + 1]):
                depth = self.branches[start + at].depth + tree.length[arc]
                if tree.head[arc] != came_from and depth <= radius:
                    vertices.push_back(tree.head[arc])
                    self.branches.push_back(
                        Branch(at, poi_at[tree.head[arc]], tree.length[arc], depth)
                    )
            at += 1
        self.first.push_back(self.branches.size())

    def measure_radii(self, TourModel model, const int[::1] bases):
        cdef Metric radio = model.radio.fork()
        cdef size_t base, at
        cdef int poi
        self.apart.assign(self.branches.size(), 0)
        for base in range(self.first.size() - 1):
            for at in range(self.first[base], self.first[base + 1]):
                poi = self.branches[at].poi
                if poi != NONE:
                    self.apart[at] = radio.between(bases[base], model.place[poi])

    def add_star(self, const int[::1] pois, const double[::1] distances):
        """Off a tree, POIs may share any part of the way, so only the second of the two holds."""
        cdef Py_ssize_t index
        self.branches.push_back(Branch(NONE, NONE, 0, 0))
        for index in range(pois.shape[0]):
            self.branches.push_back(Branch(0, pois[index], distances[index], distances[index]))
        self.first.push_back(self.branches.size())


@cython.final
cdef class BasedLevel:
    """Solves the subproblem of one level, site by site."""

    cdef ServiceAreas areas
    cdef TourModel model
    cdef int kind
    cdef const double[::1] dwell, demand  # The second is the work that each POI's dwells are.
    cdef int classes
    cdef vector[double] crossings  # For each class, how often its POIs need a visit.
    cdef vector[double] fastest  # And the most for any POI at or beyond each branch.
    cdef vector[unsigned char] urgency, state  # Each branch's class; and that of the edge to it.
    cdef double endurance, reach, radius, most_work
    cdef const double[::1] capacity
    cdef double stairs[STAIRS + 1]  # The most work that each team can do in a lap.
    cdef vector[float] blend
    cdef vector[double] slope, factor, value, beyond

    def __init__(
        self, ServiceAreas areas, TourModel model, int kind, stays, capacities, double slack,
        double wait,
    ):
        cdef double endurance = model.endurance[kind] * slack, recharge = model.recharge[kind]
        self.areas, self.model, self.kind, self.dwell = areas, model, kind, stays
        self.demand, self.classes, self.crossings = stays, 1, [1]
        self.urgency.assign(areas.branches.size(), 0)
        self.endurance, self.reach = endurance, model.max_length[kind] * slack
        self.radius, self.capacity = model.radius[kind] * slack, capacities
        self.most_work = wait / (1 + recharge / endurance)
        self.blend.assign(areas.branches.size(), 0.5 if areas.on_tree else 1)
        self.slope.assign(areas.first.size() - 1, 0.8 if wait < INFINITY else 0)
        cdef int team
        cdef double sorties, left
        for team in range(1, STAIRS + 1):
            sorties = floor(team * wait / (endurance + recharge))
            left = team * wait - (sorties * (endurance + recharge) if sorties else 0)
            self.stairs[team] = (sorties * endurance if sorties else 0) + max(left - recharge, 0)
            if sorties == 0 and left < recharge:
                self.stairs[team] = -1  # The team cannot even keep up with its recharges.
            # Its share of the time is a limit too, and is left where the sorties are past counting.
            self.stairs[team] = fmin(self.stairs[team], team * self.most_work)

    def by_rates(self, const double[::1] periods, const int[::1] class_of, const double[::1] tops):
        """Hold over every schedule. The wait must be 1, and `tops` each class's longest period."""
        cdef size_t base, at, start, up
        cdef int team, poi
        self.demand, self.classes = np.divide(self.dwell, periods), tops.shape[0]
        self.crossings = np.divide(1, tops)
        for team in range(1, STAIRS + 1):
            self.stairs[team] = team * self.most_work
        self.fastest.assign(self.areas.branches.size(), 0)
        for base in range(self.slope.size()):
            start = self.areas.first[base]
            for at in range(self.areas.first[base + 1] - 1, start, -1):
                poi, up = self.areas.branches[at].poi, start + self.areas.branches[at].parent
                if poi != NONE:
                    self.urgency[at] = class_of[poi]
                    self.fastest[at] = max(self.fastest[at], 1 / periods[poi])
                self.fastest[up] = max(self.fastest[up], self.fastest[at])

    cdef inline double fastest_beyond(self, size_t at) noexcept nogil:
        return 0 if self.fastest.empty() else self.fastest[at]

    def values(self, const double[::1] gain, double price, Clock clock):
        """Each base's least reduced cost, before any fee."""
        result = np.empty(self.slope.size())
        cdef double[::1] values = result
        cdef size_t base
        cdef int team
        with nogil:
            for base in range(self.slope.size()):
                values[base] = self.best_value(base, gain, price, &team)
                clock.spend(6 * (self.areas.first[base + 1] - self.areas.first[base]) + 100)
        return result

    def solve(
        self, const double[::1] gain, double price, const double[::1] fee, double step,
        double[::1] served, double[::1] opened, Clock clock,
    ):
        """The least reduced cost over all bases and its sensors, which are added to `opened`.

        It is NaN if any base's is, since leaving that base out would raise the bound.
        """
        cdef size_t base, start
        cdef int team, size
        cdef double trial, value, work, steepest, total = 0, sensors = 0
        with nogil:
            for base in range(self.slope.size()):
                start = self.areas.first[base]
                size = self.areas.first[base + 1] - start
                value = fee[base] + self.best_value(base, gain, price, &team)
                work = self.trace(
                    start, size, gain, self.rate(base, price), step, served, value < 0
                )
                if not value >= 0:
                    trial = max(team, work / self.most_work)
                    if self.capacity[base] <= STAIRS:
                        trial = team
                    total, sensors = total + value, sensors + trial
                    opened[base] += trial
                if self.most_work < INFINITY:
                    trial = self.stairs[team] if team <= STAIRS else team * self.most_work
                    trial = min(work / trial - 1, 1) if trial > 0 else 1
                    # With no capacity, a steeper line would rise above the staircase in the end.
                    steepest = STEEPEST if self.capacity[base] <= STAIRS else 1
                    trial = self.slope[base] + 0.1 * step * trial * max(self.slope[base], 1)
                    self.slope[base] = min(max(trial, 0), steepest)
                clock.spend((9 + 3 * self.classes) * size + 100)
        return total, sensors

    cdef inline double rate(self, size_t base, double price) noexcept nogil:
        return self.slope[base] * price / self.most_work

    cdef double best_value(
        self, size_t base, const double[::1] gain, double price, int* best
    ) noexcept nogil:
        """With the best team, which is one past the stairs for any larger one."""
        cdef size_t start = self.areas.first[base]
        cdef double trial, rate = self.rate(base, price), fixed = INFINITY
        cdef int team
        best[0] = 1
        if self.capacity[base] > STAIRS:
            best[0], fixed = STAIRS + 1, (STAIRS + 1) * price * (1 - self.slope[base])
        for team in range(1, <int>fmin(self.capacity[base], STAIRS) + 1):
            trial = team * price - (rate * self.stairs[team] if rate else 0)
            if trial < fixed and not self.stairs[team] < 0:
                best[0], fixed = team, trial
        return fixed + self.choose(start, self.areas.first[base + 1] - start, gain, rate)

    cdef inline double both_ways(self, double distance) noexcept nogil:
        return leg_time(self.model, self.kind, 2 * distance)

    cdef inline double worth(
        self, const Branch* branch, const double[::1] gain, double rate
    ) noexcept nogil:
        """What serving the branch's POI saves, at this rate for work there."""
        if branch.poi == NONE or branch.depth > self.reach:
            return 0
        if self.radius < INFINITY:
            if self.areas.apart[branch - self.areas.branches.data()] > self.radius:
                return 0
        if self.both_ways(branch.depth) + self.dwell[branch.poi] > self.endurance:
            return 0
        return at_least_0(gain[branch.poi] - rate * self.demand[branch.poi])

    cdef inline double left_at(self, const Branch* branch) noexcept nogil:
        return max(self.endurance - self.both_ways(branch.depth), 1e-9 * self.endurance)

    cdef double choose(
        self, size_t start, int size, const double[::1] gain, double rate
    ) noexcept nogil:
        cdef const Branch* branch = &self.areas.branches[start]
        cdef const float* blend = &self.blend[start]
        cdef int at, up, own, classes = self.classes
        cdef double flight, worth, least, fastest, share
        self.factor.resize(size)
        self.value.assign(size * classes, 0)
        cdef double* value = self.value.data()
        self.factor[0], value[0] = rate, -self.worth(branch, gain, rate)
        for at in range(1, size):
            # A service area is cut for the type that reaches farthest. Within this type's own reach
            # the factors telescope, and past it they would grow until they overflowed.
            if self.both_ways(branch[at].depth) > self.endurance:
                self.factor[at] = 0
                continue
            up, flight = branch[at].parent, self.both_ways(branch[at].length)
            fastest = self.fastest_beyond(start + at)
            share = (1 - <double>blend[at]) / max(flight * fastest, 1.0)  # No factor is negative.
            self.factor[at] = self.factor[up] * at_least_0(
                1 + blend[at] * flight / self.left_at(branch + at) - share * flight * fastest
            )
            flight *= self.factor[up] * share
            worth = self.worth(branch + at, gain, self.factor[at])
            for own in range(classes):
                value[at * classes + own] = flight * self.crossings[own]
                if own <= self.urgency[start + at]:
                    value[at * classes + own] -= worth
        for at in range(size - 1, 0, -1):
            least = 0
            for own in range(classes - 1, -1, -1):
                if least == least and not value[at * classes + own] >= least:  # NaN stays.
                    least = value[at * classes + own]
                value[branch[at].parent * classes + own] += least
        return value[0]

    cdef double trace(
        self, size_t start, int size, const double[::1] gain, double rate, double step,
        double[::1] served, bint is_open,
    ) noexcept nogil:
        """The work of the set that `choose` chose. Each blend moves towards its larger bound."""
        cdef const Branch* branch = &self.areas.branches[start]
        cdef float* blend = &self.blend[start]
        cdef int at, own, classes = self.classes
        cdef double sorties, least, usual, flight, fastest, share
        self.beyond.assign(size, 0)
        self.state.assign(size, classes)  # Past the last class, an edge is not flown.
        self.state[0] = 0
        for at in range(size):
            least = 0
            for own in range(self.state[branch[at].parent] if at else classes, classes):
                if self.value[at * classes + own] < least:
                    least, self.state[at] = self.value[at * classes + own], own
            if self.state[at] <= self.urgency[start + at]:
                if self.worth(branch + at, gain, self.factor[at]) > 0:
                    self.beyond[at] = self.demand[branch[at].poi]
                    served[branch[at].poi] += is_open
        for at in range(size - 1, 0, -1):
            if self.state[at] < classes:
                flight, fastest = self.both_ways(branch[at].length), self.fastest_beyond(start + at)
                share = (1 - <double>blend[at]) / max(flight * fastest, 1.0)
                usual = self.crossings[self.state[at]]
                sorties = self.beyond[at] / self.left_at(branch + at)
                least = usual - self.beyond[at] * fastest
                self.beyond[branch[at].parent] += self.beyond[at]
                self.beyond[branch[at].parent] += flight * (blend[at] * sorties + share * least)
                if self.areas.on_tree:
                    blend[at] = min(max(blend[at] + step * min((sorties - least) / usual, 1), 0), 1)
        return self.beyond[0]
