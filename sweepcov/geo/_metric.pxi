"""Distances between numbered places, as the kernels ask for them."""

cimport cython
from libc.math cimport asin, fmin, sqrt

from sweepcov._lib.clock cimport Clock

import numpy as np

cdef enum:
    BATCH = 20000  # Queries of a k-d tree between two looks at the clock.


cdef class Metric:
    """Symmetric distances that keep the triangle inequality. Between parts they are infinite."""

    cdef double between(self, int one, int other) noexcept nogil:
        return 0

    cdef double at_least(self, int one, int other) noexcept nogil:
        """A quick floor under a distance that would take a search; otherwise 0."""
        return 0

    @property
    def is_quick(self):
        """Whether a distance takes no search, so that all pairs of some thousands can be tried."""
        return True

    def fork(self):
        """The same distances, for another thread to ask for."""
        return self

    def distances(self, starts, ends, Clock clock=None):
        """The distance from each start to its end."""
        cdef const int[::1] start = np.ascontiguousarray(starts, np.int32)
        cdef const int[::1] end = np.ascontiguousarray(ends, np.int32)
        result = np.empty(start.shape[0])
        cdef double[::1] found = result
        cdef Py_ssize_t index
        cdef long long before
        clock = clock or Clock(np.inf)
        with nogil:
            for index in range(start.shape[0]):
                before = self.work
                found[index] = self.between(start[index], end[index])
                clock.spend(10 + self.work - before)
        return result

    def nearest(self, places, int count, Clock clock):
        """For each of these distinct places, the indices of the `count` nearest others among them.

        They come nearest first, and -1 fills the rows of places that have too few.
        """
        raise NotImplementedError

    def closest(self, sources, places):
        """For each place, the nearest of the sources and its distance; or -1 and infinity."""
        raise NotImplementedError

    def balls(self, places):
        """A function from a centre and a radius to the indices of these distinct places within it.

        It gives their distances too.
        """
        raise NotImplementedError

    def rough_order(self, places):
        """An order that keeps near places together and each part whole, and takes no search."""
        raise NotImplementedError

    def parts(self, places):
        """A number for each place, the same for those with a way between them."""
        raise NotImplementedError


@cython.final
cdef class Points(Metric):
    """Straight lines in three dimensions, or arcs over them on a globe of the given radius."""

    def __init__(self, coordinates, double radius=0):
        self.coordinates = np.ascontiguousarray(coordinates, float)
        self.point = self.coordinates
        self.size = self.point.shape[0]
        self.diameter = 2 * radius

    cdef double between(self, int one, int other) noexcept nogil:
        cdef double x = self.point[one, 0] - self.point[other, 0]
        cdef double y = self.point[one, 1] - self.point[other, 1]
        cdef double z = self.point[one, 2] - self.point[other, 2]
        cdef double chord = sqrt(x * x + y * y + z * z)
        if self.diameter == 0:
            return chord
        return self.diameter * asin(fmin(chord / self.diameter, 1))

    def nearest(self, places, int count, Clock clock):
        tree = self._tree(places)
        found = np.empty((len(places), count + 1), np.int32)
        for start in range(0, len(places), BATCH):
            batch = tree.indices[start : start + BATCH]
            found[batch] = tree.query(tree.data[batch], range(1, count + 2))[1]
            clock.check()
        # Among points at one spot, a point need not be its own first neighbour.
        itself = found == np.arange(len(places))[:, None]
        itself[~itself.any(axis=1), count] = True
        others = found[~itself].reshape(len(places), count)
        others[others == len(places)] = -1
        return others

    def closest(self, sources, places):
        chosen = np.asarray(sources)[self._tree(sources).query(self.coordinates[places])[1]]
        return chosen, self.distances(chosen, places)

    def balls(self, places):
        tree = self._tree(places)

        def ball(centre, radius):
            # A chord is no longer than its arc, so this finds them all.
            found = tree.query_ball_point(self.coordinates[centre], radius * (1 + 1e-12))
            found = np.sort(np.array(found, np.int32))
            distances = self.distances(np.full(len(found), centre), places[found])
            return found[distances <= radius], distances[distances <= radius]

        return ball

    def rough_order(self, places):
        return self._tree(places).indices

    def parts(self, places):
        return np.zeros(len(places), np.int32)

    def _tree(self, places):
        from scipy.spatial import KDTree

        return KDTree(self.coordinates[places], balanced_tree=False)
