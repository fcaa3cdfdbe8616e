"""A flight as the items of a MAVLink mission."""

from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

import numpy as np

from ...._text import counted, listed
from ...._types import Floats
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


Place: TypeAlias = tuple[float, float, float]


def aloft(track: Floats, altitude: float) -> list[Place]:
    return [(lat, lon, altitude) for lon, lat in track.round(8).tolist()]


def mission_of(stops: list[tuple[Place, float]], speed: float, laps: int | None) -> Mission:
    """From the first stop round to the last, which is there again, holding at each as it says.

    With `laps`, it goes round so many times; a sensor that never moves loiters instead.
    """
    home = stops[0][0]
    items = [Item(_TAKEOFF, place=home), Item(_CHANGE_SPEED, (_GROUND_SPEED, speed, _UNCHANGED))]
    lap_start = len(items) + 1
    if laps is not None and len({place for place, _ in stops}) == 1:
        items.append(Item(_LOITER, place=home))
    else:
        items += _waypoints(stops)
        if laps is not None:
            items.append(Item(_JUMP, (lap_start, laps - 1, 0)))
    return Mission(home[:2], speed, [*items, Item(_RETURN)])


def warn_of_sizes(missions: dict[str, Mission], notify: Notify) -> None:
    sizes = {name: len(mission.items) for name, mission in missions.items()}
    if large := [name.lstrip("0") for name, size in sizes.items() if size > _COMMON_CAPACITY]:
        notify(
            f"Warning: up to {max(sizes.values()):,} items in {counted(len(large), 'mission')} "
            f"({listed(large)}); many autopilots hold only {_COMMON_CAPACITY}."
        )


def warn_of_lengths(flown: Floats, planned: Floats, names: list[str], notify: Notify) -> None:
    differs = np.abs(flown - planned) > _LENGTH_MISMATCH * planned + 1
    if differs.any():
        worst = int(np.argmax(np.abs(flown - planned)))
        notify(
            f"Warning: in {counted(int(differs.sum()), 'mission')} the coordinates give another "
            f"length than the plan has, so the lap time will differ: {names[worst]} flies "
            f"{flown[worst]:,.0f} m where the plan has {planned[worst]:,.0f} m."
        )


def _waypoints(stops: list[tuple[Place, float]]) -> Iterator[Item]:
    """One waypoint for each run of stops at one place."""
    held = 0.0
    for index, (place, hold) in enumerate(stops):
        held += hold
        if index + 1 == len(stops) or stops[index + 1][0] != place:
            yield Item(WAYPOINT, (held, 0, 0), place)
            held = 0.0
