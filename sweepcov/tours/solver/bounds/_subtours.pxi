"""Finds small sets of nodes inside which a fractional solution closes a cycle."""

from libcpp.vector cimport vector

from sweepcov._lib.clock cimport Clock

import numpy as np

from sweepcov.tours.solver import _tuning

cdef enum:
    OUTSIDE, BESIDE, INSIDE

cdef double LEAST_EXCESS = _tuning.SUBTOUR_EXCESS
cdef double TIE = _tuning.SUBTOUR_TIE


def find_subtours(
    flows, const double[::1] visits, const double[::1] prices, const int[::1] seeds,
    size_t most, Clock clock,
):
    """Grow a set from each seed, always by the node that adds most to its constraint's excess.

    `flows` is a symmetric CSR matrix. A set has up to `most` nodes, whose prices come to at most 1.
    Returns the sets' nodes, each with its seed first, and where each set starts among them.
    """
    cdef const int[::1] first = flows.indptr, other = flows.indices
    cdef const double[::1] flow = flows.data
    cdef vector[double] pull = vector[double](visits.shape[0])
    cdef vector[char] state = vector[char](visits.shape[0])
    cdef vector[char] is_taken = vector[char](visits.shape[0])
    cdef vector[int] members, beside, nodes, starts = [0]
    cdef int index, node, at, size, candidate
    cdef double excess, to_beat, price, gain, best
    with nogil:
        for index in range(seeds.shape[0]):
            node = seeds[index]
            if is_taken[node]:
                continue
            excess, to_beat, price, size = 0, LEAST_EXCESS, prices[node], 0
            beside.assign(1, node)
            members.clear()
            while price <= 1 and members.size() < most:
                members.push_back(node)
                state[node] = INSIDE
                if excess > to_beat:
                    to_beat, size = excess + TIE, members.size()
                for at in range(first[node], first[node + 1]):
                    if state[other[at]] == OUTSIDE:
                        state[other[at]] = BESIDE
                        beside.push_back(other[at])
                    pull[other[at]] += flow[at]
                node, best = -1, 0
                for candidate in beside:
                    gain = (1 + TIE) * pull[candidate] - visits[candidate]
                    if state[candidate] == BESIDE and (node < 0 or gain > best):
                        node, best = candidate, gain
                if node < 0:
                    break
                excess += pull[node] - visits[node]
                price += prices[node]
            for at in range(size):
                nodes.push_back(members[at])
                is_taken[members[at]] = True
            if size:
                starts.push_back(nodes.size())
            for node in beside:
                pull[node], state[node] = 0, OUTSIDE
            clock.spend(2 * members.size() * beside.size())
    return np.array(nodes, np.int32), np.array(starts, np.int32)
