"""A plan of tours: every POI on one cycle, each cycle with its team and its base."""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple, NoReturn, TypeAlias, overload

import numpy as np

from .._lib import checks
from .._lib.types import Floats, Ints
from ..errors import InputError
from ..model.arrays import NO_BASE, Slot, Tours
from ..model.base import BasePlan
from ..model.hours import Packing
from ..model.rota import of_sorties, within_hours
from ..model.timetable import Timetable
from ._cost import MOST_SENSORS
from ._packing import packings_of
from ._repeats import costs_of, laps_of, waits_of, with_repeats
from .problem import TourProblem


class Tour(NamedTuple):
    """A team of sensors of one type, evenly spaced in time round one cycle of sorties.

    Each span is flown in the direction that makes its sortie shortest, which the plan's schedule
    gives. With `repeat`, POIs may recur in the sorties, and the schedule has their timing.

    Attributes
    ----------
    sensor_type
        The index of the team's type in the problem's fleet.
    sensors
        How many sensors the team has.
    base
        The place that each sortie leaves from and returns to. With None there is one sortie, which
        closes on itself.
    sorties
        For each sortie, the indices of its POIs in flying order.
    """

    sensor_type: int
    sensors: int
    base: int | None
    sorties: tuple[tuple[int, ...], ...]


TourLike: TypeAlias = tuple[int, int, int | None, Sequence[Sequence[int]]]


class OverLimit(InputError):
    """The tours are well formed, but they pass a count, a period, a battery or a length."""


