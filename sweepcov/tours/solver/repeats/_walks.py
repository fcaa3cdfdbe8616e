"""One sensor for a few POIs, in any order of visits: a search over how long each has waited.

It finds what no chain of periods can, such as a rhythm for the periods 3, 4, 5 and 8.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...._lib.clock import Clock
from ... import MOST_TURNS
from .. import _tuning
from .._data import STRICT, ProblemData
from ._trees import Sortie, Timed


class _State(NamedTuple):
    """As the sensor reaches a POI."""

    poi: int
    is_first: bool  # In its sortie.
    flown: float  # The time since it took off.
    ages: tuple[float, ...]


def lone_walks(data: ProblemData, money: float, clock: Clock) -> Iterator[Timed]:
    """For each type and site that would cost less than this, a tour if one is found."""
    problem = data.problem
    if data.size > _tuning.WALK_POIS or problem.ends is not None:
        return
    choices = []
    for kind in data.kinds.tolist():
        sites = zip(data.sites.tolist(), data.site_costs.tolist(), strict=True)
        for base, fee in sites if data.travel.based[kind] else [(int(problem.pois[0]), 0.0)]:
            away = data.away(np.full(data.size, base), np.arange(data.size))
            homes = np.full(data.size, base), np.arange(data.size), away
            if data.can_serve(*homes, STRICT, np.array([kind])).all():
                choices.append(
                    (data.model.costs[kind] + fee, away @ (1 / data.periods), kind, base)
                )
    for cost, _, kind, base in sorted(choices)[: _tuning.WALK_CHOICES]:
        if cost < money and (sorties := _Walker(data, kind, base).cycle(clock)):
            yield kind, 1, base, [[sortie] for sortie in sorties]


class _Walker:
    """Seeks a cycle of visits by one sensor in which no POI waits past its period."""

    def __init__(self, data: ProblemData, kind: int, base: int) -> None:
        problem, travel = data.problem, data.travel
        places = np.append(problem.pois, base)
        table = problem._legs(places.repeat(len(places)), np.tile(places, len(places)))
        self._legs = travel.time(kind, table).reshape(len(places), -1).tolist()
        self._stays = travel.stays(kind, problem).tolist()
        self._periods = (problem.periods * STRICT).tolist()
        self._has_base, self._recharge = bool(travel.based[kind]), float(travel.recharges[kind])
        self._endurance = float(travel.endurances[kind]) * STRICT

    def cycle(self, clock: Clock) -> list[Sortie]:
        """Depth first, until the sensor is somewhere again with no POI worse off than before."""
        first = int(np.argmin(self._periods))
        path = [_State(first, True, self._legs[-1][first], (0.0,) * len(self._periods))]
        choices, seen = [self._moves(path[0])], set[_State]()
        while path and len(seen) < _tuning.WALK_STATES:
            state = next(choices[-1], None) if len(path) < MOST_TURNS else None
            if state is None:
                del path[-1], choices[-1]
                continue
            for start in reversed(range(len(path))):
                if self._closes(path[start], state) and len({at.poi for at in path[start:]}) == len(
                    state.ages
                ):
                    return self._sorties([*path[start + 1 :], state])
            if state not in seen:
                seen.add(state)
                path.append(state)
                choices.append(self._moves(state))
            clock.charge(30_000)
        return []

    def _closes(self, before: _State, now: _State) -> bool:
        if before.poi != now.poi or (self._has_base and not now.is_first):
            return False
        return all(age <= old + 1e-12 * old for age, old in zip(now.ages, before.ages, strict=True))

    def _moves(self, state: _State) -> Iterator[_State]:
        """The POIs that are due soonest come first."""
        here, legs, found = state.poi, self._legs, []
        for poi, period in enumerate(self._periods):
            direct = self._stays[here] + legs[here][poi]
            ways = [(False, direct, state.flown + direct if self._has_base else 0.0)]
            if self._has_base:
                home = self._stays[here] + legs[here][-1] + self._recharge
                ways.append((True, home + legs[-1][poi], legs[-1][poi]))
            for is_first, time, flown in ways:
                ages = [age + time for age in state.ages]
                onward = zip(ages, legs[poi], self._periods, strict=False)
                if poi == here or any(age + leg > due for age, leg, due in onward):
                    continue
                if flown + self._stays[poi] + legs[poi][-1] <= self._endurance:
                    slack, ages[poi] = period - state.ages[poi], 0.0
                    found.append(
                        (slack, time, not is_first, _State(poi, is_first, flown, tuple(ages)))
                    )
        return (each[-1] for each in sorted(found))

    def _sorties(self, states: list[_State]) -> list[Sortie]:
        """The last state is the first of a sortie, and so the cycle starts there."""
        sorties: list[list[tuple[int, bool]]] = []
        for state in [states[-1], *states[:-1]]:
            if state.is_first or not sorties:
                sorties.append([])
            sorties[-1].append((state.poi, False))
        return [tuple(sortie) for sortie in sorties]
