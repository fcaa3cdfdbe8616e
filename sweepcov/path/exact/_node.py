"""A node of the branch-and-bound tree, and the ways to branch on it or to tighten it."""

import heapq
import itertools
import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias

import numpy as np

from ..._core import Model
from ..._lib.types import Floats, Ints, Patrols
from . import _tuning
from ._fleet import better_than, traits_of
from ._kernels import Graph
from ._quota import Quota

#: Paths and their weights, which add up to 1: a fractional solution of the relaxation.
Mixture: TypeAlias = list[tuple[float, Patrols]]


@dataclass
class Node:
    """The graph's plans within a quota that start a patrol at all `cuts` and at no `joins`."""

    graph: Graph
    quota: Quota
    prices: Floats
    bound: float
    cuts: tuple[int, ...] = ()
    joins: tuple[int, ...] = ()
    depth: int = 0
    #: Empty until the node is opened.
    mixture: Mixture = field(default_factory=list)
    #: How many beam searches it has had; each is wider than the last.
    rounds: int = 0
    #: The same plans again, split by their cuts.
    subtree: "Frontier | None" = None

    @property
    def patrols(self) -> int:
        return max(len(path[0]) for _, path in self.mixture)

    def bound_on(self, graph: Graph) -> float:
        return graph.shortest_path(self.prices)[0] + float(self.quota.constant(self.prices))

    def split_counts(self, model: Model) -> list["Node"]:
        """Branch on a type's count, unless the mixture uses a whole and steady number of each."""
        weights, usages = self._usages()
        usage = _best_types_first(model, self.quota, weights @ usages)
        fractions = np.abs(usage - usage.round())
        kind = int(np.argmax(fractions))
        most = math.floor(usage[kind])
        if fractions[kind] < _tuning.FRACTION:
            # A whole total may still be the mean of a smaller and a larger one.
            spare = usage.round() < self.quota.limits
            spare &= (usage.round() > 0) | usages.any(axis=0)
            if not spare.any() or np.ptp(usages.sum(axis=1)) == 0:
                return []
            kind = int(np.argmax(spare * (usage + 1)))
            most = round(usage[kind])
        quotas = self.quota.split(model, kind, most)
        return [self._child(quota=quota) for quota in quotas]

    def split_total(self, graph: Graph, margin: float) -> list["Node"]:
        """Branch on the number of patrols, if the mixture's is fractional and the layers fit."""
        weights, usages = self._usages()
        total = float(weights @ usages.sum(axis=1))
        if abs(total - round(total)) < _tuning.FRACTION:
            return []
        every, fewer, room = (
            np.ones(graph.types, bool),
            math.floor(total),
            _tuning.MOST_LAYERED_ARCS,
        )
        sides = [
            graph.layered(self.prices, margin, every, least=least, most=most, room=room)
            for least, most in ((0, fewer), (fewer + 1, graph.nodes))
        ]
        return [] if None in sides else [self._child(graph=side) for side in sides]

    def split_cuts(self) -> list["Node"]:
        """Branch on the cut that the mixture makes most fractionally, if any."""
        lasts = np.concatenate([patrols[1] for _, patrols in self.mixture])
        weights = np.concatenate([np.full(len(path[1]), share) for share, path in self.mixture])
        places, index = np.unique(lasts + 1, return_inverse=True)
        flow = np.bincount(index, weights)
        fractions = np.minimum(flow, flow[-1] - flow)
        if fractions.max() < _tuning.FRACTION:
            return []
        place = int(places[np.argmax(fractions)])
        return [self._child(joins=(*self.joins, place)), self._child(cuts=(*self.cuts, place))]

    def layered(self, graph: Graph, margin: float, room: int) -> "Node | None":
        """Build into the graph one limit that the mixture keeps only on average, if any fits.

        The candidates are the joint limits of the one, two, three... dearest types in use.
        """
        weights, usages = self._usages()
        order = np.argsort(-self.prices, kind="stable")
        order = order[usages[:, order].sum(axis=0) > 0]
        limits = np.cumsum(self.quota.limits[order], dtype=np.int64)
        overruns = weights @ np.maximum(np.cumsum(usages[:, order], axis=1) - limits, 0)
        overrun_costs = overruns * -np.diff(self.prices[order], append=0)
        last = int(np.argmax(overrun_costs))
        if overrun_costs[last] <= _tuning.LEAST_OVERRUN * self.prices.max():
            return None
        counted = np.isin(np.arange(graph.types), order[: last + 1])
        layers = graph.layered(
            self.prices, margin, counted, least=0, most=int(limits[last]), room=room
        )
        return None if layers is None else self._child(graph=layers)

    def _child(self, **changes: Any) -> "Node":
        return replace(self, mixture=[], depth=self.depth + 1, rounds=0, subtree=None, **changes)

    def _usages(self) -> tuple[Floats, Ints]:
        types = self.graph.types
        usages = [np.bincount(patrols[0], minlength=types) for _, patrols in self.mixture]
        return np.array([weight for weight, _ in self.mixture]), np.array(usages)


class Frontier:
    """Nodes that together hold every plan still in question, least bound first."""

    def __init__(self, nodes: Iterable[Node]) -> None:
        self._heap: list[tuple[float, int, Node]] = []
        self._order = itertools.count(0, -1)
        self.extend(nodes)

    def extend(self, nodes: Iterable[Node]) -> None:
        for node in nodes:
            heapq.heappush(self._heap, (node.bound, next(self._order), node))

    def pop(self) -> Node:
        return heapq.heappop(self._heap)[2]

    @property
    def bound(self) -> float:
        return self._heap[0][0] if self._heap else math.inf


def _best_types_first(model: Model, quota: Quota, usage: Floats) -> Floats:
    """Move usage to better types that have room, which gives a mixture that is as good."""
    usage = np.clip(usage, quota.paid, quota.limits)
    better = better_than(traits_of(model), traits_of(model))
    order = np.argsort(better.sum(axis=0), kind="stable")
    for kind in order[(quota.limits - usage)[order] > 0]:
        donors = order[better[kind, order]][::-1]
        given = np.cumsum(usage[donors] - quota.paid[donors])
        moved = np.diff(np.minimum(given, quota.limits[kind] - usage[kind]), prepend=0)
        usage[donors] -= moved
        usage[kind] += moved.sum()
    return usage
