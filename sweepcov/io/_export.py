"""Writes a result to a file, in the format that the file's name asks for."""

import os
from collections.abc import Sequence
from itertools import permutations
from pathlib import Path
from typing import get_args

from .._generic import AnyPlan, AnyProblem
from .._lib import checks
from .._lib.text import counted, printable
from ..errors import InputError
from ..flying import Files, flying_of
from ..planning.result import AnyResult, Result
from ..plot import Picture
from ..report import Dates, Day, Per, check_per
from ._source import Notify
from .writers import WRITERS, Remark, Request, Writer, check_writable, write_files

DEFAULT_LAPS = 10
DEFAULT_PITCH = -90.0


def export(
    result: AnyResult | AnyPlan,
    path: str | os.PathLike[str],
    *,
    per: Per = "patrol",
    picture: Picture = "overview",
    altitude: float | str | None = None,
    laps: int = DEFAULT_LAPS,
    aircraft: str = "multicopter",
    on_notice: Notify | None = None,
    terrain: Files | None = None,
    terrain_unit: str | None = None,
    thinning: float | str | None = None,
    acceleration: float | None = None,
    photos: bool = False,
    gimbal_pitch: float = DEFAULT_PITCH,
    tiles: str | None = None,
    start: Day = None,
    until: Day = None,
    photo_spacing: float | str | None = None,
    began: Day = None,
) -> list[Path]:
    """Write a result as a plan file, a report, a table, a map, a picture or missions.

    Each file is written whole or not at all.

    Parameters
    ----------
    result
        A result, or a plan of your own.
    path
        Its suffix picks the format: .json (the plan file), .html, .xlsx, .csv, .geojson, .kml,
        .ics, .png, .svg or .pdf; or .waypoints, .plan or DJI's .kmz, for a mission for each patrol
        or sortie, numbered after this name.
    per
        Whether a CSV has a row for each "patrol", "poi", or "flight" of the rota; on tours, also
        for each "tour" (as "patrol" does), "sortie", "base" or "line".
    picture
        "overview", "patrols", "timeline", "gaps", "map" or "convergence".
    altitude
        A mission's height above its launch point: metres, or text with a unit. Like the thinning
        and the acceleration, it is by default what the plan was made for.
    laps
        How many laps a mission flies, from 1 to 32,767. A sortie from a base is flown once.
    aircraft
        "multicopter", or for a .kmz a DJI model such as "M30". A "fixed-wing" or "vtol" is refused.
    on_notice
        Called with each warning, such as that a sortie would outlast its battery.
    terrain, terrain_unit
        A raster of elevations, or a list of them, which missions then keep their altitude above;
        and the unit of its heights, where it does not say.
    thinning
        How far a mission may stray from the line to save waypoints; 5 m by default.
    acceleration
        The multicopter's, for the times; 2.5 m/s² by default.
    photos, gimbal_pitch
        Whether missions take a photo at each POI, and the camera's angle: -90 looks straight down.
    photo_spacing
        The distance between photos along a span; by default, half the altitude.
    tiles
        The address of the report's background map, with {z}, {x} and {y} in it.
    start, until
        The first day that the rota is listed for, and the day after its last: dates, or ISO text.
        By default it starts next Monday, and runs for a week or until every sortie has flown.
    began
        The day that the rota began, if it was before the start. The list then goes on from there.

    Returns
    -------
    list of pathlib.Path
        The files that were written. Missions take several.

    Raises
    ------
    InputError
        If the format cannot hold this result, or an argument is out of range.
    MissingExtraError
        If the format needs an extra that is not installed.

    Examples
    --------
    >>> import tempfile
    >>> import sweepcov as sc
    >>> result = sc.solve(sc.Problem([0, 100, 300], periods=60, fleet=[10]))
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     [file] = sc.io.export(result, f"{folder}/plan.json")
    ...     sc.io.read_plan(file).plan == result.plan
    True
    """
    if not isinstance(result, Result):
        result = Result(
            result.problem, result, "feasible", "Given by the caller.", 0.0, "", 0.0, 0.0
        )

    def warn(notice: str) -> None:
        if on_notice is not None and not isinstance(notice, Remark):
            on_notice(notice)

    options = {"altitude": altitude, "terrain": terrain, "terrain_unit": terrain_unit}
    options |= {"thinning": thinning, "acceleration": acceleration}
    flying = flying_of(options, result.problem.survey.allowances)
    request = Request(
        Path(path),
        per,
        picture,
        flying,
        laps,
        aircraft,
        photos,
        gimbal_pitch,
        tiles,
        Dates.of(start, until, began),
        photo_spacing,
    )
    check_request(request, result.problem)
    written = write_request(request, result, warn)
    warn_of_leftovers([request], written, warn)
    return written


def writer_for(request: Request) -> Writer:
    if request.suffix not in WRITERS:
        name = printable(str(request.path))
        raise InputError(f"{name}: an output's name must end in one of {', '.join(WRITERS)}")
    return WRITERS[request.suffix]


def check_request(request: Request, problem: AnyProblem) -> None:
    """Fail before there is anything to write, as writing would fail afterwards."""
    writer = writer_for(request)
    check_per(request.per, problem)
    checks.choice(request.picture, "picture", get_args(Picture))
    writer.check(request, problem)
    check_writable(request.path, request.inputs)


def write_request(request: Request, result: AnyResult, notify: Notify) -> list[Path]:
    contents = writer_for(request).render(request, result, notify)
    write_files(contents)
    return list(contents)


def check_apart(requests: Sequence[Request]) -> None:
    """Refuse two outputs of which one could overwrite the other."""
    for one, other in permutations(requests, 2):
        is_beside = one.path.resolve().parent == other.path.resolve().parent
        if is_beside and writer_for(one).may_write(one, other.path.name):
            raise InputError(
                f"{printable(str(other.path))} is also the name of a file that "
                f"{printable(str(one.path))} writes; choose another name for one of them"
            )


def warn_of_leftovers(requests: Sequence[Request], written: Sequence[Path], notify: Notify) -> None:
    """Name the files that look as if they belonged to these outputs, and do not."""
    found = {path for request in requests for path in writer_for(request).leftovers(request)}
    if stale := sorted(found - set(written)):
        notify(
            f"Warning: {counted(len(stale), 'file')} of like name, not written now, may be of "
            f"another plan: {', '.join(printable(str(path)) for path in stale)}."
        )
