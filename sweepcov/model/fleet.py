"""The sensors that a plan may use."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any

from .._lib import checks
from .._lib.types import Time
from ..errors import InputError

_ALWAYS_SHOWN = "speed", "count", "cost", "max_length", "name"


@dataclass(frozen=True)
class SensorType:
    """A kind of mobile sensor.

    Parameters
    ----------
    speed
        Distance per unit of time.
    count
        How many there are; None for as many as needed.
    cost
        The cost of each one used.
    max_length
        The longest stretch that one can patrol, or half its longest sortie; None for no limit.
    name
        A label for reports.
    endurance
        On tours, the longest usable time away from its base; None for no limit.
    recharge
        On tours, its time at the base after each sortie. Any of the times may be a timedelta.
    overhead
        With a base, each sortie's time to take off and land. It counts against the endurance.
    braking
        The time lost at each POI that has a dwell. On a path, every type must have the same.
    reserve
        The share of the endurance that is never planned for, such as 0.2.
    radius
        With a base, the farthest that a POI may be from it: the range of its radio. It is measured
        straight where the places have coordinates, and otherwise along the network.
    line_speed
        Its speed along a span, where it must fly slowly to see; by default, `speed`.
    """

    speed: float
    count: int | None = 1
    cost: float = 1.0
    max_length: float | None = None
    name: str | None = None
    endurance: float | None = None
    recharge: float = 0.0
    overhead: float = 0.0
    braking: float = 0.0
    reserve: float = 0.0
    radius: float | None = None
    line_speed: float | None = None

    if TYPE_CHECKING:  # The times are stored as seconds, but may be given otherwise.

        def __init__(
            self,
            speed: float,
            count: int | None = 1,
            cost: float = 1.0,
            max_length: float | None = None,
            name: str | None = None,
            endurance: Time | None = None,
            recharge: Time = 0.0,
            overhead: Time = 0.0,
            braking: Time = 0.0,
            reserve: float = 0.0,
            radius: float | None = None,
            line_speed: float | None = None,
        ) -> None: ...

    def __post_init__(self) -> None:
        object.__setattr__(self, "speed", checks.number(self.speed, "speed", "positive"))
        object.__setattr__(self, "cost", checks.number(self.cost, "cost", "non-negative"))
        if self.line_speed is not None:
            line_speed = checks.number(self.line_speed, "line_speed", "positive")
            if line_speed > self.speed * (1 + 1e-9):
                raise InputError(
                    f"line_speed is {line_speed:g}, above the speed of {self.speed:g}; a sensor "
                    "that can fly so fast along a line can do so anywhere, so raise its speed"
                )
            object.__setattr__(self, "line_speed", min(line_speed, self.speed))
        if self.count is not None:
            object.__setattr__(self, "count", checks.whole(self.count, "count"))
        for name in ("max_length", "radius"):
            if (length := getattr(self, name)) is not None:
                object.__setattr__(self, name, checks.number(length, name, "non-negative"))
        if (endurance := checks.in_seconds(self.endurance, "endurance")) is not None:
            endurance = checks.number(endurance, "endurance", "positive")
            object.__setattr__(self, "endurance", endurance)
        for name in ("recharge", "overhead", "braking"):
            time = checks.in_seconds(getattr(self, name), name)
            object.__setattr__(self, name, checks.number(time, name, "non-negative"))
        object.__setattr__(self, "reserve", checks.number(self.reserve, "reserve", "non-negative"))
        if self.reserve >= 1:
            raise InputError(
                f"reserve must be a share under 1, such as 0.2 for 20%, not {self.reserve:g}"
            )
        if self.overhead >= self._usable:
            raise InputError(
                f"the overhead of {self.overhead:g} leaves no time to fly: the endurance, less its "
                f"reserve, is {self._usable:g}"
            )
        if not isinstance(self.name, str | None):
            raise InputError(f"a sensor type's name must be text, not {self.name!r}")

    def __repr__(self) -> str:
        return (
            f"SensorType({', '.join(f'{key}={value!r}' for key, value in self._fields().items())})"
        )

    @property
    def _usable(self) -> float:
        """The longest that a sortie may take, its overhead included."""
        return math.inf if self.endurance is None else self.endurance * (1 - self.reserve)

    def _fields(self, battery: bool = False) -> dict[str, Any]:
        """The usual ones, the battery's if it has one or is asked for, and any others given."""
        shown = [*_ALWAYS_SHOWN]
        if battery or self.endurance is not None or self.recharge:
            shown += ["endurance", "recharge"]
        shown += [each.name for each in fields(self) if getattr(self, each.name) != each.default]
        return {name: getattr(self, name) for name in shown}


def checked_fleet(fleet: Iterable[SensorType | float]) -> tuple[SensorType, ...]:
    """Return the fleet as sensor types; a bare number is one sensor of that speed."""
    if isinstance(fleet, str | dict) or not isinstance(fleet, Iterable):
        raise InputError(f"fleet must be a list of sensor types or speeds, not {fleet!r}")
    types = tuple(
        entry
        if isinstance(entry, SensorType)
        else SensorType(checks.number(entry, f"the speed of fleet[{index}]", "positive"))
        for index, entry in enumerate(fleet)
    )
    if all(sensor.count == 0 for sensor in types):
        raise InputError("the fleet is empty: it needs at least one sensor")
    return types
