"""What lateness costs."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

from .._lib import checks
from ..errors import InputError


@dataclass(frozen=True)
class Linear:
    """A penalty of ``rate * lateness``.

    Parameters
    ----------
    rate
        The cost of each unit of time that a POI is late by.

    Examples
    --------
    The wait of 20 is 5 more than the period, at both POIs:

    >>> import sweepcov as sc
    >>> problem = sc.Problem([0, 100], periods=15, fleet=[10], penalty=sc.Linear(0.5))
    >>> sc.solve(problem).cost
    6.0
    """

    rate: float = 1.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "rate", checks.number(self.rate, "rate", "non-negative"))


@dataclass(frozen=True)
class Power:
    """A penalty of ``rate * lateness ** exponent``.

    Parameters
    ----------
    rate
        The cost of being late by one unit of time.
    exponent
        A positive number. Above 1, one long delay costs more than several short ones.
    """

    rate: float
    exponent: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "rate", checks.number(self.rate, "rate", "non-negative"))
        object.__setattr__(self, "exponent", checks.number(self.exponent, "exponent", "positive"))


@dataclass(frozen=True)
class Piecewise:
    """A penalty that follows straight lines from (0, 0) through the given points.

    Parameters
    ----------
    points
        Each is ``(lateness, penalty)``. Lateness must rise from point to point, and the penalty
        must not fall. The last slope goes on for ever.

    Examples
    --------
    Thirty seconds of grace, then 0.1 a second:

    >>> import sweepcov as sc
    >>> sc.Piecewise([(30, 0), (40, 1)])
    Piecewise(points=((30.0, 0.0), (40.0, 1.0)))
    """

    points: Sequence[tuple[float, float]]

    def __post_init__(self) -> None:
        array = checks.floats(checks.in_seconds(self.points, "points"), "points", "non-negative")
        if array.ndim != 2 or array.shape[1] != 2 or not array.any():
            raise InputError("points must be (lateness, penalty) pairs, at least one past (0, 0)")
        points = [(0.0, 0.0)]
        for index, (lateness, penalty) in enumerate(array.tolist()):
            if (lateness, penalty) == points[-1]:
                continue
            if lateness <= points[-1][0] or penalty < points[-1][1]:
                raise InputError(
                    f"points[{index}] is {(lateness, penalty)}, after {points[-1]}: "
                    "lateness must rise and the penalty must not fall"
                )
            slope = (penalty - points[-1][1]) / (lateness - points[-1][0])
            checks.number(slope, f"the slope up to points[{index}]")
            points.append((lateness, penalty))
        object.__setattr__(self, "points", tuple(points[1:]))


@dataclass(frozen=True)
class OnTime:
    """The penalty that forbids lateness, whatever a POI's weight.

    Examples
    --------
    >>> import sweepcov as sc
    >>> sc.solve(sc.Problem([0, 100], periods=15, fleet=[10], penalty=sc.OnTime())).status
    'infeasible'
    """


Penalty: TypeAlias = Linear | Power | Piecewise | OnTime

#: Each penalty's name in plan files and in the kernels.
KINDS: dict[type[Penalty], str] = {
    Linear: "linear",
    Power: "power",
    Piecewise: "piecewise",
    OnTime: "on_time",
}
