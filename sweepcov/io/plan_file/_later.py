"""Format version 3: what the model has gained since version 2, and the flights."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from ..._generic import AnyPlan, AnyProblem
from ..._lib import checks
from ...errors import InputError
from ...geo import Zone
from ...model.hours import Hours
from ...model.schedule import Flight
from ...model.survey import Allowances, Unreached
from ...tours.problem import TourProblem

_OF_VERSION_2 = {"speed", "count", "cost", "max_length", "name", "endurance", "recharge"}


def is_needed(problem: AnyProblem) -> bool:
    """Whether an earlier release would misread the problem."""
    is_new = any(sensor._fields().keys() - _OF_VERSION_2 for sensor in problem.fleet)
    return is_new or bool(problem_fields(problem))


def problem_fields(problem: AnyProblem) -> dict[str, Any]:
    """Only those that the problem uses."""
    fields: dict[str, Any] = {}
    if problem.delays.any():
        fields["delays"] = problem.delays.tolist()
    if isinstance(problem, TourProblem) and problem._has_site_terms:
        fields["base_costs"] = np.asarray(problem.base_costs).tolist()
        room = np.asarray(np.inf if problem.base_capacities is None else problem.base_capacities)
        fields["base_capacities"] = np.where(np.isinf(room), np.array(None), room).tolist()
    if isinstance(problem, TourProblem) and problem.hours is not None:
        fields["hours"] = list(problem.hours)
    if isinstance(problem, TourProblem) and problem.lengths is not None:
        fields |= {"ends": problem._ends.tolist(), "lengths": problem.lengths.tolist()}
    if isinstance(problem, TourProblem) and (avoid := getattr(problem.space, "avoid", None)):
        fields["avoid"] = _listed(avoid)
    if isinstance(problem, TourProblem) and problem.repeat:
        fields["repeat"] = True
    if problem.survey.zones:
        fields["zones"] = _listed(problem.survey.zones)
    if problem.survey.shapes is not None:
        fields["shapes"] = [own.tolist() for own in problem.survey.shapes]
    if problem.survey.unreached:
        fields["unreached"] = [*map(asdict, problem.survey.unreached)]
    if (allowances := problem.survey.allowances) is not None:
        fields["allowances"] = {
            name: value.tolist() if isinstance(value, np.ndarray) else value
            for name, value in asdict(allowances).items()
        }
    return fields


def _listed(zones: Sequence[Zone]) -> list[Any]:
    return [[ring.tolist() for ring in zone] for zone in zones]


def tour_arguments_in(fields: dict[str, Any]) -> dict[str, Any]:
    names = "base_costs", "base_capacities", "ends", "lengths", "repeat"
    arguments = {name: fields[name] for name in names if name in fields}
    if fields.get("hours") is not None:
        arguments["hours"] = Hours(*fields["hours"])
    return arguments


def surveyed_in(fields: dict[str, Any]) -> dict[str, Any]:
    return {
        "allowances": Allowances(**fields["allowances"]) if "allowances" in fields else None,
        "zones": fields.get("zones", ()),
        "shapes": fields.get("shapes"),
        "unreached": tuple(Unreached(**each) for each in fields.get("unreached", ())),
    }


def flight_fields(plan: AnyPlan | None) -> list[dict[str, Any]]:
    return [] if plan is None else [vars(flight) for flight in plan.schedule()]


def flights_in(entries: list[dict[str, Any]]) -> list[Flight]:
    flights = []
    for index, entry in enumerate(entries):
        if any(type(each) is not int for each in (entry["tour"], *entry["pois"])):
            raise InputError(f"flights[{index}] needs whole numbers for its tour and its POIs")
        if any(type(each) is not bool for each in entry["backwards"]):
            raise InputError(f"flights[{index}] needs true or false for each of its backwards")
        start, every, duration = (
            checks.number(entry[key], f"the {key} of flights[{index}]", "non-negative")
            for key in ("start", "every", "duration")
        )
        arrivals = checks.floats(entry["arrivals"], f"the arrivals of flights[{index}]")
        visits = tuple(entry["pois"]), tuple(arrivals.tolist()), tuple(entry["backwards"])
        flights.append(Flight(entry["tour"], start, every, duration, *visits))
    return flights
