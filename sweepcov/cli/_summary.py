"""A result on one screen."""

import numpy as np

from .._generic import AnyPlan, AnyProblem
from .._text import counted, duration, figure, printable
from ..plan import Plan
from ..problem import Problem
from ..report._labels import distance, poi_label, sensor_label
from ..result import AnyResult
from ..tours.plan import TourPlan
from ._terminal import print_table
from ._tour_summary import headline, print_tours

_TYPES_SHOWN = 5
_PATROLS_SHOWN = 14
_LATE_SHOWN = 5
_NAME_WIDTH = 24
_WARNING_WIDTH = 158


def cost_text(cost: float) -> str:
    return figure(cost, 6 if cost < 1e6 else 2)


def print_summary(result: AnyResult, everything: bool) -> None:
    plan = result.plan
    if plan is None:
        print(result.message)
        print_doubts(result.problem)
        return
    if isinstance(plan, TourPlan):
        print(headline(result, plan))
    print(
        f"Cost {cost_text(plan.cost)}: {_verdict(result)} ({result.method}, {result.runtime:.3g} s)"
    )
    print_doubts(result.problem)
    sensors = plan.sensors_by_type
    print(f"{counted(int(sensors.sum()), 'sensor')}: {_fleet(plan, everything)}")
    if plan.late_pois:
        penalty = plan.cost - float(sensors @ [sensor.cost for sensor in plan.problem.fleet])
        print(
            f"{plan.late_pois:,} of {counted(len(plan.problem), 'POI')} late, "
            f"for a penalty of {cost_text(max(penalty, 0))}"
        )
    else:
        print(f"Every POI is on time ({len(plan.problem):,} in all)")
    print()
    if isinstance(plan, TourPlan):
        print_tours(plan, everything)
    else:
        _print_patrols(plan, everything)
    if plan.late_pois:
        print()
        _print_latest(plan, everything)


def print_doubts(problem: AnyProblem) -> None:
    """Repeat them beside the result, because standard error is often thrown away."""
    if warnings := problem.survey.warnings:
        print(
            f"This is for the {'path' if isinstance(problem, Problem) else 'POIs'} as read, which "
            f"{'is' if isinstance(problem, Problem) else 'are'} in doubt "
            f"({counted(len(warnings), 'warning')}):"
        )
        for warning in warnings:
            print(f"- {printable(warning, _WARNING_WIDTH)}")


def _verdict(result: AnyResult) -> str:
    if result.status == "optimal":
        return "proved optimal" + f" within {result.gap:.1e}" * (result.gap > 0)
    if result.lower_bound == 0:
        return "not proved optimal"
    return f"not proved optimal; no plan costs under {cost_text(result.lower_bound)}"


def _fleet(plan: AnyPlan, everything: bool) -> str:
    used = plan.sensors_by_type.tolist()
    kinds = [kind for kind, count in enumerate(used) if count or len(used) <= _TYPES_SHOWN]
    shown = kinds if everything else kinds[:_TYPES_SHOWN]
    parts = []
    for kind in shown:
        available = plan.problem.fleet[kind].count
        of = "" if available is None else f" of {available:,}"
        parts.append(f"{used[kind]:,}{of} x {sensor_label(plan.problem, kind)}")
    return ", ".join(parts) + f", and {len(kinds) - len(shown):,} more types" * (shown != kinds)


def _end(plan: AnyPlan, poi: int, everything: bool) -> list[str]:
    name = printable(poi_label(plan.problem, poi), None if everything else _NAME_WIDTH)
    if isinstance(plan, Plan):
        return [name, distance(plan.problem, plan.problem.positions[poi])]
    return [name, f"tour {plan._tour_of[poi] + 1}"]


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


def _print_latest(plan: AnyPlan, everything: bool) -> None:
    waits = plan.gaps if isinstance(plan, Plan) else plan.waits
    count = plan.late_pois if everything else min(plan.late_pois, _LATE_SHOWN)
    rows = [
        [
            *_end(plan, poi, everything),
            *map(duration, (plan.problem.periods[poi], waits[poi], plan.lateness[poi])),
        ]
        for poi in np.argsort(-plan.lateness, kind="stable")[:count].tolist()
    ]
    print_table(["Latest POIs", "", "Period", "Wait", "Late by"], rows, "<>>>>")
