"""Between the kernel's trees of segments and a plan's sorties and slots."""

import math
from itertools import groupby, pairwise
from typing import TypeAlias

import numpy as np

from ....model.arrays import NO_BASE, Slot, Tours
from ... import with_repeats
from ...plan import TourPlan
from ...problem import TourProblem
from ._chains import Chains

#: A POI, and whether it is flown backwards.
Stop: TypeAlias = tuple[int, bool]
Sortie: TypeAlias = tuple[Stop, ...]
#: A tour's type, team, base, chain and segments, as `Forest.dump` gives them.
Tree: TypeAlias = tuple[int, int, int, int, list[tuple[int, list[Stop]]]]
#: A tour's type, team and base, and for each slot what it flies in turn, which may be nothing.
Timed: TypeAlias = tuple[int, int, int, list[list[Sortie]]]


def trees_of(plan: TourPlan, chains: Chains, is_hurried: bool) -> list[Tree]:
    """Each sortie as a root. A tour that repeats, or changes its chain, starts empty.

    A hurried tour takes the chain of the most urgent POIs, so that it can share them.
    """
    schedule, trees = plan.schedule(), []
    tours, passes = schedule.tours, schedule.passes
    stops = list(zip(tours.stops.tolist(), passes.backwards.tolist(), strict=True))
    slowest = tours.over_pois(np.minimum, chains.slowest).tolist()
    for tour, (kind, team, base) in enumerate(np.column_stack(tours[:3]).tolist()):
        cuts = tours.first_stop[
            tours.first_sortie[tour] : tours.first_sortie[tour + 1] + 1
        ].tolist()
        roots = [(0, stops[first:end]) for first, end in pairwise(cuts)]
        chain = 0 if is_hurried else int(slowest[tour])
        if tours.repeats is not None or chain != slowest[tour]:
            roots = []
        trees.append(
            (kind, team, int(passes.entries[cuts[0]]) if base == NO_BASE else base, chain, roots)
        )
    return trees


def timed(tree: Tree, chains: Chains) -> Timed:
    kind, team, base, chain, segments = tree
    branches: list[list[int]] = [[] for _ in range(len(segments) + 1)]
    for number, (parent, _) in enumerate(segments, 1):
        branches[parent].append(number)

    def turns(segment: int, level: int, before: Sortie) -> list[Sortie]:
        flown = (*before, *segments[segment - 1][1])
        if not (own := branches[segment]):
            return [flown]
        fanout = int(chains.fanouts[level])
        ways = [[flown]] * fanout
        for rank, branch in enumerate(own):
            ways[rank * fanout // len(own)] = turns(branch, level + 1, flown)
        rounds = math.lcm(*map(len, ways))
        return [way[turn % len(way)] for turn in range(rounds) for way in ways]

    return kind, team, base, [turns(root, int(chains.beats[chain]), ()) for root in branches[0]]


def tours_of(problem: TourProblem, timed_tours: list[Timed]) -> Tours:
    is_based = problem._travel().based
    teams, slots = [], []
    sorties: list[Sortie] = []
    for kind, team, base, own in timed_tours:
        if not is_based[kind]:
            base, own = NO_BASE, [[_as_one_walk(problem, own)]]
        flown = dict.fromkeys(sortie for slot in own for sortie in slot if sortie)
        numbers = {sortie: number for number, sortie in enumerate(flown)}
        timing: list[Slot] = [tuple(map(numbers.get, slot)) for slot in own]
        teams.append((kind, team, base, len(flown)))
        sorties += flown
        slots.append(timing)
    stops, backwards = np.array([stop for sortie in sorties for stop in sortie]).T
    kinds, sensors, bases, counts = np.array(teams).T
    tours = Tours.of(kinds, sensors, bases, counts, [*map(len, sorties)], stops)
    return with_repeats(problem, tours, slots, backwards.astype(bool))


def _as_one_walk(problem: TourProblem, slots: list[list[Sortie]]) -> Sortie:
    """A lone sensor that neither idles nor goes home between its turns only shortens each wait."""
    turns = range(math.lcm(*map(len, slots)))
    walk = [stop for turn in turns for slot in slots for stop in slot[turn % len(slot)]]
    if len(set(walk)) == 1:
        return (walk[0],)
    return tuple(stop for stop, _ in groupby(walk))
