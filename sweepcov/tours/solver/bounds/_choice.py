"""Which bounds apply to a problem, and what can be made of their values."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction
from functools import cache, partial

import numpy as np

from ...._lib.clock import Clock
from ...._lib.types import Floats
from ....model.penalty import OnTime
from ....path.problem import MAX_COST
from .. import _tuning
from .._cover import far_apart, sweep_cover
from .._data import LOOSE, ProblemData
from .._levels import banded_levels, fluid_levels, on_time_levels, rate_levels
from .._neighbourhood import bins, extremes
from ..dp import MOST_LEVELS, fewest_sensors, is_homogeneous, label_bound
from ._capacity import (
    capacity_bound,
    lone_sensor_bound,
    open_walk_bound,
    own_time_bound,
    share_bound,
)
from ._cycle_cover import cycle_cover_bound
from ._goal import Goal
from ._lagrangian import base_bound, subtree_bound

_ROUNDING = 1e-9
_MOST_PRICES = 1000  # Past so many, a common unit is not sought.


def quick_bound(data: ProblemData, clock: Clock) -> float:
    """What takes no ascent: the tours that reach calls for, and a homogeneous tree's optimum."""
    if data.problem.ends is not None:
        points = _as_points(data)
        return 0.0 if points is None else quick_bound(points, clock)
    sensors = _tours_for_reach(data, clock) if data.allows("cover") else 0
    if data.model.on_time and is_homogeneous(data) and data.allows("pieces"):
        with suppress(FloatingPointError), np.errstate(invalid="raise", divide="raise"):
            sensors = max(sensors, fewest_sensors(data))
    costs, counts = data.model.costs[data.kinds], data.model.counts[data.kinds]
    order = np.argsort(costs)
    before = np.cumsum(counts[order]) - counts[order]
    taken = (sensors - before).clip(0, counts[order])
    if sensors > min(counts.sum(), _room(data)):
        return math.inf
    bound = float(taken @ costs[order])
    if not (
        data.has_site_terms and data.travel.based[data.kinds].all() and data.allows("priced cover")
    ):
        return bound
    bound += data.least_site_cost
    if data.coverage is not None:  # Every site that is used holds a sensor.
        bound = max(bound, data.coverage.cheapest(data.site_costs + costs.min(), clock).bound)
    else:
        cheapest = data.site_costs.min() + costs.min()
        bound = max(bound, _tours_for_reach(data, clock) * float(cheapest))
    return bound


def _as_points(data: ProblemData) -> ProblemData | None:
    return data.as_points if data.problem.ends is not None and data.allows("as points") else None


def _room(data: ProblemData) -> float:
    """The most sensors that the sites can hold, if every sensor needs one."""
    if data.has_site_terms and data.travel.based[data.kinds].all():
        return float(data.capacities.sum())
    return math.inf


def _tours_for_reach(data: ProblemData, clock: Clock) -> int:
    radii = data.longest_reach(LOOSE)
    if radii.min() == math.inf:
        return int(data.parts.max()) + 1
    if data.tree is None:
        return far_apart(data, radii, clock)
    return len(sweep_cover(data, radii, clock))


def ascents(data: ProblemData, goal: Goal, clock: Clock) -> dict[str, Iterator[float]]:
    """Every slower bound that applies, each as it improves."""
    if data.problem.periods.max() > MAX_COST:
        data = data.like(data.problem.replace(periods=data.periods))
    choose = _without_lateness if data.model.on_time else _with_a_penalty
    found = (_over_every_schedule if data.problem.repeat else choose)(data, goal, clock)
    steps = {name: _while_sound(start) for name, start in found.items() if data.allows(name)}
    if data.has_site_terms and data.allows("priced cover"):
        steps |= {
            name: _with_sites(data, own)
            for name, own in steps.items()
            if name not in ("bases", "rates")
        }
    if (points := _as_points(data)) is not None:
        steps = ascents(points, goal, clock) | steps
    return steps


def _with_sites(data: ProblemData, bounds: Iterator[float]) -> Iterator[float]:
    """These bounds know nothing of sites, whose least cost therefore comes on top."""
    for bound in bounds:
        yield rounded_up(data, bound, counts_sites=False) + data.least_site_cost


def _while_sound(start: Callable[[], Iterator[float]]) -> Iterator[float]:
    """An ascent's values, until its arithmetic overflows or gives what is not a number.

    A comparison drops a NaN without a sign, and with it a term that would have lowered the bound.
    """
    sound = partial(np.errstate, over="raise", invalid="raise", divide="raise")
    with suppress(FloatingPointError, OverflowError):
        with sound():
            steps = start()
        while True:
            with sound():
                bound = next(steps, math.nan)
            if math.isnan(bound):
                return
            yield bound


def _without_lateness(
    data: ProblemData, goal: Goal, clock: Clock
) -> dict[str, Callable[[], Iterator[float]]]:
    found: dict[str, Callable[[], Iterator[float]]] = {}
    bands = min(int(_tuning.LEVEL_CELLS / data.size / len(data.kinds)), _tuning.LEVEL_PERIODS)
    all_based = bool(data.travel.based[data.kinds].all())
    if len(data.kinds) <= _tuning.BOUND_TYPES and bands >= 1:
        levels = cache(partial(on_time_levels, data, bands))
        if all_based:
            found["bases"] = lambda: base_bound(data, levels(), goal, clock)
        if data.tree is not None and not is_homogeneous(data):
            found["subtrees"] = lambda: subtree_bound(data, levels(), goal, clock)
            periods = bins(data.problem.periods, bands).max() + 1
            if periods * len(data.kinds) <= MOST_LEVELS and not all_based:
                found["labels"] = lambda: label_bound(data, clock)
    if not is_homogeneous(data) and (data.tree is None or not found):
        found["capacity"] = lambda: capacity_bound(data, goal, clock)
        if np.ptp(data.problem.periods) > 0 and data.size <= _tuning.COVER_POIS:
            found["cycle cover"] = lambda: cycle_cover_bound(data, clock)
    return found


