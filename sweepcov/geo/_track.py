"""A patrol's way over the ground."""

import numpy as np

from .._types import Floats, Ints
from ..errors import InputError
from ..problem import Problem
from ._geodesy import places_at


def coordinates_of(problem: Problem, purpose: str) -> Floats:
    if problem.survey.coordinates is None:
        raise InputError(
            f"{purpose} needs coordinates, and this problem has none: plan from a map, from a "
            "table with latitude and longitude, or with --route"
        )
    return problem.survey.coordinates


class Tracks:
    """The POIs and the route's vertices, merged in path order."""

    def __init__(self, problem: Problem, purpose: str) -> None:
        self.places = coordinates_of(problem, purpose)
        self._slots: Ints = np.arange(len(problem))
        if (route := problem.survey.route) is not None:
            bends = route[~np.isin(route[:, 2], problem.positions)]
            order = np.argsort(np.concatenate([problem.positions, bends[:, 2]]), kind="stable")
            self.places = np.vstack([places_at(route, problem.positions), bends[:, :2]])[order]
            self._slots = np.flatnonzero(order < len(problem))

    def between(self, first: int, last: int) -> Floats:
        """The longitudes and latitudes from one POI to another."""
        return self.places[self._slots[first] : self._slots[last] + 1]

    def stops(self, first: int, last: int) -> Ints:
        """Where in `between` each of those POIs is."""
        return self._slots[first : last + 1] - int(self._slots[first])
