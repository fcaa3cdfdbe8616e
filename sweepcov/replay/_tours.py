"""Replays a plan of tours: flies each sortie leg by leg, and times the visits."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np

from .._lib.text import printable
from .._lib.types import Floats, Ints
from ..model.hours import DAY
from ..report import base_names, poi_label
from ..tours.plan import TourLike, TourPlan
from ..tours.problem import TourProblem
from ..tours.space import Network, Plane
from ._distances import distances, rounding_of
from ._figures import (
    SLACK,
    Findings,
    Priced,
    Totals,
    count_faults,
    ranged,
    service_faults,
    stays_at,
)
from ._flights import Team, flight_faults, schedule_faults
from ._passes import places_of, spans_at, transits
from ._zones import ZoneMap


@dataclass(frozen=True)
class TourClaims(Totals):
    """A plan as somebody states it, right or wrong. A figure that is None is not checked."""

    problem: TourProblem
    tours: Sequence[TourLike]
    waits: Floats | None = None
    lateness: Floats | None = None
    lengths: Floats | None = None
    lap_times: Floats | None = None
    tour_costs: Floats | None = None
    slots: Sequence[Sequence[Sequence[int | None]]] | None = None


def claims_of(stated: TourPlan, bound: float | None) -> TourClaims:
    return TourClaims(
        stated.problem,
        list(stated),
        cost=stated.cost,
        lower_bound=bound,
        sensors_used=stated.sensors_used,
        late_pois=stated.late_pois,
        waits=stated.waits,
        lateness=stated.lateness,
        lengths=stated.lengths,
        lap_times=stated.lap_times,
        tour_costs=stated.tour_costs,
        flights=stated.schedule() if _goes_by_flights(stated.problem) else None,
        slots=stated.slots if stated.problem.repeat else None,
    )


def _goes_by_flights(problem: TourProblem) -> bool:
    """Whether the waits are the flights' alone, and do not follow from the laps."""
    return problem.hours is not None or problem.repeat


