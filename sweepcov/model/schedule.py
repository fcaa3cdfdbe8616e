"""A plan's flights with their timing: who leaves when, and when each POI is reached."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import overload


@dataclass(frozen=True)
class Flight:
    """A sortie with its timing. It leaves at ``start + j * every`` for every whole `j`.

    Attributes
    ----------
    tour
        The index in the plan of its tour or, on a path, of its patrol.
    start, every
        When it first leaves, and the time until it leaves again. Both are 0 for a parked sensor.
    duration
        Its time from leaving until it is back.
    pois
        Its POIs in flying order. A patrol flies out and back, as in ``(0, 1, 2, 1)``.
    arrivals
        When it reaches each of those, from its start.
    backwards
        For each of those, whether it is a span that is flown from its end. A point never is.
    """

    tour: int
    start: float
    every: float
    duration: float
    pois: tuple[int, ...]
    arrivals: tuple[float, ...]
    backwards: tuple[bool, ...]


class Schedule(Sequence[Flight]):
    """A plan's flights, tour after tour, as `plan.schedule()` gives them.

    Examples
    --------
    >>> import sweepcov as sc
    >>> problem = sc.Problem([0, 100, 300], periods=60, fleet=[10])
    >>> [flight] = sc.Plan(problem, [(0, 0, 2)]).schedule()
    >>> flight.pois, flight.arrivals, flight.every
    ((0, 1, 2, 1), (0.0, 10.0, 30.0, 50.0), 60.0)
    """

    @abstractmethod
    def _flight(self, index: int) -> Flight: ...

    @overload
    def __getitem__(self, index: int) -> Flight: ...
    @overload
    def __getitem__(self, index: slice) -> list[Flight]: ...
    def __getitem__(self, index: int | slice) -> Flight | list[Flight]:
        if isinstance(index, slice):
            return [self._flight(each) for each in range(len(self))[index]]
        return self._flight(range(len(self))[index])

    def __repr__(self) -> str:
        return f"<Schedule: {len(self)} flights>"
