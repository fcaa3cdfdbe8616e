"""Marks: the places that limit how much shorter thinning can make a route.

They are the places where a sortie can stop or branch, and the main bends between those. Thinning
may drop a mark, but it never makes a stretch more than `SHORT_CUT` shorter than the straight legs
from mark to mark. Those legs therefore bound the length of every mission from below.
"""

from typing import NamedTuple

import numpy as np

from .._generic import AnyProblem
from .._lib.types import Flags, Floats, Ints
from ..geo import Edges, Line, cartesian, norms, thinned_track
from ..tours.problem import TourProblem

SHORT_CUT = 0.005
_MAIN_BEND = 2  # In units of the thinning. A mission nearly always keeps such a bend anyway.


class Marks(NamedTuple):
    """`edges` are those of a path in its order, of a network, or of the spans' shapes in turn."""

    is_mark: Flags  # By place.
    edges: Ints
    lengths: Floats  # Each edge's share of the straight leg between the marks on either side.


def marks_of(problem: AnyProblem, thinning: float) -> Marks:
    coordinates, edges = problem._ground().coordinates, _edges(problem)
    assert coordinates is not None
    is_mark = np.bincount(edges.ravel(), minlength=len(coordinates)) != 2
    is_mark[_stopping_places(problem)] = True
    if not len(edges):
        return Marks(is_mark, edges, np.zeros(0))

    # Edges that follow one another with no mark between them make a chain.
    points, (starts, ends) = cartesian(coordinates), edges.T
    is_first = is_mark[starts] | (starts != np.roll(ends, 1))
    is_first[0] = True
    is_mark[starts[is_first]] = is_mark[ends[np.roll(is_first, -1)]] = True
    chains = edges[np.column_stack([is_first, np.ones(len(edges), bool)])]
    is_kept = thinned_track(points[chains], is_mark[chains], _MAIN_BEND * thinning)
    is_mark[chains[is_kept]] = True

    legs = np.cumsum(is_mark[starts]) - 1
    straight = norms(points[starts[is_mark[starts]]] - points[ends[is_mark[ends]]])
    drawn = norms(points[starts] - points[ends])
    return Marks(is_mark, edges, drawn * (straight / np.bincount(legs, drawn).clip(1e-300))[legs])


def short_cuts(points: Floats, is_kept: Flags, marks: Ints) -> Ints:
    """Of each stretch between kept points that is too much of a short cut, the middle mark."""
    passed = np.union1d(np.flatnonzero(is_kept), marks)
    along = np.append(0, np.cumsum(norms(np.diff(points[passed], axis=0))))
    kept = np.flatnonzero(is_kept[passed])
    flown = norms(np.diff(points[passed[kept]], axis=0))
    is_short = (flown < (1 - SHORT_CUT) * np.diff(along[kept])) & (np.diff(kept) > 1)
    return np.asarray(passed[(kept[:-1] + kept[1:])[is_short] // 2])


def _edges(problem: AnyProblem) -> Ints:
    ground = problem._ground()
    if isinstance(ground, Line):
        return np.column_stack([ground.order[:-1], ground.order[1:]])
    if isinstance(ground, Edges):
        return ground.ends
    steps = [np.column_stack([own[:-1], own[1:]]) for own in problem.survey.shapes or ()]
    return np.concatenate([np.zeros((0, 2), int), *steps])


def _stopping_places(problem: AnyProblem) -> Ints:
    if isinstance(problem, TourProblem):
        return np.append(problem._places, problem._sites.places)
    return np.arange(len(problem))
