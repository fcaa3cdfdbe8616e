"""The -o option of the commands."""

import argparse
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import get_args

from .._generic import AnyProblem
from .._lib.text import printable
from ..errors import InputError, import_extra
from ..flying import crossing_warnings, flying_of
from ..io import (
    DEFAULT_LAPS,
    DEFAULT_PITCH,
    check_apart,
    check_request,
    read_plan,
    warn_of_leftovers,
    write_request,
    writer_for,
)
from ..io.plan_file import plan_json
from ..io.writers import WRITERS, Request, check_writable, write_files
from ..io.writers.missions import DJI_MODELS
from ..planning.result import AnyResult
from ..plot import PICTURE_FORMATS, Drawing, Picture, render
from ..report import Dates, Per, TooManyFlights, scope_of_proof, summary_of
from ._flying import flight_options
from ._next_rota import mention_next_rota
from ._terminal import notify, show


def add_output_arguments(
    parser: argparse.ArgumentParser, purpose: str = "write a file", required: bool = False
) -> None:
    group = parser.add_argument_group("output")
    add_output_option(group, f"{purpose}, by its suffix: {' '.join(WRITERS)}", required)
    add = group.add_argument
    add("--per", choices=get_args(Per), default="patrol", help="a CSV's rows (default patrol)")
    add(
        "--picture",
        choices=get_args(Picture),
        default="overview",
        help="what a picture shows (default overview)",
    )
    add(
        "--laps",
        type=int,
        default=DEFAULT_LAPS,
        metavar="N",
        help=f"a mission's laps (default {DEFAULT_LAPS})",
    )
    add(
        "--aircraft",
        default="multicopter",
        metavar="NAME",
        help=f"what flies the missions (default multicopter); for .kmz, {', '.join(DJI_MODELS)}, "
        "or one with its camera, as in M350+H30T",
    )
    add("--photos", action="store_true", help="make missions take photos: at POIs, and along lines")
    add(
        "--photo-spacing",
        metavar="LENGTH",
        help="the distance between those along a line (default: half the altitude)",
    )
    add(
        "--gimbal-pitch",
        type=float,
        default=DEFAULT_PITCH,
        metavar="DEGREES",
        help=f"the camera's angle for those (default {DEFAULT_PITCH:g}, straight down)",
    )
    add(
        "--start", metavar="DATE", help="the rota's first day, as 2027-03-01 (default: next Monday)"
    )
    add("--until", metavar="DATE", help="the day after its last (default: a week on)")
    add("--began", metavar="DATE", help="the day that the rota began, to go on from there")
    add("--tiles", metavar="URL", help="the report's background map, with {z}, {x} and {y} in it")


def add_listing_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("printing").add_argument
    add("--json", action="store_true", help="print the plan file instead of the summary")
    add("--all", action="store_true", help="list every patrol or tour, and every late POI")


def add_output_option(
    parser: "argparse._ActionsContainer", purpose: str, required: bool = False
) -> None:
    parser.add_argument(
        "-o",
        "--output",
        action="append",
        type=Path,
        default=[],
        required=required,
        metavar="FILE",
        help=f"{purpose}; may be repeated",
    )


def checked_outputs(
    arguments: argparse.Namespace,
    problem: AnyProblem,
    inputs: Sequence[str],
    replanning: str | None = None,
) -> list[Request]:
    names = "per", "picture", "laps", "aircraft", "photos", "photo_spacing", "gimbal_pitch", "tiles"
    settings = {name: getattr(arguments, name) for name in names}
    settings["flying"] = flying_of(flight_options(arguments), problem.survey.allowances)
    settings["dates"] = Dates.of(arguments.start, arguments.until, arguments.began)
    paths = {os.path.realpath(path): path for path in reversed(arguments.output)}
    outputs = [
        Request(path, **settings, inputs=inputs, replanning=replanning)
        for path in reversed(paths.values())
    ]
    check_apart(outputs)
    # Missions make their folders, which the other files may be bound for too.
    for output in sorted(outputs, key=lambda output: not writer_for(output).makes_folders):
        try:
            check_request(output, problem)
        except TooManyFlights as refusal:
            if len(outputs) == 1:
                raise
            notify(f"Warning: {output.path} will not be written: {refusal}.")
    # The plan file goes first: anything else can be made from it if a later write fails.
    return sorted(outputs, key=lambda output: writer_for(output).needs_plan)


def deliver(result: AnyResult, outputs: Sequence[Request], arguments: argparse.Namespace) -> None:
    """The result is printed even if a file cannot be written."""
    try:
        write_outputs(outputs, result, arguments)
    finally:
        if arguments.json:
            for caveat in scope_of_proof(result.problem) if result.lower_bound else ():
                notify(f"{caveat}.")
            sys.stdout.write(plan_json(result))
        else:
            show(*summary_of(result, arguments.all))


def write_outputs(
    outputs: Sequence[Request], result: AnyResult, arguments: argparse.Namespace
) -> None:
    """Those that are refused are an error only once all the others are written."""
    said = {*(() if arguments.command == "export" else result.problem.survey.notices)}
    written: list[Path] = []
    refusals = []

    def notify_once(message: str) -> None:
        if message not in said:
            said.add(message)
            notify(message)

    if result.plan is not None and result.problem.survey.allowances is not None:
        for warning in crossing_warnings(result.plan.schedule()):
            notify_once(warning)
    for output in outputs:
        if result.plan is None and (writer_for(output).needs_plan or _has_a_plan(output.path)):
            kept = " The file of that name is of an earlier plan." if output.path.exists() else ""
            notify(f"There is no plan, so {output.path} is not written.{kept}")
            continue
        try:
            paths = write_request(output, result, notify_once)
        except InputError as refusal:
            name = printable(str(output.path))
            refusals.append(str(refusal) if name in str(refusal) else f"{name}: {refusal}")
            continue
        written += paths
        if len(paths) == 1:
            notify(f"Wrote {paths[0]}.")
        else:
            notify(f"Wrote {len(paths):,} files, {paths[0]} to {paths[-1]}.")
    warn_of_leftovers(outputs, written, notify)
    if result.plan is not None and not refusals:
        mention_next_rota(outputs, result.plan, arguments)
    if refusals:
        raise InputError("\n".join(refusals))


def _has_a_plan(path: Path) -> bool:
    """Any file but the record of a run with no plan may be somebody's work."""
    try:
        return path.exists() and read_plan(path).plan is not None
    except InputError:
        return path.stat().st_size > 0


def check_pictures(paths: Sequence[Path], inputs: Sequence[str]) -> None:
    for path in paths:
        if path.suffix.lower() not in PICTURE_FORMATS:
            formats = ", ".join(PICTURE_FORMATS)
            raise InputError(
                f"{printable(str(path))}: a picture's name must end in one of {formats}"
            )
        import_extra("matplotlib", "plot", "Drawing a picture")
        check_writable(path, inputs)


def write_pictures(paths: Sequence[Path], subject: object, drawing: Drawing) -> None:
    for path in paths:
        write_files({path: render(subject, drawing, path.suffix.lower())})
        notify(f"Wrote {path}.")
