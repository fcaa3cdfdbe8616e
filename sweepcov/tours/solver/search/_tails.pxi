"""A large move for sorties from one base: two of them swap their ends, as in 2-opt*."""

cimport cython
from libcpp.vector cimport vector


cdef struct Pass:
    int poi
    bint backwards


@cython.final
cdef class TailSwapper:
    """The 2-opt* move, in which two sorties swap their ends."""

    cdef Solution solution
    cdef vector[Pass] tails[2]  # From the cut to the base.

    def __init__(self, Solution solution):
        self.solution = solution

    cdef bint swap(self, int one, int other, int ways, double allowance) noexcept nogil:
        """Make `other` follow `one`, if that adds no more than this distance.

        `ways` has a bit for each of their sorties that is read backwards.
        """
        cdef int side
        cdef int[2] cuts, firsts, sorties
        cdef const Tour* tours[2]
        cdef bint is_back[2]
        is_back[0], is_back[1] = ways & 1, ways >> 1
        cuts[0], cuts[1] = one, self.following(other, not is_back[1])
        firsts[0], firsts[1] = self.following(one, is_back[0]), other
        for side in range(2):
            sorties[side] = self.solution.nodes[cuts[side]].sortie
            tours[side] = &self.solution.tours[self.solution.sorties[sorties[side]].tour]
        if sorties[0] == sorties[1] or cuts[1] >= self.solution.size:
            return False
        if tours[0].base != tours[1].base or tours[0].kind != tours[1].kind:
            return False
        for side in range(2):
            allowance += self.solution.nodes[firsts[side] if is_back[side] else cuts[side]].leg
            allowance -= self.solution.distance(
                self.end_of(cuts[side], not is_back[side]),
                self.end_of(firsts[1 - side], is_back[1 - side]),
            )
        if not allowance > 0:
            return False
        for side in range(2):
            self.take_tail(firsts[side], is_back[side], self.tails[side])
        for side in range(2):
            self.add_tail(cuts[side], is_back[side], self.tails[1 - side])
        for side in range(2):
            if not self.solution.may_be_flown(sorties[side]):
                return False
        return True

    cdef inline int following(self, int node, bint backwards) noexcept nogil:
        return self.solution.nodes[node].before if backwards else self.solution.nodes[node].after

    cdef inline int end_of(self, int node, bint is_exit) noexcept nogil:
        return self.solution.nodes[node].exit if is_exit else self.solution.nodes[node].entry

    cdef void take_tail(self, int poi, bint backwards, vector[Pass]& tail) noexcept nogil:
        cdef int following
        tail.clear()
        while poi < self.solution.size:
            following = self.following(poi, backwards)
            tail.push_back(Pass(poi, self.solution.is_backwards(poi) != backwards))
            self.solution.remove(poi, following < self.solution.size)
            poi = following

    cdef void add_tail(self, int cut, bint backwards, vector[Pass]& tail) noexcept nogil:
        cdef int index, size = tail.size(), sortie = self.solution.nodes[cut].sortie
        cdef int last = self.solution.nodes[cut].before if backwards else cut
        cdef Pass stop
        for index in range(size):
            stop = tail[size - 1 - index if backwards else index]
            stop.backwards ^= backwards
            self.solution.insert(stop.poi, stop.backwards, sortie, last, index + 1 < size)
            last = stop.poi
