"""The order in which to visit a set of POIs."""

from collections import defaultdict

import numpy as np

from ..._lib.clock import Clock
from ..._lib.types import Ints
from ...geo import Metric, greedy_spans, short_cycle, shortened_spans
from ...model.arrays import NO_BASE, Tours, ranges
from . import _tuning
from ._data import ProblemData


def chain_through(
    data: ProblemData, metric: Metric, pois: Ints, kicks: float, seed: int, clock: Clock
) -> Ints:
    """A short cycle through the POIs of each part, one part after another. `kicks` is for each."""
    if data.tree is not None:
        return pois[np.argsort(data.tree.ranks[0][pois])]
    pois = pois[metric.rough_order(data.problem.pois[pois])]
    parts = np.split(pois, np.flatnonzero(np.diff(data.parts[pois])) + 1)
    if data.problem.ends is not None:
        return np.concatenate(
            [_through_spans(data, metric, own, kicks, seed, clock) for own in parts]
        )
    return np.concatenate(
        [part[_order(metric, data.problem.pois[part], False, kicks, seed, clock)] for part in parts]
    )


def along_the_lines(data: ProblemData, chain: Ints) -> Ints:
    """The chain, with each span followed by those that go on from it. It measures nothing."""
    starts, ends = data.problem.pois.tolist(), data.problem._ends.tolist()
    waiting = defaultdict(list)
    for poi in chain[::-1].tolist():
        waiting[starts[poi]].append(poi)
        waiting[ends[poi]].append(poi)
    order, is_taken = [], [False] * data.size
    for first in chain.tolist():
        places = [starts[first]]
        while places:
            if not waiting[places[-1]]:
                places.pop()
            elif not is_taken[poi := waiting[places[-1]].pop()]:
                is_taken[poi] = True
                order.append(poi)
                places.append(starts[poi] + ends[poi] - places[-1])
    return np.array(order, np.int32)


def tidied(
    data: ProblemData, metric: Metric, tours: Tours, kicks: float, seed: int, clock: Clock
) -> Tours:
    """The same sorties, each in an order that is no longer."""
    sizes = np.diff(tours.first_stop)
    bases = np.repeat(tours.bases, np.diff(tours.first_sortie))
    if data.tree is not None:
        # On a tree, depth first from anywhere is shortest.
        ranks = data.tree.ranks[0][tours.stops]
        starts = np.where(bases == NO_BASE, 0, data.tree.nodes_at(bases))
        order = np.lexsort(
            (ranks, ranks < starts.repeat(sizes), np.arange(len(sizes)).repeat(sizes))
        )
        return tours._replace(stops=tours.stops[order])
    stops, passes = tours.stops.copy(), data.problem._passes(tours, metric)
    ends = np.column_stack([passes.entries, passes.exits])
    for sortie in np.flatnonzero(sizes >= _tuning.WORTH_SHORTENING):
        own, base = slice(*tours.first_stop[sortie : sortie + 2]), bases[sortie]
        places = ends[own] if base == NO_BASE else np.vstack([[base, base], ends[own]])
        if data.problem.ends is None:
            ring = _order(metric, places[:, 0], True, kicks, seed, clock)
        else:
            ring = _order_of_spans(metric, places, kicks, seed, clock)
        if base != NO_BASE:
            ring = np.roll(ring, -int(np.argmin(ring)))[1:] - 1
        stops[own] = stops[own][ring]
    return tours._replace(stops=stops)


def _through_spans(
    data: ProblemData, metric: Metric, pois: Ints, kicks: float, seed: int, clock: Clock
) -> Ints:
    ends = np.column_stack([data.problem.pois[pois], data.problem._ends[pois]])
    passes = greedy_spans(metric, ends, clock)
    return pois[passes // 2][_order_of_spans(metric, _turned(ends, passes), kicks, seed, clock)]


def _order_of_spans(metric: Metric, ends: Ints, kicks: float, seed: int, clock: Clock) -> Ints:
    """Each unbroken run of line is first moved whole, which is where nearly all the gain is."""
    _, index, counts = np.unique(ends.ravel(), return_inverse=True, return_counts=True)
    goes_on = (ends[1:, 0] == ends[:-1, 1]) & (counts[index[2::2]] == 2)
    firsts = np.flatnonzero(np.append(True, ~goes_on))
    sizes = np.diff(firsts, append=len(ends))
    runs = np.column_stack([ends[firsts, 0], ends[firsts + sizes - 1, 1]])
    for_each_run = kicks * min(len(ends) / len(runs), _tuning.KICKS_A_RUN)
    chosen, is_turned = np.divmod(shortened_spans(metric, runs, for_each_run, seed, clock), 2)
    steps, is_turned = ranges(0, sizes[chosen]), is_turned.repeat(sizes[chosen])
    steps = np.where(is_turned, sizes[chosen].repeat(sizes[chosen]) - 1 - steps, steps)
    order = firsts[chosen].repeat(sizes[chosen]) + steps
    clock.charge(400_000 + 3000 * len(ends))
    if len(runs) == len(ends):
        return np.asarray(order)
    ends = _turned(ends, 2 * order + is_turned)
    return np.asarray(order[shortened_spans(metric, ends, kicks, seed, clock) // 2])


def _turned(ends: Ints, passes: Ints) -> Ints:
    """The rows in the order of these passes, each `2 * row + backwards`."""
    return np.column_stack([ends.ravel()[passes], ends.ravel()[passes ^ 1]])


def _order(
    metric: Metric, places: Ints, keep_order: bool, kicks: float, seed: int, clock: Clock
) -> Ints:
    if len(places) < 4:
        return np.arange(len(places))
    _, firsts, index = np.unique(places, return_index=True, return_inverse=True)
    cycle = short_cycle(metric, places[np.sort(firsts)], clock, keep_order)
    cycle.shorten(int(kicks * len(firsts)), seed, clock)
    clock.charge(200_000 + 3000 * len(places))
    rank = np.empty(len(firsts), np.intp)
    rank[np.argsort(firsts)[cycle.order()]] = np.arange(len(firsts))
    return np.argsort(rank[index], kind="stable")
