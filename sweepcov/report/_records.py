"""A plan as columns, with a row for each patrol or each POI, in the user's names and units."""

import math
from typing import Any

import numpy as np

from .._generic import AnyPlan, AnyProblem
from .._types import Floats
from ..plan import Plan
from ..survey import METRES
from ._labels import sensor_label

Records = dict[str, list[Any]]


def patrol_records(plan: Plan) -> Records:
    problem = plan.problem
    size, length, time = units_of(problem)
    names = names_of(problem)
    records: Records = {
        "patrol": list(range(1, len(plan) + 1)),
        "sensor_type": plan.sensor_types.tolist(),
        "sensor": sensors_of(problem, plan.sensor_types.tolist()),
    }
    for end, pois in (("first", plan.firsts), ("last", plan.lasts)):
        records[f"{end}_poi"] = pois.tolist()
        records[f"{end}_name"] = [names[poi] for poi in pois.tolist()]
        if problem.survey.rows is not None:
            records[f"{end}_row"] = problem.survey.rows[pois].tolist()
        records[f"{end}_position{length}"] = (problem.positions[pois] / size).tolist()
    return records | {
        "pois": (plan.lasts - plan.firsts + 1).tolist(),
        f"length{length}": (plan.lengths / size).tolist(),
        f"lap_time{time}": plan.lap_times.tolist(),
        "late_pois": np.add.reduceat((plan.lateness > 0).astype(int), plan.firsts).tolist(),
        f"worst_lateness{time}": np.maximum.reduceat(plan.lateness, plan.firsts).tolist(),
        "cost": plan.patrol_costs.tolist(),
        f"slack{time}": np.minimum.reduceat(slack_of(plan), plan.firsts).tolist(),
    }


def poi_records(plan: Plan) -> Records:
    problem, survey = plan.problem, plan.problem.survey
    size, length, time = units_of(problem)
    patrols = np.repeat(np.arange(len(plan)), plan.lasts - plan.firsts + 1)
    records: Records = {"poi": list(range(len(problem))), "name": names_of(problem)}
    if survey.rows is not None:
        records["row"] = survey.rows.tolist()
    records |= {
        f"position{length}": (problem.positions / size).tolist(),
        "patrol": (patrols + 1).tolist(),
        "sensor": sensors_of(problem, plan.sensor_types[patrols].tolist()),
        f"period{time}": problem.periods.tolist(),
        f"revisit_gap{time}": plan.gaps.tolist(),
        f"lateness{time}": plan.lateness.tolist(),
        "weight": problem.weights.tolist(),
        f"dwell{time}": problem.dwells.tolist(),
    }
    if survey.coordinates is not None:
        records["latitude"], records["longitude"] = survey.coordinates.T[::-1].tolist()
    return records


def waits_of(plan: AnyPlan) -> Floats:
    return plan.gaps if isinstance(plan, Plan) else plan.waits


def slack_of(plan: AnyPlan) -> Floats:
    """The time that each POI has to spare; below 0 if it is late."""
    spare = (plan.problem.periods - waits_of(plan)).clip(0)
    return np.where(plan.lateness > 0, -plan.lateness, spare)


def rounded(records: Records, problem: AnyProblem) -> Records:
    """To a centimetre and a hundredth of a second, but to no fewer than three digits."""
    size, length, time = units_of(problem)

    def precision(name: str) -> tuple[int | None, int]:
        if name in ("latitude", "longitude"):
            return 7, 1
        if time and name.endswith((time, length)):
            return (2 if name.endswith(time) else math.ceil(math.log10(size) + 2)), 3
        return None, 12 if "position" in name else 6

    return {name: _rounded(values, *precision(name)) for name, values in records.items()}


def _rounded(values: list[Any], decimals: int | None, digits: int) -> list[Any]:
    least = math.inf if decimals is None else 10.0 ** (digits - 1 - decimals)
    return [
        (round(each, decimals) if abs(each) >= least else float(f"{each:.{digits}g}"))
        if isinstance(each, float)
        else each
        for each in values
    ]


def units_of(problem: AnyProblem) -> tuple[float, str, str]:
    """The size of the unit of length, and the suffixes of headers for lengths and times."""
    unit = problem.survey.unit
    return (1.0, "", "") if unit is None else (METRES[unit], f"_{unit}", "_s")


def names_of(problem: AnyProblem) -> list[str]:
    return list(problem.names or [""] * len(problem))


def sensors_of(problem: AnyProblem, kinds: list[int]) -> list[str]:
    labels = {kind: problem.fleet[kind].name or sensor_label(problem, kind) for kind in set(kinds)}
    return [labels[kind] for kind in kinds]
