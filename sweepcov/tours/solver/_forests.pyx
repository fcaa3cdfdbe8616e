"""Minimum spanning forests, and each vertex's cheapest even degree."""

from libc.math cimport INFINITY
from libcpp.vector cimport vector

from sweepcov._lib.clock cimport Clock
from sweepcov.geo._kernels cimport Metric

import numpy as np


cdef inline int leader(vector[int]& above, int vertex) noexcept nogil:
    while above[vertex] != vertex:
        above[vertex] = above[above[vertex]]
        vertex = above[vertex]
    return vertex


def kruskal(int size, const int[::1] ones, const int[::1] others, costs):
    """The edges of a minimum spanning forest."""
    cdef const Py_ssize_t[::1] order = np.argsort(costs, kind="stable")
    result = np.empty(size, np.intp)
    cdef Py_ssize_t[::1] chosen = result
    cdef vector[int] above
    cdef Py_ssize_t index, count = 0
    cdef int one, other
    with nogil:
        for one in range(size):
            above.push_back(one)
        for index in range(order.shape[0]):
            one, other = leader(above, ones[order[index]]), leader(above, others[order[index]])
            if one != other:
                above[one], chosen[count] = other, order[index]
                count += 1
    return result[:count]


def prim(Metric metric, const int[::1] place, const double[::1] price, Clock clock):
    """Over all pairs, at their distance plus both prices: each place's parent, or -1."""
    cdef int size = place.shape[0], left, at, best, last, vertex
    parents = np.full(size, -1, np.int32)
    cdef int[::1] parent = parents
    cdef vector[int] outside = range(size)
    cdef vector[double] nearest
    cdef double cost
    with nogil:
        nearest.assign(size, INFINITY)
        best = 0
        for left in range(size - 1, 0, -1):
            last, outside[best], nearest[best] = outside[best], outside[left], nearest[left]
            best = 0
            for at in range(left):
                vertex = outside[at]
                cost = metric.between(place[last], place[vertex]) + price[last] + price[vertex]
                if cost < nearest[at]:
                    nearest[at], parent[vertex] = cost, last
                best = at if nearest[at] < nearest[best] else best
            clock.spend(8 * left)
    return parents


def sums_below(const int[::1] parent, values):
    """For a forest in preorder, the sum of the values in each vertex's subtree."""
    result = np.array(values, float)
    cdef double[::1] total = result
    cdef int vertex
    for vertex in range(parent.shape[0] - 1, -1, -1):
        if parent[vertex] >= 0:
            total[parent[vertex]] += total[vertex]
    return result


def even_degrees(const int[::1] first, const double[:, ::1] cost, const double[::1] if_none):
    """At each vertex, how often to fly each of its edges: 0, 1 or 2 times, and evenly in all.

    Vertex v has the rows `first[v]` up to the next vertex's, each with the costs of once and twice.
    Flying none of them costs `if_none`. Returns the total, the choices, and which are idle.
    """
    times, idle = np.zeros(cost.shape[0], np.intp), np.zeros(if_none.shape[0], np.uint8)
    cdef Py_ssize_t[::1] flown = times
    cdef unsigned char[::1] is_idle = idle
    cdef vector[char] came_by, came_from
    cdef double least[3]  # For a degree of 0, an odd one, and an even one above 0.
    cdef double after[3]
    cdef double trial, total = 0
    cdef int vertex, row, state, choice, following
    with nogil:
        came_by.resize(3 * cost.shape[0])
        came_from.resize(3 * cost.shape[0])
        for vertex in range(if_none.shape[0]):
            least[0], least[1], least[2] = 0, INFINITY, INFINITY
            for row in range(first[vertex], first[vertex + 1]):
                for state in range(3):
                    after[state] = least[state]
                    came_by[3 * row + state], came_from[3 * row + state] = 0, state
                for state in range(3):
                    for choice in range(1, 3):
                        following = 2 - (state + choice) % 2
                        trial = least[state] + cost[row, choice - 1]
                        if trial < after[following]:
                            after[following] = trial
                            came_by[3 * row + following] = choice
                            came_from[3 * row + following] = state
                least[1], least[2] = after[1], after[2]
            is_idle[vertex] = if_none[vertex] <= least[2]
            total += min(if_none[vertex], least[2])
            state = 0 if is_idle[vertex] else 2
            for row in range(first[vertex + 1] - 1, first[vertex] - 1, -1):
                flown[row], state = came_by[3 * row + state], came_from[3 * row + state]
    return total, times, idle.view(bool)
