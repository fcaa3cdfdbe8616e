"""The shortest way round zones, which bends only at their convex corners.

Most legs meet no zone. For the rest, A* goes from corner to corner along the legs that are tangent
at both ends. Each corner's legs are found when it is first reached, and a cache keeps the answers.
"""

cimport cython
from libc.math cimport INFINITY, sqrt
from libc.stdint cimport int64_t, uint64_t
from libcpp.algorithm cimport make_heap, pop_heap, push_heap
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from sweepcov._lib.clock cimport Clock

import numpy as np

cdef enum:
    DETOUR_CACHE_BITS = 21
    DETOUR_WORK = 20  # Charged whether or not the cache has it, so that work is the same each run.
    MANY_GOALS = 200  # From so many, one search that reaches every corner is the quicker.
    FEW_PLACES = 400  # Up to this, all pairs can be tried.


@cython.final
cdef class ZonedPlane:
    """What every thread's `Detours` shares. Corner c is node `size + c`, after the places."""

    cdef Obstacles obstacles
    cdef Points straight
    cdef const Spot[::1] spot
    cdef const int[::1] bends, first_bend  # The corners that a way may bend at, zone after zone.
    cdef const double[:, ::1] ball  # For each zone, a centre and a radius that hold it.
    cdef vector[Box] boxes  # And a box, on the flat map.
    cdef int[::1] part
    cdef int size
    cdef list spare  # Memories that no `Detours` is using.

    def __init__(self, Obstacles obstacles, Points straight, flat):
        self.obstacles, self.straight, self.spot = obstacles, straight, as_spots(flat)
        self.size, self.spare = straight.size - obstacles.size, []
        is_convex = np.array([obstacles.is_convex(at) for at in range(obstacles.size)], bool)
        is_outside = obstacles.holding(flat) < 0
        bends = np.flatnonzero(is_convex & is_outside[self.size :]).astype(np.int32)
        zones = np.asarray(obstacles.zone)
        every = np.arange(zones.max() + 2)
        self.bends, self.first_bend = bends, np.searchsorted(zones[bends], every).astype(np.int32)
        balls = []
        for own in np.split(straight.coordinates[self.size :], np.flatnonzero(np.diff(zones)) + 1):
            centre = (own.min(axis=0) + own.max(axis=0)) / 2
            balls.append([*centre, np.linalg.norm(own - centre, axis=1).max() * (1 + 1e-6)])
        self.ball = np.array(balls)
        for own in np.split(flat[self.size :], np.flatnonzero(np.diff(zones)) + 1):
            (left, bottom), (right, top) = own.min(axis=0), own.max(axis=0)
            self.boxes.push_back(Box(left, bottom, right, top))
        # A place inside a zone is a part of its own.
        self.part = np.where(is_outside[: self.size], 0, -1 - np.arange(self.size)).astype(np.int32)
        self.find_parts(straight.rough_order(np.arange(self.size)).astype(np.int32))

    cdef find_parts(self, const int[::1] order):
        """Most places have a way to the one before them, which is near."""
        cdef Detours detours = Detours(self)
        cdef vector[int] latest  # Of each part.
        cdef int at, place, part = 0, tried
        with nogil:
            for at in range(order.shape[0]):
                place = order[at]
                if self.part[place] < 0:
                    continue
                for tried in range(<int>latest.size() + 1):
                    if tried == <int>latest.size():
                        part = tried
                        latest.push_back(place)
                    elif detours.shortest(place, latest[part]) < INFINITY:
                        break
                    else:
                        part = (part + 1) % latest.size()
                self.part[place], latest[part] = part, place


@cython.final
cdef class Memory:
    """What one thread has learnt, and the state of its search."""

    cdef vector[pair[int64_t, double]] cache
    cdef vector[vector[pair[int, double]]] legs
    cdef vector[char] has_legs
    cdef vector[pair[double, int]] heap
    cdef vector[double] reached
    cdef vector[int] came_from, touched
    cdef int last  # The last corner of the way that was found, or -1.

    def __init__(self, int corners):
        self.legs.resize(corners)
        self.has_legs.assign(corners, False)
        self.reached.assign(corners, INFINITY)
        self.came_from.resize(corners)


