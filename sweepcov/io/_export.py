"""Writes a result to a file, in the format that the file's name asks for."""

import os
from pathlib import Path
from typing import Literal, get_args

from .. import _checks
from .._text import printable
from ..errors import InputError
from ..plan import Plan
from ..plot._files import Picture
from ..problem import Problem
from ..result import Result
from ._source import Notify
from .writers import WRITERS
from .writers._files import check_writable, write_files
from .writers._request import Request, Writer

DEFAULT_LAPS = 10


def export(
    result: Result | Plan,
    path: str | os.PathLike[str],
    *,
    per: Literal["patrol", "poi"] = "patrol",
    picture: Picture = "overview",
    altitude: float | str | None = None,
    laps: int = DEFAULT_LAPS,
    on_notice: Notify | None = None,
) -> list[Path]:
    """Write a result, whole or not at all, and return the files written.

    Parameters
    ----------
    result
        A result, or a plan of your own.
    path
        Its suffix picks the format: .json (the plan file), .csv, .geojson, .png, .svg, .pdf, or
        .waypoints or .plan (a mission for each sensor, numbered after this name).
    per
        Whether a CSV has a row for each "patrol" or each "poi".
    picture
        "overview", "patrols", "gaps", "map" or "convergence".
    altitude
        A mission's height above its launch point: metres, or text with a unit.
    laps
        How many laps a mission flies, from 1 to 32,767.
    on_notice
        Called with each warning, such as that a mission has very many items.
    """
    if isinstance(result, Plan):
        result = Result(
            result.problem, result, "feasible", "Given by the caller.", 0.0, "", 0.0, 0.0
        )
    request = Request(Path(path), per, picture, altitude, laps)
    check_request(request, result.problem)
    return write_request(request, result, on_notice or (lambda _: None))


def writer_for(request: Request) -> Writer:
    if request.suffix not in WRITERS:
        name = printable(str(request.path))
        raise InputError(f"{name}: an output's name must end in one of {', '.join(WRITERS)}")
    return WRITERS[request.suffix]


def check_request(request: Request, problem: Problem) -> None:
    """Fail before there is anything to write, as writing would fail afterwards."""
    writer = writer_for(request)
    _checks.choice(request.per, "per", ("patrol", "poi"))
    _checks.choice(request.picture, "picture", get_args(Picture))
    writer.check(request, problem)
    check_writable(request.path, request.inputs)


def write_request(request: Request, result: Result, notify: Notify) -> list[Path]:
    contents = writer_for(request).render(request, result, notify)
    write_files(contents)
    return list(contents)
