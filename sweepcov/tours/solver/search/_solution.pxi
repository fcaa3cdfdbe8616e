"""A plan that the search can change a POI at a time, score, and change back.

Every change since `begin` is journalled, so that `undo` costs no more than the change did.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport uint64_t
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from sweepcov._core cimport larger
from sweepcov.geo._kernels cimport Metric
from sweepcov.tours._cost cimport (
    Summary, TourModel, entry_of, exit_of, in_radius, merged, negated, of_leg, of_stop,
    sortie_fits,
)

import numpy as np

from sweepcov.model.arrays import Tours


def unflattened(const double[::1] flat):
    """The tours that `Solution.write` wrote."""
    cdef Py_ssize_t at = 0
    cdef int _, sorties, size
    kinds, sensors, bases, sorties_in, stops_in = [], [], [], [], []
    is_stop = np.zeros(flat.shape[0], bool)
    while at < flat.shape[0]:
        kinds.append(flat[at])
        sensors.append(flat[at + 1])
        bases.append(flat[at + 2])
        sorties = <int>flat[at + 3]
        sorties_in.append(sorties)
        at += 4
        for _ in range(sorties):
            size = <int>flat[at]
            stops_in.append(size)
            is_stop[at + 1 : at + 1 + size] = True
            at += 1 + size
    return Tours.of(kinds, sensors, bases, sorties_in, stops_in, np.asarray(flat)[is_stop])


cdef struct Node:
    # A POI, or the base at the head of a sortie. A sortie is a ring of nodes.
    int entry, exit  # The places where it is reached and left. They differ only for a span.
    int sortie, before, after
    double leg  # The distance to the node after.
    long long stamp


cdef struct Sortie:
    # A tour is a ring of sorties.
    int tour, head, before, after
    Summary flown
    long long stamp


cdef struct Tour:
    int kind, base, sortie
    Lap lap
    Team team
    long long stamp


@cython.final
cdef class Solution:
    """The plan that the search works on, with a journal for undoing a move."""

    cdef TourModel model
    cdef Metric metric, radio
    cdef Scorer scorer
    cdef bint is_quick
    cdef int size
    cdef vector[Node] nodes
    cdef vector[Sortie] sorties
    cdef vector[Tour] tours
    cdef vector[Tally] tallies
    cdef vector[double] spare
    cdef vector[int] tours_at
    cdef const double[::1] site_cost  # By place, like the next two; empty if no site has terms.
    cdef vector[double] room
    cdef double sites, old_sites  # What the open ones cost.
    cdef double cost
    cdef int overloaded
    cdef long long work

    cdef long long stamp
    cdef vector[pair[int, Node]] old_nodes
    cdef vector[pair[int, Sortie]] old_sorties
    cdef vector[pair[int, Tour]] old_tours
    cdef vector[pair[size_t, Tally]] old_tallies
    cdef vector[pair[int, int]] base_changes
    cdef vector[int] free_sorties, free_tours
    cdef double shortage, old_shortage
    cdef int bases_opened

    def __init__(self, TourModel model, Metric metric, classes, objective, counts, site_terms):
        self.model, self.metric, self.size = model, metric, model.size
        self.scorer, self.spare = Scorer(model, classes, objective), counts
        self.tours_at.assign(metric.size if model.travel.based.any() else 0, 0)
        self.radio = None if model.radio is None else model.radio.fork()
        self.site_cost, self.room = site_terms
        self.is_quick = metric.is_quick
        self.nodes.resize(self.size)
        cdef int poi
        for poi in range(self.size):
            self.nodes[poi] = Node(model.place[poi], model.end[poi], NONE, poi, poi, 0, 0)
        self.begin()

    def load(self, tours):
        """Fill an empty solution. A team may then shrink, or grow by the sensors left over."""
        cdef const int[::1] kinds = tours.kinds, bases = tours.bases, stops = tours.stops
        cdef const int[::1] first_sortie = tours.first_sortie, first_stop = tours.first_stop
        cdef const double[::1] sensors = tours.sensors.astype(float)
        directions = self.model.directions(self.metric, tours)
        cdef const unsigned char[::1] backwards = directions.view(np.uint8)
        cdef int tour, index, sortie, at, last
        cdef bint goes_on
        with nogil:
            for tour in range(kinds.shape[0]):
                self.open_tour(kinds[tour], bases[tour])
                for index in range(first_sortie[tour], first_sortie[tour + 1]):
                    sortie = self.open_sortie(tour)
                    last = self.sorties[sortie].head
                    for at in range(first_stop[index], first_stop[index + 1]):
                        goes_on = at + 1 < first_stop[index + 1]
                        self.insert(stops[at], backwards[at], sortie, last, goes_on)
                        last = stops[at]
                self.staff(tour, sensors[tour])
                self.commit()
            for tour in range(kinds.shape[0]):
                self.staff(tour, self.within_reach(tour))
            self.commit()

    def tours_now(self):
        cdef vector[double] flat
        self.write(flat)
        return unflattened(<double[:flat.size()]>flat.data())

    def standing(self):
        """The sensors past the counts and capacities, the overloaded tours, and the score."""
        cdef size_t tour
        cdef double score = self.over_budget(self.sites)
        for tour in range(self.tours.size()):
            score += self.tours[tour].team.score
        return self.shortage, self.overloaded, score

    def elasticity(self):
        """About how much the score would rise if all travel grew by a share, over that share."""
        cdef int index
        cdef double total = 0
        cdef const Tour* tour
        for index in range(<int>self.tours.size()):
            tour = &self.tours[index]
            if not self.is_empty(index):
                total += self.scorer.elasticity(tour.kind, &tour.lap, self.tally(index), tour.team)
        return total

    def kept_totals(self):
        """The cost and the spare sensors, and the summary and team of each of `tours_now`."""
        cdef int index
        totals = []
        for index in range(<int>self.tours.size()):
            if not self.is_empty(index):
                totals.append(<object>self.tours[index].lap | <object>self.tours[index].team)
        return self.cost, self.spare, totals

    def entries(self):
        """The place at which each POI is reached."""
        cdef int poi
        return np.array([self.nodes[poi].entry for poi in range(self.size)])

    cdef inline bint is_backwards(self, int poi) noexcept nogil:
        return self.nodes[poi].entry != self.model.place[poi]

    cdef inline bint is_empty(self, int tour) noexcept nogil:
        return self.tours[tour].lap.flown.size == 0

    cdef inline Tally* tally(self, int tour) noexcept nogil:
        return &self.tallies[<size_t>tour * self.scorer.class_count]

    cdef inline long long own_work(self) noexcept nogil:
        return self.work + self.scorer.work

    # Changes, each of which keeps the totals true. None of them staffs the tour.

    cdef double distance(self, int one, int other) noexcept nogil:
        self.work += 12
        return self.metric.between(one, other)

    cdef inline double at_least(self, int one, int other) noexcept nogil:
        """The distance, or less where that is quicker to tell."""
        return self.distance(one, other) if self.is_quick else self.metric.at_least(one, other)

    cdef Node* edit_node(self, int node) noexcept nogil:
        if self.nodes[node].stamp != self.stamp:
            self.old_nodes.push_back(pair[int, Node](node, self.nodes[node]))
            self.nodes[node].stamp = self.stamp
        return &self.nodes[node]

    cdef Sortie* edit_sortie(self, int sortie) noexcept nogil:
        if self.sorties[sortie].stamp != self.stamp:
            self.old_sorties.push_back(pair[int, Sortie](sortie, self.sorties[sortie]))
            self.sorties[sortie].stamp = self.stamp
        return &self.sorties[sortie]

    cdef Tour* edit_tour(self, int tour) noexcept nogil:
        if self.tours[tour].stamp != self.stamp:
            self.old_tours.push_back(pair[int, Tour](tour, self.tours[tour]))
            self.tours[tour].stamp = self.stamp
        return &self.tours[tour]

    cdef void count_poi(self, int tour, int poi, int change) noexcept nogil:
        cdef size_t at = <size_t>tour * self.scorer.class_count + self.scorer.class_of[poi]
        cdef uint64_t bit = <uint64_t>1 << self.scorer.class_of[poi]
        self.old_tallies.push_back(pair[size_t, Tally](at, self.tallies[at]))
        self.tallies[at].count += change
        self.tallies[at].weight += change * self.model.pois.weight[poi]
        self.edit_tour(tour).lap.classes |= bit
        if self.tallies[at].count == 0:
            self.tallies[at].weight = 0
            self.tours[tour].lap.classes ^= bit

    cdef void count_base(self, int base, int change) noexcept nogil:
        cdef int opened
        if base != NONE:
            opened = (self.tours_at[base] + change > 0) - (self.tours_at[base] > 0)
            self.tours_at[base] += change
            self.bases_opened += opened
            if opened and not self.room.empty():
                self.sites += opened * self.site_cost[base]
            self.base_changes.push_back(pair[int, int](base, change))

    cdef void take_sensors(self, int kind, int base, double sensors) noexcept nogil:
        """From the type's count, and from the room at the base."""
        self.take_from(&self.spare[kind], sensors)
        if base != NONE and not self.room.empty():
            self.take_from(&self.room[base], sensors)

    cdef inline void take_from(self, double* left, double sensors) noexcept nogil:
        self.shortage -= larger(-left[0], 0)
        left[0] -= sensors
        self.shortage += larger(-left[0], 0)

    cdef inline double room_at(self, int base) noexcept nogil:
        return INFINITY if base == NONE or self.room.empty() else self.room[base]

    cdef inline double over_budget(self, double sites) noexcept nogil:
        return larger(sites - self.scorer.objective.budget, 0)

    cdef inline double opening(self, int base) noexcept nogil:
        """How much the score rises if a tour starts from this base."""
        if base == NONE or self.room.empty() or self.tours_at[base] > 0:
            return 0
        return self.over_budget(self.sites + self.site_cost[base]) - self.over_budget(self.sites)

    cdef inline bint in_radius(self, int tour, int poi) noexcept nogil:
        if self.radio is None:
            return True
        self.work += 12
        return in_radius(self.model, self.radio, self.tours[tour].kind, self.tours[tour].base, poi)

    cdef inline bint may_be_flown(self, int sortie) noexcept nogil:
        cdef int kind = self.tours[self.sorties[sortie].tour].kind
        if self.scorer.objective.overrun > 0:
            return True
        return sortie_fits(self.model, kind, self.sorties[sortie].flown)

    cdef int outside_radius(self, int kind, int base, int sortie) noexcept nogil:
        """One of the sortie's POIs that is, or else NONE."""
        cdef int _, node = self.sorties[sortie].head
        if self.radio is not None:
            self.work += 12 * self.sorties[sortie].flown.size
            for _ in range(self.sorties[sortie].flown.size):
                node = self.nodes[node].after
                if not in_radius(self.model, self.radio, kind, base, node):
                    return node
        return NONE

    cdef void merge(self, int sortie, Summary change) noexcept nogil:
        """Change a sortie's summary, and so its tour's."""
        cdef Sortie* own = self.edit_sortie(sortie)
        cdef Tour* tour = self.edit_tour(own.tour)
        tour.lap.strain -= self.scorer.strain(tour.kind, own.flown)
        own.flown, tour.lap.flown = merged(own.flown, change), merged(tour.lap.flown, change)
        tour.lap.strain += self.scorer.strain(tour.kind, own.flown)

    cdef int open_tour(self, int kind, int base) noexcept nogil:
        cdef Tour blank = Tour(kind, NONE, NONE, Lap(of_leg(0), 0, 0, 0), Team(0, 0, 0, False), 0)
        if self.free_tours.empty():
            self.free_tours.push_back(self.tours.size())
            self.tours.push_back(blank)
            self.tallies.resize(self.tallies.size() + self.scorer.class_count, Tally(0, 0))
        cdef int tour = self.free_tours.back()
        self.free_tours.pop_back()
        blank.base, blank.stamp = base, self.edit_tour(tour).stamp
        self.tours[tour] = blank
        self.count_base(base, 1)
        return tour

    cdef int open_sortie(self, int tour) noexcept nogil:
        """An empty sortie, last in its tour. Node `size + sortie` is its base, if it has one."""
        if self.free_sorties.empty():
            self.free_sorties.push_back(self.sorties.size())
            self.sorties.push_back(Sortie(NONE, NONE, 0, 0, of_leg(0), 0))
            self.nodes.push_back(Node(0, 0, NONE, 0, 0, 0, 0))
        cdef int sortie = self.free_sorties.back(), head = NONE
        self.free_sorties.pop_back()
        cdef Tour* own = self.edit_tour(tour)
        if own.base != NONE:
            head = self.size + sortie
            self.edit_node(head)[0] = Node(own.base, own.base, sortie, head, head, 0, self.stamp)
        self.edit_sortie(sortie)[0] = Sortie(tour, head, sortie, sortie, of_leg(0), self.stamp)
        if own.lap.sorties == 0:
            own.sortie = sortie
        else:
            self.sorties[sortie].before = self.sorties[own.sortie].before
            self.sorties[sortie].after = own.sortie
            self.edit_sortie(self.sorties[sortie].before).after = sortie
            self.edit_sortie(own.sortie).before = sortie
        own.lap.sorties += 1
        own.lap.strain += self.scorer.strain(own.kind, of_leg(0))
        return sortie

    cdef void insert(
        self, int poi, bint backwards, int sortie, int node, bint goes_on
    ) noexcept nogil:
        """Put a POI after a node, which is NONE in an empty sortie with no base.

        If the caller goes on to put another after it, the leg from it is not measured.
        """
        cdef Node* own = self.edit_node(poi)
        cdef Node* before
        cdef double added = 0
        own.sortie, own.before, own.after, own.leg = sortie, poi, poi, 0
        own.entry = entry_of(self.model, poi, backwards)
        own.exit = exit_of(self.model, poi, backwards)
        if node == NONE:
            self.edit_sortie(sortie).head = poi
            if own.entry != own.exit and not goes_on:
                added = own.leg = self.distance(own.exit, own.entry)
        else:
            before = self.edit_node(node)
            own.before, own.after = node, before.after
            if not goes_on:
                own.leg = self.distance(own.exit, self.nodes[own.after].entry)
            added = own.leg - before.leg
            before.leg, before.after = self.distance(before.exit, own.entry), poi
            added += before.leg
            self.edit_node(own.after).before = poi
        self.merge(sortie, of_stop(self.model, poi, added))
        self.count_poi(self.sorties[sortie].tour, poi, 1)

    cdef void remove(self, int poi, bint goes_on) noexcept nogil:
        """Take a POI out, and with it a sortie or a tour that is left empty.

        If the caller goes on to take out the one after it, the new leg is not measured.
        """
        cdef Node* own = self.edit_node(poi)
        cdef Node* before = self.edit_node(own.before)
        cdef int sortie = own.sortie
        cdef double removed = own.leg + before.leg
        before.after = own.after
        before.leg = 0 if goes_on else self.distance(before.exit, self.nodes[own.after].entry)
        self.edit_node(own.after).before = own.before
        own.sortie = NONE
        self.merge(sortie, negated(of_stop(self.model, poi, removed - before.leg)))
        self.count_poi(self.sorties[sortie].tour, poi, -1)
        if self.sorties[sortie].head == poi:
            self.sorties[sortie].head = own.after
        if self.sorties[sortie].flown.size == 0:
            self.close_sortie(sortie)

    cdef void close_sortie(self, int sortie) noexcept nogil:
        cdef Sortie* own = &self.sorties[sortie]
        cdef Tour* tour = &self.tours[own.tour]
        self.merge(sortie, negated(own.flown))
        self.edit_sortie(own.before).after = own.after
        self.edit_sortie(own.after).before = own.before
        tour.sortie = own.after
        tour.lap.sorties -= 1
        tour.lap.strain -= self.scorer.strain(tour.kind, of_leg(0))
        if tour.lap.sorties == 0:
            self.count_base(tour.base, -1)
            self.take_sensors(tour.kind, tour.base, -tour.team.sensors)
            tour.team = Team(0, 0, 0, False)

    cdef void rebase(self, int tour, int base) noexcept nogil:
        """Move a tour's base, and enter each sortie where that is shortest. One may not fit."""
        cdef int _, head, node, best, sortie = self.tours[tour].sortie
        cdef double added, least, here, there, change
        self.count_base(self.tours[tour].base, -1)
        self.count_base(base, 1)
        cdef Tour* own = self.edit_tour(tour)
        self.take_sensors(own.kind, own.base, -own.team.sensors)
        self.take_sensors(own.kind, base, own.team.sensors)
        own.base = base
        for _ in range(self.tours[tour].lap.sorties):
            head = self.sorties[sortie].head
            node = best = self.nodes[head].before
            change = -self.nodes[head].leg - self.nodes[node].leg
            self.edit_node(node).after = self.nodes[head].after
            self.edit_node(self.nodes[head].after).before = node
            self.nodes[node].leg = self.distance(
                self.nodes[node].exit, self.nodes[self.nodes[node].after].entry
            )
            change += self.nodes[node].leg
            least, here = INFINITY, self.at_least(base, self.nodes[node].exit)
            for _ in range(self.sorties[sortie].flown.size):
                there = self.at_least(base, self.nodes[self.nodes[node].after].entry)
                added = here + there - self.nodes[node].leg
                if added < least and not self.is_quick:
                    added = self.distance(base, self.nodes[node].exit) - self.nodes[node].leg
                    added += self.distance(base, self.nodes[self.nodes[node].after].entry)
                if added < least:
                    least, best = added, node
                node, here = self.nodes[node].after, there
                if self.nodes[node].exit != self.nodes[node].entry:
                    here = self.at_least(base, self.nodes[node].exit)
            node = self.nodes[best].after
            there = self.distance(base, self.nodes[node].entry)
            self.edit_node(head)[0] = Node(base, base, sortie, best, node, there, self.stamp)
            self.edit_node(best).after = head
            self.nodes[best].leg = self.distance(self.nodes[best].exit, base)
            self.edit_node(node).before = head
            self.merge(sortie, of_leg(change + least))
            sortie = self.sorties[sortie].after

    cdef void retype(self, int tour, int kind) noexcept nogil:
        """Give a tour another type, and no sensors yet."""
        cdef Tour* own = self.edit_tour(tour)
        cdef int _, sortie = own.sortie
        self.take_sensors(own.kind, own.base, -own.team.sensors)
        own.kind, own.team.sensors, own.lap.strain = kind, 0, 0
        for _ in range(own.lap.sorties):
            own.lap.strain += self.scorer.strain(kind, self.sorties[sortie].flown)
            sortie = self.sorties[sortie].after

    cdef double within_reach(self, int tour) noexcept nogil:
        """The most sensors that the tour could have now."""
        cdef const Tour* own = &self.tours[tour]
        return own.team.sensors + min(self.spare[own.kind], self.room_at(own.base))

    cdef void staff(self, int tour, double most) noexcept nogil:
        cdef Tour* own = self.edit_tour(tour)
        cdef Team team
        if not self.is_empty(tour):
            team = self.scorer.appraise(own.kind, &own.lap, self.tally(tour), most)
            self.take_sensors(own.kind, own.base, team.sensors - own.team.sensors)
            own.team = team

    # The journal.

    cdef double change(self) noexcept nogil:
        """How much the score has risen. Keeping within the counts comes before any score."""
        if self.shortage != self.old_shortage:
            return INFINITY if self.shortage > self.old_shortage else -INFINITY
        cdef double rise = self.scorer.objective.base * self.scorer.dearest * self.bases_opened
        cdef size_t index
        rise += self.over_budget(self.sites) - self.over_budget(self.old_sites)
        for index in range(self.old_tours.size()):
            rise += self.tours[self.old_tours[index].first].team.score
            rise -= self.old_tours[index].second.team.score
        return rise

    cdef void commit(self) noexcept nogil:
        cdef size_t index
        cdef Team new, old
        for index in range(self.old_tours.size()):
            new = self.tours[self.old_tours[index].first].team
            old = self.old_tours[index].second.team
            self.cost += new.cost - old.cost
            self.overloaded += new.overloaded - old.overloaded
        self.cost += self.sites - self.old_sites
        self.begin()

    cdef void undo(self) noexcept nogil:
        cdef size_t index
        cdef Tour* tour
        for index in range(self.old_nodes.size()):
            self.nodes[self.old_nodes[index].first] = self.old_nodes[index].second
        for index in range(self.old_sorties.size()):
            self.sorties[self.old_sorties[index].first] = self.old_sorties[index].second
        for index in range(self.old_tours.size()):
            tour = &self.tours[self.old_tours[index].first]
            self.take_sensors(tour.kind, tour.base, -tour.team.sensors)
            tour[0] = self.old_tours[index].second
            self.take_sensors(tour.kind, tour.base, tour.team.sensors)
        while not self.old_tallies.empty():
            self.tallies[self.old_tallies.back().first] = self.old_tallies.back().second
            self.old_tallies.pop_back()
        for index in range(self.base_changes.size()):
            self.tours_at[self.base_changes[index].first] -= self.base_changes[index].second
        self.sites = self.old_sites
        self.begin()

    cdef void begin(self) noexcept nogil:
        """Start a new journal. Only now may what was left empty be used again."""
        cdef size_t index
        for index in range(self.old_sorties.size()):
            if self.sorties[self.old_sorties[index].first].flown.size == 0:
                self.free_sorties.push_back(self.old_sorties[index].first)
        for index in range(self.old_tours.size()):
            if self.is_empty(self.old_tours[index].first):
                self.free_tours.push_back(self.old_tours[index].first)
        self.work += 20 * self.old_nodes.size()
        self.old_nodes.clear()
        self.old_sorties.clear()
        self.old_tours.clear()
        self.old_tallies.clear()
        self.base_changes.clear()
        self.old_shortage, self.old_sites, self.bases_opened = self.shortage, self.sites, 0
        self.stamp += 1

    cdef void write(self, vector[double]& flat) noexcept nogil:
        cdef size_t index
        cdef int _, sortie, node
        cdef const Tour* tour
        flat.clear()
        for index in range(self.tours.size()):
            tour = &self.tours[index]
            if self.is_empty(index):
                continue
            flat.push_back(tour.kind)
            flat.push_back(tour.team.sensors)
            flat.push_back(tour.base)
            flat.push_back(tour.lap.sorties)
            sortie = tour.sortie
            for _ in range(tour.lap.sorties):
                flat.push_back(self.sorties[sortie].flown.size)
                node = self.sorties[sortie].head
                for _ in range(self.sorties[sortie].flown.size):
                    node = self.nodes[node].after
                    flat.push_back(node)
                sortie = self.sorties[sortie].after
        self.work += 5 * flat.size()
