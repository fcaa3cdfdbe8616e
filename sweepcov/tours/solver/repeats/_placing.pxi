"""Finds where a POI adds the least flying, within the batteries and the teams' time."""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from sweepcov._lib.random cimport below

from sweepcov.tours.solver import _tuning

cdef int BLINK = _tuning.BLINK
cdef int MOST_SORTIES = _tuning.MOST_SORTIES
cdef int NEIGHBOURS_TRIED = _tuning.NEIGHBOURS_TRIED
cdef int TOURS_SCANNED = _tuning.TOURS_SCANNED
cdef int SCAN_ONE_IN = _tuning.SCAN_ONE_IN


cdef struct Opening:
    int tour, segment, before
    bint backwards, is_branch  # A branch is a new one of the segment, down to the POI's own level.
    double score


cdef struct Approach:
    # What one POI takes in one tour.
    long long stamp
    bint is_in_reach
    int level
    Load stay
    double home[2]  # From where it is left, in each direction.


@cython.final
cdef class Placer:
    """Cheapest insertion of a POI into the trees of slots."""

    cdef Forest forest
    cdef const int[:, ::1] near
    cdef uint64_t random
    cdef double lap_weight  # Of a team's busy time, beside its flying time.
    cdef vector[Approach] approaches
    cdef long long stamp
    cdef Opening best
    cdef int poi, directions
    cdef bint is_forced  # Whether the branches after a segment are to make way.

    def __init__(self, Forest forest, near, uint64_t seed):
        self.forest, self.near, self.random = forest, near, seed

    cdef int place(self, int poi, bint is_forced) noexcept nogil:
        """Returns the tour that took it, or NONE."""
        cdef int rank, other, tried = 0, count = self.forest.teams.size()
        cdef const Stop* stop
        cdef bint is_urgent = self.forest.is_urgent(poi)
        self.poi, self.is_forced, self.best.score = poi, is_forced, INFINITY
        self.directions = 1 + (self.forest.model.place[poi] != self.forest.model.end[poi])
        self.approaches.resize(count)
        self.stamp += 1
        rank = 0
        for rank in range(self.near.shape[1]):
            other = self.near[poi, rank]
            if other == NONE or tried == NEIGHBOURS_TRIED:
                break
            stop = &self.forest.stops[other]
            if stop.tour != NONE and self.approach(stop.tour).is_in_reach:
                tried += 1
                self.try_after(stop.tour, stop.segment, other)
                self.try_after(stop.tour, stop.segment, stop.before)
        self.forest.work += 2 * rank
        if self.best.score == INFINITY or is_urgent or below(&self.random, SCAN_ONE_IN) == 0:
            for rank in range(count):
                if self.approaches[rank].stamp == self.stamp or count <= TOURS_SCANNED:
                    self.scan(rank)
                elif below(&self.random, count) < TOURS_SCANNED:
                    self.scan(rank)
        if self.best.score == INFINITY:
            return NONE
        self.fill()
        return self.best.tour

    cdef void fill(self) noexcept nogil:
        cdef int tour = self.best.tour, segment = self.best.segment
        cdef int level = self.approach(tour).level
        while self.best.is_branch and self.forest.trees[tour][segment].level < level:
            segment = self.forest.open_segment(tour, segment)
        self.forest.insert(self.poi, self.best.backwards, tour, segment, self.best.before)
        self.forest.time_slot(tour, self.forest.trees[tour][segment].root)

    cdef const Approach* approach(self, int tour) noexcept nogil:
        cdef Approach* own = &self.approaches[tour]
        if own.stamp == self.stamp:
            return own
        cdef const Team* team = &self.forest.teams[tour]
        own.stamp, own.is_in_reach = self.stamp, False
        own.level = min(self.forest.level_of[team.chain, self.poi], team.deepest)
        if team.sensors == 0 or own.level < team.beat:
            return own
        own.stay = self.forest.load_of(team.kind, of_stop(self.forest.model, self.poi, 0))
        own.home[0] = own.home[1] = self.forest.distance(self.forest.model.end[self.poi], team.base)
        if self.directions == 2:
            own.home[1] = self.forest.distance(self.forest.model.place[self.poi], team.base)
        cdef Load alone = plus(own.stay, self.forest.leg(team.kind, own.home[0] + own.home[1]))
        if self.forest.fits(team.kind, alone):
            own.is_in_reach = self.forest.in_radius(tour, self.poi)
        return own

    cdef void scan(self, int tour) noexcept nogil:
        """The ends of every segment, which no neighbour need be near, and every new branch."""
        if not self.approach(tour).is_in_reach:
            return
        cdef int segment, level = self.approach(tour).level
        cdef const Segment* own
        for segment in range(<int>self.forest.trees[tour].size()):
            own = &self.forest.trees[tour][segment]
            if segment != DOCK and own.parent != NONE:
                self.try_after(tour, segment, own.last)
                if own.first != NONE:
                    self.try_after(tour, segment, NONE)
            if (segment == DOCK or own.parent != NONE) and own.level < level:
                self.try_branch(tour, segment)

    cdef void try_after(self, int tour, int segment, int before) noexcept nogil:
        cdef const Approach* approach = self.approach(tour)
        cdef const Segment* own = &self.forest.trees[tour][segment]
        cdef const Team* team = &self.forest.teams[tour]
        self.forest.work += 8
        if own.level > approach.level or (own.first == NONE and team.filled >= MOST_SORTIES):
            return
        cdef Load added, sortie, rest = own.after
        cdef double away, flying, old = own.link
        cdef int backwards, exit, origin = own.origin, following = own.first
        if before != NONE:
            origin, following = self.forest.stops[before].exit, self.forest.stops[before].after
            old = self.forest.stops[before].leg
        if self.is_forced:
            rest = self.forest.leg(team.kind, own.home)
        if self.directions == 1:  # A point only ever adds distance.
            if not self.forest.fits(team.kind, plus(plus(own.reached, rest), approach.stay)):
                return
        for backwards in range(self.directions):
            exit = exit_of(self.forest.model, self.poi, backwards)
            away = self.forest.distance(origin, entry_of(self.forest.model, self.poi, backwards))
            flying = 0
            if following != NONE:
                away += self.forest.distance(exit, self.forest.stops[following].entry) - old
            else:
                rest = self.forest.leg(team.kind, approach.home[backwards])
            added = plus(self.forest.leg(team.kind, away), approach.stay)
            if not self.forest.fits(team.kind, plus(plus(own.reached, added), rest)):
                continue
            if following == NONE:
                sortie = self.after(tour, own, exit, approach.home[backwards], &flying)
                rest = rest if self.is_forced else sortie
                flying -= own.onward
            flying += added.time / self.forest.period[own.level]
            sortie = plus(plus(own.reached, added), rest)
            self.offer(Opening(tour, segment, before, backwards, False, flying), sortie)

    cdef Load after(
        self, int tour, const Segment* own, int exit, double home, double* flying
    ) noexcept nogil:
        """The most that would follow a segment that ended at this place. Adds to `flying`."""
        cdef int kind = self.forest.teams[tour].kind, branch = own.branch
        cdef Load longest = self.forest.leg(kind, home)
        cdef const Segment* below
        cdef double link
        flying[0] += self.forest.ending(kind, own, home)
        while branch != NONE:
            below = &self.forest.trees[tour][branch]
            if below.first == NONE:
                longest = most(longest, self.after(tour, below, exit, home, flying))
            else:
                link = self.forest.distance(exit, below.entry)
                longest = most(longest, self.forest.load_from(kind, below, link))
                flying[0] += self.forest.flying_from(kind, below, link)
            branch = below.sibling
        return longest

    cdef void try_branch(self, int tour, int segment) noexcept nogil:
        cdef const Approach* approach = self.approach(tour)
        cdef const Segment* own = &self.forest.trees[tour][segment]
        cdef int backwards, kind = self.forest.teams[tour].kind
        cdef double away, time
        cdef Load added
        if self.forest.teams[tour].filled >= MOST_SORTIES:
            return
        if not self.forest.may_branch(tour, segment):
            return
        for backwards in range(self.directions):
            away = self.forest.distance(own.exit, entry_of(self.forest.model, self.poi, backwards))
            added = plus(self.forest.leg(kind, away + approach.home[backwards]), approach.stay)
            if own.is_flown:
                time = added.time - self.forest.leg(kind, own.home).time
            else:
                time = added.time + self.forest.overhead[kind]
            time /= self.forest.period[approach.level]
            added = plus(own.reached, added)
            self.offer(Opening(tour, segment, NONE, backwards, True, time), added)

    cdef void offer(self, Opening opening, Load sortie) noexcept nogil:
        """Its score is so far the flying that it adds. `sortie` is the longest that it is in."""
        cdef const Team* team = &self.forest.teams[opening.tour]
        cdef double longer = sortie.time + self.forest.recharge(team.kind)
        cdef int root = self.forest.trees[opening.tour][opening.segment].root
        if opening.segment != DOCK:
            longer = max(sortie.time - self.forest.longest(opening.tour, root).time, 0.0)
        opening.score += self.lap_weight * longer / self.forest.period[team.beat]
        if not (opening.score < self.best.score and self.forest.fits(team.kind, sortie)):
            return
        if longer <= self.forest.spare_time(opening.tour) and below(&self.random, BLINK):
            self.best = opening