def _over_every_schedule(
    data: ProblemData, goal: Goal, clock: Clock
) -> dict[str, Callable[[], Iterator[float]]]:
    found: dict[str, Callable[[], Iterator[float]]] = {}
    if len(data.kinds) <= _tuning.BOUND_TYPES and data.travel.based[data.kinds].all():
        found["rates"] = lambda: base_bound(data, rate_levels(data), goal, clock)
    found["open walks"] = lambda: open_walk_bound(data, goal, clock)
    found["own time"] = lambda: own_time_bound(data)
    return found


def _with_a_penalty(
    data: ProblemData, goal: Goal, clock: Clock
) -> dict[str, Callable[[], Iterator[float]]]:
    found: dict[str, Callable[[], Iterator[float]]] = {}
    grid = _waits(data, goal.waits)
    bands = int(_tuning.LEVEL_CELLS / data.size / len(data.kinds))
    has_levels = len(data.kinds) <= _tuning.BOUND_TYPES and len(grid) < bands
    if has_levels and data.tree is not None:
        found["subtrees"] = lambda: subtree_bound(data, fluid_levels(data, grid), goal, clock)
    else:
        found["shares"] = lambda: share_bound(data, goal, clock)
    if has_levels and data.travel.based[data.kinds].all():
        tops = np.append(grid, np.inf)
        found["bases"] = lambda: base_bound(data, banded_levels(data, tops), goal, clock)
    if data.model.counts[data.kinds].sum() == 1:
        found["lone sensor"] = lambda: lone_sensor_bound(data, clock)
    return found


def _waits(data: ProblemData, usual: Floats | None) -> Floats:
    """From the tightest period to past any lap, closest about the usual waits, if any."""
    problem = data.problem
    longest = float(data.travel.time(data.kinds, 2 * problem.space._longest_way()).max())
    longest += float(data.stays.sum())
    longest /= float(data.travel.availabilities.min())
    if usual is None:
        usual = problem.periods.clip(max=max(longest, problem.periods.min()))
    longest = min(max(longest, 2 * usual.max()), MAX_COST)
    low, high = (np.quantile(usual, [0.05, 0.95]) * (0.7, 1.5)).tolist()
    waits = [float(problem.periods.min())]
    while waits[-1] < longest:
        distance = max(low / waits[-1], waits[-1] / max(high, waits[0] * _tuning.COARSE))
        waits.append(
            waits[-1] * (_tuning.FINE if distance <= 1 else min(_tuning.FINE * distance**0.7, 1e3))
        )
    periods = np.unique(problem.periods)
    return np.union1d(waits, periods if len(periods) <= _tuning.LEVEL_PERIODS else [])


def rounded_up(data: ProblemData, bound: float, counts_sites: bool = True) -> float:
    """With no lateness a plan costs some whole sensors and sites, and no more than all of them."""
    model, costs = data.model, data.model.costs[data.kinds]
    if not data.allows("whole sensors") or not 0 < bound < math.inf:
        return bound
    most = min(costs @ model.counts[data.kinds], costs.max() * _room(data) if costs.any() else 0)
    if counts_sites and data.has_site_terms:
        most += data.site_costs.sum()
        costs = np.union1d(costs, data.site_costs)
    if bound > most * (1 + _ROUNDING):
        return math.inf
    unit = float(costs[costs > 0].min())
    if max(float(costs.max()), bound) > unit / _ROUNDING:
        return bound  # The cheapest sensor is within the rounding.
    if len(costs) > _MOST_PRICES:
        return bound
    ratios = [Fraction(cost / unit).limit_denominator(100) for cost in costs.tolist()]
    if not np.allclose(np.array(ratios, float) * unit, costs, rtol=1e-14, atol=0):
        return bound
    grain = unit / math.lcm(*(ratio.denominator for ratio in ratios))
    return max(math.ceil(bound / grain * (1 - _ROUNDING)) * grain, bound * (1 - _ROUNDING))


def on_time_relaxation(data: ProblemData, spare: float) -> ProblemData:
    """The problem with no lateness, and periods as long as a penalty of `spare` would let them be.

    A plan that pays less than that in penalties is a plan of the relaxation.
    """
    problem, groups = data.problem, bins(data.problem.periods, 64)
    weights = extremes(np.minimum, problem.weights, groups)
    low, high = np.full(len(weights), -100.0), np.full(len(weights), 100.0)
    with np.errstate(all="ignore"):
        for _ in range(30):
            middle = (low + high) / 2
            too_dear = weights * data.model.penalties(10**middle) >= spare
            low, high = np.where(too_dear, low, middle), np.where(too_dear, middle, high)
    grace = np.where(high < 100, 10**high, 1e290)
    return data.like(problem.replace(periods=problem.periods + grace[groups], penalty=OnTime()))
