"""Format version 2: a plan of tours."""

from dataclasses import replace

import numpy as np

from ...errors import InputError
from ...model.hours import DAY
from ...model.survey import Survey
from ...replay import TourClaims
from ...tours import with_repeats
from ...tours.plan import TourLike, TourPlan, flattened
from ...tours.problem import TourProblem
from ...tours.space import Network, Plane
from ._later import tour_arguments_in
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


def plan_fields(plan: TourPlan | None) -> Fields:
    if plan is None:
        return {"tours": [], "waits": None, "lateness": None}
    figures = zip(
        plan.lengths.tolist(), plan.lap_times.tolist(), plan.tour_costs.tolist(), strict=True
    )
    tours = [
        tour._asdict() | {"length": length, "lap_time": lap_time, "cost": cost}
        for tour, (length, lap_time, cost) in zip(plan, figures, strict=True)
    ]
    if plan.schedule().tours.repeats is not None:
        tours = [tour | {"slots": own} for tour, own in zip(tours, plan.slots, strict=True)]
    return {"tours": tours, "waits": plan.waits.tolist(), "lateness": plan.lateness.tolist()}


def problem_fields(problem: TourProblem) -> Fields:
    space, survey = problem.space, problem.survey
    names: dict[int, str] = {}
    if isinstance(space, Network):
        edges = zip(*space.ends.T.tolist(), space.lengths.tolist(), strict=True)
        shape: Fields = {"places": len(space), "edges": list(edges)}
        names = {at: str(label) for at, label in enumerate(space.labels or ()) if label is not None}
        if survey.ties is not None:
            shape["ties"] = survey.ties.tolist()
    else:
        shape = {"points": space.points.tolist(), "degrees": space.degrees}
    return {
        "fleet": [sensor._fields(battery=True) for sensor in problem.fleet],
        "penalty": penalty_fields(problem),
        "charge": problem.charge,
        "unit": survey.unit,
        **shape,
        **{name: listed_or_none(getattr(problem, name)) for name in ("pois", "bases", *PER_POI)},
        "names": problem.names or [],
        "rows": listed_or_none(survey.rows),
        "coordinates": listed_or_none(survey.coordinates),
        "place_coordinates": listed_or_none(survey.places),
        "place_names": list((names | dict(survey.place_names or {})).items()),
    }


def claims_in(document: Fields) -> TourClaims:
    fields = document["problem"]
    survey = Survey(
        fields.get("unit"),
        fields.get("rows"),
        fields.get("coordinates"),
        places=fields.get("place_coordinates"),
        place_names=dict(fields.get("place_names", ())) or None,
        ties=fields.get("ties"),
        **survey_in(document),
    )
    space: Network | Plane
    if "points" in fields:
        space = Plane(
            fields["points"], degrees=fields.get("degrees") is True, avoid=fields.get("avoid")
        )
    else:
        space = Network(fields["edges"], places=fields.get("places"))
    problem = TourProblem(
        space,
        pois=fields["pois"],
        bases=fields["bases"],
        survey=survey,
        **arguments_in(fields),
        **tour_arguments_in(fields),
    )
    tours = entries_in(document, "tours")
    claims = TourClaims(
        problem,
        [_tour(index, tour) for index, tour in enumerate(tours)],
        waits=per_poi(document, "waits", len(problem)),
        lateness=per_poi(document, "lateness", len(problem)),
        lengths=per_entry(tours, "length"),
        lap_times=per_entry(tours, "lap_time"),
        tour_costs=per_entry(tours, "cost"),
        slots=[tour["slots"] for tour in tours] if tours and "slots" in tours[0] else None,
        **totals_in(document, tours),
    )
    return _migrated(claims)


def _migrated(claims: TourClaims) -> TourClaims:
    """Release 3 could fly a period under a day less than daily. Its plan keeps what it did."""
    problem = claims.problem
    if problem.hours is None or claims.waits is None:
        return claims
    is_daily = problem.hours.are_daily(problem.periods)
    if not (claims.waits[is_daily] > 1.5 * problem.hours.length).any():
        return claims
    meant = problem._in_whole_days()
    # Its waits counted only the time within the window, and those of whole days count it all.
    scales = np.where(meant.periods == problem.periods, 1, DAY / problem.hours.length)
    return replace(claims, problem=meant, waits=claims.waits * scales)


def _tour(index: int, fields: Fields) -> TourLike:
    kind, sensors, base, sorties = (
        fields[key] for key in ("sensor_type", "sensors", "base", "sorties")
    )
    numbers = [kind, sensors, 0 if base is None else base]
    if any(type(each) is not int for each in numbers + [poi for stops in sorties for poi in stops]):
        raise InputError(f"tours[{index}] needs whole numbers for its type, sensors, base and POIs")
    return kind, sensors, base, sorties


def plan_of(claims: TourClaims) -> TourPlan:
    if claims.slots is None:
        return TourPlan(claims.problem, claims.tours)
    ways = {flight.pois: flight.backwards for flight in claims.flights or ()}
    backwards = [way for *_, sorties in claims.tours for own in sorties for way in ways[tuple(own)]]
    tours = flattened(claims.tours)
    plan = TourPlan(
        claims.problem, with_repeats(claims.problem, tours, claims.slots, np.array(backwards, bool))
    )
    if claims.waits is not None and not np.allclose(plan.waits, claims.waits, rtol=1e-6, atol=0):
        raise InputError("its slots do not give the waits that its flights do")
    return plan
