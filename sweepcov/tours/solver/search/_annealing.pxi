"""Ruin and recreate under simulated annealing.

The ruin is the string removal of Christiaens and Vanden Berghe, "Slack induction by string removals
for vehicle routing problems" (2020). Rarer moves recut cycles, move bases, and trade sensors.
"""

cimport cython
from libc.math cimport INFINITY, log, pow
from libc.stdint cimport uint64_t
from libcpp.algorithm cimport sort
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from sweepcov._lib.clock cimport Clock
from sweepcov._lib.random cimport below, uniform
from sweepcov.tours._cost cimport sortie_fits

from sweepcov.tours.solver import _tuning

cdef int BLINK = _tuning.BLINK
cdef int MOST_STRINGS = _tuning.MOST_STRINGS
cdef int LONGEST_STRING = _tuning.LONGEST_STRING
cdef int LONG_STRING = _tuning.LONG_STRING
cdef int MOST_AT_A_SITE = _tuning.MOST_AT_A_SITE
cdef int MOST_REMOVED = _tuning.MOST_REMOVED
cdef int LARGE_MOVE_SHARE = _tuning.LARGE_MOVE_SHARE
cdef int TAIL_ODDS = _tuning.TAIL_ODDS
cdef double TAIL_LEGS = _tuning.TAIL_LEGS
cdef int WORK_A_STEP = _tuning.WORK_A_STEP


