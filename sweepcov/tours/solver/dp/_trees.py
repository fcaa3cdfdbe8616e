"""Plans and proofs on trees and rings, for sensors that need no base."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...._lib.clock import Clock
from ...._lib.types import Flags, Floats, Ints
from ....model.arrays import NO_BASE, Tours
from ....model.penalty import OnTime
from .. import _tuning
from .._data import LOOSE, STRICT, ProblemData
from .._levels import Levels, on_time_levels
from .._neighbourhood import bins, extremes
from ._kernels import MOST_LEVELS, TreeLabels, cover


def is_homogeneous(data: ProblemData) -> bool:
    """Whether every part is a tree or a ring, with one type and one period."""
    has_shape = data.shape is not None and data.shape.closings is not None
    return has_shape and len(data.kinds) == 1 and np.ptp(data.problem.periods) == 0


class Pieces:
    """The fewest sensors of one type that give some POIs one wait, at any wait."""

    def __init__(self, data: ProblemData, kind: int, pois: Ints) -> None:
        shape = data.shape
        assert shape is not None and shape.closings is not None
        self._kind, self._pois, self._parent = kind, pois, shape.forest.parent
        self._nodes = shape.forest.node_of[shape.vertices[pois]]
        self._availability, pace = data.travel.availabilities[kind], data.travel.time(kind, 2.0)
        self._edges, self._closings = shape.forest.length * pace, shape.closings * pace
        self._dwells = data.travel.stays(kind, data.problem, pois)

    def sensors(self, wait: float) -> int:
        _, teams, parked = self._cover(wait)
        return int(teams.sum() + parked.sum())

    def tours(self, wait: float) -> Tours:
        pieces, teams, parked = self._cover(wait)
        names = np.where(parked, len(teams) + np.arange(len(parked)), pieces[self._nodes])
        order = np.argsort(names.astype(np.int64) << 32 | self._nodes, kind="stable")
        firsts = np.flatnonzero(np.diff(names[order], prepend=-1))
        sensors = np.append(teams, 1)[np.minimum(names[order[firsts]], len(teams))]
        ones, sizes = np.ones(len(firsts), int), np.diff(firsts, append=len(order))
        return Tours.of(self._kind * ones, sensors, NO_BASE * ones, ones, sizes, self._pois[order])

    def shortest_wait(
        self, sensors: int, enough: float, tolerance: float, clock: Clock
    ) -> tuple[float, float]:
        """Narrow down to a wait that is too short for these sensors, and one that is enough."""
        if self.sensors(enough * 1e-12) <= sensors:
            return 0, enough * 1e-12
        short = 0.0
        while enough - short > tolerance * enough:
            clock.check()
            middle = (short + enough) / 2
            short, enough = (short, middle) if self.sensors(middle) <= sensors else (middle, enough)
        return short, enough

    def _cover(self, wait: float) -> tuple[Ints, Floats, Flags]:
        """A POI whose dwell alone is longer than the wait is best given a parked sensor."""
        wait *= self._availability
        parked, size = self._dwells > wait, len(self._parent)
        served = self._nodes[~parked] if parked.any() else self._nodes
        own = np.full(size, -1.0)
        own[served] = 0
        if self._dwells.any():
            own += np.bincount(served, self._dwells[~parked], size) / wait
        return *cover(self._parent, self._edges / wait, own, self._closings / wait), parked


def fewest_sensors(data: ProblemData) -> int:
    """A bound for a homogeneous problem with no lateness, met with no base or length limit."""
    every = np.arange(data.size)
    return Pieces(data, data.kinds[0], every).sensors(data.problem.periods[0] * LOOSE)


def homogeneous_tours(data: ProblemData) -> Tours:
    pieces = Pieces(data, data.kinds[0], np.arange(data.size))
    return pieces.tours(data.problem.periods[0] * STRICT)


def balanced_tours(data: ProblemData, sensors: int, clock: Clock) -> Tours:
    """For a homogeneous problem, about the shortest longest wait that these sensors can keep."""
    pieces = Pieces(data, data.kinds[0], np.arange(data.size))
    period = data.problem.periods[0] * STRICT
    return pieces.tours(pieces.shortest_wait(sensors, period, _tuning.BALANCE_PRECISION, clock)[1])


def labelled_tours(data: ProblemData, clock: Clock) -> Iterator[Tours]:
    """Plans with no lateness on a tree, by ever wider beams."""
    model, periods = data.model, data.problem.periods
    # A piece of the tree is as long as its team allows, so a type must have no limit of its own.
    is_unbound = ~model.travel.based & np.isinf(model.travel.max_lengths)
    kinds = data.kinds[is_unbound[data.kinds]].tolist()
    if not kinds:
        return
    # A type that is no faster than a cheaper one is of no use where counts are not kept.
    kinds = [
        kind
        for at, kind in enumerate(kinds)
        if not any(
            model.travel.speeds[each] >= model.travel.speeds[kind]
            and model.travel.brakings[each] <= model.travel.brakings[kind]
            and model.costs[each] <= model.costs[kind]
            for each in kinds[:at]
        )
    ]
    groups = bins(periods, min(4, MOST_LEVELS // min(len(kinds), 2)))
    kinds = kinds[: MOST_LEVELS // (groups.max() + 1)]
    fleet = [
        each if kind in kinds else replace(each, count=0)
        for kind, each in enumerate(data.problem.fleet)
    ]
    rounded = extremes(np.minimum, periods, groups)[groups]
    simple = data.like(data.problem.replace(periods=rounded, fleet=fleet, penalty=OnTime()))
    levels = on_time_levels(simple, MOST_LEVELS, STRICT)
    for _, chosen, is_exact in _beams(simple, levels, clock):
        yield _tours_at(simple, levels, chosen)
        if is_exact:
            return


def label_bound(data: ProblemData, clock: Clock) -> Iterator[float]:
    """With no lateness and few levels: the optimum with no counts, if a beam holds every label."""
    levels = on_time_levels(data, max(MOST_LEVELS // len(data.kinds), 1))
    for cost, _, is_exact in _beams(data, levels, clock):
        yield cost if is_exact else 0.0
        if is_exact:
            return


def _beams(data: ProblemData, levels: Levels, clock: Clock) -> Iterator[tuple[float, Ints, bool]]:
    assert data.tree is not None
    prices = data.model.costs[levels.kinds]
    program = TreeLabels(data.tree.poi_tree, data.stays, levels, prices, prices.min())
    for beam in _tuning.BEAMS:
        if beam * data.size <= _tuning.MOST_LABELS:
            yield *program.solve(beam, _tuning.SPARE_WORTH, clock), program.is_exact


def _tours_at(data: ProblemData, levels: Levels, chosen: Ints) -> Tours:
    cheapest = int(np.argmin(data.model.costs[levels.kinds]))
    parked = np.flatnonzero(chosen == len(levels.kinds))
    ones = np.ones(len(parked), int)
    parts = [Tours.of(levels.kinds[cheapest] * ones, ones, NO_BASE * ones, ones, ones, parked)]
    for level, (kind, wait) in enumerate(zip(levels.kinds, levels.waits, strict=True)):
        if len(pois := np.flatnonzero(chosen == level)):
            parts.append(Pieces(data, kind, pois).tours(wait))
    return Tours.joined(parts)
