"""Cost the beats that are flown today, beside the optimum."""

import argparse
import math
from dataclasses import replace
from functools import partial
from typing import cast

import numpy as np

from .._generic import AnyProblem
from .._lib.text import significant
from .._lib.types import Floats
from ..flying import without_limits
from ..io import NetworkOptions, Reading, read_beats
from ..planning import Planner
from ..planning.result import AnyResult
from ..replay import Beat, Score, as_a_plan, score
from ..report import (
    Table,
    amount,
    bound_text,
    doubts,
    late_heading,
    latest_of,
    listing,
    poi_label,
    scope_of_proof,
    sensor_label,
    share_text,
    time_cell,
    time_text,
)
from ._flying import add_flight_arguments
from ._planning import planning
from ._problem_arguments import (
    add_file_options,
    add_limit_arguments,
    add_problem_arguments,
    read_problem,
)
from ._terminal import Exit, notify, progress, show

EXAMPLE = "sweepcov score towers.csv --patrols beats.csv --period 10min --sensor 6x12m/s"

_ROUNDING = 1e-9
_NONE_BETTER = (
    "No plan was found that is as good, so keep them. A plan visits each POI once a lap, and these "
    "beats gain by visiting some more often."
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_problem_arguments(parser)
    parser.usage = "%(prog)s POIS --patrols FILE --period TIME --sensor SPEC [options]"
    group = parser.add_argument_group("today's beats")
    add = group.add_argument
    add(
        "--patrols",
        required=True,
        metavar="FILE",
        help='a table with "from" and "to" (POIs\' names, or positions) and "sensor"; or a CSV '
        "or a plan file that sweepcov wrote",
    )
    add_file_options(group, "patrols", "sheet")
    add("--all", action="store_true", help="list every beat, and every late POI")
    add_limit_arguments(parser, "60s", "for finding the optimum")
    add_flight_arguments(parser, "scores and plans by the time that flight really takes")


def run(arguments: argparse.Namespace) -> int:
    problem = read_problem(arguments)
    with planning(arguments, problem, arguments.time_limit) as (planner, problem):
        beats = _beats_of(arguments, problem)
        with progress(lambda: "seeking the optimum"):
            today, best = _scored(planner, problem, beats)
        if today.cost < best.cost * (1 - _ROUNDING) and not today.faults:
            # Beats may do what no plan does, such as visiting a POI twice a lap.
            best = replace(best, plan=None, message=_NONE_BETTER, lower_bound=0.0)
        faults = [f"- {fault[0].upper()}{fault[1:]}." for fault in today.faults]
        tables = [_side_by_side(beats, today, best), _beats(problem, beats, today, arguments.all)]
        if today.lateness.any():
            tables.append(_latest(today, best, arguments.all))
        scope = scope_of_proof(problem) if best.lower_bound else []
        show(*_verdict(today, best), *scope, *faults, *doubts(problem), *tables)
    return Exit.NO_PLAN if (today.beat_of < 0).any() else Exit.OK


def _beats_of(arguments: argparse.Namespace, problem: AnyProblem) -> list[Beat]:
    shared: NetworkOptions = {
        "unit": arguments.unit,
        "decimal": arguments.decimal,
        "encoding": arguments.encoding,
        "skip_hidden": arguments.skip_hidden,
    }
    own = {name: getattr(arguments, name) for name in ("patrols", "patrols_sheet", "patrols_where")}
    reading = Reading.of(cast(NetworkOptions, {**shared, **own}), notify)
    return read_beats(arguments.patrols, problem, reading)


def _scored(planner: Planner, problem: AnyProblem, beats: list[Beat]) -> tuple[Score, AnyResult]:
    today = score(problem, beats)
    if not planner.plans_for_flight:
        return today, planner.answer(problem, as_a_plan(problem, beats, today))
    flown = as_a_plan(without_limits(problem), beats, today)
    timed = None if flown is None else planner.with_times_of(flown, problem)
    best = planner.answer(problem, flown)
    # Beats that make no plan have no missions of their own, so they get the best plan's allowances.
    return score(timed or best.problem, beats), best


def _name(best: AnyResult) -> str:
    return "Optimum" if best.status == "optimal" else "Best found"


def _verdict(today: Score, best: AnyResult) -> list[str]:
    late = f"{share_text(best.problem, today.lateness > 0)} late"
    cost = f", and cost {significant(today.cost)}" if math.isfinite(today.cost) else ""
    if best.plan is None:
        return [f"Today's beats leave {late}{cost}.", best.message]
    other = "The optimum" if best.status == "optimal" else "The best plan found"
    left = amount(best.problem, best.plan.lateness > 0)
    lines = [
        f"Today's beats leave {late}{cost}.",
        f"{other} leaves {left} late, and costs {significant(best.cost)}.",
    ]
    if today.cost < best.cost * (1 - _ROUNDING):
        lines.append("That is more, because it keeps to the limits that today's beats break.")
    if best.status != "optimal" and best.lower_bound > 0:
        lines.append(f"No plan costs under {bound_text(best.lower_bound)}.")
    return lines


def _side_by_side(beats: list[Beat], today: Score, best: AnyResult) -> Table:
    problem = best.problem

    def figures(sensors: int, waits: Floats, lateness: Floats, cost: float) -> list[str]:
        worst, slack = float(lateness.max()), float((problem.periods - waits).min())
        return [
            f"{sensors:,}",
            amount(problem, lateness > 0),
            "no visit" if math.isinf(worst) else time_text(problem, worst) if worst else "-",
            "-" if worst else time_text(problem, max(slack, 0)),
            significant(cost) if math.isfinite(cost) else "-",
        ]

    sensors = sum(beat.sensors for beat in beats)
    columns = {
        "": ["Sensors", late_heading(problem), "Worst lateness", "Least slack", "Cost"],
        "Today": figures(sensors, today.waits, today.lateness, today.cost),
    }
    if (plan := best.plan) is not None:
        used = int(plan.sensors_by_type.sum())
        columns[_name(best)] = figures(used, plan.schedule().waits, plan.lateness, plan.cost)
    return Table([*columns], [*zip(*columns.values(), strict=True)], "<>>"[: len(columns)])


def _beats(problem: AnyProblem, beats: list[Beat], today: Score, everything: bool) -> Table:
    def row(index: int) -> list[str]:
        beat = beats[index]
        pois, label = np.concatenate(beat.sorties), sensor_label(problem, beat.kind)
        ends = [poi_label(problem, poi) for poi in pois[[0, -1]]] if len(pois) else ["-", "-"]
        lap = today.laps[index]
        return [
            f"{beat.row:,}",
            label if beat.sensors == 1 else f"{beat.sensors:,} x {label}",
            *ends,
            time_cell(problem, lap) if lap else "parked",
            amount(problem, np.intersect1d(pois, np.flatnonzero(today.lateness))),
        ]

    headers = ["Row", "Sensor", "First POI", "Last POI", "Lap", late_heading(problem)]
    return listing(headers, ">~~~>>", row, count=len(beats), noun="beat", everything=everything)


def _latest(today: Score, best: AnyResult, everything: bool) -> Table:
    problem, time = best.problem, partial(time_cell, best.problem)
    order = latest_of(problem, today.lateness).tolist()

    def row(index: int) -> list[str]:
        poi = order[index]
        late = "no visit" if math.isinf(today.lateness[poi]) else time(today.lateness[poi])
        cells = [poi_label(problem, poi), time(problem.periods[poi]), late]
        if best.plan is not None:
            cells.append(time(best.plan.lateness[poi]) if best.plan.lateness[poi] else "-")
        return cells

    headers = ["Latest POIs", "Period", "Late today", *([] if best.plan is None else [_name(best)])]
    count = len(order)
    return listing(
        headers, "~>>>"[: len(headers)], row, count=count, noun="late POI", everything=everything
    )
