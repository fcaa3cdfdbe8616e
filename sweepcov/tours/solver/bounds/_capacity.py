"""Bounds in any space, from the travel that POIs need and the travel that sensors can give."""

import math
from collections.abc import Iterator
from itertools import zip_longest

import numpy as np

from ...._lib.clock import Clock
from ...._lib.types import Floats, Ints
from ... import MOST_SENSORS
from .. import _tuning
from .._data import LOOSE, ProblemData
from .._neighbourhood import bins, extremes
from ._goal import Goal
from ._held_karp import HeldKarp
from ._parity import parity_lines
from ._postman import postman_lines
from ._travel import ROUNDING, TravelBound


def capacity_bound(data: ProblemData, goal: Goal, clock: Clock) -> Iterator[float]:
    """With no lateness: within each period, the sensors pass every POI that is due by then."""
    periods = data.problem.periods
    groups = bins(periods, _tuning.CAPACITY_PERIODS)
    tops = extremes(np.maximum, periods, groups) * LOOSE
    rates = -np.diff(1 / tops, append=0)  # A tour due in period T adds up to 1 / T of these.
    flows = data.travel.flows[data.kinds]
    stays, walks = _stays(data), _walks(data, goal)
    sources = [
        travel_lines(data, np.flatnonzero(groups <= group), walks, 0.0, stays, clock)
        for group in range(len(tops) - 1)
    ]
    every = np.arange(data.size)
    sources.append(
        travel_lines(data, every, walks, flows.min() * tops[-1], stays * tops[-1], clock)
    )
    best = [TravelBound(0, 0)] * len(tops)
    for lines in zip_longest(*sources, fillvalue=TravelBound(0, 0)):
        best = [
            max(pair, key=lambda line: line.at(walks)) for pair in zip(best, lines, strict=True)
        ]
        need, saving = rates @ np.array(best)
        bound = cheapest_fleet(data, need + float(stays.sum()), flows + saving)
        if data.problem.ends is not None and len(data.kinds) == 1 and bound < math.inf:
            bound = max(bound, _in_whole_sorties(data, best[-1], float(tops[-1])))
        yield bound


def _stays(data: ProblemData) -> Floats:
    """The flow that each POI's pauses take. A sensor may park, so none counts for more than one."""
    flows = data.travel.speeds[data.kinds].min() * data.pauses / (data.problem.periods * LOOSE)
    return np.asarray(np.minimum(flows, data.travel.flows[data.kinds].min()))


def _walks(data: ProblemData, goal: Goal) -> int:
    fewer = min(int(_tuning.WALK_SHARE * goal.sensors), goal.sensors - 1)
    return max(fewer, int(data.parts.max()) + 1)


def own_time_bound(data: ProblemData) -> Iterator[float]:
    """Over every schedule: each POI's dwell, and each span's length, come once in its period."""
    lines = 0 if data.problem.lengths is None else data.problem.lengths
    need = (lines / (data.problem.periods * LOOSE) + _stays(data)).sum() * (1 - ROUNDING)
    yield cheapest_fleet(data, float(need), data.travel.flows[data.kinds])


def open_walk_bound(data: ProblemData, goal: Goal, clock: Clock) -> Iterator[float]:
    """Over every schedule: in any period, the sensors' ways pass all the POIs that are due in it.

    Those ways need not close, and what one period needs says nothing of another.
    """
    periods, flows = data.problem.periods, data.travel.flows[data.kinds]
    groups, stays, walks = bins(periods, _tuning.CAPACITY_PERIODS), _stays(data), _walks(data, goal)
    tops = extremes(np.maximum, periods, groups) * LOOSE
    places = [np.unique(data.problem.pois[groups <= group]) for group in range(len(tops))]
    sources = [
        _held_karp(data, own, clock).lines(walks, None) if len(own) > walks else ()
        for own in places
    ]
    for lines in zip_longest(*sources, fillvalue=TravelBound(0, 0)):
        yield max(
            cheapest_fleet(data, line.length / top + float(stays.sum()), flows + line.saving / top)
            for line, top in zip(lines, tops.tolist(), strict=True)
        )


def _in_whole_sorties(data: ProblemData, travel: TravelBound, period: float) -> float:
    """For one type. Each sortie takes a whole recharge, so a few sensors do under their share."""
    kind = int(data.kinds[0])
    endurance, recharge = data.travel.endurances[kind] * LOOSE, data.travel.recharges[kind]
    if endurance == math.inf:
        return 0.0
    teams = np.arange(1, _tuning.LARGEST_STAIR + 1)
    sorties, left = np.divmod(teams * period, endurance + recharge)
    can_do = sorties * endurance + (left - recharge).clip(0)
    needed = data.travel.time(kind, travel.length - teams * travel.saving) + data.pauses.sum()
    too_few = np.count_nonzero(np.logical_and.accumulate(can_do * LOOSE < needed))
    return float((too_few + 1) * data.model.costs[kind])


