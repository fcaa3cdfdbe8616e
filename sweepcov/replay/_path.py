"""Replays a plan for a path: moves each sensor along its patrol, and times the visits."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from .._lib.types import Floats, Ints
from ..path.plan import Plan
from ..path.problem import Problem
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
from ._flights import Team, schedule_faults


@dataclass(frozen=True)
class Claims(Totals):
    """A plan as somebody states it, right or wrong. A figure that is None is not checked."""

    problem: Problem
    patrols: Sequence[tuple[int, int, int]]
    gaps: Floats | None = None
    lateness: Floats | None = None
    lengths: Floats | None = None
    lap_times: Floats | None = None
    patrol_costs: Floats | None = None


def claims_of(stated: Plan, bound: float | None) -> Claims:
    return Claims(
        stated.problem,
        list(stated),
        cost=stated.cost,
        lower_bound=bound,
        late_pois=stated.late_pois,
        gaps=stated.gaps,
        lateness=stated.lateness,
        lengths=stated.lengths,
        lap_times=stated.lap_times,
        patrol_costs=stated.patrol_costs,
    )


def replayed(claims: Claims) -> Findings:
    problem = claims.problem
    if faults := tuple(_coverage_faults(problem, claims.patrols)):
        return Findings(faults, math.nan, 0, np.full(len(problem), math.nan))
    stays = stays_at(problem, np.arange(len(problem)), problem.fleet[0].braking)
    waits, laps = _fly(problem, claims.patrols, stays.tolist())
    kinds, firsts, lasts = np.array(claims.patrols).T
    gaps = waits
    if problem.revisit == "round_trip":
        along = np.argsort(firsts)
        gaps = np.repeat(laps[along], (lasts - firsts + 1)[along])

    # A penalty can magnify the last digit of a gap, so each figure is checked against a range.
    blur = 1e-14 * float(stays.sum())
    trio = ranged(gaps, blur)
    prices = np.array([sensor.cost for sensor in problem.fleet])[kinds]
    priced = Priced(problem, trio, prices, np.arange(len(problem)), firsts)
    lengths = problem.positions[lasts] - problem.positions[firsts]

    found = [
        *count_faults(problem, kinds, np.ones(len(kinds))),
        *_length_faults(problem, kinds, lengths),
    ]
    found += priced.faults(
        claims,
        len(kinds),
        ("the gap of {poi}", claims.gaps, trio),
        ("the lateness of {poi}", claims.lateness, priced.lateness),
        ("the length of patrol {number}", claims.lengths, [lengths] * 3),
        ("the lap time of patrol {number}", claims.lap_times, [laps, laps - blur, laps + blur]),
        ("the cost of patrol {number}", claims.patrol_costs, priced.costs),
    )
    if claims.flights is not None or claims.rota is not None:
        crews = [
            Team(kind, 1, None, {(*range(first, last + 1), *range(last - 1, first, -1))})
            for kind, first, last in claims.patrols
        ]
        found += schedule_faults(problem, crews, claims, trio[2])
    return Findings(tuple(found), priced.totals[0], priced.late_pois[0], waits)


def _coverage_faults(problem: Problem, patrols: Sequence[tuple[int, int, int]]) -> Iterator[str]:
    change = np.zeros(len(problem) + 1, dtype=int)
    for number, (kind, first, last) in enumerate(patrols, 1):
        if not 0 <= kind < len(problem.fleet):
            yield f"patrol {number} has sensor type {kind}, which is not in the fleet"
        if 0 <= first <= last < len(problem):
            change[first] += 1
            change[last + 1] -= 1
        else:
            yield f"patrol {number} runs from POI {first} to {last}, not a stretch of the path"
    yield from service_faults(problem, np.cumsum(change[:-1]), "patrol")


def _length_faults(problem: Problem, kinds: Ints, lengths: Floats) -> Iterator[str]:
    for number, (kind, length) in enumerate(zip(kinds.tolist(), lengths.tolist(), strict=True), 1):
        limit = problem.fleet[kind].max_length
        if limit is not None and length > limit * SLACK:
            yield f"patrol {number} is {length:.10g} long, past its max_length of {limit:g}"


def _fly(
    problem: Problem, patrols: Sequence[tuple[int, int, int]], stays: list[float]
) -> tuple[Floats, Floats]:
    """Each POI's longest wait, and each patrol's lap time, over two laps."""
    positions = problem.positions.tolist()
    waits, visited = [0.0] * len(problem), [math.inf] * len(problem)
    laps = []
    for kind, first, last in patrols:
        speed = problem.fleet[kind].speed
        stops = [*range(first + 1, last + 1), *range(last - 1, first - 1, -1)]
        now, here = 0.0, first
        for poi in stops * 2:
            now += stays[here] + abs(positions[poi] - positions[here]) / speed
            waits[poi] = max(waits[poi], now - visited[poi])
            visited[poi], here = now, poi
        laps.append(now / 2)
    return np.array(waits), np.array(laps)
