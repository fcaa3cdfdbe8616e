"""A path as a network."""

from typing import NamedTuple

import numpy as np

from .._types import Floats, Ints
from ..geo._geodesy import places_at


class Line(NamedTuple):
    """Place j is that of POI j, and the route's bends are further places."""

    order: Ints  # The places, from one end to the other.
    lengths: Floats  # From each of those to the next.
    places: Floats | None  # Their longitudes and latitudes, by number.

    @classmethod
    def of(cls, positions: Floats, coordinates: Floats | None, route: Floats | None) -> "Line":
        if route is not None:
            bends = route[~np.isin(route[:, 2], positions)]
            coordinates = np.vstack([places_at(route, positions), bends[:, :2]])
            positions = np.append(positions, bends[:, 2])
        order = np.argsort(positions, kind="stable")
        return cls(order, np.diff(positions[order]), coordinates)
