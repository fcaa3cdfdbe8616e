"""The Lagrangian dual on one graph, by Kelley's cutting planes, stabilised with a box."""

cimport cython
from libc.math cimport INFINITY
from libcpp.vector cimport vector

import numpy as np


@cython.final
cdef class Relaxation:
    """Maximises ``path(prices) + sum(min((cost - price) * n for n in (paid, limit)))``.

    Prices stay within `radius` of `centre` until `solve` is told to widen that box.

    Attributes
    ----------
    prices, value
        The best prices so far, and the function's value there.
    boxed
        Whether the box held the prices back.
    """

    cdef readonly object prices
    cdef readonly double value
    cdef readonly bint boxed
    cdef Graph graph
    cdef vector[int] choice
    cdef Simplex master
    cdef int types
    cdef const double[::1] costs
    cdef const int[::1] paid, limits
    cdef double[::1] best
    cdef double[:, ::1] slot_prices  # The prices that gave each slot's path.
    cdef vector[double] origin, trial, floor, rest, usage, first_usage
    cdef double penalty, first_penalty, offset, unit, radius

    def __init__(self, Graph graph, quota, const double[::1] centre, double radius, double unit):
        cdef int kind
        self.graph, self.types, self.radius, self.unit = graph, graph.types, radius, unit
        self.costs, self.paid, self.limits = quota.costs, quota.paid, quota.limits
        self.master = Simplex(self.types, graph.clock)
        self.best = self.prices = np.array(centre)
        self.slot_prices = np.empty((self.master.slots, self.types))
        self.rest.resize(graph.nodes)
        self.choice.resize(graph.nodes)
        self.usage.resize(self.types)
        self.floor.resize(self.types)
        self.origin.assign(&centre[0], &centre[0] + self.types)
        self.trial = self.origin
        self.value = -INFINITY
        with nogil:
            self.evaluate()
            # The master sees everything relative to this first path, to keep its numbers small.
            self.first_usage, self.first_penalty = self.usage, self.penalty
            self.offset = self.penalty
            for kind in range(self.types):
                self.offset += self.costs[kind] * self.usage[kind]
                self.master.cost[kind] = (self.costs[kind] - self.origin[kind]) / unit
                self.master.low[kind] = self.paid[kind] - self.usage[kind]
                self.master.high[kind] = self.limits[kind] - self.usage[kind]
            self.add_path()
            self.place_box()
            self.master.start()

    cdef double evaluate(self) except? -1 nogil:
        """Find the cheapest path at the trial prices, and keep them if they are the best."""
        cdef const Arc* arc
        cdef int kind, node = 0
        cdef double surplus, value
        self.graph.price_rest(self.trial.data(), self.rest.data(), self.choice.data())
        self.usage.assign(self.types, 0)
        self.penalty = 0
        while node < self.graph.nodes - 1:
            arc = &self.graph.arc[self.choice[node]]
            self.usage[arc.kind] += 1
            self.penalty += arc.penalty
            node = arc.head
        value = self.rest[0]
        for kind in range(self.types):
            surplus = self.costs[kind] - self.trial[kind]
            value += surplus * (self.limits[kind] if surplus < 0 else self.paid[kind])
        if value > self.value:
            self.value = value
            for kind in range(self.types):
                self.best[kind] = self.trial[kind]
        return value

    cdef void add_path(self) noexcept nogil:
        cdef int kind, slot = self.master.spare_slot()
        cdef double extra, cost = self.penalty - self.first_penalty
        for kind in range(self.types):
            extra = self.usage[kind] - self.first_usage[kind]
            self.master.usage[kind * self.master.slots + slot] = extra
            self.slot_prices[slot, kind] = self.trial[kind]
            cost += self.origin[kind] * extra
        self.master.cost[3 * self.types + slot] = cost / self.unit
        self.master.reduced[3 * self.types + slot] = 0

    cdef void place_box(self) noexcept nogil:
        cdef int kind
        cdef double low, high
        for kind in range(self.types):
            low = 0 if self.paid[kind] > 0 else self.costs[kind]
            high = max(self.best[kind], low) + self.radius
            self.floor[kind] = low
            low = max(low, self.best[kind] - self.radius)
            self.master.cost[self.types + kind] = (high - self.origin[kind]) / self.unit
            self.master.cost[2 * self.types + kind] = (self.origin[kind] - low) / self.unit

    cdef bint box_binds(self) noexcept nogil:
        cdef int kind, shortfall
        for kind in range(self.types):
            shortfall = 2 * self.types + kind
            if self.master.value[self.types + kind] > 1e-5 or (
                self.master.value[shortfall] > 1e-5
                and self.origin[kind] - self.unit * self.master.cost[shortfall]
                > self.floor[kind] + 1e-9 * self.radius
            ):
                return True
        return False

    def solve(self, double precision, double share, double enough, bint widen):
        """Raise `value` to `enough`, or to near its maximum.

        Near is within `precision` plus `share` of what this call has gained.
        """
        cdef double ceiling, price, weight, before = self.value
        # Wentges's smoothing: the more prices there are, the more each trial keeps of the best.
        cdef double damping = 0
        if self.types >= 4:
            damping = 0.5 if self.types < 16 else 0.85
        cdef int kind, pivots, _round, misses = 0
        with nogil:
            for _round in range(1000 + 200 * self.types):
                pivots = self.master.pivots
                if self.value >= enough or not self.master.optimise():
                    break
                # A path that changes nothing means that the damping has hidden the way forward.
                misses = misses + 1 if self.master.pivots == pivots and _round > 0 else 0
                weight = max(0.0, 1 - (misses + 1) * (1 - damping))
                ceiling = self.offset + self.unit * self.master.objective()
                self.boxed = self.box_binds()
                if (
                    ceiling - self.value <= precision + share * (self.value - before)
                    or (misses - 1) * (1 - damping) >= 1
                ):
                    if not (self.boxed and widen):
                        break
                    self.radius *= 4
                    self.place_box()
                    misses = 0
                    continue
                for kind in range(self.types):
                    price = self.origin[kind] - self.unit * self.master.dual[kind]
                    price = weight * self.best[kind] + (1 - weight) * price
                    if abs(price - self.costs[kind]) < 1e-13 * self.unit:
                        price = self.costs[kind]
                    self.trial[kind] = max(price, self.floor[kind])
                self.evaluate()
                self.add_path()

    def mixture(self):
        """The weight and the patrols of each path in the best mix."""
        cdef int slot
        weights = [self.master.value[3 * self.types + slot] for slot in range(self.master.slots)]
        return [
            (weight, self.graph.shortest_path(self.slot_prices[slot])[1])
            for slot, weight in enumerate(weights)
            if weight > 1e-5
        ] or [(1.0, self.graph.shortest_path(self.best)[1])]
