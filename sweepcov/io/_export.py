"""Writes a result to a file, in the format that the file's name asks for."""

import os
from pathlib import Path
from typing import get_args

from .. import _checks
from .._generic import AnyPlan, AnyProblem
from .._text import printable
from ..errors import InputError
from ..plot._files import Picture
from ..report._tables import Per, check_per
from ..result import AnyResult, Result
from ._source import Notify
from .writers import WRITERS
from .writers._files import check_writable, write_files
from .writers._request import Request, Writer

DEFAULT_LAPS = 10


def export(
    result: AnyResult | AnyPlan,
    path: str | os.PathLike[str],
    *,
    per: Per = "patrol",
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
        .waypoints or .plan (a mission for each patrol or sortie, numbered after this name).
    per
        Whether a CSV has a row for each "patrol" or each "poi"; on tours, for each "tour" (as
        "patrol" does), "sortie", "base" or "poi".
    picture
        "overview", "patrols", "timeline", "gaps", "map" or "convergence".
    altitude
        A mission's height above its launch point: metres, or text with a unit.
    laps
        How many laps a mission flies, from 1 to 32,767. A sortie from a base is flown once.
    on_notice
        Called with each warning, such as that a mission has very many items.
    """
    if not isinstance(result, Result):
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


def check_request(request: Request, problem: AnyProblem) -> None:
    """Fail before there is anything to write, as writing would fail afterwards."""
    writer = writer_for(request)
    check_per(request.per, problem)
    _checks.choice(request.picture, "picture", get_args(Picture))
    writer.check(request, problem)
    check_writable(request.path, request.inputs)


def write_request(request: Request, result: AnyResult, notify: Notify) -> list[Path]:
    contents = writer_for(request).render(request, result, notify)
    write_files(contents)
    return list(contents)
