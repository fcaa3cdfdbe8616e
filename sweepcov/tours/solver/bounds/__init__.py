"""Lower bounds on the cost of any plan of tours. docs/tour-methods.md says why each holds."""

from ._capacity import lone_sensor_laps
from ._goal import Goal
from ._turns import Bounds

__all__ = ["Bounds", "Goal", "lone_sensor_laps"]
