"""Patrol cost, coverage sets, the greedy loop and chromosome fitness.

Throughout the kernels, `kind` is the index of a sensor type.
"""

cimport cython
from cython.operator cimport dereference
from libc.math cimport INFINITY
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy
from libcpp.algorithm cimport pop_heap, push_heap, sort, stable_sort
from libcpp.map cimport map
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from sweepcov._lib.clock cimport Clock

import numpy as np

from sweepcov._lib.clock import TimeUp
from sweepcov.model.travel import Travel


cdef extern from *:
    """
    /* Where the loader can choose, compile the long sum twice and pick by the processor. */
    #if defined(__x86_64__) && defined(__GLIBC__) && defined(__GNUC__) && !defined(__clang__)
    __attribute__((target_clones("avx2", "default"), flatten))
    static double sweepcov_weighted_lateness(
        const double *, const double *, const double *, const double *, int,
        double, double, double, double, double, double);
    #endif
    """

cdef enum:
    LANES = 8

cdef dict PENALTY_KINDS = {
    "linear": LINEAR, "power": POWER, "piecewise": PIECEWISE, "on_time": ON_TIME
}


cdef object to_array(const vector[int]& values):
    result = np.empty(values.size(), dtype=np.int32)
    cdef int[::1] view = result
    if not values.empty():
        memcpy(&view[0], values.const_data(), values.size() * sizeof(int))
    return result


cdef double weighted_lateness "sweepcov_weighted_lateness" (
    const double* position, const double* dwelt, const double* period, const double* weight,
    int blocks, double pace, double least,
    double first_position, double first_dwelt, double last_position, double last_dwelt,
) noexcept nogil:
    # A fixed number of lanes gives the same rounding at any vector width.
    cdef double lanes[LANES]
    cdef double before, after, total = 0
    cdef Py_ssize_t block, lane, j
    for lane in range(LANES):
        lanes[lane] = 0
    for block in range(blocks):
        for lane in range(LANES):
            j = block * LANES + lane
            before = (position[j] - first_position) * pace + (dwelt[j] - first_dwelt)
            after = (last_position - position[j]) * pace + (last_dwelt - dwelt[j])
            lanes[lane] += weight[j] * lateness_of(gap_of(before, after, least), period[j])
    for lane in range(LANES):
        total += lanes[lane]
    return total


