"""Tours whose slots are trees, which the search can change a POI at a time, and change back.

A segment is a row of stops. The root of a slot is flown at every turn, and a segment's branches
take turns after it, so a segment of level n is flown once in `period[n]`. A sortie is a way down
from a root, and then home. What comes before a segment never varies, so neither do its arrivals.
"""

cimport cython
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from sweepcov.geo._kernels cimport Metric
from sweepcov.tours._cost cimport (
    Summary, TourModel, entry_of, exit_of, in_radius, leg_time, merged, negated, of_leg, of_stop,
    sortie_time,
)

cdef enum:
    DOCK = 0  # A tour's first segment. It has no stops, and its branches are the slots' roots.

cdef double SLACK = 1 + 0.5e-9  # Within the model's own.


cdef struct Load:
    double time, distance


cdef struct Stop:
    int tour, segment, before, after  # The tour is NONE for a POI that is left out.
    int entry, exit
    double leg  # To the stop after it in its segment.
    long long stamp


cdef struct Segment:
    int level, parent, root, branch, sibling, branches, first, last
    Summary own  # Its stops, and the legs between them.
    # The rest follows from the tree.
    int origin, entry, exit  # Where the sensor comes from, and where it starts and ends here.
    double link, home  # The legs from the origin, and from the exit to the base.
    bint is_flown  # Whether there is a stop in it, or before it.
    Load inside, reached, after  # Its own; all up to its exit; and the most that follows that.
    double onward  # The share of all time that is flown after its exit.


cdef struct Team:
    int kind, base, sensors  # With no base, `base` is a place that the sensor comes back to.
    int chain, beat, deepest  # The last two are levels.
    int size, filled  # Its POIs, and its segments that have any.
    double lap, flying
    long long stamp


cdef inline Load plus(Load one, Load other) noexcept nogil:
    return Load(one.time + other.time, one.distance + other.distance)


cdef inline Load most(Load one, Load other) noexcept nogil:
    return Load(max(one.time, other.time), max(one.distance, other.distance))