@cython.final
cdef class Annealer:
    """Changes a `Solution` by ruin and recreate, and accepts changes by simulated annealing."""

    cdef Solution solution
    cdef Inserter inserter
    cdef Recutter recutter
    cdef TailSwapper swapper
    cdef const int[:, ::1] near
    cdef const int[:, ::1] home
    cdef uint64_t random
    cdef vector[pair[double, int]] removed
    cdef vector[int] ruined
    cdef vector[double] best
    cdef double best_cost
    cdef long long written_at

    def __init__(self, Solution solution, neighbourhood, uint64_t seed, double to_beat):
        self.solution, self.random, self.best_cost = solution, seed, to_beat
        self.near, self.home = neighbourhood.near, neighbourhood.home
        self.inserter = Inserter(solution, neighbourhood, seed + 1, BLINK)
        self.recutter = Recutter(solution, neighbourhood, seed + 2)
        self.swapper = TailSwapper(solution)

    def best_tours(self):
        """The cheapest plan met, if it beat `to_beat`."""
        if self.best.empty():
            return None
        return unflattened(<double[:self.best.size()]>self.best.data())

    def dissolve(self, int tour):
        """Give a tour's POIs to the others, and its sensors to none."""
        cdef int kind = self.solution.tours[tour].kind
        cdef double sensors = self.solution.tours[tour].team.sensors
        self.removed.clear()
        while not self.solution.is_empty(tour):
            self.take_sortie(self.solution.tours[tour].sortie)
        self.solution.take_sensors(kind, NONE, sensors)
        if not self.recreate():
            raise RuntimeError("a POI that had a tour can have none")
        self.solution.commit()

    def drop_sorties(self, sorties):
        """Give their POIs to the others."""
        self.removed.clear()
        for sortie in sorties:
            self.take_sortie(sortie)
        if not self.recreate():
            raise RuntimeError("a POI that had a tour can have none")
        self.solution.commit()

    def mend(self):
        """Place again what a sortie cannot fit. Says whether every POI then has a place."""
        cdef int sortie, kind
        self.removed.clear()
        for sortie in range(<int>self.solution.sorties.size()):
            kind = self.solution.tours[self.solution.sorties[sortie].tour].kind
            while self.solution.sorties[sortie].flown.size > 0 and not self.fits(kind, sortie):
                self.take(self.solution.nodes[self.solution.sorties[sortie].head].after)
        is_whole = self.recreate()
        self.solution.commit()
        return is_whole

    def anneal(self, long long work, double hot, double cold, bint until_better, Clock clock):
        """Cool from `hot` to `cold` over this much work, or stop at the first better plan."""
        cdef long long done = 0, on_large_moves = 0, step, before
        cdef double temperature
        cdef bint is_large
        try:
            with nogil:
                self.keep_if_best(True)
                while done < work and not (until_better and not self.best.empty()):
                    temperature, step = hot * pow(cold / hot, <double>done / work), 0
                    while step < WORK_A_STEP:
                        before = self.spent()
                        is_large = on_large_moves * LARGE_MOVE_SHARE < done + step
                        if not (self.move_large() if is_large else self.ruin() and self.recreate()):
                            self.solution.undo()
                        elif self.solution.change() < -temperature * log(uniform(&self.random)):
                            self.solution.commit()
                            self.keep_if_best(False)
                        else:
                            self.solution.undo()
                        step += self.spent() - before + 100
                        if is_large:
                            on_large_moves += self.spent() - before + 1000
                    done += step
                    clock.spend(step)
        finally:
            self.keep_if_best(True)

    cdef inline long long spent(self) noexcept nogil:
        return self.solution.own_work() + self.solution.metric.work

    cdef void keep_if_best(self, bint surely) noexcept nogil:
        """Writing a plan takes time, so one that is only a little better must wait its turn."""
        cdef double saved = self.best_cost - self.solution.cost
        if self.solution.shortage > 0 or self.solution.overloaded:
            return
        if not saved > 1e-12 * self.solution.cost:
            return
        surely |= self.solution.scorer.objective.punctual and self.solution.size < 10000
        if surely or self.solution.own_work() - self.written_at > 50LL * self.solution.size:
            self.solution.write(self.best)
            self.best_cost, self.written_at = self.solution.cost, self.solution.own_work()

    cdef inline int tour_of(self, int poi) noexcept nogil:
        return self.solution.sorties[self.solution.nodes[poi].sortie].tour

    cdef inline int any_poi(self) noexcept nogil:
        """Mostly any POI alike, and at times one of any tour alike, so that small tours are met."""
        cdef int tour = below(&self.random, self.solution.tours.size())
        if below(&self.random, 8) or self.solution.is_empty(tour):
            return below(&self.random, self.solution.size)
        cdef int head = self.solution.sorties[self.solution.tours[tour].sortie].head
        return self.solution.nodes[head].after

    cdef inline int any_neighbour(self, int poi) noexcept nogil:
        cdef int other = self.near[poi, below(&self.random, self.near.shape[1])]
        return poi if other == NONE else other

    # Ruin and recreate.

    cdef void take(self, int poi, bint goes_on=False) noexcept nogil:
        self.solution.remove(poi, goes_on)
        self.removed.push_back(pair[double, int](uniform(&self.random), poi))

    cdef bint ruin(self) noexcept nogil:
        cdef int seed = self.any_poi(), choice = below(&self.random, 100)
        cdef int tour = self.tour_of(seed), sortie = self.solution.nodes[seed].sortie
        self.removed.clear()
        if choice < 1 and self.solution.tours[tour].lap.flown.size <= MOST_REMOVED:
            while not self.solution.is_empty(tour):
                self.take_sortie(self.solution.tours[tour].sortie)
        elif choice < 3 and self.solution.sorties[sortie].flown.size <= MOST_REMOVED:
            self.take_sortie(sortie)
        elif choice < 4:
            self.take_most_urgent(tour)
        self.take_strings(seed, LONG_STRING if choice > 94 else LONGEST_STRING)
        return True

    cdef void take_sortie(self, int sortie) noexcept nogil:
        while self.solution.sorties[sortie].flown.size > 0:
            self.take(self.solution.nodes[self.solution.sorties[sortie].head].after, True)

    cdef void take_most_urgent(self, int tour) noexcept nogil:
        """Without them, the tour may keep a longer period."""
        cdef Tour own = self.solution.tours[tour]
        cdef int _, node, urgent = lowest_bit(own.lap.classes), sortie = own.sortie
        cdef size_t index
        if self.solution.tally(tour)[urgent].count > LONGEST_STRING:
            return
        self.ruined.clear()
        for _ in range(own.lap.sorties):
            node = self.solution.sorties[sortie].head
            for _ in range(self.solution.sorties[sortie].flown.size):
                node = self.solution.nodes[node].after
                if self.solution.scorer.class_of[node] == urgent:
                    self.ruined.push_back(node)
            sortie = self.solution.sorties[sortie].after
        self.solution.work += 3 * own.lap.flown.size
        for index in range(self.ruined.size()):
            self.take(self.ruined[index])

    cdef void take_strings(self, int seed, int longest) noexcept nogil:
        """Strings through the seed and its nearest neighbours, from different sorties if it can."""
        cdef int rank, poi, sortie, strings = 1 + below(&self.random, MOST_STRINGS)
        cdef size_t index
        cdef bint is_new
        self.ruined.clear()
        for rank in range(-1, self.near.shape[1]):
            poi = seed if rank < 0 else self.near[seed, rank]
            if poi == NONE or <int>self.ruined.size() == strings:
                break
            sortie = self.solution.nodes[poi].sortie
            is_new = sortie != NONE
            for index in range(self.ruined.size()):
                is_new &= self.ruined[index] != sortie or below(&self.random, 10) == 0
            if is_new:
                self.ruined.push_back(sortie)
                self.take_string(poi, 1 + below(&self.random, longest))

    cdef void take_string(self, int poi, int length) noexcept nogil:
        cdef int _, taken, following, sortie = self.solution.nodes[poi].sortie
        length = min(length, self.solution.sorties[sortie].flown.size)
        for _ in range(below(&self.random, length)):
            if self.solution.nodes[poi].before < self.solution.size:
                poi = self.solution.nodes[poi].before
        for taken in range(length):
            if poi >= self.solution.size:
                poi = self.solution.nodes[poi].after
            following = self.solution.nodes[poi].after
            self.take(poi, taken + 1 < length and following < self.solution.size)
            poi = following

    cdef bint recreate(self) noexcept nogil:
        cdef size_t index
        cdef int tour, poi, order = below(&self.random, 8)
        for index in range(self.solution.old_tours.size()):
            tour = self.solution.old_tours[index].first
            self.solution.staff(tour, self.solution.within_reach(tour))
        for index in range(self.removed.size()):
            poi = self.removed[index].second
            if order < 3:
                self.removed[index].first += self.solution.scorer.class_of[poi]
            elif order < 5:  # As they were flown, one way or the other.
                self.removed[index].first = <double>index * (1 if order == 3 else -1)
        sort(self.removed.begin(), self.removed.end())
        for index in range(self.removed.size()):
            if not self.inserter.place(self.removed[index].second):
                return False
        return True

    # Large moves.

    cdef bint move_large(self) noexcept nogil:
        cdef int _, poi = self.any_poi(), other = poi, tour = self.tour_of(poi)
        self.removed.clear()
        if self.solution.tours[tour].base != NONE and below(&self.random, TAIL_ODDS + 1):
            return self.swap_tails(poi)
        if below(&self.random, 4):  # Wander off in search of another tour.
            for _ in range(8):
                if self.tour_of(other) == tour:
                    other = self.any_neighbour(other)
        if below(&self.random, 8) == 0:
            return self.trade(tour, self.tour_of(self.any_poi()))
        if self.solution.tours[tour].base == NONE:
            return self.recutter.recut(poi, other)
        if self.tour_of(other) != tour and below(&self.random, 4) == 0:
            return self.move_base(tour, self.solution.tours[self.tour_of(other)].base)
        if below(&self.random, 2):  # A site near the present one.
            poi = self.solution.sorties[self.solution.nodes[poi].sortie].head
            poi = self.any_neighbour(self.solution.nodes[poi].after)
        if self.home.shape[1] == 1:
            return self.move_base(tour, self.home[poi, 0])
        if below(&self.random, 8) == 0:
            return self.close_site(self.solution.tours[tour].base)
        return self.move_base(tour, self.home[poi, below(&self.random, self.home.shape[1])])

    cdef bint swap_tails(self, int poi) noexcept nogil:
        """The strings round the cut are then placed again, which may even the two sorties out."""
        cdef int other = self.any_neighbour(poi)
        cdef const Sortie* sortie = &self.solution.sorties[self.solution.nodes[poi].sortie]
        cdef double allowance = TAIL_LEGS * sortie.flown.distance / (sortie.flown.size + 1)
        allowance *= uniform(&self.random)
        if not self.swapper.swap(poi, other, below(&self.random, 4), allowance):
            return False
        if below(&self.random, 2):
            self.take_strings(poi, LONGEST_STRING)
        return self.recreate()

    cdef bint close_site(self, int base) noexcept nogil:
        """Place all its POIs again. They open it anew only if that is worth its cost."""
        cdef int tour, size = 0
        self.solution.work += 2 * self.solution.tours.size()
        for tour in range(<int>self.solution.tours.size()):
            if self.solution.tours[tour].base == base:
                size += self.solution.tours[tour].lap.flown.size
        if size > MOST_AT_A_SITE:
            return False
        for tour in range(<int>self.solution.tours.size()):
            while self.solution.tours[tour].base == base and not self.solution.is_empty(tour):
                self.take_sortie(self.solution.tours[tour].sortie)
        return self.recreate()

    cdef bint move_base(self, int tour, int base) noexcept nogil:
        """POIs that a sortie then cannot fit are placed again."""
        if base == NONE or base == self.solution.tours[tour].base:
            return False
        if self.solution.distance(base, self.solution.tours[tour].base) == INFINITY:
            return False
        self.solution.rebase(tour, base)
        cdef int _, following, head, outside, kind = self.solution.tours[tour].kind
        cdef int sortie = self.solution.tours[tour].sortie
        cdef bint from_front = below(&self.random, 2)
        for _ in range(self.solution.tours[tour].lap.sorties):
            following = self.solution.sorties[sortie].after
            head = self.solution.sorties[sortie].head
            outside = self.solution.outside_radius(kind, base, sortie)
            while outside != NONE:
                if <int>self.removed.size() == MOST_REMOVED:
                    return False
                self.take(outside)
                outside = self.solution.outside_radius(kind, base, sortie)
            while self.solution.sorties[sortie].flown.size > 0 and not self.fits(kind, sortie):
                if <int>self.removed.size() == MOST_REMOVED:
                    return False
                if from_front:
                    self.take(self.solution.nodes[head].after)
                else:
                    self.take(self.solution.nodes[head].before)
            sortie = following
        return self.recreate()

    cdef inline bint fits(self, int kind, int sortie) noexcept nogil:
        return sortie_fits(self.solution.model, kind, self.solution.sorties[sortie].flown)

    cdef bint can_fly(self, int kind, int tour) noexcept nogil:
        cdef int _, sortie = self.solution.tours[tour].sortie
        if self.solution.model.has_base[kind] != (self.solution.tours[tour].base != NONE):
            return False
        for _ in range(self.solution.tours[tour].lap.sorties):
            if not self.fits(kind, sortie):
                return False
            if self.solution.outside_radius(kind, self.solution.tours[tour].base, sortie) != NONE:
                return False
            sortie = self.solution.sorties[sortie].after
        return True

    cdef bint trade(self, int one, int other) noexcept nogil:
        """Pass a sensor between two tours, swap their types, or give the first a spare type."""
        cdef int kind = self.solution.tours[one].kind, other_kind = self.solution.tours[other].kind
        cdef double sensors = self.solution.tours[other].team.sensors
        if one == other or below(&self.random, 3) == 0:
            other_kind = below(&self.random, self.solution.model.types)
            if other_kind != kind:
                if self.solution.spare[other_kind] < 1 or not self.can_fly(other_kind, one):
                    return False
                self.solution.retype(one, other_kind)
        elif kind == other_kind:
            self.solution.staff(other, sensors - 1)
        elif self.can_fly(other_kind, one) and self.can_fly(kind, other):
            self.solution.retype(one, other_kind)
            self.solution.retype(other, kind)
            self.solution.staff(other, self.solution.within_reach(other))
        self.solution.staff(one, self.solution.within_reach(one))
        return True
