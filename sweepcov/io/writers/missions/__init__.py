"""Missions for autopilots: a file for each patrol or sortie, numbered after the name asked for."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from .... import _checks
from ...._generic import AnyProblem
from ...._spelling import option
from ...._text import counted, listed, printable
from ....errors import InputError
from ....plan import Plan
from ....report._ground import coordinates_of
from ....report._tour_records import launch_records
from ....result import AnyResult
from ....tours.plan import TourPlan
from ....tours.problem import TourProblem
from ..._source import Notify
from ..._units import quantity
from .._csv import csv_bytes
from .._files import check_writable, reported
from .._request import Request, Writer
from ._flights import patrol_missions, sortie_missions, sortie_tag
from ._mavlink import MAX_LAPS, Mission, warn_of_sizes

_MAX_MISSIONS = 10_000
_MAX_LAUNCHES = 1_000_000


def mission_writer(encode: Callable[[Mission], bytes]) -> Writer:
    return Writer(partial(_render, encode), _check, makes_folders=True)


def _check(request: Request, problem: AnyProblem) -> None:
    coordinates_of(problem, "A mission")
    _height(request)
    if _checks.whole(request.laps, option("laps"), 1) > MAX_LAPS:
        raise InputError(
            f"{option('laps')} is {request.laps:,}; autopilots count at most {MAX_LAPS:,}"
        )
    with reported(request.path):
        request.path.parent.mkdir(parents=True, exist_ok=True)
    for path in _on_disk(request.path):
        check_writable(path, request.inputs)
    if isinstance(problem, TourProblem):
        check_writable(_schedule_beside(request.path), request.inputs)


def _render(
    encode: Callable[[Mission], bytes], request: Request, result: AnyResult, notify: Notify
) -> dict[Path, bytes]:
    plan, path = request.plan_of(result), request.path
    count = len(plan) if isinstance(plan, Plan) else len(plan.sortie_times)
    if count > _MAX_MISSIONS:
        raise InputError(f"that would be {count:,} mission files; the limit is {_MAX_MISSIONS:,}")
    if isinstance(plan, Plan):
        missions = patrol_missions(plan, _height(request), int(request.laps), notify)
    else:
        missions = sortie_missions(plan, _height(request), int(request.laps), notify)
    warn_of_sizes(missions, notify)
    contents = {
        path.with_stem(f"{path.stem}-{tag}"): encode(each) for tag, each in missions.items()
    }
    if not isinstance(plan, Plan):
        contents[_schedule_beside(path)] = _schedule(plan, path.stem)
    if stale := [printable(old.name) for old in _on_disk(path) if old not in contents]:
        notify(
            f"Warning: the folder also holds {counted(len(stale), 'mission')} of another plan: "
            f"{listed(stale, 4)}."
        )
    return contents


def _schedule(plan: TourPlan, stem: str) -> bytes:
    if (count := int(plan.sensors @ np.diff(plan._tours.first_sortie))) > _MAX_LAUNCHES:
        raise InputError(f"that would be {count:,} launches a lap; the limit is {_MAX_LAUNCHES:,}")
    records = launch_records(plan)
    sorties = list(zip(records["tour"], records["sortie"], strict=True))
    names = {each: f"{stem}-{sortie_tag(plan, *each)}" for each in set(sorties)}
    return csv_bytes(records | {"mission": [names[each] for each in sorties]})


def _schedule_beside(path: Path) -> Path:
    return path.with_name(f"{path.stem}-schedule.csv")


def _height(request: Request) -> float:
    if request.altitude is None:
        raise InputError(
            f"a mission needs its height above launch, such as {option('altitude', '60m')}"
        )
    return quantity(request.altitude, "length", option("altitude"), "positive")


def _on_disk(path: Path) -> list[Path]:
    pattern = re.compile(rf"{re.escape(path.stem)}-\d+(-\d+)?{re.escape(path.suffix)}")
    with reported(path):
        return sorted(other for other in path.parent.iterdir() if pattern.fullmatch(other.name))