@cython.final
cdef class Forest:
    """The plan that the search for repeated visits works on, with a journal for undoing."""

    cdef TourModel model
    cdef Metric metric, radio
    cdef const double[::1] period, overhead
    cdef const int[::1] fanout, beat, slowest
    cdef const int[:, ::1] deepest, level_of
    cdef vector[Stop] stops
    cdef vector[Team] teams
    cdef vector[vector[Segment]] trees
    cdef long long work, stamp
    cdef vector[pair[int, Stop]] old_stops
    cdef vector[pair[int, Team]] old_teams
    cdef vector[vector[Segment]] old_trees

    def __init__(self, TourModel model, Metric metric, chains):
        self.model, self.metric, self.overhead = model, metric, model.travel.overheads
        self.radio = None if model.radio is None else model.radio.fork()
        self.period, self.fanout, self.beat, self.deepest, self.level_of, self.slowest = chains
        self.stops.assign(model.size, Stop(NONE, NONE, NONE, NONE, 0, 0, 0, 0))
        self.stamp = 1

    def load(self, tours):
        """As `dump` gives them. They may be past their limits."""
        cdef int tour, segment, poi
        for kind, sensors, base, chain, segments in tours:
            tour, numbers = self.open_tour(kind, sensors, base, chain), [DOCK]
            for parent, stops in segments:
                segment = self.open_segment(tour, numbers[parent])
                numbers.append(segment)
                for poi, backwards in stops:
                    self.insert(poi, backwards, tour, segment, self.trees[tour][segment].last)
            self.time_all(tour)

    def dump(self):
        """Each tour's type, team, base, chain and segments.

        A segment has its parent, counted from 1 or else 0, and its POIs with their directions.
        """
        cdef int tour, segment, poi
        tours = []
        for tour in range(<int>self.teams.size()):
            segments, order = [], [DOCK]
            for number, parent in enumerate(order):
                segment = self.trees[tour][parent].branch
                while segment != NONE:
                    poi, stops = self.trees[tour][segment].first, []
                    while poi != NONE:
                        stops.append((poi, self.stops[poi].entry != self.model.place[poi]))
                        poi = self.stops[poi].after
                    segments.append((number, stops))
                    order.append(segment)
                    segment = self.trees[tour][segment].sibling
            if segments:
                team = self.teams[tour]
                tours.append((team.kind, team.sensors, team.base, team.chain, segments))
        return tours

    def kept_totals(self):
        """The lap, and the share of all time that is flown, of each tour of `dump`."""
        return [(team.lap, team.flying) for team in self.teams if team.size]

    cdef inline double distance(self, int one, int other) noexcept nogil:
        self.work += 12
        return self.metric.between(one, other)

    cdef inline Load leg(self, int kind, double distance) noexcept nogil:
        return Load(leg_time(self.model, kind, distance), distance)

    cdef inline Load load_of(self, int kind, Summary own) noexcept nogil:
        return Load(sortie_time(self.model, kind, own), own.distance + own.line)

    cdef inline bint fits(self, int kind, Load sortie) noexcept nogil:
        if not sortie.time <= min(self.model.endurance[kind] * SLACK, 1e300):
            return False
        return sortie.distance <= 2 * self.model.max_length[kind] * SLACK

    cdef inline bint in_radius(self, int tour, int poi) noexcept nogil:
        return in_radius(self.model, self.radio, self.teams[tour].kind, self.teams[tour].base, poi)

    cdef inline bint is_urgent(self, int poi) noexcept nogil:
        return self.slowest[poi] + 1 < self.beat.shape[0]

    cdef inline double recharge(self, int kind) noexcept nogil:
        return self.model.recharge[kind] if self.model.has_base[kind] else 0

    cdef inline double spare_time(self, int tour) noexcept nogil:
        cdef const Team* team = &self.teams[tour]
        return team.sensors * self.period[team.beat] * SLACK - team.lap

    cdef inline Load longest(self, int tour, int segment) noexcept nogil:
        return plus(self.trees[tour][segment].reached, self.trees[tour][segment].after)

    cdef inline double ending(self, int kind, const Segment* own, double home) noexcept nogil:
        """The share of all time that is flown home by the turns in which no branch follows."""
        cdef double turns = 1 - <double>own.branches / self.fanout[own.level]
        cdef double time = leg_time(self.model, kind, home) + self.overhead[kind]
        return turns * time / self.period[own.level]

    cdef inline bint may_branch(self, int tour, int segment) noexcept nogil:
        cdef const Team* team = &self.teams[tour]
        cdef const Segment* own = &self.trees[tour][segment]
        if segment != DOCK:
            return own.level < team.deepest and own.branches < self.fanout[own.level]
        return own.branches == 0 or self.model.has_base[team.kind] or team.deepest > team.beat

    # Changes. Those to stops and segments leave the timing to be done.

    cdef Stop* edit_stop(self, int poi) noexcept nogil:
        if self.stops[poi].stamp != self.stamp:
            self.old_stops.push_back(pair[int, Stop](poi, self.stops[poi]))
            self.stops[poi].stamp = self.stamp
        return &self.stops[poi]

    cdef Team* edit_team(self, int tour) noexcept nogil:
        if self.teams[tour].stamp != self.stamp:
            if self.old_trees.size() == self.old_teams.size():
                self.old_trees.resize(self.old_trees.size() + 1)
            self.old_trees[self.old_teams.size()] = self.trees[tour]
            self.old_teams.push_back(pair[int, Team](tour, self.teams[tour]))
            self.teams[tour].stamp = self.stamp
            self.work += 5 * self.trees[tour].size()
        return &self.teams[tour]

    cdef int open_tour(self, int kind, int sensors, int base, int chain) noexcept nogil:
        cdef int tour = 0, beat = self.beat[chain]
        while tour < <int>self.teams.size() and self.teams[tour].sensors > 0:
            tour += 1
        if tour == <int>self.teams.size():
            self.teams.push_back(Team(0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0))
            self.trees.resize(tour + 1)
            self.trees[tour].push_back(blank_segment(NONE, NONE))
        cdef Team* team = self.edit_team(tour)
        team[0] = Team(kind, base, sensors, chain, beat, beat, 0, 0, 0, 0, team.stamp)
        # With no base the slots become one closed walk, which only a lone sensor can keep.
        if self.model.has_base[kind] or (sensors == 1 and self.model.max_length[kind] > 1e300):
            team.deepest = self.deepest[self.model.has_base[kind], chain]
        self.trees[tour].assign(1, blank_segment(beat - 1, NONE))
        self.trees[tour][DOCK].exit = base
        return tour

    cdef int open_segment(self, int tour, int parent) noexcept nogil:
        cdef int segment = 1
        self.edit_team(tour)
        cdef vector[Segment]* tree = &self.trees[tour]
        while segment < <int>tree.size() and tree[0][segment].parent != NONE:
            segment += 1
        if segment == <int>tree.size():
            tree.resize(segment + 1)
        cdef Segment* above = &tree[0][parent]
        tree[0][segment] = blank_segment(above.level + 1, parent)
        tree[0][segment].root = segment if parent == DOCK else above.root
        tree[0][segment].sibling, above.branch = above.branch, segment
        above.branches += 1
        return segment

    cdef void close_if_bare(self, int tour, int segment) noexcept nogil:
        cdef Segment* tree = self.trees[tour].data()
        cdef int parent
        cdef int* link
        while segment != DOCK and tree[segment].first == NONE and tree[segment].branches == 0:
            parent = tree[segment].parent
            link = &tree[parent].branch
            while link[0] != segment:
                link = &tree[link[0]].sibling
            link[0], tree[segment].parent = tree[segment].sibling, NONE
            tree[parent].branches -= 1
            segment = parent

    cdef void insert(
        self, int poi, bint backwards, int tour, int segment, int before
    ) noexcept nogil:
        """After a stop, or else first in the segment."""
        cdef Team* team = self.edit_team(tour)
        cdef Segment* own = &self.trees[tour][segment]
        cdef Stop* stop = self.edit_stop(poi)
        cdef int after = own.first if before == NONE else self.stops[before].after
        stop.tour, stop.segment, stop.leg = tour, segment, 0
        stop.entry = entry_of(self.model, poi, backwards)
        stop.exit = exit_of(self.model, poi, backwards)
        team.size += 1
        team.filled += own.first == NONE
        cdef double added = self.join(own, before, poi) + self.join(own, poi, after)
        own.own = merged(own.own, of_stop(self.model, poi, added))

    cdef void remove(self, int poi) noexcept nogil:
        cdef Stop* stop = self.edit_stop(poi)
        cdef int tour = stop.tour
        cdef Team* team = self.edit_team(tour)
        cdef Segment* own = &self.trees[tour][stop.segment]
        cdef double saved = stop.leg - self.join(own, stop.before, stop.after)
        own.own = merged(own.own, negated(of_stop(self.model, poi, saved)))
        stop.tour = NONE
        team.size -= 1
        if own.first == NONE:
            own.own = of_leg(0)
            team.filled -= 1
            self.close_if_bare(tour, stop.segment)

    cdef double join(self, Segment* segment, int one, int other) noexcept nogil:
        """Make one stop follow another, and say how much longer the first one's leg gets."""
        if other == NONE:
            segment.last = one
        else:
            self.edit_stop(other).before = one
        if one == NONE:
            segment.first = other
            return 0
        cdef Stop* stop = self.edit_stop(one)
        cdef double old = stop.leg
        stop.after = other
        stop.leg = 0 if other == NONE else self.distance(stop.exit, self.stops[other].entry)
        return stop.leg - old

    cdef void rebase(self, int tour, int base) noexcept nogil:
        cdef size_t segment
        self.edit_team(tour).base = base
        for segment in range(self.trees[tour].size()):
            self.trees[tour][segment].exit = NONE
        self.trees[tour][DOCK].exit = base
        self.time_all(tour)

    # Timing.

    cdef void time_all(self, int tour) noexcept nogil:
        self.time_slot(tour, NONE)

    cdef void time_slot(self, int tour, int only) noexcept nogil:
        cdef Team* team = &self.teams[tour]
        cdef Segment* tree = self.trees[tour].data()
        cdef int root = tree[DOCK].branch
        team.lap = team.flying = 0
        while root != NONE:
            if only == NONE or only == root:
                self.time_from(team, tree, root)
            team.lap += self.longest(tour, root).time + self.recharge(team.kind)
            team.flying += self.flying_from(team.kind, &tree[root], tree[root].link)
            root = tree[root].sibling

    cdef inline double flying_from(self, int kind, const Segment* own, double link) noexcept nogil:
        cdef double time = leg_time(self.model, kind, link) + own.inside.time
        return time / self.period[own.level] + own.onward

    cdef void time_from(self, const Team* team, Segment* tree, int segment) noexcept nogil:
        cdef Segment* own = &tree[segment]
        cdef const Segment* above = &tree[own.parent]
        cdef const Segment* below
        cdef int entry = above.exit, exit = above.exit, branch = own.branch
        if own.first != NONE:
            entry, exit = self.stops[own.first].entry, self.stops[own.last].exit
        if own.origin != above.exit or own.entry != entry:
            own.origin, own.entry, own.link = above.exit, entry, self.distance(above.exit, entry)
        if own.exit != exit:
            own.exit = exit
            own.home = above.home if exit == above.exit else self.distance(exit, team.base)
        own.is_flown = above.is_flown or own.first != NONE
        own.inside = self.load_of(team.kind, own.own)
        own.reached = plus(above.reached, plus(self.leg(team.kind, own.link), own.inside))
        own.after = self.leg(team.kind, own.home)
        own.onward = self.ending(team.kind, own, own.home) if own.is_flown else 0
        self.work += 20
        while branch != NONE:
            self.time_from(team, tree, branch)
            below = &tree[branch]
            own.after = most(own.after, self.load_from(team.kind, below, below.link))
            own.onward += self.flying_from(team.kind, below, below.link)
            branch = below.sibling

    cdef inline Load load_from(self, int kind, const Segment* own, double link) noexcept nogil:
        return plus(self.leg(kind, link), plus(own.inside, own.after))

    # The journal.

    cdef void undo(self) noexcept nogil:
        cdef size_t index
        for index in range(self.old_stops.size()):
            self.stops[self.old_stops[index].first] = self.old_stops[index].second
        for index in range(self.old_teams.size()):
            self.teams[self.old_teams[index].first] = self.old_teams[index].second
            self.trees[self.old_teams[index].first].swap(self.old_trees[index])
        self.begin()

    cdef void begin(self) noexcept nogil:
        self.work += 20 * self.old_stops.size()
        self.old_stops.clear()
        self.old_teams.clear()
        self.stamp += 1


cdef inline Segment blank_segment(int level, int parent) noexcept nogil:
    cdef Load none = Load(0, 0)
    return Segment(
        level, parent, NONE, NONE, NONE, 0, NONE, NONE, of_leg(0), NONE, NONE, NONE, 0, 0, False,
        none, none, none, 0,
    )
