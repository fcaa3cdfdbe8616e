"""The tour problem: POIs in a network or the plane, a fleet with its batteries, and bases."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property, partial
from typing import Any, Self, get_args

import numpy as np
from numpy.typing import ArrayLike

from .._lib import checks
from .._lib.types import Flags, Floats, Ints, Times
from ..errors import InputError
from ..geo import Ground, Metric
from ..model.arrays import Passes, Tours
from ..model.base import BaseProblem
from ..model.fleet import SensorType, checked_fleet
from ..model.hours import DAY, MOST_ROUNDS, Hours, checked_hours
from ..model.penalty import KINDS, Linear, OnTime, Penalty
from ..model.proofs import arguments_given
from ..model.survey import Survey
from ..model.travel import Travel
from ..path.problem import MAX_COST, Charge, Problem, checked_names, checked_penalty
from ._cost import MOST_SENSORS, TourModel
from ._sites import Sites, checked_capacities, checked_costs
from ._spans import check_shapes, checked_spans
from .space import Network, Plane, Space, checked_places

MAX_POIS = 2_000_000
MAX_TYPES = 1000
_DEFAULT_PENALTY = Linear()


@dataclass(frozen=True, init=False, eq=False, repr=False)
class TourProblem(BaseProblem):
    """POIs in a space, and the sensors that can tour them. Any consistent units will do.

    The input is copied and checked once; a problem never changes.

    Parameters
    ----------
    space
        A `Network` or a `Plane`.
    periods
        How often each POI wants a visit. Here and below, a scalar applies to all POIs, and a
        timedelta is taken as its seconds.
    fleet
        Sensor types; a bare number is one sensor of that speed.
    pois
        The place of each POI; by default, one POI at every place.
    bases
        The places that a tour may start from; every tour then has one. Without a list, only a type
        with an endurance needs a base, and any POI's place will do.
    weights, dwells, names, penalty, delays
        As for `Problem`.
    charge
        A tour pays the sum of its POIs' penalties ("per_poi") or the largest ("per_patrol").
    survey
        Rows, unit and coordinates, for reports and exports. Solving uses it only for a `radius`.
    base_costs, base_capacities
        What a place costs, once, if it is the base of any tour; and the most sensors that it holds,
        over all tours and types. Each is one number, or one for each listed base.
    hours
        One window a day, such as "07:00-19:00", within which each flight starts and lands. Times
        are then in seconds, every type has a base, and no POI may be late, whatever the penalty.
        A window of the whole day forbids lateness too, but is otherwise no window.
    ends, lengths
        A POI with an end is a span of line, which is seen by flying its length from either end to
        the other. The length is by default the distance between them. For a point, give its own
        place or None as its end.
    repeat
        Whether a POI may be visited more often than the others of its tour. A bound, and "optimal",
        then hold over every schedule.

    Examples
    --------
    >>> import sweepcov as sc
    >>> feeder = sc.Network([(0, 1, 850), (1, 2, 400), (1, 3, 920)])
    >>> drone = sc.SensorType(10, count=None, endurance=300, recharge=100)
    >>> sc.TourProblem(feeder, 220, [drone], bases=[1])
    <TourProblem: 4 POIs, 1 sensor types, Linear(rate=1.0)>
    """

    space: Space
    periods: Floats
    fleet: tuple[SensorType, ...]
    pois: Ints
    bases: Ints | None
    weights: Floats
    dwells: Floats
    names: tuple[str, ...] | None
    penalty: Penalty
    charge: Charge
    survey: Survey
    delays: Floats
    base_costs: float | Floats
    base_capacities: float | Floats | None
    hours: Hours | None
    ends: Ints | None
    lengths: Floats | None
    repeat: bool

    def __init__(
        self,
        space: Space,
        periods: Times,
        fleet: Iterable[SensorType | float],
        *,
        pois: ArrayLike | None = None,
        bases: ArrayLike | None = None,
        weights: ArrayLike = 1.0,
        dwells: Times = 0.0,
        names: Iterable[object] | None = None,
        penalty: Penalty = _DEFAULT_PENALTY,
        charge: Charge = "per_poi",
        survey: Survey | None = None,
        delays: Times = 0.0,
        base_costs: ArrayLike = 0.0,
        base_capacities: ArrayLike | Sequence[int | None] | None = None,
        hours: str | tuple[float, float] | None = None,
        ends: ArrayLike | Sequence[int | None] | None = None,
        lengths: ArrayLike | None = None,
        repeat: bool = False,
    ) -> None:
        if not isinstance(space, Network | Plane):
            raise InputError(f"space must be a Network or a Plane, not {type(space).__name__}")
        places = checked_places(space, space._every_place() if pois is None else pois, "pois")
        types, size = checked_fleet(fleet), len(places)
        for count, limit, what in (
            (size, MAX_POIS, "POIs"),
            (len(types), MAX_TYPES, "sensor types"),
        ):
            if count > limit:
                raise InputError(f"there are {count:,} {what}; the limit for tours is {limit:,}")
        checks.choice(charge, "charge", get_args(Charge))
        survey = Survey() if survey is None else survey
        if not isinstance(survey, Survey):
            raise InputError(f"survey must be a Survey, not {survey!r}")
        survey._check_size(size)
        if survey.places is not None and len(survey.places) != len(space):
            raise InputError(
                f"the survey has {len(survey.places)} places, but the space has {len(space)}"
            )
        edges = len(space.lengths) if isinstance(space, Network) else math.inf
        if survey.ties is not None and (survey.ties >= edges).any():
            raise InputError(f"the survey has a tie past the last of the space's {edges:,} edges")
        true_lengths = None if survey.allowances is None else survey.allowances.lengths
        if true_lengths is not None and len(true_lengths) != edges:
            raise InputError("the survey's allowances are those of another network")
        periods = checks.in_seconds(periods, "periods")
        dwells, delays = checks.in_seconds(dwells, "dwells"), checks.in_seconds(delays, "delays")
        listed = None if bases is None else checked_places(space, bases, "bases")
        ends, lengths = checked_spans(space, places, ends, lengths)
        check_shapes(survey.shapes, space, places, ends)
        vars(self).update(
            repeat=bool(repeat),
            ends=ends,
            lengths=lengths,
            space=space,
            periods=checks.per_poi(periods, "periods", size, "positive", "POIs"),
            fleet=types,
            pois=places,
            bases=listed,
            base_costs=checked_costs(base_costs, listed),
            base_capacities=checked_capacities(base_capacities, listed),
            weights=checks.per_poi(weights, "weights", size, "non-negative", "POIs"),
            dwells=checks.per_poi(dwells, "dwells", size, "non-negative", "POIs"),
            names=checked_names(names, size, "POIs"),
            penalty=checked_penalty(penalty) if hours is None else OnTime(),
            hours=None if hours is None else checked_hours(hours),
            charge=charge,
            survey=survey,
            delays=checks.per_poi(delays, "delays", size, "non-negative", "POIs"),
        )
        self._check_scale()
        if self.hours is not None and self.hours.length > MOST_ROUNDS * self.periods.min():
            raise InputError(
                f"a period of {self.periods.min():g} s needs over {MOST_ROUNDS:,} visits in the "
                "flying hours, which is the limit"
            )

    @classmethod
    def from_path(cls, problem: Problem, **changes: Any) -> Self:
        """Put the POIs and the fleet of a path on a network that is one line.

        Place j is that of POI j. A plan for the path under "round_trip", with no dwells, is a tour
        plan of the same cost.

        Parameters
        ----------
        problem
            The problem on a path.
        **changes
            Any arguments of `TourProblem`, in place of the path's own.

        Returns
        -------
        TourProblem
            The same POIs, to be served by tours.

        Examples
        --------
        >>> import sweepcov as sc
        >>> path = sc.Problem([0, 100, 300], periods=60, fleet=[10])
        >>> sc.TourProblem.from_path(path, fleet=[sc.SensorType(10, endurance=50)]).space
        <Network: 3 places, 2 edges>
        """
        if not isinstance(problem, Problem):
            raise InputError(f"from_path needs a Problem, not {type(problem).__name__}")
        line = problem._ground()
        edges = np.column_stack([line.order[:-1], line.order[1:], line.lengths])
        shared = ("periods", "fleet", "weights", "dwells", "delays", "names", "penalty", "charge")
        arguments = {name: getattr(problem, name) for name in shared}
        arguments["survey"] = replace(problem.survey, route=None, places=line.coordinates)
        arguments["pois"] = np.arange(len(problem))
        return cls(Network(edges, places=len(line.order)), **(arguments | changes))

    def replace(self, **changes: Any) -> Self:
        """Make a problem like this one, with some arguments changed.

        Parameters
        ----------
        **changes
            Any arguments of `TourProblem`.

        Returns
        -------
        TourProblem
            The new problem, checked afresh. This one stays as it is.
        """
        return type(self)(**(self._arguments() | changes))

    def _features(self) -> set[str]:
        kinds = {type(self.space).__name__, type(self.penalty).__name__}
        return kinds | arguments_given(self, self.space, *self.fleet)

    def __len__(self) -> int:
        return len(self.pois)

    def __repr__(self) -> str:
        return f"<TourProblem: {len(self)} POIs, {len(self.fleet)} sensor types, {self.penalty}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(type(self), **self._arguments()), ()

    def _arguments(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def _only(self, kept: Ints) -> Self:
        """The problem of these POIs alone, in this order."""
        arrays = ["pois", "periods", "weights", "dwells", "delays"]
        if self.ends is not None:
            arrays += ["ends", "lengths"]
        survey, numbers = self.survey, kept.tolist()
        return self.replace(
            **{name: getattr(self, name)[kept] for name in arrays},
            names=self.names and [self.names[poi] for poi in numbers],
            survey=replace(
                survey,
                rows=None if survey.rows is None else survey.rows[kept],
                coordinates=None if survey.coordinates is None else survey.coordinates[kept],
                shapes=survey.shapes and tuple(survey.shapes[poi] for poi in numbers),
            ),
        )

    def _in_whole_days(self) -> Self:
        """What a saved plan was made for, if it lets a period under a day span several windows."""
        assert self.hours is not None
        periods = self.hours.as_whole_days(self.periods)
        if (periods == self.periods).all():
            return self
        days = periods[periods != self.periods].max() / DAY
        warning = (
            f"This plan flies a period under a day as seldom as every {days:g} days, which is now "
            "its period. For a visit in each window, plan again from the POIs."
        )
        survey = replace(self.survey, warnings=(*self.survey.warnings, warning))
        return self.replace(periods=periods, survey=survey)

    def _model(self) -> TourModel:
        """The kernels' view of this problem."""
        return TourModel(self, KINDS[type(self.penalty)])

    def _travel(self) -> Travel:
        return Travel(self.fleet, has_bases=self.bases is not None or self.hours is not None)

    def _ground(self) -> Ground:
        return self.space._ground(self.pois, self.survey)

    @property
    def _ends(self) -> Ints:
        """Each POI's far end, which for a point is its own place."""
        return self.pois if self.ends is None else self.ends

    @property
    def _span_lengths(self) -> Floats | None:
        return self.lengths

    @property
    def _places(self) -> Ints:
        """Every POI's place, and then every span's end."""
        return self.pois if self.ends is None else np.append(self.pois, self.ends)

    def _passes(self, tours: Tours, metric: Metric | None = None) -> Passes:
        """How the stops are flown, each span in the direction that makes its sortie shortest."""
        starts = self.pois[tours.stops]
        if self.ends is None:
            return Passes(starts, starts, np.zeros(len(starts), bool))
        backwards = self._model().directions(metric or self.space._metric.fork(), tours)
        ends = self.ends[tours.stops]
        return Passes(
            np.where(backwards, ends, starts), np.where(backwards, starts, ends), backwards
        )

    def _legs(self, starts: Ints, ends: Ints) -> Floats:
        """The distance from each of some places to another."""
        return self.space._metric.fork().distances(starts, ends)

    @cached_property
    def _sites(self) -> Sites:
        listed = self._places if self.bases is None else self.bases
        return Sites.of(listed, self.base_costs, self.base_capacities)

    @property
    def _has_site_terms(self) -> bool:
        """Whether any base has a cost or a capacity."""
        is_capped = self.base_capacities is not None and np.isfinite(self.base_capacities).any()
        return bool(is_capped or np.any(self.base_costs))

    @cached_property
    def _radio(self) -> Metric:
        """What a radius is measured by."""
        if isinstance(self.space, Plane):
            return self.space._straight
        if self.survey.places is not None:
            return Plane(self.survey.places, degrees=True)._straight
        return self.space._metric

    @cached_property
    def _is_barred(self) -> Flags:
        """For each POI, whether it is in a zone, or is a span whose ends a zone keeps apart."""
        is_barred = self.space._are_closed(self.pois)
        if self.ends is not None and getattr(self.space, "avoid", None):
            is_barred |= np.isinf(self._legs(self.pois, self.ends))
        return is_barred

    def _check_scale(self) -> None:
        model = self._model()
        with np.errstate(all="ignore"):
            legs = 2 * len(self) * self.space._longest_way() * model.travel.paces
            stays = self.dwells.sum() + self.delays.sum()
            if self.lengths is not None:
                legs += self.lengths.sum() / model.travel.line_speeds
            laps = legs + stays + len(self) * (model.travel.recharges + model.travel.brakings)
            penalty = model.penalty_at(float(laps.max()))
            teams = (laps / self.periods.min() + len(self)).clip(max=MOST_SENSORS)
            worst = float(model.costs @ np.minimum(model.counts, teams)) + penalty
            if self._has_site_terms:
                worst += float(self._sites.costs.sum())
            # No sensor with a base can park, so a team may have to be as large as a lap is long.
            unlimited = model.travel.based & (model.counts == MOST_SENSORS)
            is_countless = (laps[unlimited] / self.periods.min() > MOST_SENSORS).any()
        if not (laps.max() < MAX_COST and worst < MAX_COST) or is_countless:
            raise InputError(
                "a plan's cost, lap time or number of sensors could be too large to compute with: "
                "rescale the lengths, periods, speeds, weights, costs or penalty"
            )
