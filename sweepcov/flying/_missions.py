"""The missions of a plan: one for each patrol, or for each sortie of each tour."""

import math
import time
from collections.abc import Sequence
from dataclasses import replace
from typing import cast

import numpy as np

from .._generic import AnyPlan, AnyProblem
from .._lib.clock import TimeUp
from .._lib.types import Floats
from ..geo import Zones, cartesian, flown_legs
from ..model.arrays import NO_BASE
from ..model.timetable import Timetable
from ..model.way import Way
from ._marks import marks_of
from ._mission import LEAST_HEIGHT, Mission
from ._settings import Flying

_ALWAYS_TIMED = 150  # Missions, so that a small problem gets a plan however slow the machine.
_MOST_KNOWN_WAYPOINTS = 1_000_000  # Some 200 MB.
_WAYPOINTS_AS_LARGE_AS_A_MISSION = 20


def missions_of(schedule: Timetable, flying: Flying, laps: int = 1) -> list[Mission]:
    maker = MissionMaker(cast(AnyProblem, schedule.problem), flying)
    return [maker.mission(schedule, *each, laps) for each in enumerate(schedule.ways())]


class MissionMaker:
    """Makes the missions of any plan for the problem's places."""

    def __init__(self, problem: AnyProblem, flying: Flying) -> None:
        self._flying, self._is_mark = flying, marks_of(problem, flying.thinning).is_mark
        ground, drawn = problem._ground(), problem.survey.zones
        assert ground.coordinates is not None
        self._places, self._zones = ground.coordinates, ground.avoid
        if self._zones is None and drawn:
            self._zones = Zones(drawn, self._places, degrees=True)
        self._known: dict[tuple[object, ...], Mission] = {}  # The most recently used last.
        self._known_waypoints = self._made = 0
        #: Past this, `timed` makes no new mission, unless it has made only a few in all.
        self.deadline = math.inf

    def mission(self, schedule: Timetable, sortie: int, way: Way, laps: int = 1) -> Mission:
        way, tours = schedule.closed(way), schedule.tours
        kind, is_point = tours.kinds[way.tour], way.slots == way.exits
        track = self._places[way.places]
        along = np.append(0, np.cumsum(flown_legs(track, cartesian(track))))
        mission = Mission(
            name=schedule.name_of(sortie),
            speed=float(schedule.travel.speeds[kind]),
            line_speed=float(schedule.travel.line_speeds[kind]),
            laps=laps if tours.bases[way.tour] == NO_BASE else None,
            flying=self._flying,
            track=track,
            heights=np.full(len(track), max(self._flying.altitude, LEAST_HEIGHT)),
            holds=way.holds,
            along=along,
            is_line=np.append(way.is_line, False),
            pois=way.pois[is_point],
            slots=way.slots[is_point],
            zones=schedule.zones,
        )
        marks = along[self._is_mark[way.places]]
        # Thinning can leave a spur with no length, whose ends must then be merged too.
        mission = mission.merged().bridged().thinned(self._zones, marks).merged()
        return mission.slowed().over_terrain()

    def timed(self, schedule: Timetable) -> list[Mission]:
        """The missions for their times alone, which are remembered from one plan to the next."""
        missions, tours = [], schedule.tours
        for sortie, way in enumerate(schedule.ways()):
            arrays = (each.tobytes() for each in (way.places, way.pois, way.slots, way.exits))
            key = tours.kinds[way.tour], tours.bases[way.tour], *arrays
            if (mission := self._known.pop(key, None)) is None:
                self._count_one_more()
                mission = self.mission(schedule, sortie, way).with_whole_holds()
                mission = replace(mission, profile=None)
                self._known_waypoints += len(mission.track) + _WAYPOINTS_AS_LARGE_AS_A_MISSION
            self._known[key] = mission
            missions.append(mission)
        while self._known_waypoints > _MOST_KNOWN_WAYPOINTS:
            oldest = self._known.pop(next(iter(self._known)))
            self._known_waypoints -= len(oldest.track) + _WAYPOINTS_AS_LARGE_AS_A_MISSION
        return missions

    def _count_one_more(self) -> None:
        self._made += 1
        if self._made > _ALWAYS_TIMED and time.perf_counter() > self.deadline:
            raise TimeUp


def flown_waits(plan: AnyPlan, missions: Sequence[Mission]) -> Floats:
    """Each POI's wait, if every mission takes its real time."""
    schedule = plan.schedule()
    times = np.array([mission.planned_part for mission in missions])
    if schedule.tours.repeats is not None:
        return _with_repeats(schedule, times)
    longer = schedule.over_sorties(np.add, times - schedule.durations) / schedule.tours.sensors
    waits = schedule.waits + longer[schedule.tour_of_pois]
    if getattr(plan.problem, "revisit", None) != "longest_gap":
        return np.asarray(waits)
    for mission in missions:  # A patrol reaches a POI on its way out, and again on its way back.
        arrivals = mission.arrivals[mission.slots]
        own = mission.pois - mission.pois[0]
        first, last = np.full((2, own.max() + 1), [[np.inf], [-np.inf]])
        np.minimum.at(first, own, arrivals)
        np.maximum.at(last, own, arrivals)
        between = (last - first)[own]
        waits[mission.pois] = np.maximum(between, mission.lap_time - between)
    return np.asarray(waits)


def _with_repeats(schedule: Timetable, times: Floats) -> Floats:
    """Each wait grows as its tour's lap does."""
    tours = schedule.tours
    longer = tours.over_slots(times) - tours.over_slots(schedule.durations)
    growth = np.add.reduceat(longer, tours.first_slot()[:-1]) / schedule.laps.clip(1e-300)
    return np.asarray(schedule.waits * (1 + growth[schedule.tour_of_pois]))