def travel_lines(
    data: ProblemData, pois: Ints, walks: int, idle: float, stays: Floats, clock: Clock
) -> Iterator[TravelBound]:
    """A sensor that stays at one place wastes the length `idle`, less its POIs' `stays`."""
    if data.problem.ends is not None:
        yield from postman_lines(data, pois, walks, clock)
        return
    places, place_of = np.unique(data.problem.pois[pois], return_inverse=True)
    if len(places) <= walks:
        return
    held_karp = _held_karp(data, places, clock)
    sources = [held_karp.lines(walks, (idle - np.bincount(place_of, stays[pois])).clip(0))]
    if (shape := data.shape) is not None and len(pois) == data.size:
        at_vertices = (idle - np.bincount(shape.vertices, stays, shape.graph.size)).clip(0)
        sources.append(parity_lines(shape, walks, at_vertices, held_karp.saving_for(walks), clock))
    for lines in zip_longest(*sources, fillvalue=TravelBound(0, 0)):
        yield max(lines, key=lambda line: line.at(walks))


def _held_karp(data: ProblemData, places: Ints, clock: Clock) -> HeldKarp:
    metric = data.problem.space._metric.fork()
    return HeldKarp(metric, places, metric.is_quick, clock)


def cheapest_fleet(data: ProblemData, need: float, capacities: Floats) -> float:
    """The least cost of enough capacity, if sensors could be had in any fraction."""
    costs, counts = data.model.costs[data.kinds], data.model.counts[data.kinds]
    total = 0.0
    if not math.isfinite(need):
        raise FloatingPointError("the travel that is needed is not a number")
    for at in np.argsort(costs / capacities, kind="stable").tolist():
        if need <= counts[at] * capacities[at] * (1 + 1e-12):
            return float(total + max(need, 0) / capacities[at] * costs[at])
        total, need = total + counts[at] * costs[at], need - counts[at] * capacities[at]
    return math.inf


def lone_sensor_bound(data: ProblemData, clock: Clock) -> Iterator[float]:
    """With a penalty, and one sensor in all."""
    for lap in lone_sensor_laps(data, clock):
        yield float(data.model.costs[data.kinds[0]]) + data.model.penalty_at(lap)


def lone_sensor_laps(data: ProblemData, clock: Clock) -> Iterator[float]:
    """One sensor's lap is at least the shortest cycle, with its dwells and recharges."""
    kind, dwell = data.kinds[0], float(data.pauses.sum())
    if data.size == 1:  # A sensor may park there.
        dwell = 0
    for line in travel_lines(data, np.arange(data.size), 1, 0.0, np.zeros(data.size), clock):
        flying = data.travel.time(kind, max(line.at(1), 0)) + dwell
        yield float(flying / data.travel.availabilities[kind]) / LOOSE


def share_bound(data: ProblemData, goal: Goal, clock: Clock) -> Iterator[float]:
    """With a penalty: each POI pays for its own share of the travel, at the wait that suits it."""
    model, problem = data.model, data.problem
    places, firsts = np.unique(problem.pois, return_index=True)
    held_karp = _held_karp(data, places, clock)
    saving = held_karp.saving_for(max(goal.sensors, 1))
    lengths = np.zeros(data.size)
    # A tour may take a place's other POIs without this one, which only lowers its sum.
    lengths[firsts] = held_karp.shares(saving)
    speeds, availabilities = model.travel.speeds[data.kinds], data.travel.availabilities[data.kinds]
    slowest = data.travel.time(data.kinds, 2 * float(lengths.sum())).max()
    longest = 100 * (slowest + data.stays.sum() + problem.periods.min())
    count = int(np.clip(_tuning.SHARE_CELLS / data.size / len(speeds), 8, 600))
    bottoms = np.append(0, np.geomspace(problem.periods.min(), longest, count))
    tops = np.append(bottoms[1:], np.inf) * LOOSE
    charges = problem.weights * model.penalties(bottoms[:, None] - problem.periods)
    charges /= data.size if problem.charge == "per_patrol" else 1
    counts, costs = model.counts[data.kinds], model.costs[data.kinds]

    def bound_at(rate: float) -> float:
        prices = np.where(
            counts < MOST_SENSORS, np.maximum(costs, rate * speeds * availabilities), costs
        )
        least = np.full(data.size, prices.min())  # What a sensor of its own would cost.
        for price, speed, availability in zip(prices, speeds, availabilities, strict=True):
            sensors = (lengths + speed * data.stays) / (
                speed * availability * tops[:, None] + saving
            )
            np.minimum(least, (price * sensors + charges).min(axis=0), out=least)
        clock.charge(5 * charges.size * len(prices))
        return float(least.sum() * (1 - 1e-11) - (prices - costs) @ counts)

    low, high = 0.0, 4 * goal.above(0) / float((speeds * availabilities) @ counts)
    yield bound_at(low)
    if (counts == MOST_SENSORS).all():
        return
    for _ in range(25):
        left, right = (2 * low + high) / 3, (low + 2 * high) / 3
        values = bound_at(left), bound_at(right)
        low, high = (left, high) if values[0] <= values[1] else (low, right)
        yield max(values)
