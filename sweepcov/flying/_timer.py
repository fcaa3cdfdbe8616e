"""Times the missions of any plan for one problem, and restates the problem with those times."""

import time
from dataclasses import replace
from typing import Any

import numpy as np

from .._generic import AnyPlan, AnyProblem
from .._lib.spelling import option
from .._lib.types import Floats
from ..errors import InputError
from ..model.arrays import NO_BASE, Tours
from ..model.base import moved
from ..model.penalty import Linear
from ..model.timetable import Timetable
from ..tours.problem import TourProblem
from ._least import with_least_losses, without_allowances
from ._losses import SPARE, losses_at_pois, shortfalls
from ._mission import Mission
from ._missions import MissionMaker
from ._settings import Flying


class MissionTimer:
    """`bare` is the problem with no allowances, and `least` has those that every plan needs."""

    def __init__(self, problem: AnyProblem, flying: Flying) -> None:
        if problem._ground().coordinates is None:
            raise InputError(
                f"{option('altitude')} needs coordinates, and this problem has none: plan from a "
                f"map, from a table with latitude and longitude, or with {option('route', ...)}"
            )
        self.flying, self.bare = flying, without_allowances(problem)
        try:
            self.least = with_least_losses(self.bare, flying)
        except InputError as error:
            raise InputError(f"for flight at {flying.altitude:g} m, {error}") from None
        #: The longest that it has taken to time one plan.
        self.seconds = 0.0
        self._maker = MissionMaker(self.bare, flying)

    def like(self, problem: AnyProblem) -> "MissionTimer":
        """For a problem with the same places and speeds, whose missions need not be timed again."""
        timer = MissionTimer(problem, self.flying)
        timer._maker, timer.seconds = self._maker, self.seconds
        return timer

    def hold_to(self, deadline: float) -> None:
        """From then on, timing raises TimeUp. So does that of the timers that are like this one."""
        self._maker.deadline = deadline

    def missions(self, schedule: Timetable) -> list[Mission]:
        started = time.perf_counter()
        missions = self._maker.timed(schedule)
        self.seconds = max(self.seconds, time.perf_counter() - started)
        return missions

    def problem_for(self, plan: AnyPlan) -> AnyProblem:
        """The problem in which this plan takes as long as its missions, be that too long or not."""
        least = self.least
        loose = moved(plan, without_limits(least))
        schedule = loose.schedule()
        missions = self.missions(schedule)
        if schedule.shuttles:  # A POI's wait depends on where along the patrol the time is lost.
            delays = np.maximum(least.delays, losses_at_pois(schedule, missions)[0])
            loose = moved(plan, loose.problem.replace(delays=delays))
        added = shortfalls(loose, missions, self._own_margins(schedule))
        return least.replace(delays=loose.problem.delays + added)

    def sortie_times(self, tours: Tours) -> Floats:
        """As `problem_for` would have them, for tours that need not serve every POI."""
        least = self.least
        assert isinstance(least, TourProblem)
        lengths, times, _, laps, _ = least._model().measure(least.space._metric.fork(), tours)
        no_waits = np.zeros(len(least))
        schedule = Timetable(least, tours, laps, lengths, times, no_waits, no_waits)
        flown = [mission.planned_part for mission in self._maker.timed(schedule)]
        return np.maximum(times, flown + self._own_margins(schedule) + SPARE)

    def _own_margins(self, schedule: Timetable) -> Floats:
        """By sortie, how far the user's own overhead and braking exceed the multicopter's."""
        multicopter, fleet, tours = self.flying.multicopter, self.bare.fleet, schedule.tours
        if schedule.shuttles:
            return np.zeros(len(schedule.durations))
        usual = np.array([multicopter.braking(sensor.speed) for sensor in fleet])
        brakings = ([sensor.braking for sensor in fleet] - usual).clip(0)
        usual += multicopter.overhead(self.flying.altitude)
        overheads = ([sensor.overhead for sensor in fleet] - usual).clip(0)
        dwells = np.add.reduceat(
            self.bare.dwells[tours.stops] > 0, tours.first_stop[:-1], dtype=int
        )
        has_base = tours.bases[schedule.tour_of_sorties] != NO_BASE
        return np.asarray(has_base * overheads[schedule.kinds] + dwells * brakings[schedule.kinds])


def without_limits(problem: AnyProblem) -> Any:
    """The same times, but any plan of the right form holds."""
    fleet = [
        replace(each, count=None, max_length=None, radius=None, endurance=1e30 if based else None)
        for each, based in zip(problem.fleet, problem._travel().based, strict=True)
    ]
    if isinstance(problem, TourProblem):
        problem = problem.replace(base_capacities=None, hours=None)
    return problem.replace(fleet=fleet, penalty=Linear(0))
