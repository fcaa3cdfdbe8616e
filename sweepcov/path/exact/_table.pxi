"""One pass of the dynamic program over a node and the sensors that the rest of the path gets.

A state numbers those sensors, a digit for each counted type. A cut before POI p falls on node
ceil(p / stride), so with a stride above 1 the values are lower bounds. The pass before ran from the
other end, and bounds what the path up to a cut costs with the other sensors. A value is dropped
when the two together reach the cutoff, so no plan under the cutoff loses any of its own.
"""

cimport cython
from libc.math cimport INFINITY
from libcpp.algorithm cimport lower_bound
from libcpp.vector cimport vector

from sweepcov._lib.clock cimport Clock
from sweepcov._core cimport ON_TIME, Model, larger, to_array

import numpy as np

cdef enum:
    BLOCK = 16  # Heads that are ruled out together.


cdef struct Entry:
    int head, kind


cdef struct Span:
    int low, high  # The nodes that have a value kept,
    int first_live, last_live  # and the outermost whose value is finite.
    long long offset  # Node n's value is at this plus n,
    long long block_offset  # and the least of its block's at this plus n // BLOCK.


cdef struct Task:
    int state
    double allowance  # What the rest of the path must cost less than.


@cython.final
cdef class Table:
    """`counts` is 0 for a type that is not counted. Unused sensors are left over at one end of the
    path: at this pass's sink if `ends_spare`, and otherwise at its first node.
    """

    cdef Model model
    cdef readonly int stride
    cdef readonly double bound
    cdef int sink, states, start
    cdef bint ends_spare
    cdef vector[int] step  # By type: what one more sensor adds to a state; 0 if it is not counted.
    cdef vector[int] bit  # By type: its own, if it is counted.
    cdef const int[::1] lacks  # By state: the bits of the types that it has none of.
    cdef vector[Span] spans
    cdef object by_high  # The states, by the falling high ends of their spans.
    cdef vector[double] value, block_least
    cdef vector[Entry] choice
    cdef vector[Task] tasks
    # By type and head: at most the arc's cost from the node in hand, since it is the cost from a
    # later one. An entry is brought up to date only if it could give a state a better value.
    cdef double[:, ::1] row
    cdef vector[double] wanted  # By block: what an arc must cost less than, to be of any use.

    def __init__(
        self, Model model, int stride, counts, const int[::1] lows, const int[::1] highs,
        bint ends_spare,
    ):
        self.model, self.stride, self.ends_spare = model, stride, ends_spare
        self.sink, self.states = (model.size + stride - 1) // stride, 1
        lacks, bit = np.zeros(1, np.int32), 1
        for count in counts.tolist():
            self.step.push_back(self.states if count else 0)
            self.bit.push_back(bit if count else 0)
            if count:
                lacks = np.append(lacks | bit, np.tile(lacks, count))
                self.states, bit = self.states * (count + 1), 2 * bit
        self.lacks = lacks
        cdef long long size = 0, blocks = 0
        cdef int state, low, high
        for state in range(self.states):
            low, high = lows[state], highs[state]
            self.spans.push_back(Span(low, high, 0, -1, size - low, blocks - low // BLOCK))
            if low <= high:
                size += high - low + 1
                blocks += high // BLOCK - low // BLOCK + 1
        with nogil:
            self.value.assign(size, INFINITY)
            self.choice.resize(size)
        self.block_least.assign(blocks, INFINITY)
        self.row = np.repeat(model.costs[:, None], self.sink + 1, axis=1)
        self.wanted.assign(self.sink // BLOCK + 1, 0)
        self.by_high = np.argsort(-np.asarray(highs), kind="stable")

    def fill(self, Table before, double cutoff, Clock clock):
        cdef Rows rows = Rows(self.model, self.stride, clock)
        cdef const Py_ssize_t[::1] entering = self.by_high
        cdef bint has_before = before is not None
        cdef vector[int] active  # The states whose spans hold the node, in rising order.
        cdef int node, state, kind, entered = 0
        cdef size_t index, kept
        cdef double allowance
        with nogil:
            for node in range(self.sink, -1, -1):
                while entered < self.states and self.spans[entering[entered]].high >= node:
                    state = entering[entered]
                    active.insert(lower_bound(active.begin(), active.end(), state), state)
                    entered += 1
                self.tasks.clear()
                kept = 0
                for index in range(active.size()):
                    state = active[index]
                    if self.spans[state].low > node:
                        continue
                    active[kept] = state
                    kept += 1
                    allowance = cutoff
                    if has_before:
                        allowance -= self.least_before(before, state, node)
                    if allowance > 0:
                        self.tasks.push_back(Task(state, allowance))
                active.resize(kept)
                if node < self.sink and not self.tasks.empty():
                    for kind in range(self.model.types):
                        self.extend(rows, node, kind, clock)
                self.settle(node)
                clock.spend(8 * kept + 8)
        self.bound = cutoff
        self.start = -1
        for state in range(self.states - 1 if self.ends_spare else 0, self.states):
            if self.at(state, 0) < self.bound:
                self.bound, self.start = self.at(state, 0), state

    cdef inline double at(self, int state, int node) noexcept nogil:
        cdef const Span* span = &self.spans[state]
        return self.value[span.offset + node] if span.low <= node <= span.high else INFINITY

    cdef inline int source(self, int state, int kind) noexcept nogil:
        """The state with one sensor of the type fewer; -1 if it has none."""
        return -1 if self.lacks[state] & self.bit[kind] else state - self.step[kind]

    cdef inline double least_before(self, Table before, int state, int node) noexcept nogil:
        """Over the cuts that fall on the node, which fall on at most two nodes of that pass."""
        cdef int size = self.model.size, others = self.states - 1 - state
        cdef int nearest = size - min(node * self.stride, size)
        cdef int farthest = size - max((node - 1) * self.stride + 1, 0)
        return min(
            before.at(others, (nearest + before.stride - 1) // before.stride),
            before.at(others, (farthest + before.stride - 1) // before.stride),
        )

    cdef int extend(self, Rows rows, int node, int kind, Clock clock) except -1 nogil:
        """Try the type's arcs from the node, for every state in hand."""
        cdef int source, block, end, low = self.sink + 1, high = node, last_head = self.sink
        cdef int on_time = rows.on_time_heads(node)[kind]
        cdef double limit
        cdef const double* least
        cdef const Span* span
        cdef long long work = 0
        cdef Task task
        if self.model.kind == ON_TIME:
            last_head = on_time
        for task in self.tasks:
            source = self.source(task.state, kind)
            if source < 0:
                continue
            span = &self.spans[source]
            end = min(span.last_live, last_head)
            if end < span.first_live:
                continue
            low, high = min(low, span.first_live), max(high, end)
            limit = min(task.allowance, self.at(task.state, node))
            least = self.block_least.data() + span.block_offset
            for block in range(span.first_live // BLOCK, end // BLOCK + 1):
                self.wanted[block] = larger(self.wanted[block], limit - least[block])
        if low > high:
            return 0
        rows.begin(node, kind)
        high = self.refresh(rows, kind, low, high, on_time)
        for task in self.tasks:
            source = self.source(task.state, kind)
            if source >= 0:
                work += self.improve(task, node, kind, &self.spans[source], high)
        return clock.spend(work)

    cdef int refresh(self, Rows rows, int kind, int low, int high, int on_time) except -1 nogil:
        """Cost the arcs that are wanted, and return the last head among them."""
        cdef double* row = &self.row[kind, 0]
        cdef double wanted, shorter = 0  # A longer arc costs at least as much.
        cdef int block, head, last_wanted = 0
        for block in range(low // BLOCK, high // BLOCK + 1):
            wanted, self.wanted[block] = self.wanted[block], 0
            for head in range(max(block * BLOCK, low), min((block + 1) * BLOCK, high + 1)):
                row[head] = shorter = larger(row[head], shorter)
                if shorter < wanted:
                    last_wanted = head
                    if head > on_time:
                        row[head] = shorter = self.model.cost[kind] + rows.penalty(head)
        return last_wanted

    cdef inline int improve(
        self, Task task, int node, int kind, const Span* source, int high
    ) noexcept nogil:
        """Give the state its best arc of the type, if that beats its value. Returns the work."""
        cdef long long at = self.spans[task.state].offset + node
        cdef const double* row = &self.row[kind, 0]
        cdef const double* rest = self.value.data() + source.offset
        cdef const double* least = self.block_least.data() + source.block_offset
        cdef double limit = min(task.allowance, self.value[at]), best = limit
        cdef int block, head, start, best_head = -1, low = source.first_live, work = 10
        high = min(high, source.last_live)
        if node < self.spans[task.state].high:
            head = self.choice[at + 1].head  # The next node's choice is mostly a good one.
            if low <= head <= high and row[head] + rest[head] < best:
                best, best_head = row[head] + rest[head], head
        if low <= high:
            for block in range(low // BLOCK, high // BLOCK + 1):
                start = max(block * BLOCK, low)
                work += 1
                if row[start] + least[block] < best:
                    work += BLOCK
                    for head in range(start, min((block + 1) * BLOCK, high + 1)):
                        if row[head] + rest[head] < best:
                            best, best_head = row[head] + rest[head], head
        if best_head >= 0:
            self.value[at], self.choice[at] = best, Entry(best_head, kind)
        return work

    cdef void settle(self, int node) noexcept nogil:
        """Let a patrol that is shorter than a stride stay on the node, and note what is live."""
        cdef int kind, source
        cdef long long at
        cdef double cost
        cdef double* least
        cdef Span* span
        cdef Task task
        for task in self.tasks:
            span = &self.spans[task.state]
            at = span.offset + node
            if node == self.sink and (self.ends_spare or task.state == 0):
                self.value[at], self.choice[at] = 0, Entry(node, -1)
            if self.stride > 1:
                for kind in range(self.model.types):
                    source = self.source(task.state, kind)
                    if source >= 0:
                        cost = self.at(source, node) + self.model.cost[kind]
                        if cost < self.value[at] and cost < task.allowance:
                            self.value[at], self.choice[at] = cost, Entry(node, kind)
            if self.value[at] < INFINITY:
                span.first_live, span.last_live = node, max(span.last_live, node)
                least = &self.block_least[span.block_offset + node // BLOCK]
                least[0] = min(least[0], self.value[at])

    def live(self):
        """Each state's first and last node with a value; the last is -1 if it has none."""
        result = np.empty((2, self.states), np.int64)
        cdef long long[:, ::1] ends = result
        cdef int state
        for state in range(self.states):
            ends[0, state] = self.spans[state].first_live
            ends[1, state] = self.spans[state].last_live
        return result[0], result[1]

    def patrols(self):
        """Those of the cheapest path, with their cuts at its nodes; None if there is none."""
        cdef vector[int] kinds, lasts
        cdef int node = 0, state = self.start
        cdef Entry entry
        if state < 0:
            return None
        while node < self.sink:
            entry = self.choice[self.spans[state].offset + node]
            if entry.head > node:
                kinds.push_back(entry.kind)
                lasts.push_back(min(entry.head * self.stride, self.model.size) - 1)
            node, state = entry.head, state - self.step[entry.kind]
        return to_array(kinds), to_array(lasts)
