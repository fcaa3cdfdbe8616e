"""Find how many sensors keep every POI on time, and the shortest period a fleet can hold."""

import argparse
import math
import time

from .. import plot
from .._generic import AnyPlan, AnyProblem
from .._lib.text import counted, duration, listed, quoted, significant
from ..errors import InputError
from ..model.hours import checked_hours
from ..model.units import normal
from ..path.problem import Problem
from ..planning import Planner
from ..planning.result import AnyResult, Result
from ..planning.sizing import (
    PERIOD_TOLERANCE,
    FleetSize,
    ShortestPeriod,
    Sizing,
    period_of,
    sizing_of,
)
from ..report import Table, bound_text, doubts, has_spans, scope_of_proof, sensor_label
from ._advice import with_warnings
from ._flying import add_flight_arguments
from ._outputs import (
    add_listing_arguments,
    add_output_arguments,
    check_pictures,
    checked_outputs,
    deliver,
    write_pictures,
)
from ._planning import planning
from ._problem_arguments import (
    add_hours_argument,
    add_limit_arguments,
    add_problem_arguments,
    input_files,
    read_problem,
)
from ._terminal import Exit, notify, progress, show

EXAMPLE = """\
sweepcov size towers.csv --period 10min --sensor 12m/s -o size.png
sweepcov size towers.csv --sensor 6x12m/s --shortest-period -o plan.json"""

_SIZING_SHARE = 0.75  # Of the time, where the shortest period is sought too.


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_problem_arguments(parser)
    add = add_limit_arguments(parser, "60s", "for all the solves together").add_argument
    add(
        "--vary",
        metavar="TYPE",
        help="the sensor type to vary: its name, or its number from 1 (default: the only one)",
    )
    add(
        "--samples",
        type=int,
        default=15,
        metavar="N",
        help="about how many counts to try (default 15)",
    )
    add(
        "--shortest-period",
        action="store_true",
        help="find only that, and its plan; needs no --period",
    )
    add_hours_argument(parser, "fly only within")
    add_flight_arguments(parser, "sizes for the time that flight really takes")
    add_output_arguments(
        parser,
        "draw the sizing curve to a .png, .svg or .pdf; with --shortest-period, write its plan",
    )
    add_listing_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    if arguments.shortest_period:
        return _plan_the_shortest_period(arguments)
    problem = read_problem(arguments)
    if arguments.json:
        raise InputError("--json prints a plan, which only --shortest-period gives")
    kind = _varied(problem, arguments.vary)
    check_pictures(arguments.output, input_files(arguments))

    with planning(arguments, problem, arguments.time_limit) as (planner, problem):
        is_counted = all(sensor.count is not None for sensor in problem.fleet)
        has_period = is_counted and getattr(problem, "hours", None) is None
        seconds = (_SIZING_SHARE if has_period else 1) * planner.time_left
        with progress(lambda: "sizing the fleet"):
            sizing, punctual = sizing_of(planner, problem, kind, arguments.samples, seconds)
        _print_sizing(sizing)
        if has_period and not planner.is_overdue:
            show(_verdict(problem, _shortest(planner, problem)))
        show(*scope_of_proof(problem), *doubts(problem))
        with_warnings(punctual, arguments)
        write_pictures(arguments.output, sizing, plot.sizing)
    return Exit.OK


def _varied(problem: AnyProblem, wanted: str | None) -> int:
    labels = [sensor_label(problem, kind) for kind in range(len(problem.fleet))]
    if wanted is None and len(labels) == 1:
        return 0
    key = normal(wanted or "").replace(" ", "")
    found = [kind for kind, label in enumerate(labels) if normal(label).replace(" ", "") == key]
    found = found or [kind for kind in range(len(labels)) if str(kind + 1) == key]
    if len(found) != 1:
        choices = listed(f"{kind} ({label})" for kind, label in enumerate(labels, 1))
        fault = (
            "there are several sensor types"
            if wanted is None
            else f"{quoted(wanted)} is not one type"
        )
        raise InputError(f"{fault}; choose one with --vary, by number or name: {choices}")
    return found[0]


