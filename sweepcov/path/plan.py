"""A plan: the path split into patrols, each with a sensor type."""

import math
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any, NamedTuple, NoReturn, overload

import numpy as np

from .._lib import checks
from .._lib.types import Floats, Ints
from ..errors import InputError
from ..model.arrays import NO_BASE, Tours
from ..model.base import BasePlan
from ..model.timetable import PatrolTimetable, Timetable
from .problem import Problem


class Patrol(NamedTuple):
    """One sensor that shuttles over a stretch of the path.

    Attributes
    ----------
    sensor_type
        The index of its type in the problem's fleet.
    first, last
        The indices of the POIs at the two ends of its stretch. If they are equal, it is parked.
    """

    sensor_type: int
    first: int
    last: int


class Plan(BasePlan):
    """Patrols that serve every POI once, within the fleet's counts. A plan never changes.

    Index it or iterate over it for `Patrol` tuples, or use its arrays.

    Parameters
    ----------
    problem
        The problem that the plan is for.
    patrols
        ``(sensor_type, first, last)`` of each patrol, in path order.

    Attributes
    ----------
    sensor_types, firsts, lasts
        The patrols' fields, as arrays.
    patrol_costs
        Each patrol's sensor cost plus its penalty.
    cost
        Their sum.

    Examples
    --------
    >>> import sweepcov as sc
    >>> problem = sc.Problem([0, 100, 300], periods=50, fleet=[10])
    >>> plan = sc.Plan(problem, [(0, 0, 2)])
    >>> plan.gaps, plan.lateness, plan.cost
    (array([60., 40., 60.]), array([10.,  0., 10.]), 21.0)
    """

    problem: Problem
    sensor_types: Ints
    firsts: Ints
    lasts: Ints
    patrol_costs: Floats
    cost: float

    def __init__(self, problem: Problem, patrols: Iterable[tuple[int, int, int]] | Ints) -> None:
        types, firsts, lasts = _checked_patrols(problem, patrols)
        costs = problem._model().patrol_costs(types, firsts, lasts)
        cost = float(costs.sum())
        if math.isinf(cost):
            index = int(np.argmax(costs))
            limit = problem.fleet[types[index]].max_length
            length = problem.positions[lasts[index]] - problem.positions[firsts[index]]
            if limit is not None and length > limit:
                raise InputError(f"patrol {index} is {length:g} long; its max_length is {limit:g}")
            raise InputError(f"patrol {index} leaves a POI late, which OnTime() forbids")
        vars(self).update(
            problem=problem,
            sensor_types=types,
            firsts=firsts,
            lasts=lasts,
            patrol_costs=checks.frozen(costs),
            cost=cost,
        )

    @property
    def gaps(self) -> Floats:
        """Each POI's time between visits, under the problem's revisit rule."""
        return self._timings[0]

    @property
    def waits(self) -> Floats:
        """The same as `gaps`, under the name that a `TourPlan` has for it."""
        return self.gaps

    @property
    def lateness(self) -> Floats:
        """How far each POI's gap exceeds its period; 0 when it is on time."""
        return self._timings[1]

    @property
    def lap_times(self) -> Floats:
        """Each patrol's time out and back, dwells included; 0 for a parked sensor."""
        return self._timings[2]

    @property
    def lengths(self) -> Floats:
        """Each patrol's distance from end to end."""
        return self.problem.positions[self.lasts] - self.problem.positions[self.firsts]

    @property
    def late_pois(self) -> int:
        """The number of late POIs."""
        return int(np.count_nonzero(self.lateness))

    @property
    def sensors_by_type(self) -> Ints:
        """How many sensors of each type the plan uses."""
        return np.bincount(self.sensor_types, minlength=len(self.problem.fleet))

    def schedule(self, rest: bool = False) -> Timetable:
        """Say when each patrol is flown.

        Parameters
        ----------
        rest
            Whether to give the rota, in which a sensor flies no more often than the periods ask.

        Returns
        -------
        Schedule
            One `Flight` for each patrol, out and back.
        """
        return self._schedule.rota if rest else self._schedule

    @cached_property
    def _schedule(self) -> Timetable:
        ones, stops = np.ones(len(self), int), np.arange(len(self.problem))
        sizes = self.lasts - self.firsts + 1
        tours = Tours.of(self.sensor_types, ones, NO_BASE * ones, ones, sizes, stops)
        laps = self.lap_times
        return PatrolTimetable(
            self.problem, tours, laps, self.lengths, laps, self.gaps, self.lateness
        )

    @property
    def _costs(self) -> Floats:
        return self.patrol_costs

    @cached_property
    def _timings(self) -> tuple[Floats, ...]:
        timings = self.problem._model().timings(self.sensor_types, self.lasts)
        return tuple(checks.frozen(array) for array in timings)

    def _table(self) -> Ints:
        return np.column_stack([self.sensor_types, self.firsts, self.lasts])

    def __len__(self) -> int:
        return len(self.lasts)

    def __iter__(self) -> Iterator[Patrol]:
        return map(Patrol, self.sensor_types.tolist(), self.firsts.tolist(), self.lasts.tolist())

    @overload
    def __getitem__(self, index: int) -> Patrol: ...
    @overload
    def __getitem__(self, index: slice) -> list[Patrol]: ...
    def __getitem__(self, index: int | slice) -> Patrol | list[Patrol]:
        if isinstance(index, slice):
            return [self[each] for each in range(len(self))[index]]
        return Patrol(
            int(self.sensor_types[index]), int(self.firsts[index]), int(self.lasts[index])
        )

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Plan):
            return NotImplemented
        return self.cost == other.cost and np.array_equal(self._table(), other._table())

    def __hash__(self) -> int:
        return hash(self._table().tobytes())

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"a plan cannot be changed: cannot set {name!r}")

    def __repr__(self) -> str:
        return f"<Plan: {len(self)} patrols, cost {self.cost:.9g}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return Plan, (self.problem, self._table())


