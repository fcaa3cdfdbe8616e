"""Lagrangian bounds: a price on serving each POI, and a surcharge on each type that has a count.

With those, a plan falls apart into one subproblem for each level. The prices, less the surcharges
on the whole fleet, plus each subproblem's least reduced cost, are no more than any plan's cost.
"""

from collections.abc import Callable, Iterator
from typing import TypeAlias

import numpy as np

from ...._lib.clock import Clock
from ...._lib.types import Floats
from ....geo import Graph
from ... import MOST_SENSORS
from .. import _tuning
from .._data import LOOSE, ProblemData
from .._levels import Levels
from .._neighbourhood import bins, extremes
from ._goal import Goal
from ._kernels import BasedLevel, ServiceAreas, Subtrees
from ._volume import ascend

#: Takes the levels that could gain, the POIs' gains at every level, a sensor's price at each, and
#: an array to count the POIs served in. Returns the least reduced cost, and those levels' sensors.
Subproblem: TypeAlias = Callable[[list[int], Floats, Floats, Floats], tuple[float, list[float]]]

_ROUNDING = 1e-11  # Of a sum, as a share of its terms.


def subtree_bound(data: ProblemData, levels: Levels, goal: Goal, clock: Clock) -> Iterator[float]:
    """On a tree. Bases are left out, but not the time that recharging takes."""
    assert data.tree is not None
    tree = data.tree.poi_tree
    program = Subtrees(tree, data.stays, _tuning.LOAD_BUCKETS)

    def subproblem(
        live: list[int], gains: Floats, prices: Floats, served: Floats
    ) -> tuple[float, list[float]]:
        found = []
        for at in live:
            terms = levels.per_length[at], levels.per_time[at], levels.least[at], levels.fees[at]
            found.append(program.solve(gains[at], prices[at], *terms, served, clock))
        return sum(value for value, _ in found), [sensors for _, sensors in found]

    edges = tree.length[data.tree.ranks[0]]
    return _ascent(data, levels, subproblem, 2 * edges, goal, clock)


def base_bound(data: ProblemData, levels: Levels, goal: Goal, clock: Clock) -> Iterator[float]:
    """Where every tour has a base: a facility location problem, with a subproblem for each site."""
    sites = data.sites
    areas = _service_areas(data, _tuning.MOST_BRANCHES / len(levels.kinds), clock)
    if areas is None:
        return
    stays = {kind: data.travel.stays(kind, data.problem) for kind in data.kinds.tolist()}
    programs = [
        BasedLevel(areas, data.model, kind, stays[kind], data.capacities, LOOSE, wait)
        for kind, wait in zip(levels.kinds, levels.waits, strict=True)
    ]
    if data.problem.repeat:
        periods = data.periods * LOOSE
        classes = bins(periods, _tuning.URGENCIES).astype(np.int32)
        for program in programs:
            program.by_rates(periods, classes, extremes(np.maximum, periods, classes))
    opened, calls = np.zeros(len(sites)), 0

    def subproblem(
        live: list[int], gains: Floats, prices: Floats, served: Floats
    ) -> tuple[float, list[float]]:
        fees, paid = data.site_costs, 0.0
        if len(live) > 1 and fees.any():  # A site is paid for once, by all its levels together.
            values = [programs[at].values(gains[at], prices[at], clock) for at in live]
            worth = np.minimum(np.array(values) + levels.fees[live, None], 0).sum(axis=0)
            is_shut = fees + worth >= 0
            fees, paid = np.where(is_shut, np.inf, 0), float(fees[~is_shut].sum())
        step = max(0.03, 0.5 / (1 + calls / 20))
        found = [
            programs[at].solve(
                gains[at], prices[at], fees + levels.fees[at], step, served, opened, clock
            )
            for at in live
        ]
        return paid + sum(value for value, _ in found), [sensors for _, sensors in found]

    lengths = np.zeros(data.size)
    if data.tree is not None:
        lengths = 2 * data.tree.poi_tree.length[data.tree.ranks[0]]
    for bound in _ascent(data, levels, subproblem, lengths, goal, clock):
        calls += 1
        goal.note_bases(opened)
        opened[:] = 0
        yield bound


def _service_areas(data: ProblemData, most: float, clock: Clock) -> ServiceAreas | None:
    areas, radius = ServiceAreas(), float(data.longest_reach(LOOSE).max())
    pois, sites = data.problem.pois, data.sites
    if data.tree is not None:
        parent, length, poi_at = data.tree.poi_tree
        below = np.flatnonzero(parent >= 0)
        graph, nodes = (
            Graph(len(parent), parent[below], below, length[below]),
            data.tree.nodes_at(sites),
        )
    else:
        places, place_of = np.unique(pois, return_inverse=True)
        ball, radius = data.floor_metric.balls(places), min(radius, 1e300)
    for index, site in enumerate(sites.tolist()):
        before = len(areas)
        if data.tree is not None:
            areas.add_tree(graph, poi_at, nodes[index], radius)
        else:
            away = np.full(len(places), np.inf)
            np.put(away, *ball(site, radius))
            found = np.flatnonzero(away[place_of] < np.inf).astype(np.int32)
            areas.add_star(found, away[place_of[found]])
        clock.charge(100 * (len(areas) - before))
        # The first few show early whether all would be too many.
        if len(areas) > most * min(1, 0.02 + 3 * (index + 1) / len(sites)):
            return None
    if data.model.radio is not None:
        areas.measure_radii(data.model, sites)
    return areas


