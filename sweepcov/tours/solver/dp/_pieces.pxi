"""The fewest sensors of one type and one period on trees and rings, in about linear time.

Loads are in sensors. Vertices are in preorder, and a load below 0 marks one with no POI.
"""

from cython.operator cimport dereference, preincrement
from libc.math cimport ceill, floorl
from libcpp.pair cimport pair
from libcpp.set cimport set as ordered_set
from libcpp.vector cimport vector

import numpy as np


cdef inline double sensors_for(long double load) noexcept nogil:
    return <double>ceill(load) if load > 1 else 1


def cover(
    const int[::1] parent, const double[::1] edge, const double[::1] own, const double[::1] closing
):
    """Each vertex's piece, and each piece's sensors. A piece is named by one of its vertices.

    `edge` is the load of flying a vertex's edge to its parent both ways. A root whose `closing` is
    not below 0 starts a ring, which an edge of that load closes.
    """
    cdef int size = parent.shape[0], start, end = size
    pieces, teams = np.arange(size, dtype=np.int32), np.zeros(size)
    cdef int[::1] piece = pieces
    cdef double[::1] team = teams
    cdef vector[long double] load
    with nogil:
        for start in range(size - 1, -1, -1):
            if parent[start] >= 0:
                continue
            if closing[start] < 0:
                cover_tree(parent, edge, own, start, end, load, piece, team)
            else:
                cover_ring(edge, own, closing[start], start, end, piece, team)
            end = start
    return pieces, teams


cdef void cover_tree(
    const int[::1] parent, const double[::1] edge, const double[::1] own, int start, int end,
    vector[long double]& load, int[::1] piece, double[::1] team,
) noexcept nogil:
    """A piece joins its parent's if the sensors that it needs anyway can fly the edge too."""
    cdef int vertex, up
    cdef long double joined
    load.resize(end - start)
    for vertex in range(start, end):
        load[vertex - start] = own[vertex]
    for vertex in range(end - 1, start - 1, -1):
        up, joined = parent[vertex], load[vertex - start] + edge[vertex]
        if load[vertex - start] < 0:
            continue
        if up >= 0 and joined <= sensors_for(load[vertex - start]):
            load[up - start] = joined + (load[up - start] if load[up - start] > 0 else 0)
            piece[vertex] = up
        else:
            team[vertex] = sensors_for(load[vertex - start])
    for vertex in range(start, end):
        piece[vertex] = piece[piece[vertex]]


cdef struct Stop:
    int vertex
    double load, onward


cdef void cover_ring(
    const double[::1] edge, const double[::1] own, double closing, int start, int end,
    int[::1] piece, double[::1] team,
) noexcept nogil:
    """The better of one team that circles, and the ring cut open where that is best."""
    cdef vector[Stop] stops
    cdef long double circle = closing / 2
    cdef double lead = closing
    cdef int vertex, index, widest = 0
    for vertex in range(start, end):
        circle += edge[vertex] / 2 + max(own[vertex], 0)
        if stops.empty():
            lead += edge[vertex]
        else:
            stops[stops.size() - 1].onward += edge[vertex]
        if own[vertex] >= 0:
            stops.push_back(Stop(vertex, own[vertex], 0))
    if stops.empty():
        return
    stops[stops.size() - 1].onward += lead
    for index in range(<int>stops.size()):
        widest = index if stops[index].onward > stops[widest].onward else widest

    cdef int first = widest + 1
    cdef double shuttling = cover_line(stops, first, False, piece, team)
    # No piece spans a leg of over one sensor, and moving any other cut saves at most one.
    if stops[widest].onward <= 1 and shuttling <= sensors_for(circle):
        first = best_opening(stops)
        shuttling = cover_line(stops, first, False, piece, team)
    if shuttling < sensors_for(circle):
        cover_line(stops, first, True, piece, team)
    else:
        piece[start:end] = start
        team[start] = sensors_for(circle)


cdef double cover_line(
    const vector[Stop]& stops, int first, bint write, int[::1] piece, double[::1] team
) noexcept nogil:
    cdef size_t index
    cdef int name = -1
    cdef long double load = 0
    cdef double total = 0
    cdef Stop stop
    for index in range(stops.size()):
        stop = stops[(first + index) % stops.size()]
        name, load = stop.vertex if name < 0 else name, load + stop.load
        if write:
            piece[stop.vertex], team[name] = name, sensors_for(load)
        if index + 1 == stops.size() or load + stop.onward > sensors_for(load):
            name, total, load = -1, total + sensors_for(load), 0
        else:
            load += stop.onward
    return total


cdef int best_opening(const vector[Stop]& stops) noexcept nogil:
    """Runs `cover_line` from every stop at once, twice round the ring.

    Runs that close a piece at the same leg are alike from there on, so they merge. Which runs a leg
    closes depends on their spare load, and so on the fraction of the total at which they began.
    """
    cdef int size = stops.size(), step, run, root, best = 0
    cdef vector[long double] began
    cdef vector[int] merged_into
    cdef vector[double] paid  # Sensors between a run's start and that of the run it merged into.
    cdef ordered_set[pair[double, int]] live
    cdef ordered_set[pair[double, int]].iterator at
    cdef long double total = 0, load
    cdef double onward, phase, turn, sensors, fewest = -1
    for step in range(2 * size - 1):
        began.push_back(total)
        merged_into.push_back(step)
        paid.push_back(0)
        live.insert(pair[double, int](<double>(total - floorl(total)), step))
        total += stops[step % size].load
        if step >= size - 1:
            run = root = step - size + 1
            sensors = 0
            while merged_into[root] != root:
                if merged_into[merged_into[root]] != merged_into[root]:
                    paid[root] += paid[merged_into[root]]
                    merged_into[root] = merged_into[merged_into[root]]
                sensors, root = sensors + paid[root], merged_into[root]
            sensors += sensors_for(total - began[root])
            if fewest < 0 or sensors < fewest:
                fewest, best = sensors, run
        onward, phase = stops[step % size].onward, <double>(total - floorl(total))
        if onward > 0 and step < 2 * size - 2:
            for run in range(3):
                turn = phase + run - 1
                at = live.lower_bound(pair[double, int](turn - 1e-12, 0))
                while at != live.end() and dereference(at).first < turn + onward + 1e-12:
                    root = dereference(at).second
                    load = total - began[root]
                    if load + onward > sensors_for(load):
                        merged_into[root], paid[root] = step + 1, sensors_for(load)
                        at = live.erase(at)
                    else:
                        preincrement(at)
        total += onward
    return best
