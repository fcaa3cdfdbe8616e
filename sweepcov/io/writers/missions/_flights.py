"""The missions of a plan: one for each patrol, or for each sortie of each tour."""

import numpy as np

from ...._text import duration
from ....errors import InputError
from ....geo._geodesy import measured
from ....plan import Plan
from ....report._ground import coordinates_of, tracks_of, ways_of
from ....report._tour_records import sortie_numbers
from ....tours._arrays import NO_BASE
from ....tours.plan import TourPlan
from ..._source import Notify
from ._mavlink import Mission, aloft, mission_of, warn_of_lengths

_ROUNDING = 1 + 1e-6  # Two sound measures of one flight differ by less than this.


def patrol_missions(plan: Plan, altitude: float, laps: int, notify: Notify) -> dict[str, Mission]:
    """Each by the number that goes in its file's name."""
    problem, tracks = plan.problem, tracks_of(plan.problem, "A mission")
    missions, flown = {}, []
    for number, (kind, first, last) in enumerate(plan, 1):
        track = tracks.between(first, last)
        holds = np.zeros(len(track))
        holds[tracks.stops(first, last)] = problem.dwells[first : last + 1]
        out = list(zip(aloft(track, altitude), holds.tolist(), strict=True))
        # The lap closes on its start, so that the last one is whole. The ends hold once a lap.
        stops = [*out, *out[-2:0:-1], (out[0][0], 0.0)]
        missions[_padded(number, len(plan))] = mission_of(stops, problem.fleet[kind].speed, laps)
        flown.append(measured(track)[-1, 2])
    names = [f"patrol {number}" for number in range(1, len(plan) + 1)]
    warn_of_lengths(np.array(flown), plan.lengths, names, notify)
    return missions


def sortie_missions(
    plan: TourPlan, altitude: float, laps: int, notify: Notify
) -> dict[str, Mission]:
    """A sortie from a base is flown once, and a cycle with no base for `laps`."""
    problem, places = plan.problem, coordinates_of(plan.problem, "A mission")
    missions, flown, names = {}, [], []
    for way, number in zip(ways_of(plan), sortie_numbers(plan).tolist(), strict=True):
        sensor, track = problem.fleet[plan.sensor_types[way.tour]], places[way.places]
        has_base = plan._tours.bases[way.tour] != NO_BASE
        holds = np.bincount(way.slots, problem.dwells[way.pois], len(track))
        names.append(f"sortie {number} of tour {way.tour + 1}")
        flown.append(measured(track)[-1, 2])
        time = flown[-1] / sensor.speed + holds.sum()
        if sensor.endurance is not None and time > sensor.endurance * _ROUNDING:
            raise InputError(
                f"no missions are written: by the coordinates {names[-1]} takes {duration(time)}, "
                f"past its endurance of {duration(sensor.endurance)}. The lengths that were "
                "planned with are shorter than the way over the ground; correct them"
            )
        stops = list(zip(aloft(track, altitude), holds.tolist(), strict=True))
        mission = mission_of(stops, sensor.speed, None if has_base else laps)
        missions[sortie_tag(plan, way.tour + 1, number)] = mission
    warn_of_lengths(np.array(flown), plan.sortie_lengths, names, notify)
    return missions


def sortie_tag(plan: TourPlan, tour: int, sortie: int) -> str:
    most = int(np.diff(plan._tours.first_sortie).max())
    return f"{_padded(tour, len(plan))}-{_padded(sortie, most)}"


def _padded(number: int, largest: int) -> str:
    return f"{number:0{len(str(largest))}}"