def replayed(claims: TourClaims) -> Findings:
    problem, tours = claims.problem, claims.tours
    unknown = np.full(len(problem), math.nan)
    if faults := tuple(_form_faults(problem, tours)):
        return Findings(faults, math.nan, 0, unknown)
    kinds, teams = np.array([tour[:2] for tour in tours]).T
    sorties = [(tour, stops) for tour, (*_, own) in enumerate(tours) for stops in own]
    owners, sizes = np.array([(tour, len(stops)) for tour, stops in sorties]).T
    stops = np.fromiter(chain.from_iterable(stops for _, stops in sorties), int)
    bases = np.array([-1 if base is None else base for _, _, base, _ in tours])
    starts, pois_in = np.cumsum(sizes) - sizes, np.bincount(owners, sizes).astype(int)
    crews = [Team(*tour[:3], set(map(tuple, tour[3]))) for tour in tours]
    backwards = None
    if _goes_by_flights(problem):
        allowed = np.full(len(problem), 1e308)
        if problem.hours is not None:  # A period under a day asks for a visit in every window.
            in_a_window = problem.periods.clip(max=problem.hours.length)
            allowed = np.where(problem.periods < DAY, in_a_window, problem.periods)
        wrong, flown_waits = flight_faults(problem, crews, claims.flights or (), allowed)
        ways = {flight.pois: flight.backwards for flight in claims.flights or ()}
        if not wrong and any(tuple(own) not in ways for _, own in sorties):
            wrong = ["a tour has a sortie that is never flown"]
        if not wrong and any(ways[each.pois] != each.backwards for each in claims.flights or ()):
            wrong = ["two flights of one sortie fly a span in different directions"]
        if wrong:
            return Findings(tuple(wrong), math.nan, 0, unknown)
        backwards = np.concatenate([ways[tuple(own)] for _, own in sorties])
    legs = transits(problem, bases[owners], sizes, stops, backwards)
    lines = np.add.reduceat(spans_at(problem, stops), starts)
    lengths = legs + lines
    if np.isinf(lengths).any():
        fault = f"tour {owners[np.argmax(lengths)] + 1} joins parts that have no way between them"
        return Findings((fault,), math.nan, 0, unknown)

    speeds, prices, recharges, overheads, brakings = (
        np.array([getattr(sensor, name) for sensor in problem.fleet])[kinds]
        for name in ("speed", "cost", "recharge", "overhead", "braking")
    )
    line_speeds = np.array([each.line_speed or each.speed for each in problem.fleet])[kinds]
    stays = stays_at(problem, stops, brakings[owners.repeat(sizes)])
    times = legs / speeds[owners] + lines / line_speeds[owners] + np.add.reduceat(stays, starts)
    times += np.where(bases >= 0, overheads, 0)[owners]
    laps = _laps(owners, times + np.where(bases >= 0, recharges, 0)[owners], claims.slots)
    laps[(bases < 0) & (pois_in == 1) & (_sums(owners, lines) == 0)] = 0  # The sensor parks.
    tour_of = np.empty(len(problem), int)
    tour_of[stops] = owners.repeat(sizes)
    waits = (laps / teams)[tour_of]
    if _goes_by_flights(problem):
        waits = flown_waits if problem.hours is None else flown_waits.clip(max=problem.periods)

    # A penalty can magnify the last digit of a wait, so each figure is checked against a range.
    blur = 2 * pois_in * rounding_of(problem.space)
    trio = ranged(waits, (blur / speeds / teams)[tour_of])
    served = np.bincount(tour_of)
    priced = Priced(problem, trio, prices * teams, np.argsort(tour_of), np.cumsum(served) - served)
    priced.add(site_cost(problem, bases))
    found = [*count_faults(problem, kinds, teams), *site_faults(problem, bases, teams)]
    found += _zone_faults(problem)
    found += _radius_faults(problem, kinds[tour_of], bases[tour_of])
    found += _sortie_faults(
        problem, kinds, owners, lengths - blur[owners], times - (blur / speeds)[owners]
    )
    found += priced.faults(
        claims,
        int(teams.sum()),
        ("the wait of {poi}", claims.waits, trio),
        ("the lateness of {poi}", claims.lateness, priced.lateness),
        ("the length of tour {number}", claims.lengths, ranged(_sums(owners, lengths), blur)),
        ("the lap time of tour {number}", claims.lap_times, ranged(laps, blur / speeds)),
        ("the cost of tour {number}", claims.tour_costs, priced.costs),
    )
    found += schedule_faults(problem, crews, claims, trio[2])
    return Findings(tuple(found), priced.totals[0], priced.late_pois[0], waits)


def _terms(problem: TourProblem, given: float | Floats) -> dict[int, float]:
    places = places_of(problem) if problem.bases is None else problem.bases
    return dict(zip(places.tolist(), np.broadcast_to(given, len(places)).tolist(), strict=True))


def site_cost(problem: TourProblem, bases: Ints) -> float:
    """`bases` has one for each tour, or -1."""
    if not np.any(problem.base_costs):
        return 0.0
    costs = _terms(problem, problem.base_costs)
    return math.fsum(costs.get(base, 0) for base in set(bases.tolist()))


def site_faults(problem: TourProblem, bases: Ints, teams: Ints) -> Iterator[str]:
    if problem.base_capacities is None:
        return
    capacities, held = _terms(problem, problem.base_capacities), Counter[int]()
    for base, team in zip(bases.tolist(), teams.tolist(), strict=True):
        held[base] += team
    for base, sensors in held.items():
        if sensors > capacities.get(base, math.inf):
            name = printable(base_names(problem, np.array([base]))[base], 60)
            limit = f"its capacity of {capacities[base]:g}"
            yield f"the site {name} has {sensors:,} sensors, past {limit}"


