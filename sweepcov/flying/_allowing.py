"""Guesses at what flight will take, in terms of the model, for the search to steer by.

Taking off and landing become each type's overhead, and stops its braking. What corners, short legs
and climbs cost is measured on the missions of a plan. On a network of points it is charged to the
edges, as further length; otherwise it is charged to the POIs, as delays. Another plan may lose
less, so nothing that is proved with these times holds for the problem itself.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from .._generic import AnyPlan, AnyProblem
from .._lib.types import Floats
from ..geo import Edges
from ..model.base import moved
from ..model.fleet import SensorType
from ..tours.problem import TourProblem
from ._least import allowances_of, with_lengths
from ._losses import flown_lengths, losses_at_pois, losses_by_sortie, shortfalls
from ._timer import MissionTimer, without_limits


class AllowanceModel:
    """Makes problems like the timer's, with the times of flight as it has last learnt them."""

    def __init__(self, timer: MissionTimer) -> None:
        self._timer, self._bare = timer, timer.bare
        if isinstance(self._bare, TourProblem):
            self._bare = self._bare.replace(fleet=[*map(self._with_stops, self._bare.fleet)])
        self._delays: Floats = np.zeros(len(self._bare))
        self._shares: Floats = np.zeros(len(self._bare))  # The time that a margin is a share of.
        self._lengths: Floats | None = None
        self._plan: AnyPlan | None = None

    def problem(self, margin: float) -> AnyProblem:
        """With this share added to the times, for what is flown otherwise than was learnt."""
        bare: Any = self._bare
        least: Any = self._timer.least
        allowances, changes = allowances_of(self._timer.flying, margin), {}
        if self._lengths is not None:
            lengths = self._lengths * (1 + margin)
            changes["space"] = with_lengths(bare.space, np.maximum(lengths, least.space.lengths))
            allowances = replace(allowances, lengths=bare.space.lengths)
        delays = np.maximum(bare.delays, self._delays + margin * self._shares)
        survey = replace(bare.survey, allowances=allowances)
        return self._bare.replace(delays=delays, survey=survey, **changes)

    def learn(self, plan: AnyPlan) -> None:
        """Measure the plan's missions. It may be for any problem with the same POIs and types."""
        bare: Any = self._bare
        if isinstance(plan.problem, TourProblem) and bare.ends is None:
            bare = bare.replace(space=plan.problem.space)  # Its lengths decide the ways.
        self._plan = moved(plan, without_limits(bare))
        schedule = self._plan.schedule()
        missions, dwells = self._timer.missions(schedule), bare.dwells
        if schedule.inspected is not None:
            self._delays, self._shares = losses_by_sortie(schedule, missions)
        elif isinstance(schedule.ground, Edges):
            self._lengths = flown_lengths(schedule, schedule.ground, missions)
            self._delays, self._shares = np.ceil(dwells.round(6)) - dwells, dwells
        else:
            self._delays, self._shares = losses_at_pois(schedule, missions)

    def delays_over_least(self, margin: float) -> Floats:
        """What is learnt, as delays to add to the timer's `least`, and in no other term."""
        assert self._plan is not None
        least, schedule = self._timer.least, self._plan.schedule()
        shares = schedule.durations / np.diff(schedule.tours.first_stop)
        shares = shares[schedule.sortie_of_stops[schedule.stop_of_pois]]
        return (self._timer.problem_for(self._plan).delays - least.delays + margin * shares).clip(0)

    def covering(self, plan: AnyPlan) -> AnyProblem:
        """The plan's problem, with delays added until no mission takes longer than is planned."""
        added = shortfalls(plan, self._timer.missions(plan.schedule()))
        return plan.problem.replace(delays=plan.problem.delays + added)

    def _with_stops(self, sensor: SensorType) -> SensorType:
        """A sortie starts and ends at rest, which costs as much as one stop."""
        flying = self._timer.flying
        braking = flying.multicopter.braking(sensor.speed)
        overhead = flying.multicopter.overhead(flying.altitude) + braking
        overhead = min(overhead, sensor._usable * (1 - 1e-9))
        return replace(
            sensor, overhead=max(sensor.overhead, overhead), braking=max(sensor.braking, braking)
        )