def _checked_patrols(problem: Problem, patrols: Any) -> tuple[Ints, Ints, Ints]:
    if isinstance(patrols, Plan):
        patrols = patrols._table()
    elif isinstance(patrols, Iterable) and not isinstance(patrols, np.ndarray):
        patrols = list(patrols)
    table = checks.floats(patrols, "patrols", "non-negative")
    if table.ndim != 2 or table.shape[1] != 3 or not len(table) or (table != np.floor(table)).any():
        raise InputError("patrols must be one or more (sensor_type, first, last), in whole numbers")
    types, firsts, lasts = table.T
    due = np.concatenate([[0], lasts[:-1] + 1])
    for wrong, fault in (
        (types >= len(problem.fleet), "has sensor type {0:.0f}, which is not in the fleet"),
        (lasts >= len(problem), "ends at POI {2:.0f}, past the last POI"),
        (lasts < firsts, "ends at POI {2:.0f}, before its start at POI {1:.0f}"),
        (firsts != due, "starts at POI {1:.0f}, but the next POI to serve is {3:.0f}"),
    ):
        if wrong.any():
            index = int(np.argmax(wrong))
            raise InputError(f"patrol {index} " + fault.format(*table[index], due[index]))
    if lasts[-1] != len(problem) - 1:
        raise InputError(f"no patrol serves POIs {lasts[-1] + 1:.0f} to {len(problem) - 1}")
    columns = checks.frozen(np.array(table.T, dtype=np.int32, order="C"))
    for index, used in enumerate(np.bincount(columns[0]).tolist()):
        count = problem.fleet[index].count
        if count is not None and used > count:
            raise InputError(f"the plan uses {used} sensors of type {index}; the fleet has {count}")
    return columns[0], columns[1], columns[2]
