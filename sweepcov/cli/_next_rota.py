"""Where a rota ends in mid-cycle, gives the command that lists the days after it."""

import argparse
import shlex
from collections.abc import Sequence
from datetime import datetime

from .._generic import AnyPlan
from ..io.writers import Request
from ._terminal import notify


def mention_next_rota(
    outputs: Sequence[Request], plan: AnyPlan, arguments: argparse.Namespace
) -> None:
    rotas = [each for each in outputs if _lists_the_rota(each)]
    if not rotas or (dates := rotas[0].dates.following(plan)) is None:
        return
    assert dates.start is not None and dates.until is not None
    saved = [str(each.path) for each in outputs if each.suffix == ".json"]
    is_export = arguments.command == "export"
    words = ["sweepcov", "export", arguments.plan if is_export else (saved or ["plan.json"])[0]]
    if is_export and arguments.hours is not None:
        words += ["--hours", arguments.hours]
    words += ["--began", _text(dates.origin), "--start", _text(dates.start)]
    words += ["--until", _text(dates.until)]
    if any(each.suffix == ".csv" for each in rotas):
        words += ["--per", "flight"]
    for each in rotas:
        words += ["-o", str(each.path.with_name(f"{dates.start:%Y-%m-%d}{each.suffix}"))]
    save = "" if is_export or saved else "save the plan with -o plan.json, and "
    notify(f"The rota ends in mid-cycle. For the days that follow, {save}run: {shlex.join(words)}")


def _lists_the_rota(output: Request) -> bool:
    """A workbook has one among its sheets, which matters only if dates are asked for."""
    if output.suffix == ".xlsx":
        return output.dates.start is not None or output.dates.until is not None
    return output.suffix == ".ics" or (output.suffix == ".csv" and output.per == "flight")


def _text(moment: datetime) -> str:
    return moment.isoformat(timespec="seconds").removesuffix("T00:00:00")
