"""A mission as the items of a MAVLink mission, for ArduPilot and PX4."""

from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

import numpy as np

from ...._lib.text import counted, duration, figure, listed
from ....flying import Mission
from ..._source import Notify
from .._request import Remark, Request

MAX_LAPS = 32_767  # Autopilots count a jump's repeats in 16 signed bits.
_LONGEST_HOLD = 65_535  # ArduPilot keeps one as whole seconds, in 16 bits.
_MOST_HOLDS = 100  # In a row, that stand for a longer one.
_PX4_TOP_SPEED = 12.0  # MPC_XY_VEL_MAX, by default.
_COMMON_CAPACITY = 500  # Items: what PX4 holds on many boards. ArduPilot holds about 700.

WAYPOINT, LOITER, _RETURN, _TAKEOFF, _JUMP, _CHANGE_SPEED = 16, 17, 20, 22, 177, 178
_PHOTOS_BY_DISTANCE, _POINT_GIMBAL, _TAKE_PHOTOS = 206, 205, 2000
_BY_ANGLES = 2  # The gimbal's mode. ArduPilot and PX4 both take this command, and no newer one.
ABSOLUTE_FRAME, _NO_POSITION_FRAME, _ABOVE_HOME_FRAME = 0, 2, 3
_GROUND_SPEED, _UNCHANGED = 1, -1

Place: TypeAlias = tuple[float, float, float]  # Latitude, longitude and altitude.


class Item(NamedTuple):
    """One command of a MAVLink mission."""

    command: int
    parameters: tuple[float, float, float] = (0, 0, 0)
    place: Place | None = None
    mode: int = 0  # The last parameter of a command that has no place.

    @property
    def last_three(self) -> Place:
        return self.place or (0, 0, self.mode)

    @property
    def frame(self) -> int:
        return _NO_POSITION_FRAME if self.place is None else _ABOVE_HOME_FRAME


def items_of(mission: Mission, request: Request) -> list[Item]:
    """They are numbered from 1 in both formats, so a jump's target is the same in each.

    The speed is set after a first waypoint, since ArduCopter can ignore it straight after take-off.
    Each lap jumps back to it: MAVSDK lands a jump one item late, and so loses no waypoint.
    """
    rows = np.column_stack([mission.track.round(8)[:, ::-1], mission.heights]).tolist()
    places, holds, is_poi = [*map(tuple, rows)], mission.holds.copy(), mission.is_poi
    start, back = [Item(_TAKEOFF, place=places[0])], Item(_RETURN)
    photo = [Item(_TAKE_PHOTOS, (0, 0, 1))] if request.photos else []
    if request.photos:
        start.append(Item(_POINT_GIMBAL, (request.gimbal_pitch, 0, 0), mode=_BY_ANGLES))
    if mission.is_parked:
        return [*start, *photo, Item(LOITER, place=places[0]), back]
    if mission.laps is not None:  # A lap ends where it began, and holds there then.
        holds[[0, -1]], is_poi[[0, -1]] = holds[0] + holds[-1], is_poi[0] | is_poi[-1]

    def visit(index: int) -> list[Item]:
        return [*_holding(places[index], float(holds[index])), *(photo if is_poi[index] else [])]

    speeds, is_line = mission.speeds.tolist(), mission.is_line.tolist()

    def setting_out(index: int) -> Iterator[Item]:
        """What changes for the leg that leaves this waypoint. The last leaves by none."""
        if index == 0 or (speeds[index] != speeds[index - 1] and index < len(places) - 1):
            yield Item(_CHANGE_SPEED, (_GROUND_SPEED, speeds[index], _UNCHANGED))
        if request.photos and is_line[index] != (index > 0 and is_line[index - 1]):
            at_once = (request.between_photos, 0, 1)
            yield Item(_PHOTOS_BY_DISTANCE, at_once if is_line[index] else (0, 0, 0))

    start += visit(0)
    lap = [*setting_out(0)]
    for index in range(1, len(places)):
        lap += [*visit(index), *setting_out(index)]
    if mission.laps is not None:
        lap.append(Item(_JUMP, (len(start) + 1, mission.laps - 1, 0)))
    return [*start, *lap, back]


def _holding(place: Place, hold: float) -> Iterator[Item]:
    whole, rest = divmod(hold, _LONGEST_HOLD)
    yield from [Item(WAYPOINT, (_LONGEST_HOLD, 0, 0), place)] * min(int(whole), _MOST_HOLDS)
    if rest or not whole:
        yield Item(WAYPOINT, (rest, 0, 0), place)


def fit(missions: list[Mission], request: Request, notify: Notify) -> list[Mission]:
    moving = [mission for mission in missions if not mission.is_parked]
    holds = np.concatenate([[0.0], *(mission.holds for mission in moving)]).round(6)
    if (uneven := holds[holds % 1 > 0]).size:
        notify(
            "Warning: ArduPilot holds for whole seconds only, so holds are rounded up: "
            f"{figure(uneven[0], 3)} s is written as {np.ceil(uneven[0]):,.0f} s."
        )
    if holds.max() > _LONGEST_HOLD:
        notify(
            f"Warning: ArduPilot cannot hold for over {_LONGEST_HOLD:,} s, so a hold of "
            f"{duration(holds.max())} is written as several."
        )
    if (speed := max((mission.speed for mission in moving), default=0)) > _PX4_TOP_SPEED * (
        1 + 1e-9
    ):
        notify(
            f"Warning: the plan flies at up to {figure(speed, 1)} m/s, but PX4 keeps a multicopter "
            f"to {_PX4_TOP_SPEED:g} m/s unless MPC_XY_VEL_MAX is raised."
        )
    missions = [mission.with_whole_holds() for mission in missions]
    sizes = {mission.name: len(items_of(mission, request)) for mission in missions}
    if large := [name for name, size in sizes.items() if size > _COMMON_CAPACITY]:
        notify(
            f"Warning: up to {max(sizes.values()):,} items in {counted(len(large), 'mission')} "
            f"({listed(large, 4)}); many autopilots hold only {_COMMON_CAPACITY}."
        )
    return missions


def mention_returns(heights: list[float], notify: Notify) -> None:
    notify(
        Remark(
            "A MAVLink mission cannot hold its return height. Set RTL_ALT for ArduPilot, in cm, or "
            f"RTL_RETURN_ALT for PX4, in m: {max(heights):,.0f} m does for all of these."
        )
    )
