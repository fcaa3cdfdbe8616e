"""Run the methods side by side on one problem."""

import argparse
import math
from typing import Any

from .. import plot
from .._generic import AnyProblem
from .._lib import checks
from .._lib.text import significant
from ..path.problem import Problem
from ..planning.comparison import Entry, entries_of
from ..planning.methods import METHODS, TOUR_METHODS
from ..report import Table, amount, bound_text, doubts, late_heading, scope_of_proof
from ._flying import add_flight_arguments
from ._outputs import add_output_option, check_pictures, write_pictures
from ._planning import planning
from ._problem_arguments import (
    add_hours_argument,
    add_limit_arguments,
    add_problem_arguments,
    input_files,
    read_problem,
)
from ._terminal import Exit, progress, show

EXAMPLE = "sweepcov compare towers.csv --period 10min --sensor 6x12m/s -o runs.png"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_problem_arguments(parser)
    add = add_limit_arguments(parser, "10s", "for each method").add_argument
    add(
        "--method",
        action="append",
        choices=METHODS,
        help="may be repeated (default: all that apply)",
    )
    add("--seed", type=int, default=0, metavar="N", help="for ga and gasa (default 0)")
    add_hours_argument(parser, "fly only within")
    add_flight_arguments(parser, "plans for the time that flight really takes")
    add_output_option(parser, "draw their convergence to a .png, .svg or .pdf")


def run(arguments: argparse.Namespace) -> int:
    seed = checks.whole(arguments.seed, "--seed")
    problem = read_problem(arguments)
    check_pictures(arguments.output, input_files(arguments))
    methods = arguments.method or (METHODS if isinstance(problem, Problem) else TOUR_METHODS)
    seconds = math.inf if arguments.time_limit is None else arguments.time_limit
    with planning(arguments, problem, None, seed=seed) as (planner, problem):
        started = [""]
        with progress(lambda: f"running {started[-1]}"):
            entries = entries_of(planner, problem, dict.fromkeys(methods), seconds, started.append)
        results = [entry.result for entry in entries if entry.result is not None]
        _show(problem, entries, max((result.lower_bound for result in results), default=0))
        write_pictures(arguments.output, results, plot.convergence)
    return Exit.OK if any(result.plan for result in results) else Exit.NO_PLAN


def _show(problem: AnyProblem, entries: list[Entry[Any, Any]], bound: float) -> None:
    headers = ["Method", "Status", "Cost", "Above bound", "Sensors", late_heading(problem), "Time"]
    show(Table(headers, [*map(_row, entries)], "<<>>>>>"), "")

    if 0 < bound < math.inf:
        show(f"Best proved lower bound: {bound_text(bound)}")
    for entry in entries:
        result = entry.result
        if (
            result is None
            or result.plan is None
            or result.stop_reason in ("time_limit", "callback")
        ):
            show(f"{entry.method}: {entry.message}")
    show(*(scope_of_proof(problem) if bound else ()), *doubts(problem))


def _row(entry: Entry[Any, Any]) -> list[str]:
    if (result := entry.result) is None:
        return [entry.method, "refused", *"-----"]
    figures = [*"----"]
    if (plan := result.plan) is not None:
        excess = f"{entry.excess:,.2%}" if math.isfinite(entry.excess) else "-"
        figures = [
            significant(plan.cost),
            excess,
            f"{plan.sensors_by_type.sum():,}",
            amount(plan.problem, plan.lateness > 0),
        ]
    return [entry.method, result.status, *figures, f"{result.runtime:.3f} s"]
