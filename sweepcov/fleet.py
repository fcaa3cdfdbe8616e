"""The sensors that a plan may use."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

from . import _checks
from ._types import Time
from .errors import InputError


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
        On tours, its time at the base after each sortie. Either may be a timedelta.
    """

    speed: float
    count: int | None = 1
    cost: float = 1.0
    max_length: float | None = None
    name: str | None = None
    endurance: float | None = None
    recharge: float = 0.0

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
        ) -> None: ...

    def __post_init__(self) -> None:
        object.__setattr__(self, "speed", _checks.number(self.speed, "speed", "positive"))
        object.__setattr__(self, "cost", _checks.number(self.cost, "cost", "non-negative"))
        if self.count is not None:
            object.__setattr__(self, "count", _checks.whole(self.count, "count"))
        if self.max_length is not None:
            length = _checks.number(self.max_length, "max_length", "non-negative")
            object.__setattr__(self, "max_length", length)
        if (endurance := _checks.in_seconds(self.endurance, "endurance")) is not None:
            endurance = _checks.number(endurance, "endurance", "positive")
            object.__setattr__(self, "endurance", endurance)
        recharge = _checks.in_seconds(self.recharge, "recharge")
        recharge = _checks.number(recharge, "recharge", "non-negative")
        object.__setattr__(self, "recharge", recharge)
        if not isinstance(self.name, str | None):
            raise InputError(f"a sensor type's name must be text, not {self.name!r}")

    def __repr__(self) -> str:
        return (
            f"SensorType({', '.join(f'{key}={value!r}' for key, value in self._fields().items())})"
        )

    def _fields(self) -> dict[str, Any]:
        """Less those of a battery, where there is none."""
        fields = asdict(self)
        if self.endurance is None and self.recharge == 0:
            del fields["endurance"], fields["recharge"]
        return fields


def checked_fleet(fleet: Iterable[SensorType | float]) -> tuple[SensorType, ...]:
    """Return the fleet as sensor types; a bare number is one sensor of that speed."""
    if isinstance(fleet, str | dict) or not isinstance(fleet, Iterable):
        raise InputError(f"fleet must be a list of sensor types or speeds, not {fleet!r}")
    types = tuple(
        entry
        if isinstance(entry, SensorType)
        else SensorType(_checks.number(entry, f"the speed of fleet[{index}]", "positive"))
        for index, entry in enumerate(fleet)
    )
    if all(sensor.count == 0 for sensor in types):
        raise InputError("the fleet is empty: it needs at least one sensor")
    return types
