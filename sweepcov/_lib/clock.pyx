"""The time limit and Ctrl-C, as felt from inside a kernel."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals

from time import perf_counter

# Units of work, each a nanosecond or a few, between two looks at the time.
cdef long long INTERVAL = 1 << 21


class TimeUp(Exception):
    """Unwinds a method when its deadline has passed."""


@cython.final
cdef class Clock:
    """A deadline on `time.perf_counter`. Each thread needs a clock of its own.

    `work` adds up what the kernels have spent. Unlike time, it is the same in every run. Until
    it reaches `grace`, the deadline is not held to.
    """

    def __init__(self, double deadline):
        self.deadline = deadline
        self.next_check = INTERVAL

    def check(self):
        """Raise TimeUp past the deadline, and KeyboardInterrupt after Ctrl-C."""
        PyErr_CheckSignals()
        if perf_counter() >= self.deadline and self.work >= self.grace:
            raise TimeUp

    def charge(self, long long work):
        """Count work that was done outside the kernels, and check."""
        self.work += work
        self.check()

    def refund(self, long long work):
        """Take back work that would have been counted elsewhere on another thread."""
        self.work -= work
        self.next_check -= work

    cdef int spend(self, long long work) except -1 nogil:
        self.work += work
        if self.work >= self.next_check:
            self.next_check = self.work + INTERVAL
            with gil:
                self.check()
        return 0