def _radius_faults(problem: TourProblem, kinds: Ints, bases: Ints) -> Iterator[str]:
    """The type and the base are given for each POI."""
    radii = np.array([math.inf if each.radius is None else each.radius for each in problem.fleet])
    pois = np.flatnonzero((bases >= 0) & (radii[kinds] < math.inf))
    if not len(pois):
        return
    space, coordinates = problem.space, problem.survey.places
    if isinstance(space, Network) and coordinates is not None:
        space = Plane(coordinates, degrees=True)
    elif isinstance(space, Plane):
        space = Plane(space.points, degrees=space.degrees)  # A radio reaches across zones.
    apart = distances(space, bases[pois], problem.pois[pois])
    if problem.ends is not None:
        apart = np.maximum(apart, distances(space, bases[pois], problem.ends[pois]))
    is_outside = apart - rounding_of(space) > radii[kinds[pois]] * SLACK * (1 + 1e-12)
    for poi, far in zip(pois[is_outside][:5].tolist(), apart[is_outside], strict=False):
        limit = f"the radius of {radii[kinds[poi]]:g}"
        yield f"{poi_label(problem, poi)} is {far:.10g} from its base, outside {limit}"


def _zone_faults(problem: TourProblem) -> Iterator[str]:
    """A leg to such a POI has no length that is finite, but a sensor could park there."""
    if isinstance(plane := problem.space, Plane) and plane.avoid is not None:
        points = plane.points[problem.pois]
        for poi in np.flatnonzero(ZoneMap(plane).are_entered(points, points))[:5].tolist():
            yield f"{poi_label(problem, poi)} is inside a zone"


def _laps(owners: Ints, busy: Floats, slots: Any) -> Floats:
    """A slot takes as long as its longest sortie."""
    if slots is None:
        return _sums(owners, busy)
    laps = []
    for own, times in zip(slots, np.split(busy, np.flatnonzero(np.diff(owners)) + 1), strict=True):
        by_sortie = dict(enumerate(times.tolist()))
        laps.append(sum(max(by_sortie.get(sortie, 0) for sortie in slot) for slot in own))
    return np.array(laps, float)


def _sums(owners: Ints, values: Floats) -> Floats:
    return np.bincount(owners, values).astype(float)


def _form_faults(problem: TourProblem, tours: Sequence[TourLike]) -> Iterator[str]:
    sites = set((places_of(problem) if problem.bases is None else problem.bases).tolist())
    served: list[int] = []
    for number, (kind, sensors, base, sorties) in enumerate(tours, 1):
        stops = [poi for sortie in sorties for poi in sortie]
        if not sorties or not all(sorties):
            yield f"tour {number} has no sortie, or an empty one"
        elif min(stops) < 0 or max(stops) >= len(problem):
            yield f"tour {number} visits a POI that the problem does not have"
        else:
            served += set(stops) if problem.repeat else stops
        if not 1 <= sensors < 2**53:
            yield f"tour {number} has {sensors} sensors"
        if not 0 <= kind < len(problem.fleet):
            yield f"tour {number} has sensor type {kind}, which is not in the fleet"
        elif all(
            each is None for each in (problem.bases, problem.hours, problem.fleet[kind].endurance)
        ):
            if base is not None or len(sorties) > 1:
                yield f"tour {number} needs no base, so it must have none, and one sortie"
        elif base is None:
            yield f"tour {number} needs a base"
        elif base not in sites:
            yield f"tour {number} starts from place {base}, which may not be a base"
    visits = np.bincount(np.array(served, int), minlength=len(problem))
    yield from service_faults(problem, visits, "tour" if problem.repeat else "visit")


def _sortie_faults(
    problem: TourProblem, kinds: Ints, owners: Ints, lengths: Floats, times: Floats
) -> Iterator[str]:
    firsts, allowed = np.searchsorted(owners, owners), SLACK * (1 + 1e-12)
    for sortie, tour in enumerate(owners.tolist()):
        sensor = problem.fleet[kinds[tour]]
        name = f"sortie {sortie - firsts[sortie] + 1} of tour {tour + 1}"
        time, length = times[sortie], lengths[sortie]
        if time > (sensor.endurance or math.inf) * (1 - sensor.reserve) * allowed:
            reserve = f" less a reserve of {100 * sensor.reserve:g}%" if sensor.reserve else ""
            yield f"{name} takes {time:.10g}, past its endurance of {sensor.endurance:g}{reserve}"
        if sensor.max_length is not None and length > 2 * sensor.max_length * allowed:
            limit = f"twice its max_length of {sensor.max_length:g}"
            yield f"{name} is {length:.10g} long, past {limit}"
