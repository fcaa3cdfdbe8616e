"""Which POIs no sensor can serve, even in a sortie of their own."""

import numpy as np

from ..._lib.types import Floats, Ints
from ...model.arrays import Tours
from ..problem import TourProblem
from ._data import ProblemData
from ._windowless import relaxed


def out_of_reach(problem: TourProblem) -> Ints:
    """With flying hours, a POI's sortie must also fit into the window and its own period."""
    loose = relaxed(problem)
    far = ProblemData(loose).out_of_reach()
    if problem.hours is None:
        return far
    longest = problem.hours.longest_sorties(problem.periods)
    if longest.min() == longest.max():
        return far
    unserved = np.arange(len(problem))
    for sensor in loose.fleet:
        if sensor.count != 0 and len(unserved):
            # The part of the battery that a POI's period leaves unused is as good as a delay there.
            delays = loose.delays + (sensor._usable - longest).clip(0)
            alone = ProblemData(loose.replace(fleet=[sensor], delays=delays))
            unserved = np.intersect1d(unserved, alone.out_of_reach())
    return np.union1d(far, unserved)


def home_sites(problem: TourProblem) -> Ints:
    """For each POI, the nearest site that can serve it, or else the nearest; -1 for none."""
    return ProblemData(problem).homes[0]


def lone_sorties(kinds: Ints | int, sites: Ints, pois: Ints) -> Tours:
    """A tour for each of these POIs, in which one sensor flies to it from its site and back."""
    ones = np.ones(len(pois), np.int64)
    return Tours.of(kinds * ones, ones, sites, ones, ones, pois)


def longest_sorties(problem: TourProblem) -> Floats:
    """By type and POI, the longest that a sortie to it may take."""
    usable = problem._travel().usable[:, None]
    if problem.hours is None:
        return np.broadcast_to(usable, (len(usable), len(problem)))
    return np.asarray(np.minimum(usable, problem.hours.longest_sorties(problem.periods)))
