"""Short cycles: greedy matching for a start, then iterated Lin-Kernighan with kicks.

See Johnson and McGeoch, "The traveling salesman problem: a case study in local optimization".
"""

cimport cython
from libc.stdint cimport uint64_t
from libcpp.algorithm cimport sort
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from sweepcov._lib.clock cimport Clock
from sweepcov._lib.random cimport below, uniform

import numpy as np

cdef enum:
    LONGEST_REVERSAL = 50000  # A longer one would make the search quadratic.
    LONGEST_BRIDGE = 50  # The most stops in each piece of a kick that stays local.
    SMALL_CYCLE = 5000  # Up to this size, a kick may cut anywhere that is near in space.
    FAR = 15  # Past that size, an edge this many times a node's neighbourhood is dear to measure.
    HEAT = 2  # The first threshold, in usual legs.
    DEEP_KICK = 4  # A kick that a deep search follows counts as so many.
    SLOW_COOLING = 5  # Kicks for each node. With fewer, the threshold starts lower.
    DEEPEST = 10  # The most 3-opt moves in one step of the search.


cdef enum Kind:
    TWO_OPT, TWO_EXCHANGES, SWAP, TURN


cdef struct Move:
    Kind kind
    int t3, t4, t5, t6
    double gain  # Before the edge that closes the cycle.


cdef struct Link:
    int node
    long long trial


def link_greedily(int[:, ::1] links, int[::1] far_end, const int[::1] ones, const int[::1] others):
    """Add each edge, in the order given, that leaves the links a set of paths."""
    cdef Py_ssize_t index
    cdef int one, other, first, last
    with nogil:
        for index in range(ones.shape[0]):
            one, other = ones[index], others[index]
            if links[one, 1] < 0 and links[other, 1] < 0 and far_end[one] != other:
                links[one, <int>(links[one, 0] >= 0)] = other
                links[other, <int>(links[other, 0] >= 0)] = one
                first, last = far_end[one], far_end[other]
                far_end[first], far_end[last] = last, first


def follow_links(const int[:, ::1] links, int start):
    """The nodes in order, along the one path that begins at `start`."""
    result = np.empty(links.shape[0], np.int32)
    cdef int[::1] order = result
    cdef int index, here = start, before = -1
    for index in range(order.shape[0]):
        order[index] = here
        before, here = here, links[here, <int>(links[here, 0] == before)]
    return result