def _ascent(
    data: ProblemData,
    levels: Levels,
    subproblem: Subproblem,
    lengths: Floats,
    goal: Goal,
    clock: Clock,
) -> Iterator[float]:
    """`lengths` is each POI's rough share of the travel, for the first prices."""
    model, size = data.model, data.size
    counted = data.kinds[model.counts[data.kinds] < MOST_SENSORS]
    counts, parkers = model.counts[counted], data.kinds[~model.travel.based[data.kinds]]

    def evaluate(multipliers: Floats) -> tuple[float, Floats]:
        prices, costs = multipliers[:size], model.costs.copy()
        costs[counted] += multipliers[size:]
        served, gains = np.zeros(size), prices - levels.charges
        live = np.flatnonzero(gains.clip(0).sum(axis=1) > levels.fees).tolist()
        total, sensors = subproblem(live, gains, costs[levels.kinds], served)
        used = np.bincount(levels.kinds[live], sensors, model.types).astype(float)
        if len(parkers):  # A parked sensor is on time, however long the dwell.
            kind = parkers[np.argmin(costs[parkers])]
            parked = prices > costs[kind]
            total += float((costs[kind] - prices[parked]).sum())
            served, used[kind] = served + parked, used[kind] + parked.sum()
        clock.charge(60_000 + 5 * gains.size)
        terms = np.array([prices.sum(), -(multipliers[size:] @ counts), total])
        value = float(terms.sum() - _ROUNDING * np.abs(terms).sum())
        return value, np.concatenate([1 - served, used[counted] - counts])

    dwells = data.stays
    if data.problem.repeat:  # Work is then a share of all time.
        lengths, dwells = lengths / data.periods, dwells / data.periods
    costs = _first_costs(data, levels, lengths, dwells, goal)
    prices = _cheapest(levels, costs, lengths, dwells).min(axis=0)
    sensors = max(goal.sensors, 1)
    usual = max(float(prices.mean()), 0.1 * goal.above(0) / size, 1e-300)
    # A sensor's price stands for the prices of all its POIs, and must move as fast as their sum.
    scales = np.concatenate(
        [(prices / usual).clip(0.2, 5), size / sensors / counts.clip(max=sensors)]
    )
    start = np.concatenate([prices, (costs - model.costs)[counted]])
    for step in ascend(evaluate, start, scales, 0.0, goal.above):
        yield step.best


def _cheapest(levels: Levels, costs: Floats, lengths: Floats, dwells: Floats) -> Floats:
    """What each POI would cost at each level, if it paid for only its own share."""
    loads = levels.per_length[:, None] * lengths / 2 + levels.per_time[:, None] * dwells
    return np.asarray(
        costs[levels.kinds, None] * loads.clip(max=1)
        + levels.charges
        + levels.fees[:, None] / len(dwells)
    )


def _first_costs(
    data: ProblemData, levels: Levels, lengths: Floats, dwells: Floats, goal: Goal
) -> Floats:
    """Sensors' prices at which, with each POI at its cheapest level, the fleet would just do."""
    model = data.model
    flows = data.travel.flows
    fleet = float(flows[data.kinds] @ model.counts[data.kinds])
    unlimited = data.kinds[model.counts[data.kinds] == MOST_SENSORS]
    dearest = (model.costs / flows)[unlimited].min(initial=10 * goal.above(0) / fleet)
    cheap = (model.costs / flows)[data.kinds].min()
    if len(unlimited) == len(data.kinds):
        return model.costs
    for _ in range(20):
        rate = (cheap + dearest) / 2
        costs = np.maximum(model.costs, rate * flows)
        level = _cheapest(levels, costs, lengths, dwells).argmin(axis=0)
        loads = levels.per_length[level] * lengths / 2 + levels.per_time[level] * dwells
        worth_it = data.kinds[model.costs[data.kinds] <= rate * flows[data.kinds]]
        if (
            loads.clip(max=1) @ flows[levels.kinds[level]]
            > flows[worth_it] @ model.counts[worth_it]
        ):
            cheap = rate
        else:
            dearest = rate
    return np.where(
        model.counts < MOST_SENSORS, np.maximum(model.costs, cheap * flows), model.costs
    )
