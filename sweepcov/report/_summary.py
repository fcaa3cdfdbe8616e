"""A result on one screen."""

from collections.abc import Callable
from functools import partial

import numpy as np

from .._generic import AnyPlan, AnyProblem
from .._lib.spelling import option
from .._lib.text import printable
from ..model.hours import DAY
from ..path.plan import Plan
from ..tours.plan import TourPlan
from ._answer import Outcome, doubt_heading, needs, outcomes, scope_of_proof
from ._labels import base_names, distance, poi_label, sensor_label, time_cell
from ._layout import Table
from ._lines import has_spans, latest_of
from ._purchases import purchase_table, sensor_purchases

_ROWS_SHOWN = 9
_LATE_SHOWN, _PURCHASES_SHOWN = 5, 8
_WARNING_WIDTH = 158


def summary_of(result: Outcome, everything: bool) -> list[str | Table]:
    plan = result.plan
    if plan is None:
        scope = scope_of_proof(result.problem, has_plan=False) if result.lower_bound else []
        return [result.message, *scope, *doubts(result.problem)]
    tables = [_patrols(plan, everything) if isinstance(plan, Plan) else _tours(plan, everything)]
    if plan.late_pois:
        tables.append(_latest(plan, everything))
    parts: list[str | Table] = [*needs(plan, everything)]
    is_evident = all(each.each == 1 for each in sensor_purchases(plan))  # The cost is their number.
    if len(plan.schedule().bases) or not is_evident:
        parts += [purchase_table(plan, None if everything else _PURCHASES_SHOWN), ""]
    return [*parts, *outcomes(result, plan, everything), *doubts(result.problem), *tables]


def doubts(problem: AnyProblem) -> list[str]:
    """They are repeated beside the result, because standard error is often thrown away."""
    lines = [f"- {printable(each, _WARNING_WIDTH)}" for each in problem.survey.warnings]
    return [doubt_heading(problem), *lines] if lines else []


def listing(
    headers: list[str],
    align: str,
    row: Callable[[int], list[str]],
    *,
    count: int,
    noun: str,
    everything: bool,
    notes: tuple[str, ...] = (),
) -> Table:
    """All the rows, or a screenful with a note of the rest."""
    shown = count if everything or count <= _ROWS_SHOWN else _ROWS_SHOWN - 1
    if shown < count:
        notes = f"... {count - shown:,} more; {option('all', True)} lists every {noun}", *notes
    return Table(headers, [*map(row, range(shown))], align, notes, shortens=not everything)


def _patrols(plan: Plan, everything: bool) -> Table:
    problem, time = plan.problem, partial(time_cell, plan.problem)
    spare = plan.schedule().tours.over_pois(np.minimum, plan.schedule().slack)

    def row(index: int) -> list[str]:
        kind, first, last = plan[index]
        cells = [f"{index + 1:,}", sensor_label(problem, kind)]
        for poi in (first, last):
            cells += [poi_label(problem, poi), distance(problem, problem.positions[poi])]
        lap = time(plan.lap_times[index]) if plan.lap_times[index] else "parked"
        return [*cells, lap, time(spare[index])]

    headers = ["#", "Sensor", "From", "", "To", "", "Lap", "Slack"]
    return listing(headers, ">~~>~>>>", row, count=len(plan), noun="patrol", everything=everything)


def _tours(plan: TourPlan, everything: bool) -> Table:
    problem, time = plan.problem, partial(time_cell, plan.problem)
    rota = plan.schedule(rest=True)
    names, tours = base_names(problem, rota.bases), rota.tours
    longest = rota.over_sorties(np.maximum, rota.durations)
    spare, waits = tours.over_pois(np.minimum, rota.slack), tours.over_pois(np.minimum, rota.waits)
    every = rota.over_sorties(np.minimum, rota.intervals)
    if problem.hours is not None:
        every = np.where(every < DAY * (1 - 1e-9), waits, every)
    elif tours.repeats is not None:
        every = np.where(
            every > 0, tours.over_pois(np.minimum, rota.visits(rota.launches).longest()), 0
        )
    sorties = rota.sortie_counts
    has_types = len(set(plan.sensor_types.tolist())) > 1

    def row(index: int) -> list[str]:
        kind, team = int(plan.sensor_types[index]), int(plan.sensors[index])
        crew = f"{team:,} x {sensor_label(problem, kind)}" if has_types else f"{team:,}"
        flight = time(longest[index]) if every[index] else "parked"
        if (usable := rota.travel.usable[kind]) < np.inf:
            flight += f" of {time(usable)}"
        site = [printable(names.get(int(tours.bases[index]), "-")), f"{sorties[index]:,}"]
        cells = [f"{index + 1:,}", crew, *(site if names else [])]
        slack = time(spare[index]) if problem.hours is None else "-"
        return [*cells, flight, time(every[index]) if every[index] else "-", slack]

    headers = ["Tour", "Team", *(["Site", "Sorties", "Longest flight"] if names else ["Lap"])]
    headers += ["Every", "Slack"]
    align = (">~" if has_types else ">>") + ("~>" if names else "") + ">>>"
    key = ["Every: how often it is flown. Slack: the time that its team has to spare."]
    if tours.repeats is not None:
        key = [
            "Every: how often its most urgent POIs are visited. The others take turns.",
            "Slack: the time that its team has to spare.",
        ]
    if any(sensor.endurance and sensor.reserve for sensor in problem.fleet):
        key.append("A flight is shown beside the endurance less its reserve.")
    return listing(
        headers, align, row, count=len(plan), noun="tour", everything=everything, notes=(*key,)
    )


def _latest(plan: AnyPlan, everything: bool) -> Table:
    problem, schedule = plan.problem, plan.schedule()

    def row(poi: int) -> list[str]:
        where = f"tour {schedule.tour_of_pois[poi] + 1}"
        if isinstance(plan, Plan):
            where = distance(problem, plan.problem.positions[poi])
        times = problem.periods[poi], schedule.waits[poi], plan.lateness[poi]
        return [poi_label(problem, poi), where, *(time_cell(problem, each) for each in times)]

    latest = latest_of(problem, plan.lateness)
    rows = [*map(row, latest[: None if everything else _LATE_SHOWN].tolist())]
    headers = ["Latest" if has_spans(problem) else "Latest POIs", "", "Period", "Wait", "Late by"]
    return Table(headers, rows, "~>>>>", shortens=not everything)
