"""The problem: POIs on a path, a fleet, and what lateness costs."""

from collections.abc import Iterable
from dataclasses import dataclass, fields
from functools import partial
from typing import Any, Literal, Self, get_args

import numpy as np
from numpy.typing import ArrayLike

from .._core import Model
from .._lib import checks
from .._lib.spelling import option
from .._lib.types import Floats, Ints, Times
from ..errors import InputError
from ..geo import Line
from ..model.arrays import Passes, Tours
from ..model.base import BaseProblem
from ..model.fleet import SensorType, checked_fleet
from ..model.penalty import KINDS, Linear, Penalty
from ..model.survey import Survey
from ..model.travel import Travel

Revisit = Literal["longest_gap", "round_trip"]
Charge = Literal["per_poi", "per_patrol"]

MAX_POIS = 10_000_000
MAX_COST = 1e280  # Leaves the solvers room to add costs up without overflow.
_DEFAULT_PENALTY = Linear()


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Problem(BaseProblem):
    """POIs on a path and the sensors that can patrol it. Any consistent units will do.

    The input is copied and checked once; a problem never changes.

    Parameters
    ----------
    positions
        Each POI's distance along the path, in non-decreasing order.
    periods
        How often each POI wants a visit. Here and below, a scalar applies to all POIs, and a
        timedelta is taken as its seconds.
    fleet
        Sensor types; a bare number is one sensor of that speed.
    weights
        A factor on each POI's penalty.
    dwells
        How long a sensor stops at each POI, at every pass.
    names
        A label for each POI.
    penalty
        The cost of lateness: `Linear`, `Power`, `Piecewise` or `OnTime`.
    revisit
        A POI's gap is its longest real wait ("longest_gap") or a whole lap ("round_trip").
    charge
        A patrol pays the sum of its POIs' penalties ("per_poi") or the largest ("per_patrol").
    survey
        Rows, unit and coordinates, for reports and exports. Solving ignores it.
    delays
        Time that is lost at each POI besides its dwell, without a stop: in turning, say.

    Examples
    --------
    >>> import sweepcov as sc
    >>> sc.Problem([0, 100, 300], periods=60, fleet=[10, 12])
    <Problem: 3 POIs, 2 sensor types, Linear(rate=1.0)>
    """

    positions: Floats
    periods: Floats
    fleet: tuple[SensorType, ...]
    weights: Floats
    dwells: Floats
    names: tuple[str, ...] | None
    penalty: Penalty
    revisit: Revisit
    charge: Charge
    survey: Survey
    delays: Floats

    def __init__(
        self,
        positions: ArrayLike,
        periods: Times,
        fleet: Iterable[SensorType | float],
        *,
        weights: ArrayLike = 1.0,
        dwells: Times = 0.0,
        names: Iterable[object] | None = None,
        penalty: Penalty = _DEFAULT_PENALTY,
        revisit: Revisit = "longest_gap",
        charge: Charge = "per_poi",
        survey: Survey | None = None,
        delays: Times = 0.0,
    ) -> None:
        path = _checked_positions(positions)
        checks.choice(revisit, "revisit", get_args(Revisit))
        checks.choice(charge, "charge", get_args(Charge))
        survey = Survey() if survey is None else survey
        if not isinstance(survey, Survey):
            raise InputError(f"survey must be a Survey, not {survey!r}")
        survey._check_against(path)
        periods = checks.in_seconds(periods, "periods")
        dwells, delays = checks.in_seconds(dwells, "dwells"), checks.in_seconds(delays, "delays")
        vars(self).update(
            positions=path,
            periods=checks.per_poi(periods, "periods", len(path), "positive"),
            fleet=_fit_for_a_path(checked_fleet(fleet)),
            weights=checks.per_poi(weights, "weights", len(path), "non-negative"),
            dwells=checks.per_poi(dwells, "dwells", len(path), "non-negative"),
            names=checked_names(names, len(path)),
            penalty=checked_penalty(penalty),
            revisit=revisit,
            charge=charge,
            survey=survey,
            delays=checks.per_poi(delays, "delays", len(path), "non-negative"),
        )
        with np.errstate(all="ignore"):
            if not self._model().worst_cost() < MAX_COST:
                raise InputError(
                    f"a plan's cost or lap time could pass {MAX_COST:g}, too large to compute "
                    "with: rescale the positions, speeds, weights, costs or penalty"
                )

    @classmethod
    def from_gaps(
        cls, gaps: ArrayLike, periods: Times, fleet: Iterable[SensorType | float], **rest: Any
    ) -> Self:
        """Build a problem from the spacing of its POIs.

        Parameters
        ----------
        gaps
            The distances between neighbouring POIs, so one fewer than there are POIs.
        periods, fleet, **rest
            As for `Problem`.

        Returns
        -------
        Problem
            Its first POI is at position 0.

        Examples
        --------
        >>> import sweepcov as sc
        >>> sc.Problem.from_gaps([100, 200], periods=60, fleet=[10]).positions
        array([  0., 100., 300.])
        """
        steps = checks.floats(gaps, "gaps", "non-negative")
        if steps.ndim != 1:
            raise InputError(f"gaps must be a flat list of distances, not of shape {steps.shape}")
        with np.errstate(over="ignore"):
            return cls(np.concatenate([[0.0], np.cumsum(steps)]), periods, fleet, **rest)

    def replace(self, **changes: Any) -> Self:
        """Make a problem like this one, with some arguments changed.

        Parameters
        ----------
        **changes
            Any arguments of `Problem`.

        Returns
        -------
        Problem
            The new problem, checked afresh. This one stays as it is.
        """
        return type(self)(**(self._arguments() | changes))

    def _features(self) -> set[str]:
        return set()  # Every proof on a path is argued for all of its arguments.

    def __len__(self) -> int:
        return len(self.positions)

    def __repr__(self) -> str:
        return f"<Problem: {len(self)} POIs, {len(self.fleet)} sensor types, {self.penalty}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(type(self), **self._arguments()), ()

    def _arguments(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def _model(self, fleet: Iterable[SensorType] | None = None) -> Model:
        """The kernels' view of this problem, or of the same path with another fleet."""
        return Model(self, tuple(self.fleet if fleet is None else fleet), KINDS[type(self.penalty)])

    @property
    def _span_lengths(self) -> None:
        """A path has only points."""

    def _passes(self, tours: Tours) -> Passes:
        return Passes(tours.stops, tours.stops, np.zeros(len(tours.stops), bool))

    def _travel(self) -> Travel:
        return Travel(self.fleet)

    def _ground(self) -> Line:
        return Line(self.positions, self.survey.coordinates, self.survey.route)

    def _legs(self, starts: Ints, ends: Ints) -> Floats:
        """The distance from each of some POIs' places to another."""
        return np.abs(self.positions[ends] - self.positions[starts])


def _checked_positions(positions: ArrayLike) -> Floats:
    path = checks.floats(positions, "positions")
    if path.ndim != 1 or len(path) == 0:
        raise InputError("positions must be a flat list of at least one number")
    if len(path) > MAX_POIS:
        raise InputError(f"there are {len(path):,} POIs; the limit is {MAX_POIS:,}")
    falls = path[1:] < path[:-1]
    if falls.any():
        index = int(np.argmax(falls)) + 1
        raise InputError(
            f"positions must be in non-decreasing order, but positions[{index}] is "
            f"{path[index]:.15g}, after {path[index - 1]:.15g}"
        )
    return path


def _fit_for_a_path(fleet: tuple[SensorType, ...]) -> tuple[SensorType, ...]:
    for index, sensor in enumerate(fleet):
        if sensor.endurance is not None:
            raise InputError(
                f"fleet[{index}] has an endurance, but a sensor on a path never recharges. Plan "
                "tours instead: TourProblem.from_path(problem, fleet=...) converts a Problem"
            )
        if sensor.braking != fleet[0].braking:
            raise InputError(
                f"fleet[{index}] has another braking than fleet[0], but on a path every type must "
                f"have the same. Give each the longest, or plan tours with {option('tours', True)}"
            )
    return fleet


def checked_penalty(penalty: Penalty) -> Penalty:
    if type(penalty) not in KINDS:
        raise InputError(f"penalty must be Linear, Power, Piecewise or OnTime, not {penalty!r}")
    return penalty


def checked_names(
    names: Iterable[object] | None, size: int, counted: str = "positions"
) -> tuple[str, ...] | None:
    if names is None:
        return None
    if isinstance(names, str) or not isinstance(names, Iterable):
        raise InputError(f"names must be a list with a name for each POI, not {names!r}")
    labels = tuple(map(str, names))
    if len(labels) != size:
        raise InputError(f"names has {len(labels)} values, but there are {size} {counted}")
    return labels
