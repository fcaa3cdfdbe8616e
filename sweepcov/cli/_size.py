"""Find how many sensors keep every POI on time, and the shortest period a fleet can hold."""

import argparse
import math
import time

from .. import plot
from .._generic import AnyProblem
from .._text import counted, duration, figure, listed, quoted
from ..errors import InputError
from ..io._units import normal
from ..problem import Problem
from ..report._labels import sensor_label
from ..sizing import FleetSize, Sizing, shortest_period, size_fleet
from ._outputs import add_output_option, check_pictures, write_pictures
from ._problem_arguments import (
    add_limit_arguments,
    add_problem_arguments,
    input_files,
    read_problem,
)
from ._summary import cost_text, print_doubts
from ._terminal import Exit, print_table, progress


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_problem_arguments(parser)
    add = add_limit_arguments(parser, "60s", "for all the solves together").add_argument
    add("--vary", metavar="TYPE", help="the sensor type to vary: its name, or its number from 1")
    add(
        "--samples",
        type=int,
        default=15,
        metavar="N",
        help="about how many counts to try (default 15)",
    )
    add("--shortest-period", action="store_true", help="answer only that; needs no --period")
    add_output_option(parser, "draw the sizing curve to a .png, .svg or .pdf")


def run(arguments: argparse.Namespace) -> int:
    problem = read_problem(arguments, stand_in_period=arguments.shortest_period)
    limit = math.inf if arguments.time_limit is None else arguments.time_limit
    if arguments.shortest_period:
        if arguments.output:
            raise InputError("--shortest-period has no picture; leave out one or the other")
        status = _print_shortest_period(problem, limit)
        print_doubts(problem)
        return status

    kind = _varied(problem, arguments.vary)
    check_pictures(arguments.output, input_files(arguments))
    deadline = time.perf_counter() + limit
    with progress(lambda: "sizing the fleet"):
        sizing = size_fleet(
            problem,
            kind,
            samples=arguments.samples,
            time_limit=0.75 * limit,
            tolerance=arguments.tolerance,
        )
    _print_sizing(sizing)
    if all(sensor.count is not None for sensor in problem.fleet):
        _print_shortest_period(problem, max(deadline - time.perf_counter(), 0))
    print_doubts(problem)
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
        mark = "<- fewest that could be on time" if size.late_pois else "<- fewest on time"
        notes = [mark] * (size.available == fewest)
        if size.worst_lateness is None:
            verdict = "no plan" if size.status == "infeasible" else "none found"
            return [f"{size.available:,}", "", verdict, "", "", " ".join(notes)]
        notes += ["(not proved)"] * (size.status != "optimal")
        worst = duration(size.worst_lateness) if size.late_pois else "-"
        counts = [f"{size.available:,}", f"{size.used:,}"]
        return [*counts, cost_text(size.cost), f"{size.late_pois:,}", worst, " ".join(notes)]

    headers = ["Count", "Used", "Cost", "Late POIs", "Worst lateness", ""]
    print_table(headers, map(row, sizing.sizes), ">>>>><")
    label = sensor_label(sizing.problem, sizing.sensor_type)
    proof = "proved" if sizing.proved else "not proved: fewer might do"
    others = ", beside the rest of the fleet" * (len(sizing.problem.fleet) > 1)
    print(f"\nFewest on time: {counted(fewest, 'sensor')} of type {label}{others} ({proof}).")
    if any(size.late_pois for size in sizing.sizes if size.available >= fewest):
        print("At this penalty some lateness is cheaper than a sensor; --on-time forbids it.")


def _print_shortest_period(problem: AnyProblem, time_limit: float) -> int:
    with progress(lambda: "seeking the shortest period"):
        answer = shortest_period(problem, time_limit=time_limit)
    if answer.plan is None:
        is_path = isinstance(problem, Problem)
        task = "cover the path within its max_length" if is_path else "reach every POI"
        verdict = "The fleet cannot" if answer.proved else "No way was found for the fleet to"
        print(f"{verdict} {task}, at any period.")
        return Exit.NO_PLAN
    # Rounded up, so that the figure shown is a period that works.
    seconds = figure(math.ceil(answer.period * (1 - 1e-12) * 1000) / 1000, 3)
    proof = "proved" if answer.proved else f"not proved; none under {duration(answer.lower_bound)}"
    shown = f"{seconds} s" + f", about {duration(answer.period)}" * (answer.period >= 60)
    print(f"Shortest common period for the fleet as given: {shown} ({proof}).")
    return Exit.OK
