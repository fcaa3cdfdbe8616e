"""Sweep coverage on paths, networks and the plane: which sensor goes where, with a proof."""

__version__ = "0.1.0"

try:
    from . import _core  # noqa: F401
except ImportError as _error:
    if _error.name == "numpy":
        raise
    raise ImportError(
        f"sweepcov's compiled core is missing from {__path__[0]}. Build it with `pip install -e .` "
        "in the checkout; after a plain `pip install .`, start Python in another folder."
    ) from _error

from . import io, plot
from .batch import solve_many
from .comparison import Entry, compare
from .errors import InputError, MissingExtraError
from .fleet import SensorType
from .instances import generate
from .penalty import Linear, OnTime, Piecewise, Power
from .plan import Patrol, Plan
from .planning import solve
from .problem import Problem
from .replay import Replay, check
from .result import Progress, Result
from .schedule import Flight, Schedule
from .sizing import FleetSize, ShortestPeriod, Sizing, shortest_period, size_fleet
from .survey import Survey
from .tours.plan import Tour, TourPlan
from .tours.problem import TourProblem
from .tours.space import Network, Plane

__all__ = [
    "Entry",
    "FleetSize",
    "Flight",
    "InputError",
    "Linear",
    "MissingExtraError",
    "Network",
    "OnTime",
    "Patrol",
    "Piecewise",
    "Plan",
    "Plane",
    "Power",
    "Problem",
    "Progress",
    "Replay",
    "Result",
    "Schedule",
    "SensorType",
    "ShortestPeriod",
    "Sizing",
    "Survey",
    "Tour",
    "TourPlan",
    "TourProblem",
    "check",
    "compare",
    "generate",
    "io",
    "plot",
    "shortest_period",
    "size_fleet",
    "solve",
    "solve_many",
]
