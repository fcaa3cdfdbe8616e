"""Missions for autopilots: a file for each patrol or sortie, numbered after the name asked for."""

import re
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from ...._generic import AnyPlan, AnyProblem
from ...._lib import checks
from ...._lib.spelling import option
from ...._lib.text import printable, quoted
from ....errors import InputError
from ....flying import crossing_warnings, missions_of, return_of, return_warnings
from ....model.timetable import Timetable
from ....planning.result import AnyResult
from ....report import coordinates_of, records_of, tables_of
from ..._source import Notify
from .._csv import csv_bytes, with_unreached
from .._files import check_writable, files_beside, reported
from .._request import Remark, Request, Writer
from ._aircraft import DJI_MODELS, checked_aircraft
from ._format import Format
from ._mavlink import MAX_LAPS
from ._qgroundcontrol import QGROUNDCONTROL
from ._timing import ESTIMATED, flight_time, timing_warnings
from ._waypoints import WAYPOINTS
from ._wpml import WPML

__all__ = ["DJI_MODELS", "QGROUNDCONTROL", "WAYPOINTS", "WPML", "mission_writer"]

_MAX_MISSIONS = 10_000
_MAX_LAUNCHES = 1_000_000
_CLOSEST_PHOTOS = 0.1  # Metres.
_PITCHES = -90, 30
_SUFFIXES = ".waypoints", ".plan", ".kmz"


def mission_writer(form: Format) -> Writer:
    return Writer(
        partial(_render, form),
        partial(_check, form),
        makes_folders=True,
        may_write=_may_write,
        leftovers=_leftovers,
    )


def _check(form: Format, request: Request, problem: AnyProblem) -> None:
    checked_aircraft(request.aircraft)
    form.check(request)
    coordinates_of(problem, "A mission")
    if request.flying is None:
        raise InputError(
            f"a mission needs its height above launch, such as {option('altitude', '60m')}"
        )
    planned = problem.survey.allowances
    if planned is not None and planned.terrain is not None and request.flying.terrain is None:
        raise InputError(
            f"this plan follows the terrain of {quoted(planned.terrain)}, and level missions could "
            f"fly into the ground: give that file again, with {option('terrain', ...)}"
        )
    pitch = checks.number(request.gimbal_pitch, option("gimbal_pitch"))
    if not _PITCHES[0] <= pitch <= _PITCHES[1]:
        raise InputError(
            f"{option('gimbal_pitch')} is {pitch:g}; it must be from {_PITCHES[0]}, straight down, "
            f"to {_PITCHES[1]} degrees"
        )
    if request.photo_spacing is not None and request.between_photos and not request.photos:
        raise InputError(f"{option('photo_spacing')} needs {option('photos', True)}")
    if request.photo_spacing is not None and request.between_photos < _CLOSEST_PHOTOS:
        raise InputError(
            f"{option('photo_spacing')} must be at least {_CLOSEST_PHOTOS:g} m: an autopilot takes "
            "a spacing of next to nothing as turning the camera off"
        )
    if checks.whole(request.laps, option("laps"), 1) > MAX_LAPS:
        raise InputError(
            f"{option('laps')} is {request.laps:,}; autopilots count at most {MAX_LAPS:,}"
        )
    with reported(request.path):
        request.path.parent.mkdir(parents=True, exist_ok=True)
    for path in _leftovers(request):
        if path.suffix == request.path.suffix:
            check_writable(path, request.inputs)
    if "launch" in tables_of(problem):
        check_writable(_schedule_beside(request.path), request.inputs)


def _render(form: Format, request: Request, result: AnyResult, notify: Notify) -> dict[Path, bytes]:
    plan, path = request.plan_of(result), request.path
    count = len(plan.schedule().durations)
    if count > _MAX_MISSIONS:
        raise InputError(f"that would be {count:,} mission files; the limit is {_MAX_MISSIONS:,}")
    assert request.flying is not None
    schedule = plan.schedule()
    missions = form.fit(missions_of(schedule, request.flying, int(request.laps)), request, notify)
    returns = [*map(return_of, missions)]
    heights = [each.height for each in returns]
    for warning in (
        *timing_warnings(plan, missions, request),
        *return_warnings(missions, returns),
        *crossing_warnings(schedule),
    ):
        notify(warning)
    tags = map(partial(_tag, schedule), schedule.tour_of_sorties + 1, schedule.numbers)
    files = [path.with_stem(f"{path.stem}-{tag}") for tag in tags]
    for file, mission, height in zip(files, missions, heights, strict=True):
        facts = f"{flight_time(mission)}. Return height {height:,.0f} m"
        notify(Remark(f"{printable(file.name)}: {facts}."))
    notify(Remark(ESTIMATED))
    contents = dict(zip(files, form.encode(missions, heights, request, notify), strict=True))
    if "launch" in tables_of(plan.problem):
        by_name = {file.stem: height for file, height in zip(files, heights, strict=True)}
        contents[_schedule_beside(path)] = _schedule(plan, path.stem, by_name)
    return contents


def _schedule(plan: AnyPlan, stem: str, return_heights: dict[str, float]) -> bytes:
    schedule = plan.schedule(rest=True)
    teams = schedule.tours.sensors[schedule.tour_of_sorties[schedule.launches.sorties]]
    if (count := int(teams.sum())) > _MAX_LAUNCHES:
        raise InputError(f"that would be {count:,} launches a lap; the limit is {_MAX_LAUNCHES:,}")
    records = records_of(plan, "launch")
    sorties = list(zip(records["tour"], records["sortie"], strict=True))
    names = {each: f"{stem}-{_tag(schedule, *each)}" for each in set(sorties)}
    missions = [names[at] for at in sorties]
    records |= {"mission": [*missions], "return_height_m": [return_heights[at] for at in missions]}
    return csv_bytes(with_unreached(records, plan.problem))


def _schedule_beside(path: Path) -> Path:
    return path.with_name(f"{path.stem}-schedule.csv")


def _tag(schedule: Timetable, tour: int, sortie: int) -> str:
    """What tells a mission's file from the others."""
    tag = f"{tour:0{len(str(len(schedule.laps)))}}"
    if schedule.shuttles:
        return tag
    return f"{tag}-{sortie:0{len(str(schedule.sortie_counts.max()))}}"


def _may_write(request: Request, name: str) -> bool:
    path = request.path
    return name == _schedule_beside(path).name or _is_numbered(name, path.stem, [path.suffix])


def _leftovers(request: Request) -> list[Path]:
    """The missions of any format, and their schedule."""
    path = request.path
    return [
        other
        for other in files_beside(path)
        if _may_write(request, other.name) or _is_numbered(other.name, path.stem, _SUFFIXES)
    ]


def _is_numbered(name: str, stem: str, suffixes: Sequence[str]) -> bool:
    return Path(name).suffix in suffixes and bool(
        re.fullmatch(rf"{re.escape(stem)}-\d+(-\d+)?", Path(name).stem)
    )
