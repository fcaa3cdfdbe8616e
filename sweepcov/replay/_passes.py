"""Where a sortie reaches and leaves each of its POIs, worked out apart from the solver."""

from itertools import pairwise

import numpy as np

from .._lib.types import Flags, Floats, Ints
from ..tours.problem import TourProblem
from ._distances import distances


def places_of(problem: TourProblem) -> Ints:
    """Those of the POIs, and the ends of spans."""
    return problem.pois if problem.ends is None else np.append(problem.pois, problem.ends)


def spans_at(problem: object, pois: Ints) -> Floats:
    """The length of each of these POIs."""
    lengths = problem.lengths if isinstance(problem, TourProblem) else None
    return np.zeros(len(pois)) if lengths is None else lengths[pois]


def entries_and_exits(problem: TourProblem, pois: Ints, backwards: Flags) -> tuple[Ints, Ints]:
    starts = problem.pois[pois]
    ends = starts if problem.ends is None else problem.ends[pois]
    return np.where(backwards, ends, starts), np.where(backwards, starts, ends)


def transits(
    problem: TourProblem, bases: Ints, sizes: Ints, stops: Ints, backwards: Flags | None
) -> Floats:
    """For each sortie, the sum of its legs: in these directions, or else in the best.

    With no base, it closes on its first POI.
    """
    firsts, lasts = np.cumsum(sizes) - sizes, np.cumsum(sizes) - 1
    choices = (
        [np.full(len(stops), way) for way in (False, True)] if backwards is None else [backwards]
    )
    ways = range(1 if problem.ends is None else len(choices))
    passes = [entries_and_exits(problem, stops, choices[way]) for way in ways]
    # Each leg, for each direction of the POI that it leaves and of the one that it leads to.
    legs = np.empty((len(stops) + len(sizes), len(ways), len(ways)))
    for before in ways:
        for after in ways:
            exits, entries = passes[before][1], passes[after][0]
            homes = np.where(bases < 0, entries[firsts], bases)
            starts = np.roll(exits, 1)
            starts[firsts] = homes
            ends = np.append(entries, homes)
            legs[:, before, after] = distances(problem.space, np.append(starts, exits[lasts]), ends)
    into, home = legs[: len(stops)], legs[len(stops) :]
    if len(ways) == 1:
        return np.asarray(np.add.reduceat(into[:, 0, 0], firsts) + home[:, 0, 0])
    rows = enumerate(pairwise([*firsts.tolist(), len(stops)]))
    return np.array([_shortest(into[first:end].tolist(), home[at]) for at, (first, end) in rows])


def _shortest(into: list[list[list[float]]], home: Floats) -> float:
    totals = []
    for first in (0, 1):
        least = [np.inf, np.inf]
        least[first] = into[0][0][first]
        for forwards, backwards in into[1:]:
            least = [min(least[0] + forwards[way], least[1] + backwards[way]) for way in (0, 1)]
        totals.append(min(least[0] + home[0, first], least[1] + home[1, first]))
    return float(min(totals))