class TourPlan(BasePlan):
    """Tours that serve every POI, within the fleet's counts. A plan never changes.

    Index it or iterate over it for `Tour` tuples, or use its arrays.

    Parameters
    ----------
    problem
        The problem that the plan is for.
    tours
        ``(sensor_type, sensors, base, sorties)`` of each tour.
    slots
        With `repeat`: for each tour, the slots of its lap. A slot lists the sorties that it flies
        in turn, by their indices in the tour, or None for no flight. By default each has its own.

    Attributes
    ----------
    sensor_types, sensors
        Those of each tour, as arrays.
    lap_times
        Each tour's time round, dwells and recharges included; 0 for a parked sensor.
    tour_costs
        Each tour's sensor costs plus its penalty.
    cost
        Their sum, and the costs of the bases.
    sortie_lengths, sortie_times
        Each sortie's distance, and its time from take-off to landing, tour after tour.

    Examples
    --------
    >>> import sweepcov as sc
    >>> problem = sc.TourProblem(sc.Plane([(0, 0), (300, 400)]), 40, [sc.SensorType(10, count=2)])
    >>> plan = sc.TourPlan(problem, [(0, 2, None, [[0, 1]])])
    >>> plan.lap_times, plan.waits, plan.cost
    (array([100.]), array([50., 50.]), 22.0)
    """

    problem: TourProblem
    sensor_types: Ints
    sensors: Ints
    lap_times: Floats
    tour_costs: Floats
    cost: float
    sortie_lengths: Floats
    sortie_times: Floats
    _tours: Tours
    _packed: list[Packing] | None  # With flying hours, how each tour fits into them.

    def __init__(
        self,
        problem: TourProblem,
        tours: "Iterable[TourLike] | Tours",
        *,
        slots: Sequence[Sequence[Sequence[int | None]]] | None = None,
    ) -> None:
        if not isinstance(problem, TourProblem):
            raise InputError(f"a TourPlan needs a TourProblem, not {type(problem).__name__}")
        if isinstance(tours, TourPlan):
            tours = tours._tours
        arrays = tours.copied() if isinstance(tours, Tours) else flattened(tours)
        _check_tours(problem, arrays)
        if not problem.repeat and (slots is not None or arrays.repeats is not None):
            raise InputError("tours can have slots only in a problem with repeat=True")
        if slots is not None or (arrays.repeats is None and len(arrays.stops) > len(problem)):
            arrays = with_repeats(problem, arrays._replace(repeats=None), slots)
        metric = problem.space._metric.fork()
        lengths, times, allowed, laps, costs = problem._model().measure(metric, arrays)
        if not allowed.all():
            raise _unflyable(problem, arrays, int(np.argmin(allowed)), lengths, times)
        packed = None
        if problem.hours is not None:
            packed = _packed(problem, arrays, times)
            costs = arrays.sensors * problem._model().costs[arrays.kinds]
        if arrays.repeats is not None:
            laps = laps_of(problem, arrays, times)
        for array in (*arrays[:6], lengths, times, laps):
            checks.frozen(array)
        vars(self).update(
            problem=problem,
            sensor_types=arrays.kinds,
            sensors=arrays.sensors,
            lap_times=laps,
            sortie_lengths=lengths,
            sortie_times=times,
            _tours=arrays,
            _packed=packed,
        )
        if arrays.repeats is not None:
            costs = costs_of(problem, arrays, self.lateness)
        if np.isinf(costs).any():
            raise OverLimit(f"tour {np.argmax(costs)} leaves a POI late, which OnTime() forbids")
        cost = float(costs.sum()) + _site_cost(problem, arrays)
        vars(self).update(tour_costs=checks.frozen(costs), cost=cost)

    @cached_property
    def waits(self) -> Floats:
        """Each POI's longest time between visits. With hours, they are the rota's."""
        if self._tours.repeats is not None:
            unknown = np.zeros(len(self.problem))
            return checks.frozen(waits_of(self.problem, self._timetable(unknown, unknown)))
        if (hours := self.problem.hours) is not None and self._packed is not None:
            tours, waits = self._tours, np.empty(len(self.problem))
            stops = np.split(tours.stops, tours.first_stop[tours.first_sortie[1:-1]])
            for pois, packing in zip(stops, self._packed, strict=True):
                waits[pois] = packing.waits(hours, self.problem.periods[pois])
            return checks.frozen(waits.clip(max=self.problem.periods))
        return checks.frozen((self.lap_times / self.sensors)[self._tours.tour_of_pois()])

    @cached_property
    def lateness(self) -> Floats:
        """How far each POI's wait exceeds its period; 0 when it is on time."""
        waits, periods = self.waits, self.problem.periods
        return checks.frozen(np.where(waits > periods * (1 + 1e-9), waits - periods, 0.0))

    @property
    def lengths(self) -> Floats:
        """Each tour's distance, with each of its sorties flown once."""
        return np.add.reduceat(self.sortie_lengths, self._tours.first_sortie[:-1])

    @property
    def slots(self) -> tuple[tuple[Slot, ...], ...]:
        """For each tour, the sorties that each slot of its lap flies in turn."""
        if self._tours.repeats is not None:
            return self._tours.repeats.slots
        counts = np.diff(self._tours.first_sortie).tolist()
        return tuple(tuple((sortie,) for sortie in range(count)) for count in counts)

    @property
    def late_pois(self) -> int:
        """The number of late POIs."""
        return int(np.count_nonzero(self.lateness))

    @property
    def sensors_used(self) -> int:
        """The number of sensors in all the teams."""
        return int(self.sensors.sum())

    @property
    def sensors_by_type(self) -> Ints:
        """How many sensors of each type the plan uses."""
        used = np.bincount(self.sensor_types, self.sensors, len(self.problem.fleet))
        return used.astype(np.int64)

    @property
    def bases(self) -> Ints:
        """The distinct places that are a base, in rising order."""
        return np.unique(self._tours.bases[self._tours.bases != NO_BASE])

    @property
    def base_costs(self) -> Floats:
        """What each of `bases` costs."""
        sites = self.problem._sites
        return sites.costs[sites.rows(self.bases)]

    def schedule(self, rest: bool = False) -> Timetable:
        """Say when each sortie is flown.

        Parameters
        ----------
        rest
            Whether to give the rota, in which a sensor flies no more often than the periods ask.
            With flying hours the schedule is always the rota.

        Returns
        -------
        Schedule
            One `Flight` for each sortie. With `repeat` there may be more, and with flying hours
            there is one for each time of day at which the sortie leaves.
        """
        return self._schedule.rota if rest else self._schedule

    @cached_property
    def _schedule(self) -> Timetable:
        return self._timetable(self.waits, self.lateness)

    def _timetable(self, waits: Floats, lateness: Floats) -> Timetable:
        sorties, rota = (self.sortie_lengths, self.sortie_times), None
        if self.problem.hours is not None and self._packed is not None:
            slots = within_hours(self.problem.hours, self._tours.first_slot(), self._packed)
            rota = of_sorties(slots, self._tours)
        return Timetable(self.problem, self._tours, self.lap_times, *sorties, waits, lateness, rota)

    @property
    def _costs(self) -> Floats:
        return self.tour_costs

    def __len__(self) -> int:
        return len(self.sensors)

    def __iter__(self) -> Iterator[Tour]:
        return map(self.__getitem__, range(len(self)))

    @overload
    def __getitem__(self, index: int) -> Tour: ...
    @overload
    def __getitem__(self, index: slice) -> list[Tour]: ...
    def __getitem__(self, index: int | slice) -> Tour | list[Tour]:
        if isinstance(index, slice):
            return [self[each] for each in range(len(self))[index]]
        tours, at = self._tours, range(len(self))[index]
        cuts = tours.first_stop[tours.first_sortie[at] : tours.first_sortie[at + 1] + 1].tolist()
        sorties = tuple(tuple(tours.stops[start:end].tolist()) for start, end in pairwise(cuts))
        base = None if tours.bases[at] == NO_BASE else int(tours.bases[at])
        return Tour(int(tours.kinds[at]), int(tours.sensors[at]), base, sorties)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, TourPlan):
            return NotImplemented
        is_alike = all(map(np.array_equal, self._tours[:6], other._tours[:6]))
        return self.cost == other.cost and is_alike and self.slots == other.slots

    def __hash__(self) -> int:
        return hash(self._tours.stops.tobytes())

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"a plan cannot be changed: cannot set {name!r}")

    def __repr__(self) -> str:
        return f"<TourPlan: {len(self)} tours, {self.sensors_used} sensors, cost {self.cost:.9g}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickled, (self.problem, *self._tours)


