"""Turn a plan file into a report, tables, maps, pictures or missions."""

import argparse
import shlex

from ..errors import InputError
from ..io import read_plan
from ..model.hours import checked_hours
from ..planning.result import AnyResult, Result
from ..report import doubts
from ..tours.plan import TourPlan
from ._flying import add_flight_arguments
from ._outputs import add_output_arguments, checked_outputs, write_outputs
from ._problem_arguments import add_hours_argument
from ._terminal import Exit, show

EXAMPLE = """\
sweepcov export plan.json -o report.html -o plan.xlsx -o plan.kml
sweepcov export plan.json -o missions/m.kmz --aircraft M30 --altitude 60m"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("plan", metavar="PLAN", help='a plan file; "-" for standard input')
    parser.usage = "%(prog)s PLAN -o FILE [options]"
    add_output_arguments(parser, required=True)
    add_hours_argument(parser, "fit the plan's flights into")
    add_flight_arguments(parser, "by default, what the plan was made for")


def run(arguments: argparse.Namespace) -> int:
    result = read_plan(arguments.plan)
    if arguments.hours is not None:
        result = _within_hours(result, arguments)
    show(*doubts(result.problem))
    source = "/dev/stdin" if arguments.plan == "-" else arguments.plan
    replanning = f"sweepcov solve {shlex.quote(arguments.plan)}"
    write_outputs(
        checked_outputs(arguments, result.problem, [source], replanning), result, arguments
    )
    return Exit.NO_PLAN if result.plan is None else Exit.OK


def _within_hours(result: AnyResult, arguments: argparse.Namespace) -> AnyResult:
    hours, plan = checked_hours(arguments.hours), result.plan
    if plan is None or hours in (None, getattr(plan.problem, "hours", None)):
        return result
    remedy = f"Plan for them: sweepcov solve {shlex.quote(arguments.plan)} --hours {hours}"
    if not isinstance(plan, TourPlan) or any(tour.base is None for tour in plan):
        raise InputError(f"these sensors have no site to land at outside the hours. {remedy}")
    try:
        plan = TourPlan(plan.problem.replace(hours=hours), plan)
    except InputError:
        raise InputError(
            f"this plan's flights do not fit into the hours {hours}. {remedy}"
        ) from None
    # What was proved was of a problem without these hours.
    message = f"Planned otherwise, and then fitted into the hours {hours}."
    return Result(plan.problem, plan, "feasible", message, 0.0, "", 0.0, result.tolerance)
