"""Fits the POIs into sensors and sites that keep to a budget, by ruin and recreate.

Batteries and periods always hold, and a POI that does not fit is left out. It then weighs more and
more, until others make way for it, or a base or a sensor moves towards it.
"""

cimport cython
from libc.math cimport INFINITY, ceil, log, pow
from libc.stdint cimport uint64_t
from libcpp.algorithm cimport sort
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from sweepcov._lib.clock cimport Clock
from sweepcov._lib.random cimport below, uniform

from sweepcov.tours.solver import _tuning

cdef int MOST_STRINGS = _tuning.MOST_STRINGS
cdef int LONGEST_STRING = _tuning.LONGEST_STRING
cdef int MOST_REMOVED = _tuning.MOST_REMOVED
cdef int MOST_AT_A_SITE = _tuning.MOST_AT_A_SITE
cdef int WORK_A_STEP = _tuning.WORK_A_STEP


@cython.final
cdef class Fitter:
    """The annealer for repeated visits, which may leave POIs out at a growing price."""

    cdef Forest forest
    cdef Placer placer
    cdef TourModel model
    cdef const int[:, ::1] near
    cdef const int[:, ::1] home
    cdef const double[::1] site_cost, room  # By place; empty if no site has terms.
    cdef uint64_t random
    cdef double budget, large_share, growth
    cdef vector[double] weight, gain  # Of each POI, if it is left out; and what each step adds.
    cdef vector[int] left_out, rank  # The POIs that are left out, and each one's index there.
    cdef vector[pair[double, int]] pool
    cdef vector[long long] pooled
    cdef vector[int] ruined

    def __init__(self, Forest forest, neighbourhood, site_terms, weights, uint64_t seed):
        cdef int tour, poi
        self.forest, self.model, self.random = forest, forest.model, seed
        self.near, self.home = neighbourhood.near, neighbourhood.home
        self.placer = Placer(forest, self.near, seed + 1)
        self.site_cost, self.room = site_terms
        self.weight, self.gain, self.budget = weights, weights, INFINITY
        self.pooled.assign(self.model.size, 0)
        self.rank.assign(self.model.size, NONE)
        for tour in range(<int>forest.teams.size()):
            self.shed(tour, self.model.size)
        self.pool.clear()
        for poi in range(self.model.size):
            self.note(poi)
        forest.begin()

    @property
    def missing(self):
        return self.left_out.size()

    def keep_to(self, double budget):
        """Give up sensors, and dear sites and types, until what is left costs no more than this."""
        cdef int tour
        for tour in range(<int>self.forest.teams.size()):
            if self.left_out.empty() and self.spent() > budget:
                self.trim(tour)
        while self.spent() > budget:
            self.commit()
            before, tour = self.spent(), self.idlest(3)
            self.budget = before * (1 - 1e-9)
            if not (below(&self.random, 2) and self.shift(tour) and self.is_within_limits(tour)):
                self.undo()
                self.release(tour)
        self.budget = budget
        self.commit()

    def anneal(self, long long work, double hot, double cold, objective, Clock clock):
        """Cool over this much work. If weights grow, stop as soon as no POI is left out."""
        cdef long long done = 0, on_large_moves = 0, step, before
        cdef double temperature
        cdef bint is_large
        cdef size_t index
        cdef int poi
        self.placer.lap_weight, self.large_share, self.growth = objective
        with nogil:
            while done < work and not (self.growth > 0 and self.left_out.empty()):
                temperature, step = hot * pow(cold / hot, <double>done / work), 0
                while step < WORK_A_STEP and not (self.growth > 0 and self.left_out.empty()):
                    before = self.forest.work + self.forest.metric.work
                    is_large = on_large_moves < self.large_share * (done + step)
                    if not (self.move_large() if is_large else self.move_small()):
                        self.undo()
                    elif self.change() < -temperature * log(uniform(&self.random)):
                        self.commit()
                    else:
                        self.undo()
                    before = self.forest.work + self.forest.metric.work - before + 200
                    step += before
                    on_large_moves += before if is_large else 0
                for index in range(self.left_out.size()):
                    poi = self.left_out[index]
                    self.weight[poi] += self.growth * self.gain[poi]
                done += step
                clock.spend(step + self.left_out.size())

    def fill(self, Clock clock):
        """Place all that is left out, if it fits: the most urgent first."""
        cdef int poi
        self.placer.lap_weight = 1
        for _, poi in sorted([(self.forest.slowest[poi], poi) for poi in self.left_out]):
            self.placer.place(poi, False)
            self.commit()
            clock.spend(3000)

    # The journal.

    cdef double change(self) noexcept nogil:
        cdef double rise = 0
        cdef size_t index
        cdef int poi
        for index in range(self.forest.old_teams.size()):
            rise += self.score(&self.forest.teams[self.forest.old_teams[index].first])
            rise -= self.score(&self.forest.old_teams[index].second)
        for index in range(self.forest.old_stops.size()):
            poi = self.forest.old_stops[index].first
            if self.forest.stops[poi].tour == NONE and self.rank[poi] == NONE:
                rise += self.weight[poi] if self.growth > 0 else INFINITY
            elif self.forest.stops[poi].tour != NONE and self.rank[poi] != NONE:
                rise -= self.weight[poi]
        return rise

    cdef inline double score(self, const Team* team) noexcept nogil:
        return team.flying + self.placer.lap_weight * team.lap / self.forest.period[team.beat]

    cdef void commit(self) noexcept nogil:
        cdef size_t index
        for index in range(self.forest.old_stops.size()):
            self.note(self.forest.old_stops[index].first)
        self.forest.begin()
        self.pool.clear()

    cdef void undo(self) noexcept nogil:
        self.forest.undo()
        self.pool.clear()

    cdef void note(self, int poi) noexcept nogil:
        if self.forest.stops[poi].tour == NONE and self.rank[poi] == NONE:
            self.rank[poi] = self.left_out.size()
            self.left_out.push_back(poi)
        elif self.forest.stops[poi].tour != NONE and self.rank[poi] != NONE:
            self.left_out[self.rank[poi]] = self.left_out.back()
            self.rank[self.left_out.back()] = self.rank[poi]
            self.left_out.pop_back()
            self.rank[poi] = NONE

    # Ruin and recreate.

    cdef inline int any_left_out(self) noexcept nogil:
        if self.left_out.empty():
            return below(&self.random, self.model.size)
        return self.left_out[below(&self.random, self.left_out.size())]

    cdef void enlist(self, int poi) noexcept nogil:
        """Have a POI that has no place try for one."""
        if self.forest.stops[poi].tour == NONE and self.pooled[poi] != self.forest.stamp:
            self.pooled[poi] = self.forest.stamp
            self.pool.push_back(pair[double, int](0, poi))

    cdef void take(self, int poi) noexcept nogil:
        self.forest.remove(poi)
        self.pooled[poi] = 0
        self.enlist(poi)

    cdef bint move_small(self) noexcept nogil:
        cdef int seed = below(&self.random, self.model.size), choice = below(&self.random, 100)
        if below(&self.random, 2):
            seed = self.any_left_out()
        cdef int tour = self.forest.stops[seed].tour
        if choice < 3 and tour != NONE:
            self.take_below(tour, self.forest.stops[seed].segment, MOST_REMOVED)
        if choice < 85 or not self.forest.is_urgent(seed):
            self.take_strings(seed)
            return self.recreate(seed, 6)
        # Full branches would keep an urgent POI out of every root, so they make way.
        if tour != NONE:
            self.forest.remove(seed)
            self.forest.time_all(tour)
        tour = self.placer.place(seed, True)
        return tour != NONE and self.shed(tour, MOST_REMOVED) and self.recreate(seed, 6)

    cdef void take_below(self, int tour, int segment, int most) noexcept nogil:
        cdef const Segment* own = &self.forest.trees[tour][segment]
        while own.branch != NONE and <int>self.pool.size() < most:
            self.take_below(tour, own.branch, most)
        while own.first != NONE and <int>self.pool.size() < most:
            self.take(own.last)

    cdef void take_strings(self, int seed) noexcept nogil:
        """Through the seed and its nearest neighbours, from different segments if it can."""
        cdef int rank, poi, key, strings = 1 + below(&self.random, MOST_STRINGS)
        cdef size_t index
        cdef bint is_new
        self.ruined.clear()
        for rank in range(-1, self.near.shape[1] + 1):
            poi = seed
            if rank == self.near.shape[1]:  # All its neighbours are left out too.
                poi = below(&self.random, self.model.size) if self.ruined.empty() else NONE
            elif rank >= 0:
                poi = self.near[seed, rank]
            if poi == NONE or self.forest.stops[poi].tour == NONE:
                continue
            key, is_new = 1024 * self.forest.stops[poi].tour + self.forest.stops[poi].segment, True
            for index in range(self.ruined.size()):
                is_new &= self.ruined[index] != key or below(&self.random, 10) == 0
            if is_new:
                self.ruined.push_back(key)
                self.take_string(poi, 1 + below(&self.random, LONGEST_STRING))
            if <int>self.ruined.size() == strings:
                return

    cdef void take_string(self, int poi, int length) noexcept nogil:
        cdef int _, following
        for _ in range(below(&self.random, length)):
            if self.forest.stops[poi].before != NONE:
                poi = self.forest.stops[poi].before
        for _ in range(length):
            if poi != NONE:
                following = self.forest.stops[poi].after
                self.take(poi)
                poi = following

    cdef bint recreate(self, int seed, int others) noexcept nogil:
        """Place what was taken, and up to so many POIs that were left out before."""
        cdef size_t index, size = self.pool.size() + others
        cdef int rank, poi, order = below(&self.random, 8)
        for index in range(self.forest.old_teams.size()):
            self.forest.time_all(self.forest.old_teams[index].first)
        self.enlist(seed)
        for rank in range(self.near.shape[1]):
            if self.near[seed, rank] != NONE and self.pool.size() < size:
                self.enlist(self.near[seed, rank])
        for rank in range(min(others // 3, <int>self.left_out.size())):
            self.enlist(self.any_left_out())
        for index in range(self.pool.size()):
            poi = self.pool[index].second
            self.pool[index].first = uniform(&self.random)
            if order < 2:  # As they were flown, one way or the other.
                self.pool[index].first = (0.5 - order) * index / self.pool.size()
            elif order < 4:
                self.pool[index].first *= self.gain[poi] / self.weight[poi]
            if order != 7:
                self.pool[index].first += self.forest.slowest[poi]
        sort(self.pool.begin(), self.pool.end())
        for index in range(self.pool.size()):
            poi = self.pool[index].second
            if self.forest.stops[poi].tour == NONE and self.placer.place(poi, False) == NONE:
                if self.growth == 0:
                    return False
        return True

    cdef bint shed(self, int tour, int most) noexcept nogil:
        """Take the farthest POIs from the longest sorties until the tour holds, if so many do."""
        cdef int root, worst, kind = self.forest.teams[tour].kind
        while <int>self.pool.size() <= most:
            root, worst = self.forest.trees[tour][DOCK].branch, NONE
            while root != NONE and self.forest.fits(kind, self.forest.longest(tour, root)):
                if worst == NONE or below(&self.random, 2):
                    worst = root
                root = self.forest.trees[tour][root].sibling
            if root == NONE and self.forest.spare_time(tour) >= 0:
                return True
            root = worst if root == NONE else root
            self.take(self.farthest(tour, self.last_of_longest(tour, root)))
            self.forest.time_slot(tour, root)
        return False

    cdef int last_of_longest(self, int tour, int segment) noexcept nogil:
        cdef const Segment* tree = self.forest.trees[tour].data()
        cdef int branch, kind = self.forest.teams[tour].kind
        while tree[segment].branch != NONE:
            branch = segment = tree[segment].branch
            while branch != NONE:
                if not self.forest.fits(kind, self.forest.longest(tour, branch)):
                    segment = branch
                    break
                if self.forest.longest(tour, branch).time > self.forest.longest(tour, segment).time:
                    segment = branch
                branch = tree[branch].sibling
        return segment

    cdef int farthest(self, int tour, int segment) noexcept nogil:
        cdef int poi = self.forest.trees[tour][segment].first, found = poi
        cdef double away, longest = 0
        while poi != NONE:
            away = self.forest.distance(self.forest.stops[poi].exit, self.forest.teams[tour].base)
            if away > longest:
                found, longest = poi, away
            poi = self.forest.stops[poi].after
        return found

    # Large moves.

    cdef bint move_large(self) noexcept nogil:
        cdef int seed = self.any_left_out(), choice = below(&self.random, 100)
        cdef int tour = self.tour_near(seed) if choice < 90 else self.idlest(2)
        if tour != NONE and choice < 85:
            return self.shift(tour) and self.is_within_limits(tour) and self.recreate(seed, 30)
        if tour != NONE and choice < 90:
            return self.restart(tour, seed) and self.recreate(seed, 60)
        if tour != NONE and choice < 96:
            if self.forest.teams[tour].size > MOST_AT_A_SITE * self.forest.teams[tour].sensors:
                return False
            self.release(tour)
        return self.buy(seed) and self.recreate(seed, MOST_AT_A_SITE)

    cdef int tour_near(self, int poi) noexcept nogil:
        """The nearest of a few, by their bases."""
        cdef int _, tour, found = NONE, count = self.forest.teams.size()
        cdef double away, least = INFINITY
        for _ in range(min(1 + below(&self.random, 2 * count), 2 * count)):
            tour = below(&self.random, count)
            if self.forest.teams[tour].sensors > 0:
                away = self.forest.distance(self.forest.teams[tour].base, self.model.place[poi])
                if away < least:
                    found, least = tour, away
        return found

    cdef int idlest(self, int tries) noexcept nogil:
        """Of a few tours, the one with the fewest POIs for each sensor."""
        cdef int _, tour, found = NONE, count = self.forest.teams.size()
        cdef double load, least = INFINITY
        for _ in range(50 * count):
            tour = below(&self.random, count)
            if self.forest.teams[tour].sensors > 0 and tries > 0:
                load = <double>self.forest.teams[tour].size / self.forest.teams[tour].sensors
                if load < least:
                    found, least = tour, load
                tries -= 1
                if tries == 0:
                    break
        return found

    cdef int site_for(self, int kind, int poi) noexcept nogil:
        """NONE if the type needs a base, and none has a way to this POI."""
        if not self.model.has_base[kind]:
            return self.model.place[poi]
        cdef int site = self.home[poi, below(&self.random, self.home.shape[1])]
        return self.home[poi, 0] if site == NONE else site

    cdef int wander(self, int poi, int steps) noexcept nogil:
        cdef int _, other
        for _ in range(steps):
            other = self.near[poi, <int>(self.near.shape[1] * (1 - uniform(&self.random)) ** 2)]
            poi = poi if other == NONE else other
        return poi

    cdef bint shift(self, int tour) noexcept nogil:
        """Move a base to a site near it, and take what then does not fit."""
        cdef int poi, nearest = NONE, base = self.forest.teams[tour].base
        cdef size_t segment
        cdef double away, least = INFINITY
        for segment in range(1, self.forest.trees[tour].size()):
            poi = self.forest.trees[tour][segment].first
            while poi != NONE:
                away = self.forest.distance(base, self.model.place[poi])
                if away < least:
                    nearest, least = poi, away
                poi = self.forest.stops[poi].after
        if nearest == NONE:
            return False
        poi = self.wander(nearest, 1 + below(&self.random, 2))
        cdef int site = self.site_for(self.forest.teams[tour].kind, poi)
        if site == NONE or site == base or self.forest.distance(site, base) == INFINITY:
            return False
        self.forest.edit_team(tour).base = site
        if self.forest.radio is not None:
            self.take_outside_radius(tour)
        self.forest.rebase(tour, site)
        return self.shed(tour, MOST_REMOVED)

    cdef void take_outside_radius(self, int tour) noexcept nogil:
        cdef size_t segment
        cdef int poi, following
        for segment in range(1, self.forest.trees[tour].size()):
            poi = self.forest.trees[tour][segment].first
            while poi != NONE:
                following = self.forest.stops[poi].after
                if not self.forest.in_radius(tour, poi):
                    self.take(poi)
                poi = following

    cdef bint restart(self, int tour, int seed) noexcept nogil:
        """Empty a tour, and give it another chain or type."""
        cdef Team old = self.forest.teams[tour]
        if old.size > MOST_AT_A_SITE:
            return False
        self.take_below(tour, DOCK, self.model.size)
        self.forest.edit_team(tour).sensors = 0
        cdef int kind = below(&self.random, self.model.types)
        if self.model.has_base[kind] != self.model.has_base[old.kind]:
            kind = old.kind
        tour = self.forest.open_tour(kind, old.sensors, old.base, self.chain_for(seed))
        return self.is_within_limits(tour)

    cdef inline int chain_for(self, int poi) noexcept nogil:
        return below(&self.random, self.forest.slowest[poi] + 1)

    cdef void release(self, int tour) noexcept nogil:
        self.forest.edit_team(tour).sensors -= 1
        if self.forest.teams[tour].sensors == 0:
            self.take_below(tour, DOCK, self.model.size)
            self.forest.time_all(tour)
        self.shed(tour, self.model.size)

    cdef bint buy(self, int poi) noexcept nogil:
        """A sensor for a tour near this POI, or for a new one."""
        cdef int site, tour = self.tour_near(poi), kind = below(&self.random, self.model.types)
        cdef const Team* team
        if tour != NONE and below(&self.random, 3) == 0:
            team = &self.forest.teams[tour]
            if not self.model.has_base[team.kind] and team.deepest > team.beat:
                return False
            self.forest.edit_team(tour).sensors += 1
        else:
            site = self.site_for(kind, self.wander(poi, below(&self.random, 4)))
            if site == NONE:
                return False
            tour = self.forest.open_tour(kind, 1, site, self.chain_for(poi))
        return self.is_within_limits(tour)

    cdef void trim(self, int tour) noexcept nogil:
        cdef Team* team = self.forest.edit_team(tour)
        cdef double needed = ceil(team.lap / (self.forest.period[team.beat] * SLACK))
        team.sensors = min(team.sensors, <int>max(needed, 1.0)) if team.size else 0

    # Money, counts and room.

    cdef double spent(self) noexcept nogil:
        cdef double total = 0
        cdef size_t index
        cdef const Team* team
        self.ruined.clear()
        for index in range(self.forest.teams.size()):
            team = &self.forest.teams[index]
            total += team.sensors * self.model.cost[team.kind]
            if team.sensors and self.model.has_base[team.kind] and self.room.shape[0]:
                self.ruined.push_back(team.base)
        sort(self.ruined.begin(), self.ruined.end())
        for index in range(self.ruined.size()):
            if index == 0 or self.ruined[index] != self.ruined[index - 1]:
                total += self.site_cost[self.ruined[index]]
        self.forest.work += 10 * self.forest.teams.size()
        return total

    cdef bint is_within_limits(self, int tour) noexcept nogil:
        """After a change to this tour."""
        cdef const Team* own = &self.forest.teams[tour]
        cdef const Team* team
        cdef double used = 0, held = 0
        cdef size_t index
        for index in range(self.forest.teams.size()):
            team = &self.forest.teams[index]
            if team.kind == own.kind:
                used += team.sensors
            if team.base == own.base and self.model.has_base[team.kind]:
                held += team.sensors
        if self.model.has_base[own.kind] and self.room.shape[0] and held > self.room[own.base]:
            return False
        return used <= self.model.count[own.kind] and self.spent() <= self.budget
