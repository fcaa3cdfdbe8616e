"""Runs the bounds that apply side by side, and keeps the best that each proves."""

import math
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ...._lib.clock import Clock
from .. import _tuning
from .._data import ProblemData
from .._run import TourRun
from ..dp import is_homogeneous
from ._choice import ascents, on_time_relaxation, quick_bound, rounded_up
from ._goal import Goal

#: The quick bounds and, with a penalty, all that rests on them. They stand or fall together.
_QUICK = "quick"


@dataclass
class _Ascent:
    """One bound in progress: its steps, its best value, and the work that it has had."""

    source: str
    data: ProblemData
    steps: Iterator[float]
    best: float = -math.inf
    work: int = 0


class Bounds:
    """Gives the ascents their turns, and keeps the best that each proves."""

    def __init__(self, data: ProblemData, goal: Goal, clock: Clock) -> None:
        self._data, self.goal, self._clock = data, goal, clock
        self.by_source: dict[str, float] = {}
        self.ascended = 0.0  # What all the ascents have gained, whether or not they lead.
        self._dropped: set[str] = set()
        self._ascents: list[_Ascent] = []
        self._is_started = self._has_own = False
        self._can_relax = data.allows("on-time relaxation")
        self._relaxed: ProblemData | None = None

    @property
    def proved(self) -> float:
        return max(self.by_source.values(), default=0.0)

    @property
    def _for_sensors(self) -> float:
        """With a penalty: a bound on the sensors' cost in any plan cheaper than the goal."""
        return self.by_source.get(_QUICK, 0.0)

    @property
    def is_done(self) -> bool:
        return self._is_started and not self._ascents

    def drop(self, sources: Collection[str]) -> None:
        """Do without these from now on."""
        self._dropped.update(sources)
        self._ascents = [each for each in self._ascents if each.source not in sources]
        for source in sources:
            self.by_source.pop(source, None)

    def stop(self) -> None:
        self._is_started, self._ascents = True, []

    def settle_quickly(self) -> None:
        """Apply the quick bounds; with a penalty, to ever tighter relaxations."""
        self._note(_QUICK, self._data, quick_bound(self._data, self._clock))
        while self._can_relax and self.proved < self.goal.cost < math.inf:
            relaxed = on_time_relaxation(self._data, self.goal.cost - self._for_sensors)
            before = self._for_sensors
            if is_homogeneous(relaxed):
                self._note(_QUICK, relaxed, quick_bound(relaxed, self._clock))
            if self._for_sensors == before:
                return

    def jobs_for_a_round(self, run: TourRun, work: int) -> list[Callable[[], None]]:
        """One that takes about as long as this much work in the search, or none if all is done."""
        self.goal.follow(run.plan)
        if self.is_done:
            return []
        return [
            partial(self.work_on, work * _tuning.BOUND_PACE, run.cost * (1 - run.tolerated_gap))
        ]

    def work_on(self, work: float, enough: float) -> None:
        """Ascend for about this much work, or until the bound is enough."""
        self._choose()
        end = self._clock.work + work
        while self._ascents and self._clock.work < end and self.proved < enough:
            lead = max(each.best for each in self._ascents)
            # One that lags well behind gets a smaller share.
            ascent = min(
                self._ascents, key=lambda each: each.work * (1 if each.best >= 0.9 * lead else 5)
            )
            before, bound = self._clock.work, next(ascent.steps, None)
            ascent.work += self._clock.work - before + 1
            if bound is None:
                self._ascents.remove(ascent)
            elif bound > ascent.best:
                if ascent.best > -math.inf:
                    self.ascended += bound - ascent.best
                ascent.best = bound
                self._note(ascent.source, ascent.data, bound)

    def _choose(self) -> None:
        data, is_steep = self._data, False
        if self._can_relax and self.goal.cost < math.inf:
            relaxed = on_time_relaxation(data, self.goal.cost - self._for_sensors)
            grace = _grace(relaxed, data)
            is_steep = grace < _tuning.STEEP and self.goal.is_punctual
            is_stricter = (
                self._relaxed is None
                or _tuning.STEEP / 25 < _grace(self._relaxed, data) > 2 * grace
            )
            if is_stricter and (is_steep or (grace < 1 and self.goal.is_punctual)):
                self._ascents = [each for each in self._ascents if each.data is not self._relaxed]
                self._relaxed = relaxed
                self._note(_QUICK, relaxed, quick_bound(relaxed, self._clock))
                self._start(relaxed)
        if not self._has_own and not is_steep:
            self._has_own = True
            if not data.model.costs.any() and self.goal.cost == math.inf:
                # Whether there is a plan does not hang on the costs, but the ascents need some.
                fleet = [replace(sensor, cost=1) for sensor in data.problem.fleet]
                data = data.like(data.problem.replace(fleet=fleet))
            self._start(data)
        self._is_started = True

    def _start(self, data: ProblemData) -> None:
        least = min((each.work for each in self._ascents), default=0)
        for name, steps in ascents(data, self.goal, self._clock).items():
            source = _QUICK if data is self._relaxed else name
            if source not in self._dropped:
                self._ascents.append(_Ascent(source, data, steps, work=least))

    def _note(self, source: str, data: ProblemData, bound: float) -> None:
        bound = rounded_up(data, bound)
        if data.problem.fleet != self._data.problem.fleet:
            bound = math.inf if bound == math.inf else 0.0
        elif data is not self._data and not self.goal.keeps(data.problem.periods):
            # Every cheaper plan is one of the relaxation, but the goal's own is not.
            bound = min(bound, self.goal.cost)
        if source not in self._dropped and bound > self.by_source.get(source, 0.0):
            self.by_source[source] = bound


def _grace(relaxed: ProblemData, data: ProblemData) -> float:
    with np.errstate(over="ignore"):
        return float(np.median(relaxed.problem.periods / data.problem.periods)) - 1
