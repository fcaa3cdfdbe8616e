"""Distances between numbered places, as the kernels ask for them."""

cimport cython
from libc.math cimport asin, fmin, sqrt

import numpy as np


cdef class Metric:
    """Symmetric distances that keep the triangle inequality."""

    cdef double between(self, int one, int other) noexcept nogil:
        return 0

    def distances(self, starts, ends):
        """The distance from each start to its end."""
        cdef const int[::1] start = np.ascontiguousarray(starts, np.int32)
        cdef const int[::1] end = np.ascontiguousarray(ends, np.int32)
        result = np.empty(start.shape[0])
        cdef double[::1] found = result
        cdef Py_ssize_t index
        with nogil:
            for index in range(start.shape[0]):
                found[index] = self.between(start[index], end[index])
        return result

    def nearest(self, places, int count):
        """For each of these distinct places, the indices of the `count` nearest others among them.

        They come nearest first, and -1 fills the rows of places that have too few.
        """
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

    def nearest(self, places, int count):
        from scipy.spatial import KDTree

        points = self.coordinates[places]
        found = KDTree(points, balanced_tree=False).query(points, range(1, count + 2))[1]
        # Among points at one spot, a point need not be its own first neighbour.
        itself = found == np.arange(len(points))[:, None]
        itself[~itself.any(axis=1), count] = True
        others = found[~itself].reshape(len(points), count)
        return np.where(others < len(points), others, -1).astype(np.int32)
