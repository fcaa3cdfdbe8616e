"""Where the missions, as flown, differ from the plan."""

from collections.abc import Iterator

import numpy as np

from ...._generic import AnyPlan
from ...._lib.spelling import option
from ...._lib.text import counted, duration
from ....flying import ACCELERATION, THINNING, Mission, flown_waits
from ....report import extent, poi_label
from .._request import Request

ESTIMATED = "These times are estimated with ArduCopter's figures, for PX4 and DJI too."
_LENGTH_MISMATCH = 0.02
_UNNOTICED = 0.05  # Seconds.


def flight_time(mission: Mission) -> str:
    if mission.is_parked:
        return "hovers in one place"
    whole = f"{duration(mission.duration)} of flight"
    if mission.laps is None:
        stops = counted(int(np.count_nonzero(mission.holds)), "hold")
        return f"{whole}, with take-off, landing and {stops}"
    laps = f"{counted(mission.laps, 'lap')} of {duration(mission.lap_time)}"
    return f"{whole}, in {laps}, with take-off and landing"


def timing_warnings(plan: AnyPlan, missions: list[Mission], request: Request) -> Iterator[str]:
    if plan.problem.survey.allowances is None:
        yield from _of_lengths(plan, missions)
    faults = [*_of_waits(plan, missions), *_of_batteries(plan, missions)]
    if faults:
        yield "\n".join([*faults, _remedy(missions[0], request)])


def _of_lengths(plan: AnyPlan, missions: list[Mission]) -> Iterator[str]:
    schedule = plan.schedule()
    flown = np.array([mission.along[-1] for mission in missions])
    planned = 2 * schedule.lengths if schedule.shuttles else schedule.lengths
    if count := np.count_nonzero(np.abs(flown - planned) > _LENGTH_MISMATCH * planned + 1):
        worst = int(np.argmax(np.abs(flown - planned)))
        yield (
            f"Warning: in {counted(int(count), 'mission')} the coordinates give another length "
            f"than the plan has, so the lap time will differ: {missions[worst].name} flies "
            f"{flown[worst]:,.0f} m where the plan has {planned[worst]:,.0f} m."
        )


def _of_waits(plan: AnyPlan, missions: list[Mission]) -> Iterator[str]:
    lateness = np.where(plan.lateness > 0, 0, flown_waits(plan, missions) - plan.problem.periods)
    if (is_late := lateness > _UNNOTICED).any():
        worst = int(np.argmax(lateness))
        yield (
            f"Warning: as flown, {extent(plan.problem, is_late)} that the plan has on time would "
            f"be late: {poi_label(plan.problem, worst)} by {duration(lateness[worst])}."
        )


def _of_batteries(plan: AnyPlan, missions: list[Mission]) -> Iterator[str]:
    for mission, kind in zip(missions, plan.schedule().kinds.tolist(), strict=True):
        sensor, time = plan.problem.fleet[kind], mission.duration
        if sensor.endurance is None or time <= sensor._usable + _UNNOTICED:
            continue
        if time > sensor.endurance:
            fault, limit, name = "outlast its battery", sensor.endurance, "its endurance of"
        else:
            fault, limit, name = "use its reserve", sensor._usable, "the usable"
        yield (
            f"Warning: as flown, {mission.name} would {fault}: it takes {duration(time)}, which is "
            f"{duration(time - limit)} more than {name} {duration(limit)}."
        )


def _remedy(mission: Mission, request: Request) -> str:
    flying = mission.flying
    options = [option("altitude", f"{flying.altitude:g}m")]
    if flying.thinning != THINNING:
        options.append(option("thinning", f"{flying.thinning:g}m"))
    if flying.multicopter.acceleration != ACCELERATION:
        options.append(option("acceleration", flying.multicopter.acceleration))
    if flying.terrain is not None:
        options += [option("terrain", str(path)) for path in flying.terrain.paths]
    if request.replanning is None:
        return f"To plan for the time that flight takes, solve with {' and '.join(options)}."
    return f"To plan for that, run: {request.replanning} {' '.join(options)} -o mended.json"