@cython.final
cdef class Cycle:
    """A cycle through nodes, each at a place. A node at place -1 is no distance from any other.

    With `in_pairs`, nodes 2i and 2i + 1 are the ends of a span, and the edge between them stays.
    """

    cdef Metric metric
    cdef const int[::1] place
    cdef const int[:, ::1] near
    cdef double[:, ::1] near_distance
    cdef int[::1] node_at, slot_of
    cdef int size
    cdef bint is_quick, in_pairs
    cdef bint backwards  # Which way round the move in hand reads the cycle.
    cdef double least_gain
    cdef long long work, metric_work
    cdef int depth
    cdef Move best
    cdef long long trials
    cdef vector[Link] links  # The edge that each node last gained, and in which trial.
    cdef vector[int] pending, touched
    cdef vector[char] is_pending
    cdef vector[pair[int, int]] reversals  # The first slot and the length of each, to undo them.

    def __init__(self, Metric metric, places, neighbours, order, Clock clock, bint in_pairs=False):
        self.metric, self.metric_work = metric, metric.work
        self.is_quick, self.in_pairs = metric.is_quick, in_pairs
        self.place = np.ascontiguousarray(places, np.int32)
        self.near = np.ascontiguousarray(neighbours, np.int32)
        self.node_at = np.array(order, np.int32)
        self.slot_of = np.argsort(order).astype(np.int32)
        self.size = len(order)
        self.near_distance = np.full(np.shape(neighbours), np.inf)
        self.depth = DEEPEST if self.size <= SMALL_CYCLE and self.is_quick else 1
        self.links.assign(self.size, Link(0, 0))
        self.is_pending.assign(self.size, False)
        cdef int node, rank
        cdef double length = 0
        with nogil:
            for node in range(self.size):
                length += self.distance(node, self.after(node))
                self.wake(node)
                for rank in range(self.near.shape[1]):
                    if self.near[node, rank] >= 0:
                        self.near_distance[node, rank] = self.distance(node, self.near[node, rank])
                self.report(clock)
        self.least_gain = 1e-12 * length  # Less than this may be rounding, and could cycle.

    def order(self):
        return np.array(self.node_at)

    def shorten(self, long long kicks, uint64_t seed, Clock clock):
        """Descend to a local optimum, and go on by kicks. The cycle ends no longer than it was.

        A kick is kept if it loses less than a threshold, which falls to nothing.
        """
        cdef long long done
        cdef double change, lost = 0, heat
        cdef int[::1] first
        with nogil:
            while not self.pending.empty():
                self.descend(1000 if self.is_quick else 5)
                self.reversals.clear()
                self.report(clock)
        if self.size < 8:  # Too few to kick.
            return
        first, kicks = self.order(), kicks // (DEEP_KICK if self.depth > 1 else 1)
        heat = HEAT * self.usual_leg() * min(<double>kicks / self.size / SLOW_COOLING, 1)
        with nogil:
            for done in range(kicks):
                change = self.kick(&seed)
                change -= self.descend(self.size * 100LL)
                if change > heat * uniform(&seed) * (1 - 1.1 * done / kicks) and change > 0:
                    self.undo_to(0)
                else:
                    lost += change
                self.reversals.clear()
                self.report(clock)
        if lost > 0:
            self.node_at, self.slot_of = first, np.argsort(first).astype(np.int32)

    cdef double usual_leg(self) noexcept nogil:
        cdef int node, count = 0
        cdef double leg, length = 0
        for node in range(self.size):
            leg = 0 if self.stays(node, self.after(node)) else self.distance(node, self.after(node))
            length, count = length + leg, count + (leg > 0)
        return length / max(count, 1)

    cdef inline int report(self, Clock clock) except -1 nogil:
        cdef long long work = self.work + self.metric.work - self.metric_work
        self.work, self.metric_work = 0, self.metric.work
        return clock.spend(work)

    cdef inline double distance(self, int one, int other) noexcept nogil:
        self.work += 10
        if self.place[one] < 0 or self.place[other] < 0:
            return 0
        return self.metric.between(self.place[one], self.place[other])

    cdef inline double at_least(self, int one, int other) noexcept nogil:
        if self.is_quick or self.place[one] < 0 or self.place[other] < 0:
            return 0
        return self.metric.at_least(self.place[one], self.place[other])

    cdef inline double closed(self, double gain, int one, int other) noexcept nogil:
        """What is left of a gain after the closing edge, or 0 if that is surely nothing."""
        return gain - self.distance(one, other) if gain > self.at_least(one, other) else 0

    cdef inline bint stays(self, int one, int other) noexcept nogil:
        return self.in_pairs and one ^ other == 1

    cdef inline int step(self, int node, bint back) noexcept nogil:
        cdef int slot = self.slot_of[node] + (self.size - 1 if back else 1)
        return self.node_at[slot - self.size if slot >= self.size else slot]

    cdef inline int after(self, int node) noexcept nogil:
        return self.step(node, self.backwards)

    cdef inline int before(self, int node) noexcept nogil:
        return self.step(node, not self.backwards)

    cdef inline int steps(self, int start, int end) noexcept nogil:
        cdef int count = self.slot_of[end] - self.slot_of[start]
        if self.backwards:
            count = -count
        return count + self.size if count < 0 else count

    cdef inline bint too_far(self, int start, int end) noexcept nogil:
        return LONGEST_REVERSAL < self.steps(start, end) < self.size - LONGEST_REVERSAL

    cdef inline void wake(self, int node) noexcept nogil:
        if not self.is_pending[node]:
            self.is_pending[node] = True
            self.pending.push_back(node)

    cdef void reverse(self, int first, int length) noexcept nogil:
        cdef int _, one, other, last = (first + length - 1) % self.size
        for _ in range(length // 2):
            one, other = self.node_at[first], self.node_at[last]
            self.node_at[first], self.node_at[last] = other, one
            self.slot_of[other], self.slot_of[one] = first, last
            first = first + 1 if first + 1 < self.size else 0
            last = last - 1 if last > 0 else self.size - 1
        self.work += length

    cdef void exchange(self, int a, int b, int c, int d) noexcept nogil:
        """Replace the edges a-b and c-d, which run the same way, with a-c and b-d."""
        if self.step(a, False) != b:
            a, b, c, d = d, c, b, a
        cdef int first = self.slot_of[b]
        cdef int length = (self.slot_of[c] - first + self.size) % self.size + 1
        if 2 * length > self.size:
            first, length = self.slot_of[d], self.size - length
        self.reverse(first, length)
        self.reversals.push_back(pair[int, int](first, length))
        self.touched.push_back(a)
        self.touched.push_back(b)
        self.touched.push_back(c)
        self.touched.push_back(d)

    cdef void undo_to(self, size_t kept) noexcept nogil:
        while self.reversals.size() > kept:
            self.reverse(self.reversals.back().first, self.reversals.back().second)
            self.reversals.pop_back()

    cdef void wake_the_touched(self) noexcept nogil:
        cdef int node
        for node in self.touched:
            self.wake(node)
        self.touched.clear()

    cdef double descend(self, long long most_steps) noexcept nogil:
        cdef double gain, total = 0
        cdef int node
        while most_steps > 0 and not self.pending.empty():
            most_steps -= 1
            node = self.pending.back()
            self.pending.pop_back()
            self.is_pending[node] = False
            self.backwards = False
            gain = self.improve(node)
            if gain == 0:
                self.backwards = True
                gain = self.improve(node)
            total += gain
        self.backwards = False
        return total

    cdef double improve(self, int t1) noexcept nogil:
        """Make an improving move that drops the edge after t1, and return its gain.

        Where no 3-opt move gains, the one that promises most is made on trial, and the edge that
        closed it is dropped in its turn. That is Lin and Kernighan's search, in Helsgaun's steps.
        """
        cdef int depth, t2 = self.after(t1)
        if self.stays(t1, t2):
            return 0
        cdef double farthest = FAR * self.near_distance[t2, self.near.shape[1] - 1]
        if self.size > SMALL_CYCLE and self.at_least(t1, t2) > farthest:
            return 0
        cdef size_t kept = self.reversals.size()
        cdef double gain, so_far = self.distance(t1, t2)
        self.trials += 1
        for depth in range(self.depth):
            self.best.gain = 0
            gain = self.find_move(t1, t2, so_far)
            if gain == 0 and (self.best.gain == 0 or depth + 1 == self.depth):
                break
            self.make(t1, t2, self.best)
            if gain > 0:
                self.wake_the_touched()
                return gain
            self.link(t2, self.best.t3)
            self.link(self.best.t4, self.best.t5)
            t2, so_far = self.best.t6, self.best.gain
            self.backwards = self.step(t1, False) != t2
        self.undo_to(kept)
        self.touched.clear()
        return 0

    cdef inline void link(self, int one, int other) noexcept nogil:
        self.links[one], self.links[other] = Link(other, self.trials), Link(one, self.trials)

    cdef inline bint may_go(self, int one, int other) noexcept nogil:
        """Not a span, nor an edge that this search has just added."""
        if self.links[one].trial == self.trials and self.links[one].node == other:
            return False
        return not self.stays(one, other)

    cdef inline double weigh(self, int t1, Move move) noexcept nogil:
        """What the move gains once it is closed, if anything. `best` keeps the one to make."""
        cdef double gain = self.closed(move.gain, move.t6, t1)
        if gain > self.least_gain:
            self.best = move
            return gain
        if move.gain > self.best.gain and move.kind != TWO_OPT:
            self.best = move
        return 0

    cdef double find_move(self, int t1, int t2, double so_far) noexcept nogil:
        """In Lin and Kernighan's names, t1-t2, t3-t4 and t5-t6 go; t2-t3, t4-t5 and t6-t1 come."""
        cdef int rank, t3, t4
        cdef double gain, open_gain
        for rank in range(self.near.shape[1]):
            t3 = self.near[t2, rank]
            open_gain = so_far - self.near_distance[t2, rank]
            if not open_gain > 0:
                break
            if t3 == t1 or t3 == self.after(t2) or self.too_far(t2, t3):
                continue
            t4, gain = self.before(t3), 0
            if self.may_go(t3, t4):
                gain = self.exchange_twice(t1, t2, t3, t4, open_gain + self.distance(t3, t4))
            t4 = self.after(t3)
            if gain == 0 and self.may_go(t3, t4):
                gain = self.move_segment(t1, t2, t3, t4, open_gain + self.distance(t3, t4))
            if gain > 0:
                return gain
        return 0

    cdef double exchange_twice(self, int t1, int t2, int t3, int t4, double so_far) noexcept nogil:
        """Complete a move whose first two edges would close into a cycle."""
        cdef int rank, t5, t6
        cdef double open_gain, gain = self.weigh(t1, Move(TWO_OPT, t3, t4, t4, t4, so_far))
        for rank in range(self.near.shape[1]):
            t5, open_gain = self.near[t4, rank], so_far - self.near_distance[t4, rank]
            if gain > 0 or not open_gain > 0:
                break
            if t5 == t3 or t5 == t1 or self.too_far(t4, t5):
                continue
            t6 = self.after(t5) if self.steps(t2, t5) < self.steps(t2, t4) else self.before(t5)
            if t6 != t4 and self.may_go(t5, t6):
                open_gain += self.distance(t5, t6)
                gain = self.weigh(t1, Move(TWO_EXCHANGES, t3, t4, t5, t6, open_gain))
        return gain

    cdef double move_segment(self, int t1, int t2, int t3, int t4, double so_far) noexcept nogil:
        """Complete a move whose first two edges would cut t2..t3 off as a cycle."""
        cdef int rank, t5, t6
        cdef double open_gain, gain = 0
        for rank in range(self.near.shape[1]):
            t5, open_gain = self.near[t4, rank], so_far - self.near_distance[t4, rank]
            if gain > 0 or not open_gain > 0:
                break
            if self.steps(t2, t5) >= self.steps(t2, t3):
                continue
            t6 = self.after(t5)
            if self.may_go(t5, t6):
                gain = self.weigh(t1, Move(SWAP, t3, t4, t5, t6, open_gain + self.distance(t5, t6)))
            t6 = self.before(t5)
            if gain == 0 and t5 != t2 and self.may_go(t5, t6):
                gain = self.weigh(t1, Move(TURN, t3, t4, t5, t6, open_gain + self.distance(t5, t6)))
        return gain

    cdef void make(self, int t1, int t2, Move move) noexcept nogil:
        if move.kind == SWAP:
            self.exchange(t1, t2, move.t3, move.t4)
            self.exchange(t1, move.t3, move.t6, move.t5)
            self.exchange(move.t3, move.t5, t2, move.t4)
        elif move.kind == TURN:
            self.exchange(t1, t2, move.t6, move.t5)
            self.exchange(t2, move.t5, move.t3, move.t4)
        else:
            self.exchange(t1, t2, move.t4, move.t3)
            if move.kind == TWO_EXCHANGES:
                self.exchange(t1, move.t4, move.t6, move.t5)

    cdef double kick(self, uint64_t* seed) noexcept nogil:
        """Turn the pieces A B C D into A D C B, and return how much longer that is."""
        cdef int cuts[4]
        cdef int last[4]
        cdef int first[4]
        cdef int index, _, neighbour, node = below(seed, self.size)
        cdef bint by_space = self.size <= SMALL_CYCLE and below(seed, 2) == 0
        for index in range(4):
            if self.stays(node, self.after(node)):
                node = self.before(node)
            cuts[index] = self.slot_of[node]
            if by_space:
                for _ in range(8):
                    neighbour = self.near[node, below(seed, self.near.shape[1])]
                    node = neighbour if neighbour >= 0 else node
            else:
                node = self.node_at[(cuts[index] + 1 + below(seed, LONGEST_BRIDGE)) % self.size]
        sort(cuts, cuts + 4)
        self.work += 100
        if cuts[0] == cuts[1] or cuts[1] == cuts[2] or cuts[2] == cuts[3]:
            return 0
        cdef double change = 0
        for index in range(4):
            last[index] = self.node_at[cuts[index]]
            first[index] = self.after(last[index])
        for index in range(4):
            change += self.distance(last[index], first[(index + 2) % 4])
            change -= self.distance(last[index], first[index])
        self.exchange(last[0], first[0], last[3], first[3])
        self.exchange(last[0], last[3], first[2], last[2])
        self.exchange(last[3], last[2], first[1], last[1])
        self.exchange(last[2], last[1], first[0], first[3])
        self.wake_the_touched()
        return change
