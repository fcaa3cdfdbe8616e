"""A patrol as the items of a MAVLink mission."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...._text import counted, listed
from ....geo._geodesy import measured
from ....geo._track import Tracks
from ....plan import Patrol, Plan
from ....report._ground import tracks_of
from ..._source import Notify

MAX_LAPS = 32_767  # Autopilots count a jump's repeats in 16 signed bits.
_COMMON_CAPACITY = 500  # Items: what PX4 holds on many boards. ArduPilot holds about 700.
_LENGTH_MISMATCH = 0.02

WAYPOINT, _LOITER, _RETURN, _TAKEOFF, _JUMP, _CHANGE_SPEED = 16, 17, 20, 22, 177, 178
ABSOLUTE_FRAME, _NO_POSITION_FRAME, _ABOVE_HOME_FRAME = 0, 2, 3
_GROUND_SPEED, _UNCHANGED = 1, -1


class Item(NamedTuple):
    command: int
    parameters: tuple[float, float, float] = (0, 0, 0)
    place: tuple[float, float, float] | None = None  # Latitude, longitude and altitude.

    @property
    def frame(self) -> int:
        return _NO_POSITION_FRAME if self.place is None else _ABOVE_HOME_FRAME


class Mission(NamedTuple):
    """Items are numbered from 1 in both formats, so a jump's target is the same in each."""

    home: tuple[float, float]
    speed: float
    items: list[Item]


def missions_of(plan: Plan, altitude: float, laps: int, notify: Notify) -> list[Mission]:
    tracks = tracks_of(plan.problem, "A mission")
    missions = [_mission(plan, patrol, tracks, altitude, laps) for patrol in plan]
    sizes = np.array([len(mission.items) for mission in missions])
    if (large := np.flatnonzero(sizes > _COMMON_CAPACITY) + 1).size:
        notify(
            f"Warning: up to {sizes.max():,} items in {counted(large.size, 'mission')} "
            f"({listed(map(str, large))}); many autopilots hold only {_COMMON_CAPACITY}."
        )
    flown = np.array([measured(tracks.between(first, last))[-1, 2] for _, first, last in plan])
    differs = np.abs(flown - plan.lengths) > _LENGTH_MISMATCH * plan.lengths + 1
    if differs.any():
        worst = int(np.argmax(np.abs(flown - plan.lengths)))
        notify(
            f"Warning: in {counted(int(differs.sum()), 'mission')} the coordinates give another "
            f"length than the positions do, so the lap time will differ: patrol {worst + 1} flies "
            f"{flown[worst]:,.0f} m where the plan has {plan.lengths[worst]:,.0f} m."
        )
    return missions


def _mission(plan: Plan, patrol: Patrol, tracks: Tracks, altitude: float, laps: int) -> Mission:
    kind, first, last = patrol
    places = [(lat, lon, altitude) for lon, lat in tracks.between(first, last).round(8).tolist()]
    holds = np.zeros(len(places))
    holds[tracks.stops(first, last)] = plan.problem.dwells[first : last + 1]
    speed = plan.problem.fleet[kind].speed

    items = [
        Item(_TAKEOFF, place=places[0]),
        Item(_CHANGE_SPEED, (_GROUND_SPEED, speed, _UNCHANGED)),
    ]
    if len(set(places)) == 1:
        items.append(Item(_LOITER, place=places[0]))
    else:
        # The lap closes on its start, so that the last one is whole. The ends hold once a lap.
        out = list(zip(places, holds.tolist(), strict=True))
        lap_start = len(items) + 1
        items += _waypoints([*out, *out[-2:0:-1], (places[0], 0.0)])
        items.append(Item(_JUMP, (lap_start, laps - 1, 0)))
    return Mission(places[0][:2], speed, [*items, Item(_RETURN)])


def _waypoints(stops: list[tuple[tuple[float, float, float], float]]) -> Iterator[Item]:
    """One waypoint for each run of stops at one place."""
    held = 0.0
    for index, (place, hold) in enumerate(stops):
        held += hold
        if index + 1 == len(stops) or stops[index + 1][0] != place:
            yield Item(WAYPOINT, (held, 0, 0), place)
            held = 0.0
