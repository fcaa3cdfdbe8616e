"""A large move for tours with no base: join two cycles, and cut the whole anew or leave it one."""

cimport cython
from libcpp.vector cimport vector
from libc.math cimport INFINITY, floor
from libc.stdint cimport uint64_t
from libcpp.algorithm cimport lower_bound, sort
from libcpp.pair cimport pair

from sweepcov._lib.random cimport below
from sweepcov.tours._cost cimport (
    Summary, entry_of, exit_of, merged, negated, of_leg, of_stop, sortie_fits,
)

from sweepcov.tours.solver import _tuning

cdef int STARTS_TRIED = _tuning.STARTS_TRIED
cdef int ENDS_TRIED = _tuning.ENDS_TRIED


cdef struct Cut:
    # Stops `start` to `end - 1` become one tour, and any others a second.
    int start, end
    int kinds[2]
    double sensors[2]
    double score


@cython.final
cdef class Recutter:
    """The move that joins two cycles and cuts them anew."""

    cdef Solution solution
    cdef Scorer scorer
    cdef const int[:, ::1] near
    cdef const int[::1] rank, last_rank
    cdef bint on_tree
    cdef uint64_t random
    cdef vector[int] stops, index_of
    cdef vector[char] is_backwards  # By POI, in the cycle that `stops` lists.
    cdef vector[pair[int, int]] ranked
    cdef vector[Summary] before
    cdef vector[Tally] counted
    cdef int kinds[2]
    cdef double pools[2]
    cdef Cut best

    def __init__(self, Solution solution, neighbourhood, uint64_t seed):
        self.solution, self.near, self.random = solution, neighbourhood.near, seed
        self.scorer = solution.scorer
        self.on_tree = neighbourhood.ranks is not None
        if self.on_tree:
            self.rank, self.last_rank = neighbourhood.ranks
        self.index_of.assign(solution.size, NONE)
        self.is_backwards.assign(solution.size, False)

    cdef bint recut(self, int one, int other) noexcept nogil:
        """Remake the tours of two POIs, which may be one tour. Says whether it changed anything."""
        cdef int tours[2]
        cdef int side, index, _, start, end, size, rank, neighbour
        tours[0] = self.solution.sorties[self.solution.nodes[one].sortie].tour
        tours[1] = self.solution.sorties[self.solution.nodes[other].sortie].tour
        for side in range(2):
            self.kinds[side] = self.solution.tours[tours[side]].kind
        if tours[0] == tours[1]:
            self.kinds[1] = below(&self.random, self.solution.model.types)
            if self.solution.spare[self.kinds[1]] < 1:
                self.kinds[1] = self.kinds[0]
        for side in range(2):
            if self.solution.model.has_base[self.kinds[side]]:
                return False
            self.pools[side] = self.solution.spare[self.kinds[side]]
            for index in range(1 + (tours[0] != tours[1])):
                if self.solution.tours[tours[index]].kind == self.kinds[side]:
                    self.pools[side] += self.solution.tours[tours[index]].team.sensors

        self.join(one, other if tours[0] != tours[1] else NONE)
        self.add_up()
        size, self.best.score = self.stops.size(), INFINITY
        self.weigh(0, size)
        for index in range(min(size - 1, STARTS_TRIED)):
            start = 1 + (index if size - 1 <= STARTS_TRIED else below(&self.random, size - 1))
            self.weigh(start, self.end_of_subtree(start) if self.on_tree else start + 1)
            # A cut is cheap where one of its two new legs joins neighbours.
            for _ in range(1 if self.on_tree else ENDS_TRIED):
                rank = below(&self.random, self.near.shape[1])
                neighbour = self.near[self.stops[start - 1], rank]
                end = NONE if neighbour == NONE else self.index_of[neighbour]
                if end != NONE and not start - 2 <= end <= start:
                    self.weigh(min(start, end + 1), end if end > start else start - 1)
        for index in range(size):
            self.index_of[self.stops[index]] = NONE
        if self.best.score == INFINITY:
            return False

        for index in range(size):
            self.solution.remove(self.stops[index], True)
        index = self.best.end - self.best.start
        self.build(self.best.start, index, self.best.kinds[0], self.best.sensors[0])
        if index < size:
            self.build(self.best.end, size - index, self.best.kinds[1], self.best.sensors[1])
        return True

    cdef double apart(self, int one, int other) noexcept nogil:
        return self.solution.distance(
            exit_of(self.scorer.model, one, self.is_backwards[one]),
            entry_of(self.scorer.model, other, self.is_backwards[other]),
        )

    cdef void follow(self, int poi, bint backwards) noexcept nogil:
        cdef int _
        for _ in range(self.solution.sorties[self.solution.nodes[poi].sortie].flown.size):
            self.stops.push_back(poi)
            self.is_backwards[poi] = self.solution.is_backwards(poi) != backwards
            poi = self.solution.nodes[poi].before if backwards else self.solution.nodes[poi].after

    cdef int best_way(self, int one, int other) noexcept nogil:
        """Of the four ways to join two cycles by a leg between these: a bit for each reversal."""
        cdef int way, best = 0, start, end
        cdef double added, least = INFINITY
        cdef const Node* nodes = self.solution.nodes.data()
        for way in range(4):
            start = nodes[one].before if way & 1 else nodes[one].after
            end = nodes[other].after if way & 2 else nodes[other].before
            added = self.solution.distance(
                nodes[start].exit if way & 1 else nodes[start].entry,
                nodes[end].entry if way & 2 else nodes[end].exit,
            )
            if self.scorer.model.has_spans:  # For points, the other new leg is always the same.
                added += self.solution.distance(
                    nodes[one].entry if way & 1 else nodes[one].exit,
                    nodes[other].exit if way & 2 else nodes[other].entry,
                )
            added -= nodes[start if way & 1 else one].leg
            added -= nodes[other if way & 2 else end].leg
            if added < least:
                least, best = added, way
        return best

    cdef void join(self, int one, int other) noexcept nogil:
        """One cycle through both tours: depth first on a tree, or else by a leg between these."""
        cdef int best_way = 0, start
        cdef size_t index
        if other != NONE and not self.on_tree:
            best_way = self.best_way(one, other)
        self.stops.clear()
        start = self.solution.nodes[one].before if best_way & 1 else self.solution.nodes[one].after
        self.follow(start, best_way & 1)
        if other != NONE:
            self.follow(other, best_way >> 1)
        if self.on_tree:
            self.ranked.clear()
            for index in range(self.stops.size()):
                start = self.stops[index]
                self.ranked.push_back(pair[int, int](self.rank[start], start))
            sort(self.ranked.begin(), self.ranked.end())
            for index in range(self.stops.size()):
                self.stops[index] = self.ranked[index].second

    cdef void add_up(self) noexcept nogil:
        """Running totals of all that comes before each stop, up to the leg that leads to it."""
        cdef int index, each, poi, size = self.stops.size(), classes = self.scorer.class_count
        cdef double leg
        cdef Summary stop
        self.before.assign(size + 1, of_leg(0))
        self.counted.assign(<size_t>(size + 1) * classes, Tally(0, 0))
        cdef Tally* row = self.counted.data()
        for index in range(size):
            poi = self.stops[index]
            self.index_of[poi] = index
            leg = self.apart(poi, self.stops[(index + 1) % size])
            stop = of_stop(self.scorer.model, poi, leg)
            self.before[index + 1] = merged(self.before[index], stop)
            for each in range(classes):
                row[classes + each] = row[each]
            row += classes
            row[self.scorer.class_of[poi]].count += 1
            row[self.scorer.class_of[poi]].weight += self.solution.model.pois.weight[poi]
        self.solution.work += <long long>size * (40 + 2 * classes)

    cdef int end_of_subtree(self, int start) noexcept nogil:
        cdef pair[int, int] past = pair[int, int](self.last_rank[self.stops[start]] + 1, NONE)
        return lower_bound(self.ranked.begin(), self.ranked.end(), past) - self.ranked.begin()

    cdef void weigh(self, int start, int end) noexcept nogil:
        cdef int each, side, size = self.stops.size(), classes = self.scorer.class_count
        cdef Lap laps[2]
        cdef const Summary* before = self.before.data()
        cdef Tally tallies[128]
        cdef const Tally* counted = self.counted.data()
        if start >= end:
            return
        laps[0] = Lap(merged(before[end], negated(before[start])), 1, 0, 0)
        laps[1] = Lap(merged(before[size], negated(laps[0].flown)), 1, 0, 0)
        for each in range(classes):
            tallies[each] = counted[<size_t>end * classes + each]
            tallies[each].count -= counted[<size_t>start * classes + each].count
            tallies[each].weight -= counted[<size_t>start * classes + each].weight
            tallies[64 + each] = counted[<size_t>size * classes + each]
            tallies[64 + each].count -= tallies[each].count
            tallies[64 + each].weight -= tallies[each].weight
            for side in range(2):
                laps[side].classes |= <uint64_t>(tallies[64 * side + each].count > 0) << each
        self.solution.work += 20 + 5 * classes
        # Each side loses the legs that led out of it, and gains the one that closes it.
        laps[0].flown.distance = before[end - 1].distance - before[start].distance
        laps[0].flown.distance += self.apart(self.stops[end - 1], self.stops[start])
        if laps[1].flown.size > 0:
            laps[1].flown.distance = before[size].distance - (
                before[end].distance - before[start - 1].distance
            )
            laps[1].flown.distance += self.apart(self.stops[start - 1], self.stops[end % size])
        cdef Cut cut
        cut.start, cut.end = start, end
        for side in range(1 + (self.kinds[0] != self.kinds[1])):
            cut.kinds[0], cut.kinds[1] = self.kinds[side], self.kinds[1 - side]
            cut.sensors[0], cut.sensors[1] = self.pools[side], self.pools[1 - side]
            self.share(laps, tallies, cut)

    cdef void share(self, const Lap* laps, const Tally* tallies, Cut cut) noexcept nogil:
        """Staff the two sides from `cut.sensors`, and keep the cut if it is the best so far."""
        cdef int side, sides = 1 + (laps[1].flown.size > 0)
        cdef bint one_pool = sides == 2 and cut.kinds[0] == cut.kinds[1]
        cdef double loads[2]
        cdef double fair, pool = cut.sensors[0], wanted = 0
        cdef Team team
        for side in range(sides):
            if cut.sensors[side] < 1 + one_pool:
                return
            if not sortie_fits(self.solution.model, cut.kinds[side], laps[side].flown):
                return
            loads[side] = self.scorer.time(cut.kinds[side], &laps[side])
            loads[side] /= self.scorer.period(&laps[side])
            wanted += floor(loads[side] * (1 - 1e-9)) + 1
        if one_pool and wanted > pool:
            fair = floor(pool * loads[0] / (loads[0] + loads[1]) + 0.5)
            cut.sensors[0] = min(max(fair, 1), pool - 1)
        elif one_pool:
            cut.sensors[0] = pool - 1
        cut.score = 0
        for side in range(sides):
            team = self.scorer.appraise(
                cut.kinds[side], &laps[side], tallies + 64 * side, cut.sensors[side]
            )
            cut.sensors[side], cut.score = team.sensors, cut.score + team.score
            if one_pool and side == 0:
                cut.sensors[1] = pool - team.sensors
        if cut.score < self.best.score:
            self.best = cut

    cdef void build(self, int first, int count, int kind, double sensors) noexcept nogil:
        cdef int index, poi, last = NONE, tour = self.solution.open_tour(kind, NONE)
        cdef int sortie = self.solution.open_sortie(tour)
        cdef bint goes_on
        for index in range(first, first + count):
            poi = self.stops[index % self.stops.size()]
            goes_on = index + 1 < first + count
            self.solution.insert(poi, self.is_backwards[poi], sortie, last, goes_on)
            last = poi
        self.solution.staff(tour, sensors)
