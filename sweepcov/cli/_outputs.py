"""The -o option of the commands."""

import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import get_args

from .._generic import AnyProblem
from .._text import counted, printable
from ..errors import InputError, import_extra
from ..io._export import DEFAULT_LAPS, check_request, write_request, writer_for
from ..io.writers import WRITERS
from ..io.writers._files import check_writable, write_files
from ..io.writers._request import Request
from ..plot._files import PICTURE_FORMATS, Drawing, Picture, render
from ..report._tables import Per
from ..result import AnyResult
from ._terminal import notify


def add_output_arguments(
    parser: argparse.ArgumentParser, required: bool
) -> "argparse._ArgumentGroup":
    group = parser.add_argument_group("output")
    add = group.add_argument
    add_output_option(group, f"write a file, by its suffix: {' '.join(WRITERS)}", required)
    add("--per", choices=get_args(Per), default="patrol", help="what a row of a CSV is")
    add("--picture", choices=get_args(Picture), default="overview", help="what a picture shows")
    add("--altitude", metavar="LENGTH", help="a mission's height above launch, such as 60m")
    add(
        "--laps",
        type=int,
        default=DEFAULT_LAPS,
        metavar="N",
        help=f"a mission's laps (default {DEFAULT_LAPS})",
    )
    return group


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
    arguments: argparse.Namespace, problem: AnyProblem, inputs: Sequence[str]
) -> list[Request]:
    outputs = [
        Request(path, arguments.per, arguments.picture, arguments.altitude, arguments.laps, inputs)
        for path in dict.fromkeys(arguments.output)
    ]
    # Missions make their folders, which the other files may be bound for too.
    for output in sorted(outputs, key=lambda output: not writer_for(output).makes_folders):
        check_request(output, problem)
    # The plan file goes first: anything else can be made from it if a later write fails.
    return sorted(outputs, key=lambda output: writer_for(output).needs_plan)


def write_outputs(outputs: Sequence[Request], result: AnyResult) -> None:
    for output in outputs:
        if result.plan is None and writer_for(output).needs_plan:
            notify(f"There is no plan, so {output.path} is not written.")
            continue
        paths = write_request(output, result, notify)
        span = f"{counted(len(paths), 'file')}, {paths[0]} to " * (len(paths) > 1)
        notify(f"Wrote {span}{paths[-1]}.")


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
        write_files({path: render(subject, [drawing], path.suffix.lower())})
        notify(f"Wrote {path}.")