def _print_sizing(sizing: Sizing[AnyProblem]) -> None:
    fewest = sizing.fewest_on_time

    def row(size: FleetSize) -> list[str]:
        mark = "<- could be on time" if size.late_pois else "<- fewest on time"
        notes = [mark] if size.available == fewest else []
        if size.worst_lateness is None:
            verdict = "no plan" if size.status == "infeasible" else "none found"
            return [f"{size.available:,}", "", verdict, "", "", " ".join(notes)]
        if size.status != "optimal":
            notes.append("(not proved)")
        worst = duration(size.worst_lateness) if size.late_pois else "-"
        counts = [f"{size.available:,}", f"{size.used:,}"]
        return [*counts, significant(size.cost), f"{size.late_pois:,}", worst, " ".join(notes)]

    headers = ["Count", "Used", "Cost", "Late POIs", "Worst lateness", ""]
    rows = [*map(row, sizing.sizes)]
    if has_spans(sizing.problem):  # A number of spans would mean nothing to the reader.
        for cells in (headers, *rows):
            del cells[3]
    show(Table(headers, rows, "~".rjust(len(headers), ">"), shortens=False), "")
    label = sensor_label(sizing.problem, sizing.sensor_type)
    proof = "proved" if sizing.proved else "not proved: fewer might do"
    others = ", beside the rest of the fleet" if len(sizing.problem.fleet) > 1 else ""
    show(f"Fewest on time: {counted(fewest, 'sensor')} of type {label}{others} ({proof}).")
    if any(size.late_pois for size in sizing.sizes if size.available >= fewest):
        show("At this penalty some lateness is cheaper than a sensor; --on-time forbids it.")


def _shortest(planner: Planner, problem: AnyProblem) -> ShortestPeriod[AnyPlan]:
    with progress(lambda: "seeking the shortest period"):
        return period_of(planner, problem, PERIOD_TOLERANCE)


def _plan_the_shortest_period(arguments: argparse.Namespace) -> int:
    if arguments.hours is not None and checked_hours(arguments.hours) is not None:
        raise InputError(
            "--shortest-period and --hours do not go together: give a --period instead, to learn "
            "how many sensors keep it within the hours"
        )
    problem = read_problem(arguments, stand_in_period=True)
    outputs = checked_outputs(arguments, problem, input_files(arguments))
    with planning(arguments, problem, arguments.time_limit) as (planner, problem):
        started = time.perf_counter()
        answer = _shortest(planner, problem)
        verdict = _verdict(problem, answer)
        for line in (verdict, *scope_of_proof(problem)):
            (notify if arguments.json else show)(line)
        if (plan := answer.plan) is None:
            show(*doubts(problem))
            return Exit.NO_PLAN
        # What is proved is the period. Nothing is claimed of the plan's cost.
        runtime = time.perf_counter() - started
        result: AnyResult = Result(plan.problem, plan, "feasible", verdict, 0.0, "", runtime, 0.0)
        deliver(with_warnings(result, arguments), outputs, arguments)
    return Exit.OK


def _verdict(problem: AnyProblem, answer: ShortestPeriod[AnyPlan]) -> str:
    if answer.plan is None:
        is_path = isinstance(problem, Problem)
        task = "cover the path within its max_length" if is_path else "reach every POI"
        verdict = "The fleet cannot" if answer.proved else "No way was found for the fleet to"
        return f"{verdict} {task}, at any period."
    # Rounded up, so that the figure shown is a period that works.
    shown = f"{significant(answer.period, towards=math.ceil)} s"
    if answer.period >= 60:
        shown += f" ({duration(answer.period)})"
    proof = (
        "proved" if answer.proved else f"not proved; none under {bound_text(answer.lower_bound)} s"
    )
    return f"Shortest common period for the fleet as given: {shown}, {proof}."
