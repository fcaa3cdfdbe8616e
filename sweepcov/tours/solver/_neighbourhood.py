"""What the search looks POIs up in: their near neighbours, their bases, and their classes."""

from typing import NamedTuple

import numpy as np

from ..._lib.clock import Clock
from ..._lib.types import Floats, Ints
from ...geo import nearest_nodes
from ..problem import TourProblem
from . import _tuning
from ._data import ProblemData

_MOST_CLASSES = 64


class Neighbourhood(NamedTuple):
    """The near POIs and sites of each POI, to which the search's moves are limited."""

    near: Ints  # For each POI, others near it, nearest first, and then -1.
    near_distance: Floats
    home: Ints  # For each POI, sites at which it may start a tour, and then -1.
    home_distance: Floats
    half_chord: Floats  # As in `ProblemData`.
    ranks: tuple[Ints, Ints] | None  # On a tree, as in `Shape`.

    @classmethod
    def of(cls, data: ProblemData, clock: Clock) -> "Neighbourhood":
        pois, metric = data.problem.pois, data.problem.space._metric.fork()
        count = _tuning.NEIGHBOURS // (1 if data.size <= _tuning.LARGE else 2)
        count = max(min(count, data.size - 1), 1)
        if data.problem.ends is not None:
            return cls(*_near_spans(data, count, clock), *_homes(data), data.half_chords, None)
        places, place_of = np.unique(pois, return_inverse=True)
        near = _pois_at(metric.nearest(places, count, clock), place_of, count)
        known = near >= 0
        distances = np.full(near.shape, np.inf)
        distances[known] = metric.distances(pois[np.nonzero(known)[0]], pois[near[known]], clock)
        ranks = None if data.tree is None else data.tree.ranks
        return cls(near, distances, *_homes(data), data.half_chords, ranks)


def _near_spans(data: ProblemData, count: int, clock: Clock) -> tuple[Ints, Floats]:
    """By the distance between their nearest ends."""
    metric, size = data.problem.space._metric.fork(), data.size
    places = np.column_stack([data.problem.pois, data.problem._ends]).ravel()
    nodes = nearest_nodes(metric, places, count + 1, clock)
    distances = metric.distances(places.repeat(nodes.shape[1]), places[nodes.ravel()], clock)
    near, distances = nodes.reshape(size, -1) // 2, distances.reshape(size, -1)
    distances[(near < 0) | (near == np.arange(size)[:, None])] = np.inf

    def ordered_by(*keys: Floats | Ints) -> tuple[Ints, Floats]:
        order = np.lexsort(keys[::-1])
        return np.take_along_axis(near, order, 1), np.take_along_axis(distances, order, 1)

    near, distances = ordered_by(near, distances)
    distances[:, 1:][near[:, 1:] == near[:, :-1]] = np.inf
    near, distances = ordered_by(distances)
    return np.where(distances < np.inf, near, -1)[:, :count].copy(), distances[:, :count].copy()


def _homes(data: ProblemData) -> tuple[Ints, Floats]:
    """The nearest that can serve it; and where sites have terms, the next and the cheapest too."""
    sites, away = data.homes
    if not data.has_site_terms or (pairs := data.coverage) is None:
        return sites[:, None].copy(), away[:, None].copy()
    nearest = pairs.best(pairs.away, _tuning.NEAR_SITES)
    chosen = np.hstack([nearest, pairs.best(data.site_costs[pairs.sites], _tuning.CHEAP_SITES)])
    places = np.append(data.sites[pairs.sites], -1).astype(np.int32)
    return places[chosen], np.append(pairs.away, np.inf)[chosen]


def _pois_at(near_places: Ints, place_of: Ints, count: int) -> Ints:
    """First a few POIs from the same place, and then one from each near place."""
    by_place = np.argsort(place_of, kind="stable").astype(np.int32)
    sizes = np.bincount(place_of)
    if sizes.max() == 1:
        return np.append(by_place, np.int32(-1))[near_places[place_of]]
    firsts = np.cumsum(sizes) - sizes
    rank = np.argsort(by_place) - firsts[place_of]
    shared = np.minimum(sizes[place_of] - 1, max(count // 2, count - len(sizes) + 1))[:, None]
    steps, own = np.arange(count), place_of[:, None]
    places = np.where(steps < shared, own, near_places[own, (steps - shared).clip(0)])
    found = by_place[firsts[places] + (rank[:, None] + 1 + steps) % sizes[places]]
    return np.where(places < 0, -1, found).astype(np.int32)


class Classes(NamedTuple):
    """POIs that the search treats alike, by rising period. Any rounding is to the cautious side."""

    class_of: Ints
    periods: Floats
    weights: Floats

    @classmethod
    def of(cls, problem: TourProblem) -> "Classes":
        most = int(
            np.clip(_tuning.MOST_TALLIES // len(problem), 2 * _tuning.WEIGHT_CLASSES, _MOST_CLASSES)
        )
        weights = problem.weights if problem.charge == "per_patrol" else np.ones(len(problem))
        keys = bins(problem.periods, most) * most + bins(weights, most)
        if len(np.unique(keys)) > most:
            coarse = bins(problem.periods, most // _tuning.WEIGHT_CLASSES)
            keys = coarse * most + bins(weights, _tuning.WEIGHT_CLASSES)
        class_of = np.unique(keys, return_inverse=True)[1]
        periods = extremes(np.minimum, problem.periods, class_of)
        order = np.argsort(periods, kind="stable")
        heaviest = extremes(np.maximum, weights, class_of)
        return cls(np.argsort(order).astype(np.int32)[class_of], periods[order], heaviest[order])


def bins(values: Floats, most: int) -> Ints:
    """For each value, its group among at most this many of like values, numbered upwards.

    The groups span ratios as small as they can.
    """
    distinct, index = np.unique(values, return_inverse=True)
    if len(distinct) <= most:
        return index
    logs = np.log(np.maximum(distinct, 1e-300))

    def starts(width: float) -> list[int]:
        found = [0]
        while found[-1] < len(logs) and len(found) <= most + 1:
            found.append(int(np.searchsorted(logs, logs[found[-1]] + width, side="right")))
        return found[:-1]

    narrow, wide = 0.0, float(np.ptp(logs)) + 1
    for _ in range(24):
        middle = (narrow + wide) / 2
        narrow, wide = (narrow, middle) if len(starts(middle)) <= most else (middle, wide)
    return np.searchsorted(starts(wide), index, side="right") - 1


def extremes(extreme: np.ufunc, values: Floats, groups: Ints) -> Floats:
    """The least or the greatest value in each group."""
    found = np.empty(groups.max() + 1)
    found[groups] = values
    extreme.at(found, groups, values)
    return found
