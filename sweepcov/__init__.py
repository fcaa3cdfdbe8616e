"""Sweep coverage on paths, networks and the plane: which sensor goes where, with a proof.

Points of interest (POIs) each need a visit every so often, and mobile sensors patrol them. A plan
minimises the cost of the sensors plus the penalty for late visits.

State the problem
    `Problem` is for POIs along one path. `TourProblem` is for POIs on a `Network` or a `Plane`,
    with batteries and bases. Both take a fleet of `SensorType` and a penalty: `Linear`, `Power`,
    `Piecewise` or `OnTime`. `io.read_pois` and `io.read_network` read them from tables and maps,
    and `generate` draws one at random.
Solve it
    `solve` returns a `Result`, with a `Plan` or a `TourPlan` and a bound on how cheap any plan can
    be. `check` replays the plan apart from the solver. `solve_many` solves a batch.
Ask further questions
    `size_fleet` shows what each further sensor buys, `shortest_period` how often a fleet can
    visit, and `compare` how the methods differ.
Use the plan
    `io.export` writes plan files, reports, tables, maps, calendars and missions. `plot` draws.

Examples
--------
Two sensors keep three POIs within a period of 40. One shuttles, and the other is parked:

>>> import sweepcov as sc
>>> problem = sc.Problem([0, 100, 900], periods=40, fleet=[sc.SensorType(10, count=2)])
>>> result = sc.solve(problem)
>>> result.status, result.cost
('optimal', 2.0)
>>> [(patrol.first, patrol.last) for patrol in result.plan]
[(0, 1), (2, 2)]
"""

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

from . import _moved, io, plot
from .errors import InputError, MissingExtraError
from .model.fleet import SensorType
from .model.penalty import Linear, OnTime, Piecewise, Power
from .model.schedule import Flight, Schedule
from .model.status import Progress
from .model.survey import Survey
from .path.instances import generate
from .path.plan import Patrol, Plan
from .path.problem import Problem
from .planning import solve
from .planning.batch import solve_many
from .planning.comparison import Entry, compare
from .planning.result import Result
from .planning.sizing import FleetSize, ShortestPeriod, Sizing, shortest_period, size_fleet
from .replay import Replay, check
from .tours.plan import Tour, TourPlan
from .tours.problem import TourProblem
from .tours.space import Network, Plane

_moved.keep_old_names()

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
