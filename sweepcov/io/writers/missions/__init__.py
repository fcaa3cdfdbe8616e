"""Missions for autopilots: a file for each sensor, numbered after the name asked for."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path

from .... import _checks
from ...._spelling import option
from ...._text import counted, listed, printable
from ....errors import InputError
from ....problem import Problem
from ....report._ground import coordinates_of
from ....result import Result
from ..._source import Notify
from ..._units import quantity
from .._files import check_writable, reported
from .._request import Request, Writer
from ._mission import MAX_LAPS, Mission, missions_of

_MAX_MISSIONS = 10_000


def mission_writer(encode: Callable[[Mission], bytes]) -> Writer:
    return Writer(partial(_render, encode), _check, makes_folders=True)


def _check(request: Request, problem: Problem) -> None:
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


def _render(
    encode: Callable[[Mission], bytes], request: Request, result: Result, notify: Notify
) -> dict[Path, bytes]:
    plan, path = request.plan_of(result), request.path
    if len(plan) > _MAX_MISSIONS:
        raise InputError(
            f"that would be {len(plan):,} mission files; the limit is {_MAX_MISSIONS:,}"
        )
    missions = missions_of(plan, _height(request), int(request.laps), notify)
    digits = len(str(len(missions)))
    contents = {
        path.with_stem(f"{path.stem}-{number:0{digits}}"): encode(mission)
        for number, mission in enumerate(missions, 1)
    }
    if stale := [printable(old.name) for old in _on_disk(path) if old not in contents]:
        notify(
            f"Warning: the folder also holds {counted(len(stale), 'mission')} of another plan: "
            f"{listed(stale, 4)}."
        )
    return contents


def _height(request: Request) -> float:
    if request.altitude is None:
        raise InputError(
            f"a mission needs its height above launch, such as {option('altitude', '60m')}"
        )
    return quantity(request.altitude, "length", option("altitude"), "positive")


def _on_disk(path: Path) -> list[Path]:
    pattern = re.compile(rf"{re.escape(path.stem)}-\d+{re.escape(path.suffix)}")
    with reported(path):
        return sorted(other for other in path.parent.iterdir() if pattern.fullmatch(other.name))