def _unpickled(problem: TourProblem, *arrays: Any) -> TourPlan:
    try:
        return TourPlan(problem, Tours(*arrays))
    except OverLimit:
        if problem.hours is None:
            raise
        return TourPlan(problem._in_whole_days(), Tours(*arrays))


def flattened(tours: Any) -> Tours:
    kinds, sensors, bases, sorties_in, stops_in, stops = [], [], [], [], [], []
    try:
        for index, (kind, team, base, sorties) in enumerate(tours):
            kinds.append(_small(kind, f"the sensor type of tour {index}"))
            sensors.append(min(checks.whole(team, f"the sensors of tour {index}", 1), 2**62))
            bases.append(NO_BASE if base is None else _small(base, f"the base of tour {index}"))
            sorties_in.append(len(sorties))
            for sortie in sorties:
                stops_in.append(len(sortie))
                stops += [*sortie]
    except InputError:
        raise
    except (TypeError, ValueError):
        raise InputError(
            "tours must each be (sensor_type, sensors, base, sorties), and a sortie a list of POIs"
        ) from None
    numbers = checks.floats(stops, "the tours' POIs", "non-negative")
    if numbers.ndim != 1 or (numbers % 1).any() or (numbers >= 2**31).any():
        raise InputError("the tours' POIs must be their indices")
    return Tours.of(kinds, sensors, bases, sorties_in, stops_in, numbers.astype(np.int32))


def _small(value: object, name: str) -> int:
    return min(checks.whole(value, name), 2**31 - 1)


