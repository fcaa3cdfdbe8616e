"""Where a plan's missions lose time, in terms of the model: as lengths, or as delays at POIs."""

import numpy as np

from .._generic import AnyPlan
from .._lib.types import Floats
from ..geo import Edges, distances
from ..model.timetable import Timetable
from ._mission import Mission
from ._missions import flown_waits

SPARE = 0.01  # Seconds, for the rounding of a mission's coordinates as they are written.


def shortfalls(plan: AnyPlan, missions: list[Mission], margins: Floats | float = 0) -> Floats:
    """The further delay at each POI with which no mission, and its margin, overruns the plan."""
    schedule = plan.schedule()
    tours, added = schedule.tours, np.zeros(len(plan.problem))
    short = np.array([mission.planned_part for mission in missions]) + margins - schedule.durations
    if schedule.shuttles:  # Only a delay at each end is sure to lengthen every wait.
        longer = tours.over_pois(np.maximum, flown_waits(plan, missions) - schedule.waits)
        ends = np.append(tours.first_stop[:-1], tours.first_stop[1:] - 1)
        needed = np.maximum(short / 2, longer)
        added[ends] = np.tile(np.where(needed > 0, needed + SPARE, 0), 2)
    else:
        each = np.where(short > 0, short + SPARE, 0) / np.diff(tours.first_stop)
        np.maximum.at(added, tours.stops, each[schedule.sortie_of_stops])
    return added


def flown_lengths(schedule: Timetable, network: Edges, missions: list[Mission]) -> Floats:
    """For each edge, how far a sensor could fly straight in the time that it takes over that."""
    places = network.coordinates
    assert places is not None
    straight = distances(*places[network.ends.T])
    total, passes = np.zeros((2, len(straight)))
    for way, mission in zip(schedule.ways(), missions, strict=True):
        at_rest = mission.holds > 0
        at_rest[[0, -1]] |= mission.laps is None
        # The stops themselves are in the braking and the overhead.
        halves = at_rest[:-1].astype(float) + at_rest[1:]
        braking = mission.flying.multicopter.braking(mission.speed)
        lengths = (mission.timing.net_legs() - halves * braking / 2) * mission.speed
        flown = np.append(0, np.cumsum(np.maximum(lengths, mission.legs)))
        edges = network.edges_of(way.places)
        along = np.append(0, np.cumsum(straight[edges]))
        np.add.at(total, edges, np.diff(np.interp(along, mission.along, flown)))
        np.add.at(passes, edges, 1)
    usual = total.sum() / (passes @ straight) if passes @ straight else 1.0
    return np.where(passes > 0, total / passes.clip(1), usual * straight).round(4)


def losses_at_pois(schedule: Timetable, missions: list[Mission]) -> tuple[Floats, Floats]:
    """For each POI, half of what is lost on the legs to and from it, and half of their time."""
    problem, travel = schedule.problem, schedule.travel
    losses, shares, visits = np.zeros((3, len(problem.dwells)))
    ways = map(schedule.closed, schedule.ways())
    for way, mission, kind in zip(ways, missions, schedule.kinds.tolist(), strict=True):
        planned = travel.time(kind, np.abs(np.diff(schedule.ground.along(way.places))))
        losses_so_far = np.append(0, np.cumsum(mission.timing.net_legs()))[mission.slots]
        planned_so_far = np.append(0, np.cumsum(planned))[way.slots]
        losses_so_far -= planned_so_far
        lost = mission.timing.net_legs().sum() - planned.sum()
        np.add.at(losses, way.pois, _around(losses_so_far, lost, mission.laps is None))
        np.add.at(shares, way.pois, _around(planned_so_far, planned.sum(), mission.laps is None))
        np.add.at(visits, way.pois, 1)
        braked = way.pois[problem.dwells[way.pois] > 0]
        np.subtract.at(losses, braked, travel.brakings[kind])
    rounding = np.ceil(problem.dwells.round(6)) - problem.dwells
    return (losses / visits).clip(0).round(4) + rounding, shares / visits + problem.dwells


def losses_by_sortie(schedule: Timetable, missions: list[Mission]) -> tuple[Floats, Floats]:
    """The same with spans. A sortie's stops share its loss and its time by how long they take."""
    tours, sorties = schedule.tours, schedule.sortie_of_stops
    delays = schedule.problem.delays[tours.stops]
    bare = schedule.durations - np.add.reduceat(delays, tours.first_stop[:-1])
    lost = np.array([mission.planned_part for mission in missions]) - bare
    parts = (schedule.stays - delays).clip(SPARE)
    parts /= np.add.reduceat(parts, tours.first_stop[:-1])[sorties]
    losses = (parts * lost[sorties]).clip(0).round(4)
    return losses[schedule.stop_of_pois], (parts * bare[sorties])[schedule.stop_of_pois]


def _around(so_far: Floats, total: float, from_a_base: bool) -> Floats:
    """Half of a running total's rise before each stop, and half of that after it."""
    before, after = (0, total) if from_a_base else (so_far[-1] - total, so_far[0] + total)
    padded = np.concatenate([[before], so_far, [after]])
    return np.asarray((padded[2:] - padded[:-2]) / 2)