@cython.final
@cython.no_gc_clear
cdef class Detours(Metric):
    """Distances in a plane that has zones to go round."""

    cdef ZonedPlane shared
    cdef Obstacles obstacles
    cdef Points straight
    cdef Memory memory

    def __init__(self, ZonedPlane shared):
        self.shared, self.size = shared, shared.size
        self.obstacles, self.straight = shared.obstacles, shared.straight
        try:
            self.memory = shared.spare.pop()
        except IndexError:
            self.memory = Memory(self.obstacles.size)

    def __dealloc__(self):
        if self.memory is not None and self.shared.spare is not None:
            self.shared.spare.append(self.memory)

    @staticmethod
    def round(Obstacles obstacles, Points straight, flat):
        """Both `straight` and `flat` hold the places, and then the obstacles' corners."""
        return Detours(ZonedPlane(obstacles, straight, flat))

    @property
    def is_quick(self):
        return self.size <= FEW_PLACES

    def fork(self):
        return Detours(self.shared)

    cdef double at_least(self, int one, int other) noexcept nogil:
        return self.straight.between(one, other)

    cdef double between(self, int one, int other) noexcept nogil:
        if one == other:
            return 0
        if self.shared.part[one] != self.shared.part[other]:
            return INFINITY
        cdef int64_t key = (<int64_t>min(one, other) << 32) + max(one, other)
        cdef int bits = DETOUR_CACHE_BITS if self.size > FEW_PLACES else 16
        if self.memory.cache.empty():
            self.memory.cache.assign(1 << bits, pair[int64_t, double](-1, 0))
        cdef size_t slot = (<uint64_t>key * 0x9E3779B97F4A7C15ULL) >> (64 - bits)
        cdef pair[int64_t, double]* known = &self.memory.cache[slot]
        if known.first != key:
            known.first, known.second = key, self.shortest(min(one, other), max(one, other))
            if self.memory.last >= 0:
                known.second = -known.second
        if known.second >= 0:
            return known.second
        self.work += DETOUR_WORK
        return -known.second

    cdef double shortest(self, int start, int goal) noexcept nogil:
        self.memory.last = -1
        if self.obstacles.blocker(self.shared.spot[start], self.shared.spot[goal]) < 0:
            return self.straight.between(start, goal)
        return self.search(start, goal)

    cdef double search(self, int start, int goal) noexcept nogil:
        """With a goal of -1, it reaches every corner that it can.

        The heap holds corners that are reached, then those to try from the start, then zones.
        """
        cdef Spot here = self.shared.spot[start], there = self.shared.spot[max(goal, 0)]
        cdef double length
        cdef int entry, corner, zone, corners = self.obstacles.size
        cdef vector[pair[double, int]]* heap = &self.memory.heap
        for corner in self.memory.touched:
            self.memory.reached[corner] = INFINITY
        self.memory.touched.clear()
        heap.clear()
        for zone in range(self.shared.ball.shape[0]):
            length = self.from_ball(zone, start) + (self.from_ball(zone, goal) if goal >= 0 else 0)
            heap.push_back(pair[double, int](-length, 2 * corners + zone))
        make_heap(heap.begin(), heap.end())
        while not heap.empty():
            length, entry = -heap.front().first, heap.front().second
            pop_heap(heap.begin(), heap.end())
            heap.pop_back()
            if entry >= 2 * corners:
                self.offer_zone(entry - 2 * corners, start, goal)
            elif entry >= corners:
                corner = entry - corners
                if self.obstacles.blocker(here, self.obstacles.corner[corner]) < 0:
                    self.reach(corner, -1, self.straight.between(start, self.size + corner), goal)
            elif length <= self.memory.reached[entry] + self.to_goal(entry, goal):
                if goal >= 0 and self.obstacles.is_tangent(entry, there):
                    if self.obstacles.blocker(self.obstacles.corner[entry], there) < 0:
                        self.memory.last = entry
                        return length
                self.go_on_from(entry, goal)
        return INFINITY

    def from_one(self, int start, const int[::1] goals):
        """The distances to many places. One search from the start serves them all."""
        if goals.shape[0] < MANY_GOALS:
            return self.distances(np.full(goals.shape[0], start), goals)
        result = np.full(goals.shape[0], INFINITY)
        cdef double[::1] distance = result
        cdef vector[double] nearest  # For each zone, the shortest way to any of its corners.
        cdef Py_ssize_t index
        cdef int corner, zone
        with nogil:
            self.search(start, -1)
            nearest.assign(self.shared.ball.shape[0], INFINITY)
            for corner in self.memory.touched:
                zone = self.obstacles.zone[corner]
                nearest[zone] = min(nearest[zone], self.memory.reached[corner])
            for index in range(goals.shape[0]):
                if self.shared.part[start] == self.shared.part[goals[index]]:
                    distance[index] = self.last_leg(start, goals[index], nearest)
        return result

    cdef double last_leg(self, int start, int goal, const vector[double]& nearest) noexcept nogil:
        """After a search with no goal: the best corner that has the goal in sight."""
        cdef Spot there = self.shared.spot[goal]
        cdef int at, entry, corner, zone, corners = self.obstacles.size
        cdef double length
        if self.obstacles.blocker(self.shared.spot[start], there) < 0:
            return self.straight.between(start, goal)
        self.memory.heap.clear()
        for zone in range(self.shared.ball.shape[0]):
            length = nearest[zone] + self.from_ball(zone, goal)
            self.memory.heap.push_back(pair[double, int](-length, corners + zone))
        make_heap(self.memory.heap.begin(), self.memory.heap.end())
        while not self.memory.heap.empty():
            length, entry = -self.memory.heap.front().first, self.memory.heap.front().second
            pop_heap(self.memory.heap.begin(), self.memory.heap.end())
            self.memory.heap.pop_back()
            if entry < corners:
                if self.obstacles.blocker(self.obstacles.corner[entry], there) < 0:
                    return length
                continue
            zone = entry - corners
            for at in range(self.shared.first_bend[zone], self.shared.first_bend[zone + 1]):
                corner = self.shared.bends[at]
                if self.obstacles.is_tangent(corner, there):
                    self.push(self.memory.reached[corner] + self.to_goal(corner, goal), corner)
        return INFINITY

    cdef inline double from_ball(self, int zone, int place) noexcept nogil:
        cdef double x = self.straight.point[place, 0] - self.shared.ball[zone, 0]
        cdef double y = self.straight.point[place, 1] - self.shared.ball[zone, 1]
        cdef double z = self.straight.point[place, 2] - self.shared.ball[zone, 2]
        return sqrt(x * x + y * y + z * z) - self.shared.ball[zone, 3]

    cdef inline double to_goal(self, int corner, int goal) noexcept nogil:
        return self.straight.between(self.size + corner, goal) if goal >= 0 else 0

    cdef inline void push(self, double length, int entry) noexcept nogil:
        self.memory.heap.push_back(pair[double, int](-length, entry))
        push_heap(self.memory.heap.begin(), self.memory.heap.end())

    cdef void offer_zone(self, int zone, int start, int goal) noexcept nogil:
        cdef int at, corner
        cdef double length
        for at in range(self.shared.first_bend[zone], self.shared.first_bend[zone + 1]):
            corner = self.shared.bends[at]
            if self.obstacles.is_tangent(corner, self.shared.spot[start]):
                length = self.straight.between(start, self.size + corner)
                self.push(length + self.to_goal(corner, goal), self.obstacles.size + corner)

    cdef inline void reach(self, int corner, int before, double length, int goal) noexcept nogil:
        if length < self.memory.reached[corner]:
            self.memory.touched.push_back(corner)
            self.memory.reached[corner], self.memory.came_from[corner] = length, before
            self.push(length + self.to_goal(corner, goal), corner)

    cdef void go_on_from(self, int corner, int goal) noexcept nogil:
        cdef pair[int, double] leg
        if not self.memory.has_legs[corner]:
            self.find_legs(corner)
        for leg in self.memory.legs[corner]:
            self.reach(leg.first, corner, self.memory.reached[corner] + leg.second, goal)

    cdef void find_legs(self, int corner) noexcept nogil:
        cdef int at, zone, edge = -1
        self.memory.has_legs[corner] = True
        for zone in range(self.shared.ball.shape[0]):
            if self.obstacles.may_graze(corner, self.shared.boxes[zone]):
                for at in range(self.shared.first_bend[zone], self.shared.first_bend[zone + 1]):
                    self.try_leg(corner, self.shared.bends[at], &edge)

    cdef inline void try_leg(self, int corner, int other, int* edge) noexcept nogil:
        """The edge that hid the last corner is likely to hide this one too."""
        cdef Spot here = self.obstacles.corner[corner], there = self.obstacles.corner[other]
        if other == corner or not self.obstacles.is_tangent(corner, there):
            return
        if not self.obstacles.is_tangent(other, here):
            return
        cdef Spot way = step_to(here, there)
        cdef double length, near = self.obstacles.blur * sqrt(dot(way, way))
        if edge[0] < 0 or not self.obstacles.blocks(edge[0], here, there, near):
            edge[0] = self.obstacles.blocker(here, there)
        if edge[0] < 0:
            length = self.straight.between(self.size + corner, self.size + other)
            self.memory.legs[corner].push_back(pair[int, double](other, length))

    def corners_between(self, int start, int end):
        """The nodes that the shortest way bends at."""
        self.shortest(min(start, end), max(start, end))
        cdef int corner = self.memory.last
        nodes = []
        while corner >= 0:
            nodes.append(self.size + corner)
            corner = self.memory.came_from[corner]
        return nodes[::-1] if start < end else nodes

    def nearest(self, places, int count, Clock clock):
        found = self._nearest(places, places, count + 1, clock)[0]
        itself = found == np.arange(len(places))[:, None]
        itself[~itself.any(axis=1), count] = True
        return found[~itself].reshape(len(places), count)

    def closest(self, sources, places):
        found, away = self._nearest(np.asarray(sources), places, 1, Clock(np.inf))
        return np.append(sources, -1)[found[:, 0]], away[:, 0].copy()

    def _nearest(self, sources, places, int count, Clock clock):
        """Ever more are measured, until the rest are too far even in a straight line."""
        found = np.full((len(places), count), -1, np.int32)
        away = np.full(found.shape, np.inf)
        own, parts, theirs = self.fork(), self.parts(places), self.parts(sources)
        for part in np.intersect1d(parts, theirs):
            among, rows = np.flatnonzero(theirs == part), np.flatnonzero(parts == part)
            tree, width = self.straight._tree(sources[among]), count
            while len(rows):
                width = min(width + width // 2 + 1, len(among))
                points = self.straight.coordinates[places[rows]]
                chords, near = tree.query(points, range(1, width + 1))
                near, starts = among[near], places[rows].repeat(width)
                # One that is too far even in a straight line need not be measured.
                ways, ends = np.full(near.shape, np.inf), sources[near]
                ways[:, :count] = own._table(places[rows], ends[:, :count], clock)
                is_rival = chords < ways[:, :count].max(axis=1)[:, None]
                is_rival[:, :count] = False
                ways[is_rival] = own.distances(starts[is_rival.ravel()], ends[is_rival], clock)
                order = np.argsort(ways, axis=1, kind="stable")[:, :count]
                found[rows, : order.shape[1]] = np.take_along_axis(near, order, 1)
                away[rows, : order.shape[1]] = np.take_along_axis(ways, order, 1)
                rows = rows[(away[rows, count - 1] > chords[:, width - 1]) & (width < len(among))]
        return found, away

    def _table(self, starts, ends, Clock clock):
        return self.distances(starts.repeat(ends.shape[1]), ends.ravel(), clock).reshape(ends.shape)

    def balls(self, places):
        in_sight, own = self.straight.balls(places), self.fork()

        def ball(centre, radius):
            found = in_sight(centre, radius)[0]
            distances = own.from_one(centre, places[found].astype(np.int32))
            is_within = (distances <= radius) & (distances < np.inf)
            return found[is_within], distances[is_within]

        return ball

    def rough_order(self, places):
        order = self.straight.rough_order(places)
        return order[np.argsort(self.parts(places[order]), kind="stable")]

    def parts(self, places):
        return np.asarray(self.shared.part)[places]
