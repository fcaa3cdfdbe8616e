"""A beam search over labels: a node, a penalty, and the sensors used of each type.

Each layer adds a patrol. Whatever the beam drops, it remembers the least bound of; that, not its
width, is what proves a plan.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport uint64_t
from libc.string cimport memcpy
from libcpp.algorithm cimport nth_element, reverse, sort
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from sweepcov._core cimport larger, to_array

import numpy as np

cdef enum:
    MAX_CHILDREN = 4_000_000
    RECENT = 1 << 15


cdef struct Label:
    double penalty
    uint64_t key  # A hash of the usage.
    int node
    int usage  # The same for the labels of a layer that have used the same sensors.
    int trail


cdef struct Child:
    double penalty
    uint64_t key
    int node
    int usage
    int parent
    int arc


@cython.final
cdef class Beam:
    """Each row of `prices` gives a label one lower bound; the first row should be the best.

    `guide` has, for each node and type, the usage that the relaxation expects by that node.
    """

    cdef Graph graph
    cdef int types, price_sets
    cdef const double[::1] costs
    cdef const int[::1] paid, limits
    cdef const float[:, ::1] guide
    cdef double[:, ::1] rest  # By node and set of prices, with the set's constant folded in.
    cdef double[:, :, ::1] step  # By (whether the sensor is past those paid for), type and set.
    cdef vector[uint64_t] salt
    cdef vector[Label] labels, next_labels
    cdef vector[int] used, next_used
    cdef vector[double] spent, next_spent
    cdef vector[Child] children
    cdef vector[int] table  # By the hash of a usage: a child that has it.
    cdef vector[int] recent  # By node and type, in a ring: the last child that led there.
    cdef vector[pair[uint64_t, int]] order
    cdef vector[pair[double, int]] ranking
    cdef vector[double] bounds
    cdef vector[pair[int, int]] trail  # A label's predecessor, and the arc from it.
    cdef double cutoff, slack, floor, best
    cdef int best_trail, best_arc

    def __init__(self, Graph graph, quota, prices, const float[:, ::1] guide):
        cdef int kind
        cdef uint64_t salt = 1
        self.graph, self.types, self.price_sets, self.guide = graph, graph.types, len(prices), guide
        self.costs, self.paid, self.limits = quota.costs, quota.paid, quota.limits
        self.step = np.array([prices.T, np.maximum(prices, quota.costs).T], order="C")
        self.rest = np.empty((graph.nodes, self.price_sets))
        np.asarray(self.rest)[graph.nodes - 1] = quota.constant(prices)
        self.salt.resize(self.types)
        self.recent.resize(min(<size_t>RECENT, <size_t>graph.nodes * self.types))
        with nogil:
            self.fill_rest()
            for kind in range(self.types):
                salt = (salt ^ (salt >> 29)) * 0x9E3779B97F4A7C15ULL + 1
                self.salt[kind] = salt

    cdef int fill_rest(self) except -1 nogil:
        """The costs to go at every set of prices, in one pass over the arcs."""
        cdef int node, index, which, sets = self.price_sets
        cdef double cost, penalty
        cdef double* rest
        cdef const double* ahead
        cdef const double* prices
        cdef const Arc* arc
        for node in range(self.graph.nodes - 2, -1, -1):
            rest = &self.rest[node, 0]
            for which in range(sets):
                rest[which] = INFINITY
            for index in range(self.graph.start[node], self.graph.start[node + 1]):
                arc = &self.graph.arc[index]
                ahead, prices = &self.rest[arc.head, 0], &self.step[0, arc.kind, 0]
                penalty = arc.penalty
                for which in range(sets):
                    cost = penalty + prices[which] + ahead[which]
                    rest[which] = cost if cost < rest[which] else rest[which]
            self.graph.clock.spend((self.graph.start[node + 1] - self.graph.start[node] + 1) * sets)
        return 0

    def run(self, int width, double cutoff, double tolerance, double guide_weight):
        """Search for plans that cost less than `cutoff`, with at most `width` labels a layer.

        Return the best plan found or None, and a cost that no path within the quota goes under.
        `guide_weight` weighs a label's distance from the guide when labels must be dropped.
        """
        self.cutoff, self.slack = cutoff, 1 - tolerance
        self.floor = self.best = INFINITY
        with nogil:
            self.labels.assign(1, Label(0, 0, 0, 0, -1))
            self.used.assign(self.types, 0)
            self.spent.assign(self.price_sets, 0)
            self.trail.clear()
            while not self.labels.empty():
                self.expand()
                self.rank(width, guide_weight)
                self.advance()
        return self.best_patrols(), min(self.floor, self.best)

    cdef best_patrols(self):
        if self.best == INFINITY:
            return None
        cdef vector[int] kinds, lasts
        cdef int index = self.best_trail, arc = self.best_arc
        while True:
            kinds.push_back(self.graph.arc[arc].kind)
            lasts.push_back(self.graph.place[self.graph.arc[arc].head] - 1)
            if index < 0:
                break
            index, arc = self.trail[index].first, self.trail[index].second
        reverse(kinds.begin(), kinds.end())
        reverse(lasts.begin(), lasts.end())
        return to_array(kinds), to_array(lasts)

    cdef inline const double* step_of(self, int parent, int kind) noexcept nogil:
        return &self.step[self.used[<size_t>parent * self.types + kind] >= self.paid[kind], kind, 0]

    cdef int expand(self) except -1 nogil:
        """Follow each label's arcs, and keep the children that the first prices cannot rule out."""
        cdef int parent, index, begin, end
        cdef Label label
        cdef const Arc* arc
        cdef double bound, spent
        self.children.clear()
        for parent in range(<int>self.labels.size()):
            label = self.labels[parent]
            spent = label.penalty + self.spent[<size_t>parent * self.price_sets]
            begin, end = self.graph.start[label.node], self.graph.start[label.node + 1]
            self.graph.clock.spend(5 * (end - begin))
            for index in range(begin, end):
                arc = &self.graph.arc[index]
                if self.used[<size_t>parent * self.types + arc.kind] >= self.limits[arc.kind]:
                    continue
                bound = spent + arc.penalty + self.step_of(parent, arc.kind)[0]
                bound += self.rest[arc.head, 0]
                if arc.head == self.graph.nodes - 1:
                    self.finish(parent, index)
                elif bound >= self.cutoff or not self.add_child(parent, index):
                    self.floor = min(self.floor, bound)
        return 0

    cdef inline bint add_child(self, int parent, int index) noexcept nogil:
        """Labels of one usage come together, so most of their children merge here at once.

        Returns whether there was room.
        """
        cdef const Label* label = &self.labels[parent]
        cdef const Arc* arc = &self.graph.arc[index]
        cdef Child child = Child(
            label.penalty + arc.penalty, label.key + self.salt[arc.kind], arc.head, label.usage,
            parent, index,
        )
        cdef int* slot = &self.recent[(<size_t>arc.head * self.types + arc.kind) & (RECENT - 1)]
        cdef Child* earlier
        if slot[0] < <int>self.children.size():
            earlier = &self.children[slot[0]]
            if (
                earlier.node == child.node and earlier.usage == child.usage
                and self.graph.arc[earlier.arc].kind == arc.kind
            ):
                if child.penalty < earlier.penalty:
                    earlier[0] = child
                return True
        if self.children.size() >= MAX_CHILDREN:
            return False
        slot[0] = self.children.size()
        self.children.push_back(child)
        return True

    cdef void finish(self, int parent, int arc) noexcept nogil:
        cdef double cost = self.labels[parent].penalty + self.graph.arc[arc].penalty
        cdef int kind, used
        for kind in range(self.types):
            used = self.used[<size_t>parent * self.types + kind]
            used += kind == self.graph.arc[arc].kind
            cost += self.costs[kind] * max(used, self.paid[kind])
        if cost < self.best:
            self.best, self.best_trail, self.best_arc = cost, self.labels[parent].trail, arc
            self.cutoff = min(self.cutoff, cost * self.slack)

    cdef bint same_usage(self, const Child* one, const Child* other) noexcept nogil:
        if one.key != other.key:
            return False
        cdef const int* a = &self.used[<size_t>one.parent * self.types]
        cdef const int* b = &self.used[<size_t>other.parent * self.types]
        cdef int extra_a = self.graph.arc[one.arc].kind, extra_b = self.graph.arc[other.arc].kind
        cdef int kind, differs = 0
        for kind in range(self.types):
            differs |= (a[kind] + (kind == extra_a)) ^ (b[kind] + (kind == extra_b))
        return differs == 0

    cdef int order_by_usage(self) except -1 nogil:
        """Number the children's usages, and sort them by that and then from the farthest back."""
        cdef size_t slot, size = 16
        cdef int index
        cdef Child* child
        while size < 2 * self.children.size():
            size *= 2
        self.table.assign(size, -1)
        self.order.clear()
        for index in range(<int>self.children.size()):
            child = &self.children[index]
            slot = (child.key >> 32) & (size - 1)
            while self.table[slot] >= 0:
                if self.same_usage(child, &self.children[self.table[slot]]):
                    break
                slot = (slot + 1) & (size - 1)
            if self.table[slot] < 0:
                self.table[slot] = index
            child.usage = self.table[slot]
            self.order.push_back(pair[uint64_t, int](
                (<uint64_t>child.usage << 32) + (self.graph.nodes - child.node), index
            ))
        sort(self.order.begin(), self.order.end())
        return self.graph.clock.spend(self.children.size() * (60 + self.types))

    cdef double bound_of(self, const Child* child) noexcept nogil:
        cdef const double* spent = &self.spent[<size_t>child.parent * self.price_sets]
        cdef const double* step = self.step_of(child.parent, self.graph.arc[child.arc].kind)
        cdef const double* rest = &self.rest[child.node, 0]
        cdef double even = spent[0] + step[0] + rest[0], odd = even  # Two chains run at once.
        cdef int which
        for which in range(self.price_sets % 2, self.price_sets, 2):
            even = larger(even, spent[which] + step[which] + rest[which])
            odd = larger(odd, spent[which + 1] + step[which + 1] + rest[which + 1])
        return child.penalty + larger(even, odd)

    cdef double deviation(self, const Child* child) noexcept nogil:
        """How far a child's usage is from the guide, against the room left to make up for it."""
        cdef const int* used = &self.used[<size_t>child.parent * self.types]
        cdef const float* expected = &self.guide[child.node, 0]
        cdef const float* final = &self.guide[self.graph.nodes - 1, 0]
        cdef int kind, extra = self.graph.arc[child.arc].kind
        cdef double off, squares = 0, total = 0, remaining = 0
        for kind in range(self.types):
            off = used[kind] + (kind == extra) - <double>expected[kind]
            squares += off * off
            total += off
            remaining += final[kind] - expected[kind]
        return (squares + 4 * total * total) / (remaining + 10)

    cdef int rank(self, int width, double guide_weight) except -1 nogil:
        """Leave in `ranking` the children that go on.

        Of two with the same usage, one that is no farther and no cheaper is dominated.
        """
        cdef int index, usage = -1
        cdef double bound, cheapest = INFINITY
        cdef const Child* child
        cdef pair[uint64_t, int] entry
        self.order_by_usage()
        self.ranking.clear()
        self.bounds.resize(self.children.size())
        for entry in self.order:
            child = &self.children[entry.second]
            if child.usage == usage and child.penalty >= cheapest:
                continue
            usage, cheapest = child.usage, child.penalty
            self.graph.clock.spend(8 + self.price_sets + self.types)
            bound = self.bounds[entry.second] = self.bound_of(child)
            if bound >= self.cutoff:
                self.floor = min(self.floor, bound)
                continue
            if not self.ranking.empty() and self.is_duplicate(child, self.ranking.back().second):
                self.ranking.pop_back()
            self.ranking.push_back(pair[double, int](bound, entry.second))
        if <int>self.ranking.size() > width:
            for index in range(<int>self.ranking.size()):
                self.ranking[index].first += guide_weight * self.deviation(
                    &self.children[self.ranking[index].second]
                )
            nth_element(self.ranking.begin(), self.ranking.begin() + width, self.ranking.end())
            for index in range(width, <int>self.ranking.size()):
                self.floor = min(self.floor, self.bounds[self.ranking[index].second])
            self.ranking.resize(width)
        return 0

    cdef inline bint is_duplicate(self, const Child* child, int other) noexcept nogil:
        return self.children[other].usage == child.usage and self.children[other].node == child.node

    cdef int advance(self) except -1 nogil:
        cdef size_t index, count = self.ranking.size()
        cdef int kind, which
        cdef const Child* child
        cdef const double* step
        cdef const double* spent
        self.next_labels.resize(count)
        self.next_used.resize(count * self.types)
        self.next_spent.resize(count * self.price_sets)
        for index in range(count):
            child = &self.children[self.ranking[index].second]
            kind = self.graph.arc[child.arc].kind
            self.next_labels[index] = Label(
                child.penalty, child.key, child.node, child.usage, self.trail.size()
            )
            self.trail.push_back(pair[int, int](self.labels[child.parent].trail, child.arc))
            memcpy(
                &self.next_used[index * self.types],
                &self.used[<size_t>child.parent * self.types],
                self.types * sizeof(int),
            )
            self.next_used[index * self.types + kind] += 1
            step = self.step_of(child.parent, kind)
            spent = &self.spent[<size_t>child.parent * self.price_sets]
            for which in range(self.price_sets):
                self.next_spent[index * self.price_sets + which] = spent[which] + step[which]
        self.labels.swap(self.next_labels)
        self.used.swap(self.next_used)
        self.spent.swap(self.next_spent)
        return 0


