"""Reads the POIs for a path or for tours, and says which."""

import argparse
from typing import Any, cast

import numpy as np

from .._generic import AnyProblem
from .._lib.text import counted
from ..geo import distances
from ..io import NetworkOptions, Pois, read_either
from ..io.maps import CLOSED_LOOP
from ..io.networks import SPAN_LENGTH
from ..model.fleet import SensorType
from ..model.travel import Travel
from ..path.problem import Problem
from ..report import sensor_label
from ._flags import flag
from ._terminal import notify

_FOR_TOURS = (
    "tours",
    "cover_lines",
    "avoid",
    "repeat",
    "loop",
    "edges",
    "from_column",
    "to_column",
    "length_column",
    "ignore_nodes",
    "merge_within",
    "bases",
    "base",
    "base_cost",
    "base_capacity",
    "hours",
)
_SPANS_A_SORTIE = 16


def problem_in(
    arguments: argparse.Namespace, fleet: list[SensorType], rest: dict[str, Any]
) -> AnyProblem:
    options = {name: getattr(arguments, name) for name in NetworkOptions.__annotations__}
    if arguments.cover_lines and arguments.span_length is None:
        options["span_length"] = _span_length(fleet)
    held: list[str] = []

    def listen(notice: str) -> None:
        """The notice of a closed loop waits until it is known what circling would take."""
        (held.append if notice.startswith(CLOSED_LOOP) else notify)(notice)

    reason = reason_for_tours(arguments, fleet)
    pois, reason = read_either(arguments.pois, reason, cast(NetworkOptions, options), listen)
    if isinstance(pois, Pois):
        problem = pois.to_problem(fleet, revisit=arguments.revisit, **rest)
        for notice in held:
            notify(notice if "periods" in rest else _with_circling(problem, notice))
        return problem
    tours = pois.to_problem(fleet, **rest)
    chooses = tours.bases is None and any(sensor.endurance for sensor in fleet)
    among = "among the POIs" if tours.ends is None else "anywhere on the lines"
    notify(
        f"Planning tours, because {reason}."
        + (f" No bases are given, so they are chosen {among}." if chooses else "")
    )
    return tours


def _span_length(fleet: list[SensorType]) -> float | None:
    """None where the usual length is short beside every type's sortie."""
    travel = Travel(fleet, has_bases=True)
    reach = np.minimum(travel.endurances * travel.line_speeds, 2 * travel.max_lengths)
    length = float(reach[reach > 0].min(initial=np.inf)) / _SPANS_A_SORTIE
    return length if length < SPAN_LENGTH else None


def reason_for_tours(arguments: argparse.Namespace, fleet: list[SensorType]) -> str:
    for name in _FOR_TOURS:
        if getattr(arguments, name, None):
            return f"{flag(name)} is given"
    if arguments.travel == "straight":
        return "sensors fly straight"
    if any(sensor.endurance is not None for sensor in fleet):
        return "a sensor has an endurance"
    return ""


def _with_circling(problem: Problem, notice: str) -> str:
    route = problem.survey.route
    if route is None:
        return notice
    length = route[-1, 2] - route[0, 2] + distances(route[:1], route[-1:])[0]
    travel, costs = problem._travel(), np.array([sensor.cost for sensor in problem.fleet])
    laps = length * travel.paces + travel.stays(0, problem).sum()
    teams = np.ceil(laps / problem.periods.min() * (1 - 1e-9)).clip(1)
    is_ruled_out = 2 * travel.max_lengths < length
    is_short = teams > [np.inf if each.count is None else each.count for each in problem.fleet]
    kind = int(np.lexsort((teams, teams * costs, is_short, is_ruled_out))[0])
    if is_ruled_out[kind]:
        return notice
    return (
        f"{CLOSED_LOOP} By circling it, {counted(int(teams[kind]), 'sensor')} of type "
        f"{sensor_label(problem, kind)} would do: --tours plans that."
    )
