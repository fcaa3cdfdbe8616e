"""Format version 1: a plan for a path."""

from ...errors import InputError
from ...model.survey import Survey
from ...path.plan import Plan
from ...path.problem import Problem
from ...replay import Claims
from ._shared import (
    PER_POI,
    Fields,
    arguments_in,
    entries_in,
    listed_or_none,
    penalty_fields,
    per_entry,
    per_poi,
    survey_in,
    totals_in,
)

_SURVEYED = ("rows", "coordinates", "route")
_PATROL = ("sensor_type", "first", "last")


def plan_fields(plan: Plan | None) -> Fields:
    if plan is None:
        return {"patrols": [], "gaps": None, "lateness": None}
    figures = zip(
        plan.lengths.tolist(), plan.lap_times.tolist(), plan.patrol_costs.tolist(), strict=True
    )
    patrols = [
        patrol._asdict() | {"length": length, "lap_time": lap_time, "cost": cost}
        for patrol, (length, lap_time, cost) in zip(plan, figures, strict=True)
    ]
    return {"patrols": patrols, "gaps": plan.gaps.tolist(), "lateness": plan.lateness.tolist()}


def problem_fields(problem: Problem) -> Fields:
    return {
        "fleet": [sensor._fields() for sensor in problem.fleet],
        "penalty": penalty_fields(problem),
        "revisit": problem.revisit,
        "charge": problem.charge,
        "unit": problem.survey.unit,
        **{name: getattr(problem, name).tolist() for name in ("positions", *PER_POI)},
        "names": problem.names or [],
        **{name: listed_or_none(getattr(problem.survey, name)) for name in _SURVEYED},
    }


def claims_in(document: Fields) -> Claims:
    fields = document["problem"]
    surveyed = {name: fields.get(name) for name in _SURVEYED}
    problem = Problem(
        fields["positions"],
        revisit=fields["revisit"],
        survey=Survey(fields.get("unit"), **surveyed, **survey_in(document)),
        **arguments_in(fields),
    )
    patrols = entries_in(document, "patrols")
    triples = [tuple(patrol[key] for key in _PATROL) for patrol in patrols]
    for index, triple in enumerate(triples):
        if any(type(value) is not int for value in triple):
            raise InputError(f"patrols[{index}] needs whole numbers for {', '.join(_PATROL)}")
    return Claims(
        problem,
        triples,
        gaps=per_poi(document, "gaps", len(problem)),
        lateness=per_poi(document, "lateness", len(problem)),
        lengths=per_entry(patrols, "length"),
        lap_times=per_entry(patrols, "lap_time"),
        patrol_costs=per_entry(patrols, "cost"),
        **totals_in(document, patrols),
    )


def plan_of(claims: Claims) -> Plan:
    return Plan(claims.problem, sorted(claims.patrols, key=lambda patrol: patrol[1]))