@cython.final
cdef class Model:
    """A checked problem as flat arrays. It never changes, so threads can share it."""

    def __init__(self, problem, tuple fleet, str penalty_kind):
        self.size = len(problem.positions)
        self.types = len(fleet)
        self.position = problem.positions
        self.period = problem.periods
        self.weight = problem.weights
        self.travel = Travel(fleet)
        stays = self.travel.stays(0, problem)  # On a path, every type brakes alike.
        self.dwelt = np.cumsum(stays) - stays / 2 if stays.any() else problem.dwells

        self.speeds, self.max_lengths = self.travel.speeds, self.travel.max_lengths
        self.costs = np.array([sensor.cost for sensor in fleet])
        # No plan uses more sensors than there are POIs.
        most = len(problem.positions)
        self.counts = np.array(
            [most if sensor.count is None else min(sensor.count, most) for sensor in fleet],
            dtype=np.int32,
        )
        self.pace = self.travel.paces
        self.cost = self.costs
        self.max_length = self.max_lengths

        self.round_trip = problem.revisit == "round_trip"
        self.per_patrol = problem.charge == "per_patrol"
        self.kind = PENALTY_KINDS[penalty_kind]
        if self.kind == PIECEWISE:
            knots, penalties = np.array([(0, 0), *problem.penalty.points]).T.copy()
            self.knot = knots
            self.knot_penalty = penalties
            self.slope = np.diff(penalties) / np.diff(knots)
        elif self.kind != ON_TIME:
            self.rate = problem.penalty.rate
            self.exponent = problem.penalty.exponent if self.kind == POWER else 1

    cdef double piecewise(self, double lateness) noexcept nogil:
        cdef Py_ssize_t low = 0, high = self.slope.shape[0] - 1, middle
        while low < high:
            middle = (low + high + 1) // 2
            if self.knot[middle] <= lateness:
                low = middle
            else:
                high = middle - 1
        return self.knot_penalty[low] + self.slope[low] * (lateness - self.knot[low])

    cdef double charge(self, int kind, int first, int last, int low, int high) noexcept nogil:
        """What POIs `low` to `high` pay when their sensor turns at `first` and `last`."""
        cdef double least = travel(self, kind, first, last) if self.round_trip else 0
        cdef double gap, total = 0
        cdef int poi, blocks = (high - low + 1) // LANES
        if self.kind == LINEAR and not self.per_patrol and blocks > 0:
            total = self.rate * weighted_lateness(
                &self.position[low], &self.dwelt[low], &self.period[low], &self.weight[low],
                blocks, self.pace[kind], least,
                self.position[first], self.dwelt[first], self.position[last], self.dwelt[last],
            )
            low += blocks * LANES
        for poi in range(low, high + 1):
            gap = gap_of(travel(self, kind, first, poi), travel(self, kind, poi, last), least)
            if self.per_patrol:
                total = larger(total, poi_penalty(self, poi, gap))
            else:
                total += poi_penalty(self, poi, gap)
        return total

    def worst_cost(self):
        """A cost that no plan exceeds; infinite or NaN if the arithmetic could overflow."""
        cdef double lap = 2 * travel(self, np.argmin(self.speeds), 0, self.size - 1)
        cdef double total = self.costs @ self.counts
        cdef int poi
        if not lap < 1e280:
            return INFINITY
        if self.kind != ON_TIME:
            with nogil:
                for poi in range(self.size):
                    total += poi_penalty(self, poi, lap)
        return total

    def patrol_costs(
        self, const int[::1] kinds, const int[::1] firsts, const int[::1] lasts, Clock clock=None
    ):
        """Each patrol's sensor cost plus penalty; infinite where it is not allowed."""
        result = np.empty(kinds.shape[0])
        cdef double[::1] costs = result
        cdef bint timed = clock is not None
        cdef Py_ssize_t index
        with nogil:
            for index in range(kinds.shape[0]):
                costs[index] = patrol_cost(self, kinds[index], firsts[index], lasts[index])
                if timed:
                    clock.spend(lasts[index] - firsts[index] + 8)
        return result

    def timings(self, const int[::1] kinds, const int[::1] lasts):
        """Each POI's gap and lateness, and each patrol's lap time."""
        result = np.empty(self.size), np.empty(self.size), np.empty(kinds.shape[0])
        cdef double[::1] gaps = result[0], lateness = result[1], laps = result[2]
        cdef int index, kind, poi, last, first = 0
        with nogil:
            for index in range(kinds.shape[0]):
                kind, last = kinds[index], lasts[index]
                laps[index] = 2 * travel(self, kind, first, last)
                for poi in range(first, last + 1):
                    gaps[poi] = gap_of(
                        travel(self, kind, first, poi),
                        travel(self, kind, poi, last),
                        laps[index] / 2 if self.round_trip else 0,
                    )
                    lateness[poi] = lateness_of(gaps[poi], self.period[poi])
                first = last + 1
        return result

    def coverage(self, int kind, int low=0, int end=-1):
        """For each first POI, the farthest last POI that keeps the whole patrol on time.

        With `low` and `end`, for a path of only the POIs from the one up to the other.
        """
        end = self.size if end < 0 else end
        result = np.empty(end - low, dtype=np.int32)
        cdef int[::1] reach = result, queue
        if self.round_trip:
            queue = np.empty_like(result)
            with nogil:
                self.cover_round_trip(kind, low, end, reach, queue)
        else:
            with nogil:
                self.cover_longest_gap(kind, low, end, reach)
        return result

    cdef void cover_longest_gap(self, int kind, int low, int end, int[::1] reach) noexcept nogil:
        # Each POI limits how far away either end may be, so the two ends are swept apart.
        cdef int poi, first = low, last = end - 1
        for poi in range(low, end):
            while exceeds(2 * travel(self, kind, first, poi), self.period[poi]):
                reach[first - low] = poi - 1
                first += 1
        for poi in range(first, end):
            reach[poi - low] = last
        for poi in range(end - 1, low - 1, -1):
            last = min(last, reach[poi - low])
            while (
                exceeds(2 * travel(self, kind, poi, last), self.period[poi])
                or too_long(self, kind, poi, last)
            ):
                last -= 1
            reach[poi - low] = last

    cdef void cover_round_trip(
        self, int kind, int low, int end, int[::1] reach, int[::1] queue
    ) noexcept nogil:
        # queue[front:back] holds the window's POIs of rising period, the shortest in front.
        cdef int poi, first = low, front = 0, back = 0
        for poi in range(low, end):
            while back > front and self.period[queue[back - 1]] >= self.period[poi]:
                back -= 1
            queue[back] = poi
            back += 1
            while (
                exceeds(2 * travel(self, kind, first, poi), self.period[queue[front]])
                or too_long(self, kind, first, poi)
            ):
                reach[first - low] = poi - 1
                front += queue[front] == first
                first += 1
        for poi in range(first, end):
            reach[poi - low] = end - 1


