"""Replays a schedule: flies each flight leg by leg, times the visits, and counts who is busy."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from .._generic import AnyProblem
from .._lib.types import Flags, Floats, Ints
from ..model.schedule import Flight
from ..path.problem import Problem
from ..report import poi_label
from ._distances import distances
from ._figures import Totals, stays_at
from ._passes import entries_and_exits, spans_at

_BLUR = 1e-8  # Of a tour's cycle: how far two sound calculations of a time may differ.
_DAY = 86_400
_MOST_REPEATS = 1_000_000  # Of one flight in its tour's cycle.


class Team(NamedTuple):
    """A tour or a patrol, with the POIs of each flight that it may fly."""

    kind: int
    sensors: int
    base: int | None
    sorties: set[tuple[int, ...]]


def flight_faults(
    problem: AnyProblem, teams: Sequence[Team], flights: Sequence[Flight], allowed: Floats
) -> tuple[list[str], Floats]:
    """The faults, and each POI's wait. `allowed` is the longest that each may wait."""
    waits = np.full(len(problem), np.inf)
    return [*_faults(problem, teams, flights, allowed, waits)], waits


def schedule_faults(
    problem: AnyProblem, teams: Sequence[Team], claims: Totals, waits: Floats
) -> Iterator[str]:
    """The flights must keep the plan's waits. The rota may rest as long as the periods allow."""
    if claims.flights is not None:
        yield from flight_faults(problem, teams, claims.flights, waits)[0]
    if claims.rota is not None:
        allowed = np.maximum(waits, problem.periods)
        for fault in flight_faults(problem, teams, claims.rota, allowed)[0]:
            yield f"in the rota, {fault}"


def _faults(
    problem: AnyProblem,
    teams: Sequence[Team],
    flights: Sequence[Flight],
    allowed: Floats,
    waits: Floats,
) -> Iterator[str]:
    of_teams = defaultdict(list)
    for number, flight in enumerate(flights, 1):
        if not 0 <= flight.tour < len(teams) or flight.pois not in teams[flight.tour].sorties:
            yield f"flight {number} is not one that its tour flies"
            return
        if not len(flight.arrivals) == len(flight.backwards) == len(flight.pois):
            yield f"flight {number} does not have an arrival and a direction for each of its POIs"
            return
        of_teams[flight.tour].append(flight)
    if flights:
        yield from _timing_faults(problem, teams, flights)
    for tour, own in of_teams.items():
        yield from _team_faults(problem, tour + 1, teams[tour], own, waits)
    cycles = np.zeros(len(problem))
    for flight in flights:
        cycles[list(flight.pois)] = cycles[list(flight.pois)].clip(flight.every)
    if (is_long := waits > allowed + _BLUR * cycles).any():
        poi = int(np.argmax(is_long))
        yield (
            f"by the flights, {poi_label(problem, poi)} waits {waits[poi]:.10g}, and may wait only "
            f"{allowed[poi]:.10g}"
        )


def _timing_faults(
    problem: AnyProblem, teams: Sequence[Team], flights: Sequence[Flight]
) -> Iterator[str]:
    sizes = [len(flight.pois) for flight in flights]
    pois = np.fromiter(chain.from_iterable(flight.pois for flight in flights), int)
    ends = np.cumsum(sizes)
    bases = [teams[flight.tour].base for flight in flights]
    backwards = np.fromiter(chain.from_iterable(flight.backwards for flight in flights), bool)
    every_leg = _legs(problem, pois, backwards, ends - sizes, bases)
    legs = np.split(every_leg, ends[:-1] + np.arange(1, len(ends)))
    for number, (flight, base, own) in enumerate(zip(flights, bases, legs, strict=True), 1):
        sensor = problem.fleet[teams[flight.tour].kind]
        stays = stays_at(problem, np.array(flight.pois), sensor.braking)
        spans = spans_at(problem, np.array(flight.pois))
        stays = stays + spans / (sensor.line_speed or sensor.speed)
        climb = 0 if base is None else sensor.overhead / 2
        times = np.cumsum(own / sensor.speed + np.append(climb, stays))
        times[-1] += climb
        if base is None and len(flight.pois) == 1 and not spans.any():
            times[-1] = 0  # The sensor parks.
        stated = [*flight.arrivals, flight.duration]
        if not np.allclose(stated, times, rtol=0, atol=_BLUR * times[-1]):
            yield f"flight {number} does not keep its stated times; it lasts {times[-1]:.10g}"


