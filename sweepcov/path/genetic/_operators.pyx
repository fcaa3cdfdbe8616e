"""The operators of the GA, and the annealing of GA-SA."""

cimport cython
from libc.math cimport INFINITY, log
from libc.stdint cimport uint64_t
from libc.string cimport memcmp, memcpy
from libcpp.algorithm cimport lower_bound, reverse, swap_ranges

from sweepcov._lib.clock cimport Clock
from sweepcov._core cimport Decoder, Model
from sweepcov._lib.random cimport below, uniform

import numpy as np


@cython.final
cdef class Population:
    """Chromosomes, a row each, and their costs. Operators change them in place."""

    cdef readonly object chromosomes, costs
    cdef unsigned char[:, ::1] bits, parents
    cdef double[::1] cost, parent_cost, wheel
    cdef unsigned char[::1] changed
    cdef int size, genes
    cdef uint64_t state
    cdef Decoder decoder
    cdef Clock clock

    def __init__(self, Model model, int size, uint64_t seed, Clock clock):
        self.size, self.genes, self.state, self.clock = size, model.size, seed, clock
        self.decoder = Decoder(model)
        self.bits = self.chromosomes = np.zeros((size, model.size), dtype=np.uint8)
        self.parents = np.empty_like(self.chromosomes)
        self.cost = self.costs = np.full(size, INFINITY)
        self.parent_cost, self.wheel = np.empty((2, size))
        self.changed = np.ones(size, dtype=np.uint8)

    def scatter(self):
        """Give each blank chromosome between 0 and `sensors - 1` ones, at random places."""
        cdef int row, top, place
        with nogil:
            for row in range(self.size):
                self.clock.spend(self.genes)
                # Floyd's sampling: distinct places, with one draw for each.
                for top in range(self.genes - below(&self.state, self.decoder.sensors), self.genes):
                    place = below(&self.state, top + 1)
                    self.bits[row, top if self.bits[row, place] else place] = 1

    def evaluate(self):
        """Bring the costs up to date, and return the index of the fittest."""
        cdef int row, fittest = 0
        with nogil:
            for row in range(self.size):
                if self.changed[row]:
                    self.cost[row] = self.decoder.cost(&self.bits[row, 0], INFINITY)
                    self.changed[row] = False
                    self.clock.spend(8 * self.genes)
                if self.cost[row] < self.cost[fittest]:
                    fittest = row
        return fittest

    cdef int spin(self) noexcept nogil:
        cdef double* wheel = &self.wheel[0]
        cdef double mark = uniform(&self.state) * wheel[self.size - 1]
        return lower_bound(wheel, wheel + self.size, mark) - wheel

    def select(self):
        """Fill each row with the fitter of two, drawn with chances in proportion to fitness."""
        cdef int row, winner, rival
        cdef double least = INFINITY, total = 0
        with nogil:
            for row in range(self.size):
                memcpy(&self.parents[row, 0], &self.bits[row, 0], self.genes)
                self.clock.spend(self.genes)
                self.parent_cost[row] = self.cost[row]
                least = min(least, self.cost[row])
            # Fitness relative to the fittest is defined even when that costs 0 or infinity.
            for row in range(self.size):
                total += 1 if self.cost[row] == least else least / self.cost[row]
                self.wheel[row] = total
            for row in range(self.size):
                winner = self.spin()
                rival = self.spin()
                if self.parent_cost[rival] < self.parent_cost[winner]:
                    winner = rival
                memcpy(&self.bits[row, 0], &self.parents[winner, 0], self.genes)
                self.cost[row] = self.parent_cost[winner]

    def cross(self, double rate):
        """With chance `rate`, swap the bits between two places in each pair of rows."""
        cdef int row, start, end
        cdef unsigned char* one
        cdef unsigned char* other
        with nogil:
            for row in range(0, self.size - 1, 2):
                if uniform(&self.state) > rate:
                    continue
                start = below(&self.state, self.genes)
                end = below(&self.state, self.genes)
                if end < start:
                    start, end = end, start
                one, other = &self.bits[row, start], &self.bits[row + 1, start]
                if memcmp(one, other, end - start + 1) != 0:
                    swap_ranges(one, one + (end - start + 1), other)
                    self.changed[row] = self.changed[row + 1] = True

    def mutate(self, double rate):
        """With chance `rate`, flip one bit of each row."""
        cdef int row, place
        with nogil:
            for row in range(self.size):
                if uniform(&self.state) <= rate:
                    place = below(&self.state, self.genes)
                    self.bits[row, place] ^= 1
                    self.changed[row] = True


@cython.final
cdef class Annealer:
    """Anneals some rows of an evaluated population. Each thread has its own."""

    cdef Clock clock
    cdef readonly object champion
    cdef unsigned char[::1] best_bits
    cdef Decoder decoder
    cdef double start, end, cooling

    def __init__(self, Model model, double start, double end, double cooling, Clock clock):
        self.start, self.end, self.cooling, self.clock = start, end, cooling, clock
        self.decoder = Decoder(model)
        self.best_bits = self.champion = np.zeros(model.size, dtype=np.uint8)

    def anneal(self, Population population, const uint64_t[::1] seeds, int first_row, int end_row):
        """Return the least cost of any move accepted; `champion` then holds its chromosome."""
        cdef int row, low, high, genes = population.genes
        cdef double temperature, ceiling, cost, best = INFINITY
        cdef unsigned char* bits
        cdef uint64_t state
        with nogil:
            for row in range(first_row, end_row):
                state, bits, temperature = seeds[row], &population.bits[row, 0], self.start
                while True:
                    low = below(&state, genes)
                    high = below(&state, genes)
                    if high < low:
                        low, high = high, low
                    reverse(bits + low, bits + high + 1)
                    # The Metropolis rule, drawn first so that a hopeless move is cut short.
                    ceiling = population.cost[row] - temperature * log(uniform(&state))
                    cost = self.decoder.cost(bits, ceiling)
                    if cost <= ceiling:
                        population.cost[row] = cost
                        if cost < best:
                            best = cost
                            memcpy(&self.best_bits[0], bits, genes)
                    else:
                        reverse(bits + low, bits + high + 1)
                    self.clock.spend(8 * genes + 32)
                    temperature *= self.cooling
                    if temperature <= self.end:
                        break
        return best