def _check_tours(problem: TourProblem, tours: Tours) -> None:
    def refuse(wrong: Any, fault: str) -> None:
        if wrong.any():
            raise InputError(fault.format(np.argmax(wrong)))

    sorties = np.diff(tours.first_sortie)
    refuse(tours.kinds >= len(problem.fleet), "tour {} has a sensor type that is not in the fleet")
    refuse(sorties == 0, "tour {} has no sortie")
    refuse(np.diff(tours.first_stop) == 0, "sortie {}, counted over all tours, has no POI")
    visits = np.bincount(tours.stops.clip(max=len(problem)), minlength=len(problem) + 1)
    refuse(visits[-1:] > 0, f"a tour visits a POI past the last, {len(problem) - 1}")
    refuse(visits[:-1] == 0, "no tour serves POI {}")
    if problem.repeat:
        is_shared = tours.tour_of_pois()[tours.stops] != np.arange(len(sorties)).repeat(
            tours.sizes()
        )
        refuse(np.bincount(tours.stops, is_shared) > 0, "POI {} is in more than one tour")
    else:
        refuse(visits > 1, "POI {} is visited more than once")
    if problem._is_barred.any():
        raise OverLimit(
            f"POI {np.argmax(problem._is_barred)} is in a zone that no sensor may enter"
        )

    model = problem._model()
    based, has_base = model.travel.based[tours.kinds], tours.bases != NO_BASE
    refuse(based & ~has_base, "tour {} needs a base")
    refuse(
        has_base & ~based, "tour {} has a base, but its type has no endurance and none is listed"
    )
    refuse(~based & (sorties > 1), "tour {} has no base, so it must be one sortie")
    if has_base.any():
        allowed = "a POI's place" if problem.bases is None else "among the problem's bases"
        unlisted = has_base & ~np.isin(tours.bases, problem._sites.places)
        refuse(unlisted, f"the base of tour {{}} is not {allowed}")
    used = np.bincount(tours.kinds, tours.sensors, len(problem.fleet))
    for kind in np.flatnonzero(used > model.counts):
        count = problem.fleet[kind].count
        raise OverLimit(
            f"the plan uses {used[kind]:.0f} sensors of type {kind}; "
            + (f"the limit is {MOST_SENSORS:g}" if count is None else f"the fleet has {count}")
        )


def _packed(problem: TourProblem, tours: Tours, times: Floats) -> list[Packing]:
    packed = []
    for tour, ways in enumerate(packings_of(problem, tours, times)):
        fewest = math.inf
        for way in ways:
            if (fewest := min(fewest, way.sensors)) <= tours.sensors[tour]:
                packed.append(way)
                break
        else:
            fault = f"needs {fewest} sensors, and has {tours.sensors[tour]}"
            if fewest == math.inf:
                fault = "has a sortie that is longer than the window, or than its POIs' period"
            raise OverLimit(f"within the hours {problem.hours}, tour {tour} {fault}")
    return packed


def _site_cost(problem: TourProblem, tours: Tours) -> float:
    if not problem._has_site_terms:
        return 0.0
    sites = problem._sites
    held = sites.held(tours.bases, tours.sensors)
    for site in np.flatnonzero(held > sites.capacities):
        raise OverLimit(
            f"the plan has {held[site]:.0f} sensors at place {sites.places[site]}; its capacity is "
            f"{sites.capacities[site]:.0f}"
        )
    return float(sites.costs[held > 0].sum())


def _unflyable(
    problem: TourProblem, tours: Tours, sortie: int, lengths: Floats, times: Floats
) -> OverLimit:
    tour = int(np.searchsorted(tours.first_sortie, sortie, side="right")) - 1
    sensor = problem.fleet[tours.kinds[tour]]
    name = f"sortie {sortie - tours.first_sortie[tour]} of tour {tour}"
    if np.isinf(lengths[sortie]):
        return OverLimit(f"{name} joins parts that have no way between them")
    if times[sortie] > sensor._usable:
        limit = "its endurance, less the reserve," if sensor.reserve else "its endurance"
        return OverLimit(f"{name} takes {times[sortie]:g}; {limit} is {sensor._usable:g}")
    if sensor.max_length is not None and lengths[sortie] > 2 * sensor.max_length:
        return OverLimit(f"{name} is {lengths[sortie]:g} long, over twice its max_length")
    return OverLimit(f"{name} has a POI that is outside its radius of {sensor.radius:g}")
