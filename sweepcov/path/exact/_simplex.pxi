"""The small linear program that mixes known paths so as to keep within the counts.

It gains a column at a time, thousands of times a solve, so it keeps its basis between calls; a
call of `scipy.optimize.linprog` takes longer than a whole solve at the paper's sizes. Its duals
only suggest prices. No bound depends on its accuracy.

With K types, the variables are K counts, K overruns, K shortfalls, and a weight for the path in
each slot. Row k is ``usage - count - overrun + shortfall = 0``; the last row sums the weights to 1.
"""

cimport cython
from libcpp.vector cimport vector
from sweepcov._lib.clock cimport Clock
from libc.math cimport INFINITY, copysign, fabs, fmod

cdef double TOLERANCE = 1e-10


@cython.final
cdef class Simplex:
    """The simplex method for the master program, whose columns are paths."""

    cdef int types, rows, slots, pivots
    cdef Clock clock
    cdef vector[double] cost, low, high, value  # By variable.
    cdef vector[int] row_of  # By variable; -1 outside the basis.
    cdef vector[int] basis
    cdef vector[double] usage  # By type, then slot.
    cdef vector[double] inverse  # By column, then row.
    cdef vector[double] target, dual, column, reduced

    def __init__(self, int types, Clock clock):
        self.types, self.rows, self.slots, self.clock = types, types + 1, 2 * types + 16, clock
        cdef int variables = 3 * types + self.slots
        self.cost.assign(variables, INFINITY)
        self.low.assign(variables, 0)
        self.high.assign(variables, INFINITY)
        self.value.assign(variables, 0)
        self.row_of.assign(variables, -1)
        self.reduced.assign(variables, INFINITY)
        self.basis.resize(self.rows)
        self.usage.resize(types * self.slots)
        self.inverse.resize(self.rows * self.rows)
        self.target.resize(self.rows)
        self.dual.resize(self.rows)
        self.column.resize(self.rows)

    cdef void start(self) noexcept nogil:
        """Take the path in slot 0, whose usage must be all zeros, as the first basis."""
        cdef int kind, slack
        cdef double excess
        for kind in range(self.types):
            # Unequal nudges keep the many ties of this program from making the pivots cycle.
            self.target[kind] = 1e-7 * (1 + fmod(0.6180339887 * kind, 1))
            self.value[kind] = self.high[kind] if self.cost[kind] < 0 else self.low[kind]
            excess = -self.value[kind] - self.target[kind]
            slack = kind + self.types * (1 if excess > 0 else 2)
            self.basis[kind], self.row_of[slack], self.value[slack] = slack, kind, fabs(excess)
            self.inverse[kind * self.rows + kind] = copysign(1, -excess)
        kind, slack = self.types, 3 * self.types
        self.basis[kind], self.row_of[slack], self.value[slack] = slack, kind, 1
        self.target[kind] = self.inverse[kind * self.rows + kind] = 1

    cdef int spare_slot(self) noexcept nogil:
        """An empty slot, or else that of the least promising path outside the basis."""
        cdef int variable, worst = -1
        for variable in range(3 * self.types, 3 * self.types + self.slots):
            if self.row_of[variable] < 0:
                if worst < 0 or self.reduced[variable] > self.reduced[worst]:
                    worst = variable
        return worst - 3 * self.types

    cdef int optimise(self) except -1 nogil:
        """Pivot to an optimum. Return 0 if rounding gets in the way, else 1."""
        cdef int variable, _attempt
        for _attempt in range(200 + 50 * self.rows):
            self.clock.spend(self.rows * self.slots)
            self.find_duals()
            variable = self.entering()
            if variable < 0:
                return 1
            self.express(variable)
            if not self.step(variable):
                return 0
            self.pivots += 1
            if self.pivots % (64 + 4 * self.rows) == 0 and not self.refactor():
                return 0
        return 0

    cdef double objective(self) noexcept nogil:
        """The optimum, as the duals give it for the program without its nudges."""
        cdef double total = self.dual[self.types]
        cdef int kind
        for kind in range(self.types):
            if self.row_of[kind] < 0:
                total += self.reduced[kind] * self.value[kind]
        return total

    cdef void find_duals(self) noexcept nogil:
        cdef int row, column
        for row in range(self.rows):
            self.column[row] = self.cost[self.basis[row]]
        for column in range(self.rows):
            self.dual[column] = dot(&self.inverse[column * self.rows], &self.column[0], self.rows)

    cdef int entering(self) noexcept nogil:
        cdef int kind, variable, best = -1, paths = 3 * self.types
        cdef double gain, most = TOLERANCE
        for variable in range(paths, paths + self.slots):
            self.reduced[variable] = self.cost[variable] - self.dual[self.types]
        for kind in range(self.types):
            add(&self.reduced[paths], &self.usage[kind * self.slots], -self.dual[kind], self.slots)
            self.reduced[kind] = self.cost[kind] + self.dual[kind]
            variable = self.types + kind
            self.reduced[variable] = self.cost[variable] + self.dual[kind]
            variable = 2 * self.types + kind
            self.reduced[variable] = self.cost[variable] - self.dual[kind]
        for variable in range(paths + self.slots):
            if self.row_of[variable] < 0 and self.low[variable] < self.high[variable]:
                gain = self.reduced[variable]
                if self.value[variable] == self.low[variable]:
                    gain = -gain
                if gain > most:
                    best, most = variable, gain
        return best

    cdef void express(self, int variable) noexcept nogil:
        """Set `column` to the variable's column in terms of the basis."""
        cdef int kind, row, slot = variable - 3 * self.types
        cdef double factor = -1 if variable < 2 * self.types else 1
        kind = variable % self.types if slot < 0 else self.types
        for row in range(self.rows):
            self.column[row] = factor * self.inverse[kind * self.rows + row]
        if slot >= 0:
            for kind in range(self.types):
                factor = self.usage[kind * self.slots + slot]
                add(&self.column[0], &self.inverse[kind * self.rows], factor, self.rows)

    cdef bint step(self, int variable) noexcept nogil:
        """Move the variable off its bound as far as the others allow."""
        cdef double sign = 1 if self.value[variable] == self.low[variable] else -1
        cdef double room, rate, distance = self.high[variable] - self.low[variable]
        cdef int row, basic, leaving = -1
        for row in range(self.rows):
            rate, basic = sign * self.column[row], self.basis[row]
            if fabs(rate) > 1e-8:
                room = self.value[basic] - (self.low[basic] if rate > 0 else self.high[basic])
                room = max(room / rate, 0.0)
                if room < distance:
                    distance, leaving = room, row
        if distance == INFINITY:
            return False
        for row in range(self.rows):
            self.value[self.basis[row]] -= sign * distance * self.column[row]
        if leaving < 0:
            self.value[variable] = self.high[variable] if sign > 0 else self.low[variable]
            return True
        self.value[variable] += sign * distance
        basic = self.basis[leaving]
        self.value[basic] = self.low[basic] if sign * self.column[leaving] > 0 else self.high[basic]
        self.row_of[basic], self.row_of[variable], self.basis[leaving] = -1, leaving, variable
        self.pivot(leaving)
        return True

    cdef void pivot(self, int row) noexcept nogil:
        cdef double* entries
        cdef double factor, scale = 1 / self.column[row]
        cdef int column
        for column in range(self.rows):
            entries = &self.inverse[column * self.rows]
            factor = entries[row] * scale
            add(entries, &self.column[0], -factor, self.rows)
            entries[row] = factor

    cdef int refactor(self) except -1 nogil:
        """Invert the basis afresh, to shed rounding. Return 0 if it is singular."""
        cdef int row, best, variable
        cdef double total
        self.inverse.assign(self.rows * self.rows, 0)
        for row in range(self.rows):
            self.inverse[row * self.rows + row] = 1
            self.basis[row] = -1
        for variable in range(<int>self.row_of.size()):
            if self.row_of[variable] < 0:
                continue
            self.clock.spend(self.rows * self.rows)
            self.express(variable)
            best, total = -1, 1e-9
            for row in range(self.rows):
                if self.basis[row] < 0 and fabs(self.column[row]) > total:
                    best, total = row, fabs(self.column[row])
            if best < 0:
                return 0
            self.basis[best], self.row_of[variable] = variable, best
            self.pivot(best)
        self.column.assign(self.rows, 0)
        for row in range(self.rows):
            total = self.target[row]
            if row < self.types and self.row_of[row] < 0:
                total += self.value[row]
            add(&self.column[0], &self.inverse[row * self.rows], total, self.rows)
        for row in range(self.rows):
            self.value[self.basis[row]] = self.column[row]
        return 1


cdef inline void add(double* into, const double* other, double factor, int size) noexcept nogil:
    cdef int index
    if factor != 0:
        for index in range(size):
            into[index] += factor * other[index]


cdef inline double dot(const double* one, const double* other, int size) noexcept nogil:
    cdef double lanes[4]
    cdef int block, lane
    lanes[0] = lanes[1] = lanes[2] = lanes[3] = 0
    for block in range(size // 4):
        for lane in range(4):
            lanes[lane] += one[4 * block + lane] * other[4 * block + lane]
    for lane in range(size - size % 4, size):
        lanes[0] += one[lane] * other[lane]
    return (lanes[0] + lanes[1]) + (lanes[2] + lanes[3])