@cython.final
cdef class Greedy:
    """The paper's greedy method, for one run."""

    cdef Model model
    cdef Clock clock
    cdef const int[::1] order  # Types, the winner of a tie first; an index into it is a rank.
    cdef int[::1] left  # Sensors left, by rank.
    cdef int[:, ::1] reach  # Coverage sets, by POI and rank.
    cdef int[::1] room  # The last POI that a set from here may take; -1 once covered.
    cdef int[::1] kinds, firsts, lasts
    cdef double[::1] penalty
    cdef double[::1] grown  # Penalty after one more POI, at 2 * patrol + (0 left, 1 right).
    cdef int patrols
    cdef vector[pair[double, int64_t]] joins

    def __init__(self, Model model, Clock clock):
        self.model = model
        self.clock = clock
        order = np.lexsort((model.speeds, model.costs)).astype(np.int32)
        self.order = order
        self.left = model.counts[order]
        reach = np.empty((model.types, model.size), dtype=np.int32)
        for rank, kind in enumerate(order):
            clock.check()
            reach[rank] = model.coverage(kind)
        self.reach = np.ascontiguousarray(reach.T)
        self.room = np.full(model.size, model.size - 1, dtype=np.int32)
        self.kinds, self.firsts, self.lasts = np.empty((3, model.size), dtype=np.int32)

    def run(self):
        """Return the patrols, or None if some POI can join none, and whether time ran out."""
        cdef bint hurried = False
        cdef int index
        with nogil:
            self.take_sets()
        along = np.argsort(self.firsts[:self.patrols])
        kinds, firsts, lasts = np.array([self.kinds, self.firsts, self.lasts])[:, along].copy()
        self.kinds, self.firsts, self.lasts = kinds, firsts, lasts
        self.penalty = np.zeros(self.patrols)
        self.grown = np.zeros(2 * self.patrols)
        self.joins.reserve(2 * self.patrols + 2 * self.model.size)
        try:
            with nogil:
                self.join_leftovers()
        except TimeUp:
            hurried = True
            for index in range(self.patrols - 1):
                self.lasts[index] = (self.lasts[index] + self.firsts[index + 1]) // 2
                self.firsts[index + 1] = self.lasts[index] + 1
        if (firsts[1:] != lasts[:self.patrols - 1] + 1).any():
            return None, hurried
        lasts[self.patrols - 1] = self.model.size - 1
        return (kinds, lasts), hurried

    cdef int64_t best_set(self, int first) noexcept nogil:
        """A key that is lowest for the set that holds the most POIs, and then goes by rank."""
        cdef int rank, held, most = 0, winner = 0
        for rank in range(self.model.types):
            held = min(self.reach[first, rank], self.room[first]) - first + 1
            if held > most and self.left[rank] > 0:
                most, winner = held, rank
        return (<int64_t>(self.model.size - most) << 32) + winner

    cdef int take_sets(self) except -1 nogil:
        # Sets only get worse, so one whose key is still right in its turn is the best of all.
        cdef map[int64_t, vector[int]] waiting
        cdef vector[int] firsts
        cdef int64_t key, fresh, sensors = 0
        cdef int first, rank
        for rank in range(self.model.types):
            sensors += self.left[rank]
        for first in range(self.model.size):
            waiting[self.best_set(first)].push_back(first)
        while self.patrols < sensors and not waiting.empty():
            key = dereference(waiting.begin()).first
            firsts.swap(waiting[key])
            waiting.erase(key)
            stable_sort(firsts.begin(), firsts.end())  # Quick on the few runs that they come in.
            for first in firsts:
                self.clock.spend(32 + self.model.types)
                if self.room[first] < 0 or self.patrols == sensors:
                    continue
                fresh = self.best_set(first)
                if fresh == key:
                    self.take_set(first, self.model.size - (key >> 32), key & 0x7FFFFFFF)
                else:
                    waiting[fresh].push_back(first)
        return 0

    cdef void take_set(self, int first, int held, int rank) noexcept nogil:
        cdef int poi
        self.left[rank] -= 1
        self.kinds[self.patrols] = self.order[rank]
        self.firsts[self.patrols] = first
        self.lasts[self.patrols] = first + held - 1
        self.patrols += 1
        for poi in range(max(first - held, 0), first):
            self.room[poi] = min(self.room[poi], first - 1)
        for poi in range(first, first + held):
            self.room[poi] = -1

    cdef int neighbour(self, int end) noexcept nogil:
        """The uncovered POI beside a patrol's end, or -1."""
        cdef int poi = self.lasts[end // 2] + 1 if end % 2 else self.firsts[end // 2] - 1
        return poi if 0 <= poi < self.model.size and self.room[poi] >= 0 else -1

    cdef int offer_join(self, int end) except -1 nogil:
        cdef int patrol = end // 2, poi = self.neighbour(end)
        if poi < 0:
            return 0
        cdef int first = min(poi, self.firsts[patrol]), last = max(poi, self.lasts[patrol])
        self.grown[end] = patrol_penalty(self.model, self.kinds[patrol], first, last)
        if self.grown[end] < INFINITY:
            self.joins.push_back(
                pair[double, int64_t](self.penalty[patrol] - self.grown[end], -end)
            )
            push_heap(self.joins.begin(), self.joins.end())
        return self.clock.spend(64 + last - first)

    cdef int join_leftovers(self) except -1 nogil:
        # POIs beyond the outer patrols can join no other, so stop once those between are served.
        cdef int end, patrol, poi, between = 0
        cdef pair[double, int64_t] key
        for patrol in range(1, self.patrols):
            between += self.firsts[patrol] - self.lasts[patrol - 1] - 1
        for end in range(2 * self.patrols):
            self.offer_join(end)
        while between > 0 and not self.joins.empty():
            pop_heap(self.joins.begin(), self.joins.end())
            key = self.joins.back()
            self.joins.pop_back()
            end = -key.second
            patrol, poi = end // 2, self.neighbour(end)
            if poi < 0 or key.first != self.penalty[patrol] - self.grown[end]:
                continue
            between -= 0 < end < 2 * self.patrols - 1
            self.room[poi] = -1
            self.penalty[patrol] = self.grown[end]
            self.firsts[patrol] = min(poi, self.firsts[patrol])
            self.lasts[patrol] = max(poi, self.lasts[patrol])
            self.offer_join(2 * patrol)
            self.offer_join(2 * patrol + 1)
        return 0


@cython.final
cdef class Decoder:
    """Reads chromosomes: a 1 cuts the path, and longer stretches get faster sensors.

    It holds scratch space, so each thread needs its own.
    """

    def __init__(self, Model model):
        self.model = model
        order = np.lexsort((-model.max_lengths, model.costs, -model.speeds)).astype(np.int32)
        ends = np.minimum(np.cumsum(model.counts[order], dtype=np.int64), model.size)
        self.fastest_first = np.repeat(order, np.diff(ends, prepend=0))
        self.sensors = self.fastest_first.shape[0]
        self.lasts = np.empty(self.sensors + 16, dtype=np.int32)
        self.stretches.resize(self.sensors)

    cdef int split(self, const unsigned char* bits) noexcept nogil:
        """Rank the stretches, longest first. Return their number, or 0 if there are too many."""
        cdef int index, poi, first = 0, count = 0, start = 0, end = self.model.size - 1
        cdef uint64_t word
        while start < end and count < self.sensors:
            word = 1
            if start + 8 <= end:
                memcpy(&word, bits + start, 8)
            if word:
                for poi in range(start, min(start + 8, end)):
                    self.lasts[count] = poi
                    count += bits[poi]
            start += 8
        if count >= self.sensors:
            return 0
        self.lasts[count] = end
        for index in range(count + 1):
            poi = self.lasts[index]
            self.stretches[index].first = self.model.position[first] - self.model.position[poi]
            self.stretches[index].second = index
            first = poi + 1
        sort(self.stretches.begin(), self.stretches.begin() + count + 1)
        return count + 1

    cdef double cost(self, const unsigned char* bits, double ceiling) noexcept nogil:
        """The chromosome's cost, or infinity once it is seen to pass `ceiling`."""
        cdef int rank, index, first, count = self.split(bits)
        cdef double total = 0
        for rank in range(count):
            index = self.stretches[rank].second
            first = self.lasts[index - 1] + 1 if index else 0
            total += patrol_cost(self.model, self.fastest_first[rank], first, self.lasts[index])
            if total > ceiling:
                return INFINITY
        return total if count else INFINITY

    def evaluate(self, const unsigned char[::1] bits):
        """The chromosome's cost, the inverse of its fitness."""
        return self.cost(&bits[0], INFINITY)

    def decode(self, const unsigned char[::1] bits):
        """The patrols of a chromosome of finite cost."""
        cdef int rank, count = self.split(&bits[0])
        result = np.empty(count, dtype=np.int32)
        cdef int[::1] kinds = result
        for rank in range(count):
            kinds[self.stretches[rank].second] = self.fastest_first[rank]
        return result, np.array(self.lasts[:count])
