"""From a user's question to runs of the methods: flight, reach, and why there is no plan."""

from ._planner import Planner, PlanningOptions, Settings, checked_options
from ._solve import solve

__all__ = ["Planner", "PlanningOptions", "Settings", "checked_options", "solve"]
