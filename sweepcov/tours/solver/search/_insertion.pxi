"""Cheapest insertion: a POI goes beside a near neighbour, in a new sortie, or in a new tour."""

cimport cython
from libcpp.vector cimport vector
from libc.math cimport INFINITY
from libc.stdint cimport uint64_t
from libcpp.pair cimport pair
from libcpp.queue cimport priority_queue

from sweepcov._lib.clock cimport Clock
from sweepcov._lib.random cimport below
from sweepcov.tours._cost cimport Summary, in_radius, longest_sortie, merged, of_stop, sortie_fits

import numpy as np

from sweepcov.tours.solver import _tuning

cdef int TRIES_A_SORTIE = _tuning.TRIES_A_SORTIE
cdef int SORTIES_AT_BASE = _tuning.SORTIES_AT_BASE
cdef int OTHER_BASES = _tuning.OTHER_BASES
cdef int TOURS_ANYWHERE = _tuning.TOURS_ANYWHERE


cdef struct Slot:
    # The best place for a POI in one tour: after `node` in `sortie`, or in a sortie of its own.
    int tour, sortie, node
    double distance, strain, effort
    bint backwards


@cython.final
cdef class Inserter:
    """Puts a POI into a `Solution` where it adds least to the score."""

    cdef Solution solution
    cdef Scorer scorer
    cdef const int[:, ::1] near
    cdef const double[:, ::1] near_distance
    cdef const int[:, ::1] home
    cdef const double[:, ::1] home_distance
    cdef const double[::1] half_chord
    cdef int start_base  # Where `alone` found the POI's tour best started.
    cdef vector[double] strain_length  # The travel that scores as much as a unit of strain.
    cdef uint64_t random
    cdef int blink
    cdef vector[Slot] slots
    cdef vector[int] slot_of
    cdef vector[long long] seen  # How far above `visit` it is says how often a sortie was tried.
    cdef long long visit

    def __init__(self, Solution solution, neighbourhood, uint64_t seed, int blink):
        """One in `blink` places is overlooked at random, or none if that is 0."""
        self.solution, self.random, self.blink = solution, seed, blink
        self.scorer = solution.scorer
        self.near, self.near_distance = neighbourhood.near, neighbourhood.near_distance
        self.home, self.home_distance = neighbourhood.home, neighbourhood.home_distance
        self.half_chord = neighbourhood.half_chord
        travel, objective = solution.model.travel, self.scorer.objective
        forgone = np.where(travel.based, travel.recharges * travel.speeds, 0)
        self.strain_length = forgone * (-objective.unused / objective.load) + objective.overrun

    def grow_tours(self, const int[::1] seeds, const int[::1] kinds, Clock clock):
        """The greedy method: from each unserved seed, grow a tour until its team is full.

        A tour takes the first of `kinds` that can start it. Returns whether every POI is served.
        """
        cdef Solution solution = self.solution
        cdef priority_queue[pair[double, int]] frontier
        cdef int index, poi, tour
        cdef double promised, sensors
        cdef Slot slot
        cdef bint whole = True, punctual = self.scorer.objective.punctual
        with nogil:
            self.scorer.objective.punctual = True
            for index in range(seeds.shape[0]):
                poi, tour = seeds[index], NONE
                if solution.nodes[poi].sortie == NONE:
                    tour = self.start_first_that_can(poi, kinds)
                while tour != NONE:
                    if poi != NONE:
                        self.push_neighbours(poi, frontier)
                    if frontier.empty():
                        break
                    promised, poi = -frontier.top().first, frontier.top().second
                    frontier.pop()
                    if solution.nodes[poi].sortie != NONE:
                        poi = NONE
                        continue
                    self.gather(poi)
                    slot, sensors = self.slot_for(tour)[0], solution.tours[tour].team.sensors
                    if slot.distance == INFINITY or self.team_with(poi, &slot, sensors).overloaded:
                        poi = NONE
                    elif slot.distance > promised:
                        frontier.push(pair[double, int](-slot.distance, poi))
                        poi = NONE
                    else:
                        self.fill(poi, &slot)
                    clock.spend(500)
                solution.commit()
            self.scorer.objective.punctual = punctual
            for tour in range(<int>solution.tours.size()):
                solution.staff(tour, solution.within_reach(tour))
            for index in range(seeds.shape[0]):
                if solution.nodes[seeds[index]].sortie == NONE:
                    whole &= self.place(seeds[index])
                    solution.commit()
                    clock.spend(2000)
        return whole

    cdef int start_first_that_can(self, int poi, const int[::1] kinds) noexcept nogil:
        cdef int rank, kind
        for rank in range(kinds.shape[0]):
            kind = kinds[rank]
            if self.solution.spare[kind] >= 1 and self.alone(poi, kind, False) < INFINITY:
                return self.start_tour(poi, kind, self.start_base)
        return NONE

    cdef void push_neighbours(
        self, int poi, priority_queue[pair[double, int]]& frontier
    ) noexcept nogil:
        cdef int rank, other
        for rank in range(self.near.shape[1]):
            other = self.near[poi, rank]
            if other != NONE and self.solution.nodes[other].sortie == NONE:
                frontier.push(pair[double, int](-self.near_distance[poi, rank], other))

    cdef bint place(self, int poi) noexcept nogil:
        """Insert the POI where the score rises least, and say whether there was any place."""
        cdef int kind, best = NONE, best_kind = NONE, best_base = NONE
        cdef size_t index
        cdef double rise, least = INFINITY
        cdef bint anywhere
        cdef const Slot* slot
        for anywhere in range(2):
            if anywhere:
                self.gather_everywhere(poi, TOURS_ANYWHERE if least == INFINITY else OTHER_BASES)
            else:
                self.gather(poi)
            for index in range(self.slots.size()):
                slot = &self.slots[index]
                if slot.distance < INFINITY:
                    rise = self.team_with(poi, slot, self.solution.within_reach(slot.tour)).score
                    rise -= self.solution.tours[slot.tour].team.score
                    if rise < least:
                        least, best, best_kind = rise, index, NONE
            for kind in range(self.solution.model.types):
                if self.solution.spare[kind] >= 1:
                    rise = self.alone(poi, kind, False)
                    if rise < least:
                        least, best_kind, best_base = rise, kind, self.start_base
            # A new sortie may be better flown from a base that no neighbour uses.
            if least < INFINITY and not (best_kind == NONE and self.slots[best].sortie == NONE):
                break
        if least == INFINITY:  # A sensor that there is no count or room for is the last resort.
            for kind in range(self.solution.model.types):
                if self.solution.model.count[kind] >= 1:
                    rise = self.alone(poi, kind, True)
                    if rise < least:
                        least, best_kind, best_base = rise, kind, self.start_base
        if best_kind != NONE:
            self.start_tour(poi, best_kind, best_base)
        elif best != NONE:
            self.fill(poi, &self.slots[best])
        return least < INFINITY

    cdef void gather(self, int poi) noexcept nogil:
        """Find the best slot in each tour that holds a neighbour of the POI."""
        cdef int rank, other
        cdef long long* seen
        cdef size_t index
        cdef const Node* node
        for index in range(self.slots.size()):
            self.slot_of[self.slots[index].tour] = NONE
        self.slots.clear()
        self.seen.resize(self.solution.sorties.size(), 0)
        self.visit += self.near.shape[1]
        self.slot_of.resize(self.solution.tours.size(), NONE)
        for rank in range(self.near.shape[1]):
            other = self.near[poi, rank]
            if other == NONE:
                break
            node = &self.solution.nodes[other]
            if node.sortie == NONE:
                continue
            seen = &self.seen[node.sortie]
            seen[0] = max(seen[0], self.visit) + 1
            if seen[0] > self.visit + TRIES_A_SORTIE:
                continue
            self.try_after(poi, other, self.near_distance[poi, rank], -1)
            self.try_after(poi, node.before, -1, self.near_distance[poi, rank])
        self.solution.work += 2 * self.near.shape[1]
        for index in range(self.slots.size()):
            self.try_at_base(poi, self.slots[index].tour)

    cdef void gather_everywhere(self, int poi, int most) noexcept nogil:
        cdef int _, tour, head, count = self.solution.tours.size()
        cdef int first = below(&self.random, count)
        for _ in range(min(count, most)):
            tour = (first + _) % count
            if not self.solution.is_empty(tour):
                head = self.solution.sorties[self.solution.tours[tour].sortie].head
                self.try_after(poi, head, -1, -1)
                self.try_at_base(poi, tour)

    cdef Slot* slot_for(self, int tour) noexcept nogil:
        if self.slot_of[tour] == NONE:
            self.slot_of[tour] = self.slots.size()
            self.slots.push_back(Slot(tour, NONE, NONE, INFINITY, 0, INFINITY, False))
        return &self.slots[self.slot_of[tour]]

    cdef void try_after(self, int poi, int node, double to_node, double to_next) noexcept nogil:
        """Either distance may be -1, for not yet known. Among spans, neither is of any use."""
        cdef const Node* before = &self.solution.nodes[node]
        cdef const Sortie* sortie = &self.solution.sorties[before.sortie]
        cdef Slot* slot = self.slot_for(sortie.tour)
        cdef int place = self.solution.model.place[poi], end = self.solution.model.end[poi]
        cdef int following = self.solution.nodes[before.after].entry
        cdef int kind = self.solution.tours[sortie.tour].kind
        cdef Summary grown = merged(sortie.flown, of_stop(self.solution.model, poi, 0))
        cdef double room = longest_sortie(self.solution.model, kind, grown) - grown.distance
        cdef double least
        self.solution.work += 8
        if self.scorer.objective.overrun > 0:
            room = min(slot.effort, 1e300)
        elif slot.sortie == before.sortie:
            room = min(room, slot.distance)
        if self.solution.model.has_spans:
            if -min(before.leg, self.solution.model.length[poi]) > room:
                return
            to_node = to_next = -1
        # By the triangle inequality, one distance can show that there is no room.
        elif max(2 * (max(to_node, to_next) - before.leg), 0.0) > room:
            return
        elif not self.solution.is_quick:
            least = to_node if to_node >= 0 else self.solution.at_least(place, before.exit)
            least += to_next if to_next >= 0 else self.solution.at_least(place, following)
            if least - before.leg > room:
                return
        if to_node < 0:
            to_node = self.solution.distance(place, before.exit)
        if to_next < 0:
            to_next = self.solution.distance(end, following)
        cdef double added = to_node + to_next, turned = INFINITY, strain = 0
        if end != place:
            turned = self.solution.distance(end, before.exit)
            if turned < added:
                turned += self.solution.distance(place, following)
        cdef bint backwards = turned < added
        added = min(added, turned) - before.leg
        if not added <= room or (self.blink and below(&self.random, self.blink) == 0):
            return
        if not self.solution.in_radius(sortie.tour, poi):
            return
        if self.strain_length[kind] != 0:
            grown.distance += added
            strain = self.scorer.strain(kind, grown) - self.scorer.strain(kind, sortie.flown)
        cdef double effort = added + strain * self.strain_length[kind]
        if effort < slot.effort:
            slot[0] = Slot(sortie.tour, before.sortie, node, added, strain, effort, backwards)

    cdef void try_at_base(self, int poi, int tour) noexcept nogil:
        """The legs to and from the base, which no neighbour need be near, and a new sortie."""
        cdef const Tour* own = &self.solution.tours[tour]
        if own.base == NONE:
            return
        cdef int place = self.solution.model.place[poi], end = self.solution.model.end[poi]
        cdef double away = self.solution.at_least(place, own.base)
        if end != place:
            away = (away + self.solution.at_least(end, own.base)) / 2
        cdef Summary lone = of_stop(self.solution.model, poi, 2 * away)
        if not sortie_fits(self.solution.model, own.kind, lone):
            return
        if not self.solution.in_radius(tour, poi):
            return
        cdef int _, head, sortie = own.sortie
        cdef double known = away if self.solution.is_quick else -1
        for _ in range(min(own.lap.sorties, SORTIES_AT_BASE)):
            head = self.solution.sorties[sortie].head
            self.try_after(poi, head, known, -1)
            self.try_after(poi, self.solution.nodes[head].before, -1, known)
            sortie = self.solution.sorties[sortie].after
        cdef Slot* slot = self.slot_for(tour)
        cdef double forgone = self.scorer.model.recharge[own.kind]
        forgone *= self.scorer.model.speed[own.kind]
        if lone.distance + forgone < slot.effort and not self.solution.is_quick:
            lone.distance = self.solution.distance(place, own.base)
            lone.distance += self.solution.distance(end, own.base)
        cdef double effort = lone.distance + forgone
        if effort < slot.effort and sortie_fits(self.solution.model, own.kind, lone):
            slot[0] = Slot(
                tour, NONE, NONE, lone.distance, self.scorer.strain(own.kind, lone), effort, False
            )

    cdef Team team_with(self, int poi, const Slot* slot, double most) noexcept nogil:
        cdef const Tour* tour = &self.solution.tours[slot.tour]
        cdef Tally* tally = self.solution.tally(slot.tour)
        cdef int own = self.scorer.class_of[poi]
        cdef double weight = tally[own].weight
        cdef Lap lap = merged_laps(
            tour.lap, self.scorer.of_poi(poi, slot.distance, slot.sortie == NONE, slot.strain)
        )
        tally[own].weight += self.solution.model.pois.weight[poi]
        cdef Team team = self.scorer.appraise(tour.kind, &lap, tally, most)
        tally[own].weight = weight
        return team

    cdef double alone(self, int poi, int kind, bint may_overfill) noexcept nogil:
        """The score of a tour of this type for the POI alone, from the best of its sites."""
        cdef int rank, base
        cdef double score, least = INFINITY
        self.start_base = NONE
        if not self.solution.model.has_base[kind]:
            return self.alone_from(poi, kind, NONE, self.half_chord[poi])
        for rank in range(self.home.shape[1]):
            base = self.home[poi, rank]
            if base != NONE and (may_overfill or self.solution.room_at(base) >= 1):
                score = self.alone_from(poi, kind, base, self.home_distance[poi, rank])
                if score < least:
                    least, self.start_base = score, base
        return least

    cdef double alone_from(self, int poi, int kind, int base, double away) noexcept nogil:
        cdef Tally tally[64]
        cdef Lap lap = self.scorer.of_poi(poi, 2 * away, 1, 0)
        cdef double most = min(self.solution.spare[kind], self.solution.room_at(base))
        if not sortie_fits(self.solution.model, kind, lap.flown):
            return INFINITY
        if not in_radius(self.solution.model, self.solution.radio, kind, base, poi):
            return INFINITY
        lap.strain = self.scorer.strain(kind, lap.flown)
        tally[self.scorer.class_of[poi]] = Tally(1, self.solution.model.pois.weight[poi])
        return self.scorer.appraise(kind, &lap, tally, most).score + self.solution.opening(base)

    cdef void fill(self, int poi, const Slot* slot) noexcept nogil:
        cdef int sortie = slot.sortie, node = slot.node
        if sortie == NONE:
            sortie = self.solution.open_sortie(slot.tour)
            node = self.solution.sorties[sortie].head
        self.solution.insert(poi, slot.backwards, sortie, node, False)
        self.solution.staff(slot.tour, self.solution.within_reach(slot.tour))

    cdef int start_tour(self, int poi, int kind, int base) noexcept nogil:
        cdef Slot slot = Slot(self.solution.open_tour(kind, base), NONE, NONE, 0, 0, 0, False)
        self.fill(poi, &slot)
        return slot.tour
