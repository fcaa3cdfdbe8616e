"""Random numbers for the kernels, the same on every platform."""

from libc.stdint cimport uint64_t


cdef inline uint64_t draw(uint64_t* state) noexcept nogil:
    # SplitMix64: one word of state, so each individual or thread can have a stream of its own.
    state[0] += 0x9E3779B97F4A7C15ULL
    cdef uint64_t mixed = (state[0] ^ (state[0] >> 30)) * 0xBF58476D1CE4E5B9ULL
    mixed = (mixed ^ (mixed >> 27)) * 0x94D049BB133111EBULL
    return mixed ^ (mixed >> 31)


cdef inline double uniform(uint64_t* state) noexcept nogil:
    """A draw from (0, 1]."""
    return ((draw(state) >> 11) + 1) / 9007199254740992.0


cdef inline int below(uint64_t* state, int limit) noexcept nogil:
    return <int>(((draw(state) >> 32) * <uint64_t>limit) >> 32)
