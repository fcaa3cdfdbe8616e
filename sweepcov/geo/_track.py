"""A patrol's way over the ground."""

import numpy as np

from .._types import Floats, Ints
from ._geodesy import places_at


class Tracks:
    """The POIs and the route's vertices, merged in path order."""

    def __init__(self, positions: Floats, coordinates: Floats, route: Floats | None) -> None:
        self.places, self.positions = coordinates, positions
        self._slots: Ints = np.arange(len(positions))
        if route is not None:
            bends = route[~np.isin(route[:, 2], positions)]
            merged = np.concatenate([positions, bends[:, 2]])
            order = np.argsort(merged, kind="stable")
            self.positions = merged[order]
            self.places = np.vstack([places_at(route, positions), bends[:, :2]])[order]
            self._slots = np.flatnonzero(order < len(positions))

    def between(self, first: int, last: int) -> Floats:
        """The longitudes and latitudes from one POI to another."""
        return self.places[self.span(first, last)]

    def span(self, first: int, last: int) -> slice:
        return slice(self._slots[first], self._slots[last] + 1)

    def stops(self, first: int, last: int) -> Ints:
        """Where in `between` each of those POIs is."""
        return self._slots[first : last + 1] - int(self._slots[first])
