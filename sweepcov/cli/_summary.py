"""A result on one screen."""

import numpy as np

from .._text import counted, duration, figure, printable
from ..plan import Plan
from ..problem import Problem
from ..report._labels import distance, poi_label, sensor_label
from ..result import Result
from ._terminal import print_table

_TYPES_SHOWN = 5
_PATROLS_SHOWN = 14
_LATE_SHOWN = 5
_NAME_WIDTH = 24
_WARNING_WIDTH = 158


def cost_text(cost: float) -> str:
    return figure(cost, 6 if cost < 1e6 else 2)


def print_summary(result: Result, everything: bool) -> None:
    plan = result.plan
    if plan is None:
        print(result.message)
        print_doubts(result.problem)
        return
    print(
        f"Cost {cost_text(plan.cost)}: {_verdict(result)} ({result.method}, {result.runtime:.3g} s)"
    )
    print_doubts(result.problem)
    print(f"{counted(len(plan), 'sensor')}: {_fleet(plan, everything)}")
    if plan.late_pois:
        sensors = sum(plan.problem.fleet[kind].cost for kind in plan.sensor_types.tolist())
        print(
            f"{plan.late_pois:,} of {counted(len(plan.problem), 'POI')} late, "
            f"for a penalty of {cost_text(max(plan.cost - sensors, 0))}"
        )
    else:
        print(f"Every POI is on time ({len(plan.problem):,} in all)")
    print()
    _print_patrols(plan, everything)
    if plan.late_pois:
        print()
        _print_latest(plan, everything)


def print_doubts(problem: Problem) -> None:
    """Repeat them beside the result, because standard error is often thrown away."""
    if warnings := problem.survey.warnings:
        print(
            "This is for the path as read, which is in doubt "
            f"({counted(len(warnings), 'warning')}):"
        )
        for warning in warnings:
            print(f"- {printable(warning, _WARNING_WIDTH)}")


def _verdict(result: Result) -> str:
    if result.status == "optimal":
        return "proved optimal" + f" within {result.gap:.1e}" * (result.gap > 0)
    if result.lower_bound == 0:
        return "not proved optimal"
    return f"not proved optimal; no plan costs under {cost_text(result.lower_bound)}"


def _fleet(plan: Plan, everything: bool) -> str:
    used = plan.sensors_by_type.tolist()
    kinds = [kind for kind, count in enumerate(used) if count or len(used) <= _TYPES_SHOWN]
    shown = kinds if everything else kinds[:_TYPES_SHOWN]
    parts = []
    for kind in shown:
        available = plan.problem.fleet[kind].count
        of = "" if available is None else f" of {available:,}"
        parts.append(f"{used[kind]:,}{of} x {sensor_label(plan.problem, kind)}")
    return ", ".join(parts) + f", and {len(kinds) - len(shown):,} more types" * (shown != kinds)


def _end(plan: Plan, poi: int, everything: bool) -> list[str]:
    name = printable(poi_label(plan.problem, poi), None if everything else _NAME_WIDTH)
    return [name, distance(plan.problem, plan.problem.positions[poi])]


def _print_patrols(plan: Plan, everything: bool) -> None:
    def row(index: int) -> list[str]:
        kind, first, last = plan[index]
        return [
            f"{index + 1:,}",
            printable(sensor_label(plan.problem, kind), _NAME_WIDTH),
            *_end(plan, first, everything),
            *_end(plan, last, everything),
            "parked" if plan.lap_times[index] == 0 else duration(plan.lap_times[index]),
            f"{np.count_nonzero(plan.lateness[first : last + 1]):,}",
        ]

    rows: list[list[str] | str]
    if everything or len(plan) <= _PATROLS_SHOWN:
        rows = [*map(row, range(len(plan)))]
    else:
        head = _PATROLS_SHOWN - 5
        hidden = f"... {len(plan) - head - 2:,} more; --all or -o patrols.csv lists every patrol"
        rows = [*map(row, range(head)), hidden, row(len(plan) - 2), row(len(plan) - 1)]
    print_table(["#", "Sensor", "From", "", "To", "", "Lap", "Late"], rows, "><<><>>>")


def _print_latest(plan: Plan, everything: bool) -> None:
    count = plan.late_pois if everything else min(plan.late_pois, _LATE_SHOWN)
    rows = [
        [
            *_end(plan, poi, everything),
            *map(duration, (plan.problem.periods[poi], plan.gaps[poi], plan.lateness[poi])),
        ]
        for poi in np.argsort(-plan.lateness, kind="stable")[:count].tolist()
    ]
    print_table(["Latest POIs", "", "Period", "Gap", "Late by"], rows, "<>>>>")