def _legs(
    problem: AnyProblem, pois: Ints, backwards: Flags, firsts: Ints, bases: list[int | None]
) -> Floats:
    """For each flight in turn, the leg to each of its POIs and then the leg home."""
    entries = exits = pois
    if not isinstance(problem, Problem):
        entries, exits = entries_and_exits(problem, pois, backwards)
    homes = [entries[at] if base is None else base for at, base in zip(firsts, bases, strict=True)]
    starts = np.insert(exits, firsts, homes)
    ends = np.insert(entries, np.append(firsts[1:], len(pois)), homes)
    if isinstance(problem, Problem):
        return np.abs(problem.positions[ends] - problem.positions[starts])
    return distances(problem.space, starts, ends)


def _team_faults(
    problem: AnyProblem, number: int, team: Team, flights: list[Flight], waits: Floats
) -> Iterator[str]:
    """This also fills in the waits of the team's POIs."""
    cycle = max(flight.every for flight in flights)
    recharge = 0 if team.base is None else problem.fleet[team.kind].recharge
    if cycle == 0 and not any(flight.duration + recharge for flight in flights):
        waits[[poi for flight in flights for poi in flight.pois]] = 0
        return
    launches, busy, pois, visits = [], [], [], []
    for flight in flights:
        repeats = cycle / flight.every if flight.every > 0 else np.inf
        if repeats > _MOST_REPEATS or abs(repeats - round(repeats)) > _BLUR * repeats:
            yield f"the flights of tour {number} do not repeat together"
            return
        starts = flight.start + flight.every * np.arange(round(repeats))
        launches.append(starts)
        busy.append(np.full(len(starts), flight.duration + recharge))
        ends, times = _passings(problem, team, flight)
        pois.append(np.tile(ends, len(starts)))
        visits.append(np.add.outer(starts, times).ravel())
    most = _most_at_once(np.concatenate(launches), np.concatenate(busy), cycle)
    if most > team.sensors:
        yield f"the flights of tour {number} keep {most:,} sensors busy, not {team.sensors:,}"
    served, times = np.concatenate(pois), np.concatenate(visits)
    _note_waits(served, times % cycle, cycle, waits)
    if (hours := getattr(problem, "hours", None)) is None:
        return
    window = (hours.closes - hours.opens) % _DAY or _DAY
    lands = [(flight.start - hours.opens) % _DAY + flight.duration for flight in flights]
    if max(lands) > window * (1 + _BLUR) or any(flight.every % _DAY for flight in flights):
        yield f"a flight of tour {number} is outside the hours {hours}"
    # For a period under a day, the clock stands still outside the window.
    days, since = np.divmod(times - hours.opens, _DAY)
    if (is_short := problem.periods[served // 2] < _DAY).any():
        cycle *= window / _DAY
        _note_waits(served[is_short], (days * window + since)[is_short] % cycle, cycle, waits)


def _passings(problem: AnyProblem, team: Team, flight: Flight) -> tuple[Ints, Floats]:
    """The ends that a flight passes, and when. Those of POI j are 2j and, of a span, 2j + 1."""
    sensor, pois, arrivals = (
        problem.fleet[team.kind],
        np.array(flight.pois),
        np.array(flight.arrivals),
    )
    if not (is_span := (lengths := spans_at(problem, pois)) > 0).any():
        return 2 * pois, arrivals
    exits = arrivals + stays_at(problem, pois, sensor.braking)
    exits += lengths / (sensor.line_speed or sensor.speed)
    entries = 2 * pois + (is_span & flight.backwards)
    return np.append(entries, entries[is_span] ^ 1), np.append(arrivals, exits[is_span])


def _most_at_once(starts: Floats, lengths: Floats, cycle: float) -> int:
    whole, rest = np.divmod((lengths - _BLUR * max(cycle, lengths.sum())).clip(0), cycle)
    starts = starts % cycle
    ends = starts + rest
    under_way = whole.sum() + np.count_nonzero(ends > cycle)
    times = np.append(np.where(ends > cycle, ends - cycle, ends), starts)
    changes = np.repeat([-1, 1], len(starts))[np.argsort(times, kind="stable")]
    return int(under_way + max(np.cumsum(changes).max(), 0))


def _note_waits(ends: Ints, times: Floats, cycle: float, waits: Floats) -> None:
    order = np.lexsort((times, ends))
    ends, times = ends[order], times[order]
    firsts = np.flatnonzero(np.diff(ends, prepend=-1))
    following = np.roll(times, -1)
    following[np.append(firsts[1:], len(ends)) - 1] = times[firsts] + cycle
    firsts = np.flatnonzero(np.diff(ends // 2, prepend=-1))
    waits[ends[firsts] // 2] = np.maximum.reduceat(following - times, firsts)