def expected_usage(Graph graph, list mixture):
    """The guide: what a mix of paths has used of each type by each node."""
    result = np.zeros((graph.nodes, graph.types), dtype=np.float32)
    cdef float[:, ::1] guide = result
    cdef const int[::1] kinds, lasts
    cdef vector[double] gained = vector[double](<size_t>graph.nodes * graph.types)
    cdef double weight, done, share
    cdef int index, node, kind, first, end
    for weight, (kinds, lasts) in mixture:
        with nogil:
            graph.clock.spend(4 * graph.nodes)
            node, first = 1, 0
            for index in range(kinds.shape[0]):
                # A patrol that spans nodes counts at each by the share of its POIs that is behind.
                done, end = 0, lasts[index] + 1
                while True:
                    share = min((graph.place[node] - first) / <double>(end - first), 1.0)
                    gained[<size_t>node * graph.types + kinds[index]] += weight * (share - done)
                    if graph.place[node] >= end:
                        break
                    done, node = share, node + 1
                first = end
    with nogil:
        for node in range(1, graph.nodes):
            for kind in range(graph.types):
                gained[<size_t>node * graph.types + kind] += gained[
                    <size_t>(node - 1) * graph.types + kind
                ]
                guide[node, kind] = gained[<size_t>node * graph.types + kind]
    return result
