"""A search over (node, sensors used of each type), one more patrol at each layer.

Whatever it drops, it remembers the least bound of; that, not its width, is what proves a plan.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport uint64_t
from libc.string cimport memcpy
from libcpp.algorithm cimport nth_element, reverse
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from sweepcov._core cimport to_array
from sweepcov.methods.exact._graph cimport Arc, Graph

import numpy as np

cdef enum:
    MAX_CHILDREN = 4_000_000


cdef struct Label:
    double penalty
    uint64_t key  # A hash of the usage.
    int node
    int trail


cdef struct Child:
    double penalty
    uint64_t key
    int node  # -1 once another child dominates it.
    int parent
    int arc
    int sibling  # The next child of the same usage.


@cython.final
cdef class Beam:
    """Each row of `prices` gives a label one lower bound; the first row should be the best.

    `guide` has, for each node and type, the usage that the relaxation expects by that node.
    """

    cdef Graph graph
    cdef int types, views
    cdef const double[::1] costs
    cdef const int[::1] paid, limits
    cdef const float[:, ::1] guide
    cdef double[:, ::1] rest  # By node and view, with the view's constant folded in.
    cdef double[:, :, ::1] step  # By (whether the sensor is past those paid for), type and view.
    cdef vector[uint64_t] salt
    cdef vector[Label] labels, next_labels
    cdef vector[int] used, next_used
    cdef vector[double] spent, next_spent
    cdef vector[Child] children
    cdef vector[int] table
    cdef vector[pair[double, int]] ranking
    cdef vector[double] bounds
    cdef vector[pair[int, int]] trail  # A label's predecessor, and the arc from it.
    cdef double cutoff, slack, floor, best
    cdef int best_trail, best_arc

    def __init__(self, Graph graph, quota, prices, const float[:, ::1] guide):
        cdef const double[:, ::1] rows = prices
        cdef vector[double] rest = vector[double](graph.nodes)
        cdef int view, node, kind
        cdef double constant
        cdef uint64_t salt = 1
        self.graph, self.types, self.views, self.guide = graph, graph.types, len(prices), guide
        self.costs, self.paid, self.limits = quota.costs, quota.paid, quota.limits
        self.step = np.array([prices.T, np.maximum(prices, quota.costs).T], order="C")
        self.rest = np.empty((graph.nodes, self.views))
        cdef const double[::1] constants = quota.constant(prices)
        self.salt.resize(self.types)
        with nogil:
            for view in range(self.views):
                graph.price_rest(&rows[view, 0], rest.data())
                constant = constants[view]
                for node in range(graph.nodes):
                    self.rest[node, view] = rest[node] + constant
            for kind in range(self.types):
                salt = (salt ^ (salt >> 29)) * 0x9E3779B97F4A7C15ULL + 1
                self.salt[kind] = salt

    def run(self, int width, double cutoff, double tolerance, double pull):
        """Search for plans that cost less than `cutoff`, with at most `width` labels a layer.

        Return the best plan found or None, and a cost that no path within the quota goes under.
        `pull` weighs a label's distance from the guide when labels must be dropped.
        """
        self.cutoff, self.slack = cutoff, 1 - tolerance
        self.floor = self.best = INFINITY
        with nogil:
            self.labels.assign(1, Label(0, 0, 0, -1))
            self.used.assign(self.types, 0)
            self.spent.assign(self.views, 0)
            self.trail.clear()
            while not self.labels.empty():
                self.expand()
                self.rank(width, pull)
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
        """Follow each label's arcs, and keep the children that the first view cannot rule out."""
        cdef int parent, index, begin, end
        cdef Label label
        cdef const Arc* arc
        cdef double bound, spent
        self.children.clear()
        for parent in range(<int>self.labels.size()):
            label = self.labels[parent]
            spent = label.penalty + self.spent[<size_t>parent * self.views]
            begin, end = self.graph.start[label.node], self.graph.start[label.node + 1]
            self.graph.clock.spend(8 * (end - begin))
            for index in range(begin, end):
                arc = &self.graph.arc[index]
                if self.used[<size_t>parent * self.types + arc.kind] >= self.limits[arc.kind]:
                    continue
                bound = spent + arc.penalty + self.step_of(parent, arc.kind)[0]
                bound += self.rest[arc.head, 0]
                if arc.head == self.graph.nodes - 1:
                    self.finish(parent, index)
                elif bound >= self.cutoff or self.children.size() >= MAX_CHILDREN:
                    self.floor = min(self.floor, bound)
                else:
                    self.children.push_back(Child(
                        label.penalty + arc.penalty, label.key + self.salt[arc.kind],
                        arc.head, parent, index, -1,
                    ))
        return 0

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

    cdef int drop_dominated(self) except -1 nogil:
        """Of two children with the same usage, one no farther and no cheaper is needless."""
        cdef size_t slot, size = 16
        cdef int index
        cdef int* link
        cdef Child* child
        cdef Child* other
        while size < 2 * self.children.size():
            size *= 2
        self.table.assign(size, -1)
        for index in range(<int>self.children.size()):
            self.graph.clock.spend(32 + self.types)
            child = &self.children[index]
            slot = (child.key >> 32) & (size - 1)
            while self.table[slot] >= 0:
                if self.same_usage(child, &self.children[self.table[slot]]):
                    break
                slot = (slot + 1) & (size - 1)
            link = &self.table[slot]
            while link[0] >= 0:
                other = &self.children[link[0]]
                if other.node >= child.node and other.penalty <= child.penalty:
                    child.node = -1
                    break
                if child.node >= other.node and child.penalty <= other.penalty:
                    other.node, link[0] = -1, other.sibling
                else:
                    link = &other.sibling
            else:
                link[0] = index
        return 0

    cdef double bound_of(self, const Child* child) noexcept nogil:
        cdef const double* spent = &self.spent[<size_t>child.parent * self.views]
        cdef const double* step = self.step_of(child.parent, self.graph.arc[child.arc].kind)
        cdef const double* rest = &self.rest[child.node, 0]
        cdef double value, most = -INFINITY
        cdef int view
        for view in range(self.views):
            value = spent[view] + step[view] + rest[view]
            most = value if value > most else most
        return child.penalty + most

    cdef double stray(self, const Child* child) noexcept nogil:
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

    cdef int rank(self, int width, double pull) except -1 nogil:
        """Leave in `ranking` the children that go on."""
        cdef int index
        cdef double bound
        self.drop_dominated()
        self.ranking.clear()
        self.bounds.resize(self.children.size())
        for index in range(<int>self.children.size()):
            if self.children[index].node < 0:
                continue
            self.graph.clock.spend(8 + self.views + self.types)
            bound = self.bounds[index] = self.bound_of(&self.children[index])
            if bound >= self.cutoff:
                self.floor = min(self.floor, bound)
            else:
                self.ranking.push_back(pair[double, int](bound, index))
        if <int>self.ranking.size() > width:
            for index in range(<int>self.ranking.size()):
                self.ranking[index].first += pull * self.stray(
                    &self.children[self.ranking[index].second]
                )
            nth_element(self.ranking.begin(), self.ranking.begin() + width, self.ranking.end())
            for index in range(width, <int>self.ranking.size()):
                self.floor = min(self.floor, self.bounds[self.ranking[index].second])
            self.ranking.resize(width)
        return 0

    cdef int advance(self) except -1 nogil:
        cdef size_t index, count = self.ranking.size()
        cdef int kind, view
        cdef const Child* child
        cdef const double* step
        cdef const double* spent
        self.next_labels.resize(count)
        self.next_used.resize(count * self.types)
        self.next_spent.resize(count * self.views)
        for index in range(count):
            child = &self.children[self.ranking[index].second]
            kind = self.graph.arc[child.arc].kind
            self.next_labels[index] = Label(child.penalty, child.key, child.node, self.trail.size())
            self.trail.push_back(pair[int, int](self.labels[child.parent].trail, child.arc))
            memcpy(
                &self.next_used[index * self.types],
                &self.used[<size_t>child.parent * self.types],
                self.types * sizeof(int),
            )
            self.next_used[index * self.types + kind] += 1
            step = self.step_of(child.parent, kind)
            spent = &self.spent[<size_t>child.parent * self.views]
            for view in range(self.views):
                self.next_spent[index * self.views + view] = spent[view] + step[view]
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
