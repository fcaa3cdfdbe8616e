"""What a plan needs bought, where it goes, and what each thing adds to the cost."""

from typing import NamedTuple

import numpy as np

from .._generic import AnyPlan
from .._lib.text import printable, significant
from .._lib.types import Floats
from ._labels import base_names, distance, lat_lon, sensor_label
from ._layout import Table


class Purchase(NamedTuple):
    """One row of the list of what to buy."""

    item: str
    number: int | None
    each: float | None
    cost: float
    where: str = ""


def site_costs(plan: AnyPlan) -> Floats:
    """In the order of the schedule's bases."""
    bases = plan.schedule().bases
    costs: Floats = getattr(plan, "base_costs", np.zeros(0))
    return costs[np.argsort(np.argsort(bases))]


def lateness_cost(plan: AnyPlan) -> float:
    sensors = plan.sensors_by_type @ [sensor.cost for sensor in plan.problem.fleet]
    return max(plan.cost - float(sensors + site_costs(plan).sum()), 0) if plan.late_pois else 0.0


def sensor_purchases(plan: AnyPlan) -> list[Purchase]:
    problem, based, purchases = plan.problem, plan.schedule().travel.based, []
    for kind in np.flatnonzero(plan.sensors_by_type).tolist():
        count, each = int(plan.sensors_by_type[kind]), problem.fleet[kind].cost
        name = sensor_label(problem, kind) + (", with its dock" if based[kind] else "")
        purchases.append(Purchase(name, count, each, count * each))
    return purchases


def site_purchases(plan: AnyPlan) -> list[Purchase]:
    """Each site, with the sensors that have their docks there."""
    problem, schedule = plan.problem, plan.schedule()
    tours, ground, held = schedule.tours, schedule.ground, dict[int, dict[int, int]]()
    for kind, sensors, base in np.column_stack(tours[:3]).tolist():
        own = held.setdefault(base, {})
        own[kind] = own.get(kind, 0) + sensors
    purchases = []
    names = base_names(problem, schedule.bases)
    for (base, name), cost in zip(names.items(), site_costs(plan).tolist(), strict=True):
        where = f"place {base}"
        if ground.coordinates is not None:
            where = lat_lon(ground.coordinates[base])
        elif ground.points is not None:
            where = ", ".join(distance(problem, each) for each in ground.points[base])
        docked = (
            f"{count:,} x {sensor_label(problem, kind)}" for kind, count in held[base].items()
        )
        item = f"Site {printable(name, 60)}: {', '.join(docked)}"
        purchases.append(Purchase(item, 1, cost, cost, where))
    return purchases


def purchases_of(plan: AnyPlan, most: int | None = None) -> list[Purchase]:
    """With their total. Past `most` types or sites, the rest of them share a row."""
    purchases = []
    for own, noun in ((sensor_purchases(plan), "types"), (site_purchases(plan), "sites")):
        if most is not None and len(own) > most:
            own, rest = own[: most - 1], own[most - 1 :]
            count, cost = sum(each.number or 0 for each in rest), sum(each.cost for each in rest)
            own.append(Purchase(f"{len(rest):,} more {noun}", count, None, cost))
        purchases += own
    if late := lateness_cost(plan):
        purchases.append(Purchase("Lateness", None, None, late))
    return [*purchases, Purchase("Total", None, None, plan.cost)]


def purchase_table(plan: AnyPlan, most: int | None) -> Table:
    def text(value: float | None) -> str:
        return "" if value is None else significant(value)

    purchases = purchases_of(plan, most)
    rows = [
        [own.item, *map(text, (own.number, own.each, own.cost)), own.where] for own in purchases
    ]
    headers = ["To buy", "Count", "Each", "Cost", "Where"]
    width = len(headers) if any(each.where for each in purchases) else len(headers) - 1
    return Table(headers[:width], [row[:width] for row in rows], "~>>><"[:width], shortens=False)
