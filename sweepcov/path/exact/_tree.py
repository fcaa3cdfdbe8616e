"""Branch and bound on one scan's graph.

The invariant is about one plan, the *canonical* optimum of docs/exact.md: either it lies in a node
of the frontier whose bound is at most its cost, or `_floor` is at most its cost. A node's bound
need not hold for that node's other plans, which dominance may trade for plans of another node.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from enum import Enum, auto
from functools import partial
from typing import TypeAlias

import numpy as np

from ..._lib.types import Floats
from . import _tuning
from ._beam import search, width_of
from ._dual import Priced
from ._incumbent import Incumbent
from ._kernels import Graph, Relaxation, SoftPaths
from ._node import Frontier, Mixture, Node
from ._quota import Quota
from ._smoothing import improved, sampled_paths

#: A node's best prices, and a way to get the fractional solution that goes with them.
_Relaxed: TypeAlias = tuple[Floats, Callable[[], Mixture]]


class Outcome(Enum):
    """Why branch and bound ended without a proof."""

    NEEDS_A_WIDER_GRAPH = auto()
    OUT_OF_MEMORY = auto()


class Tree:
    """Branches on counts first. A node with whole counts is then attacked in three ways by turns.

    Layering the graph suits ties, a wider beam suits few types, and branching on cuts suits many.
    """

    def __init__(self, best: Incumbent, priced: Priced, prices: Floats) -> None:
        """`prices` are the best known for the graph, which may not be those of its scan."""
        self._best, self._unit = best, priced.unit
        self._horizon = priced.bound + priced.margin  # Plans from here up may be off the graph.
        self._root = Node(priced.graph, Quota.whole_fleet(best.model), prices, priced.bound)
        self._frontier = Frontier([self._root])
        self._has_simplex = best.model.types <= _tuning.MOST_TYPES_FOR_SIMPLEX
        self._floor = self._horizon  # The least bound of any plan that has been set aside.
        counts = best.model.counts.clip(max=best.patrol_count)
        self._root_can_close = np.log1p(counts).sum() <= math.log(_tuning.FEW_USAGES)
        self._root_turn = best.clock.work + _tuning.QUICK_PASS

    @property
    def _target(self) -> float:
        return min(self._best.target, self._horizon)

    @property
    def prices(self) -> Floats:
        return self._root.prices

    def find_a_plan(self) -> None:
        self._open(self._root)

    def close(self, patience: float) -> Outcome:
        """Raise the bound to the horizon; at the target, the incumbent ends the search.

        If the horizon is short of the target, it gives up after `patience` work.
        """
        best, frontier = self._best, self._frontier
        end = best.clock.work + patience
        while True:
            bound = max(frontier.bound, self._root.bound)
            best.prove(min(bound, self._floor), "Lagrangian")
            if 0 < self._root.rounds < _tuning.NARROW_ROUNDS and self._root.bound < best.target:
                self._widen_root()
                continue
            if bound >= self._target or (self._horizon < best.target and best.clock.work > end):
                return Outcome.NEEDS_A_WIDER_GRAPH
            best.clock.charge(_tuning.NODE_WORK)
            if self._root_can_close and self._root.mixture and best.clock.work > self._root_turn:
                self._widen_root()
                continue
            node = frontier.pop()
            if not node.mixture:
                children = self._split(node) if self._open(node) else []
                frontier.extend(children or [node])
            elif (successor := self._deepen(node)) is not None:
                frontier.extend([successor])
            else:
                frontier.extend([node])
                return Outcome.OUT_OF_MEMORY

    def exhaust(self) -> None:
        """With no wider graph to be had, get the best bound and plan from this one."""
        self.close(math.inf)
        root, can_widen = self._root, bool(self._root.mixture)
        while can_widen and root.bound < self._best.target:
            can_widen = search(self._best, root, root.graph, self._unit)

    def _split(self, node: Node) -> list[Node]:
        """Among many types of different costs, no one type's count bears on the total."""
        best = self._best
        is_catalogue = best.model.types >= _tuning.MANY_TYPES and np.ptp(best.model.costs) > 0
        if is_catalogue and node.patrols <= _tuning.MOST_LAYERED_PATROLS:
            graph = self._graph_of(node)
            if graph is not None:
                self._floor = min(self._floor, self._target)
                if children := node.split_total(graph, self._target - node.bound_on(graph)):
                    return children
        return node.split_counts(best.model) if self._has_simplex else []

    def _graph_of(self, node: Node) -> Graph | None:
        """By reduced costs, the arcs that a plan under the target could use; None if none could."""
        if node is self._root and self._best.target > self._horizon:
            return node.graph  # Its plans past the horizon may be the best yet.
        graph = node.graph
        if node is not self._root:
            graph = graph.restricted(node.quota.limits, node.cuts, node.joins)
        bound = node.bound_on(graph)
        node.bound = max(node.bound, bound)
        if node.bound >= self._target:
            return None
        self._floor = min(self._floor, self._target)
        return graph.pruned(node.prices, self._target - bound)

    def _open(self, node: Node) -> bool:
        """Bound a new node and search it narrowly. Say whether it is still open."""
        graph = self._graph_of(node)
        if graph is None:
            return False
        best, unit = self._best, self._unit
        enough = best.target if node is self._root else self._target
        relax = self._by_cutting_planes if self._has_simplex else self._by_smoothing
        node.prices, mixture = relax(node, graph, enough)
        node.bound = max(node.bound, node.bound_on(graph))
        if node is self._root:
            best.prove(min(node.bound, self._floor), "Lagrangian")
        if node.bound < enough:
            node.mixture = mixture()
            search(best, node, graph, unit)
        return node.bound < self._target

    def _by_cutting_planes(self, node: Node, graph: Graph, enough: float) -> _Relaxed:
        best, unit = self._best, self._unit
        by_tolerance = _tuning.NODE_SHARE * best.tolerance * abs(node.bound)
        precision = min(by_tolerance, _tuning.DUAL_PRECISION * unit) + 1e-12 * unit
        relaxation = Relaxation(graph, node.quota, node.prices, _tuning.NODE_RADIUS * unit, unit)
        relaxation.solve(precision, share=0, enough=enough + precision, widen=True)
        return relaxation.prices, relaxation.mixture

    def _by_smoothing(self, node: Node, graph: Graph, _: float) -> _Relaxed:
        soft = SoftPaths(graph, _tuning.DIVE_TEMPERATURE * self._unit)
        self._best.clock.charge(_tuning.SMOOTHING_WORK)
        return improved(soft, node.quota, node.prices)[0], partial(sampled_paths, soft)

    def _deepen(self, node: Node) -> Node | None:
        """Return the node after more work, or a tighter one; None if nothing more can be done."""
        graph = self._graph_of(node)
        if graph is None:
            return node
        if node.rounds > _tuning.NARROW_ROUNDS:
            # A branch that pays for spare sensors prices them at nothing, which guides the beam
            # to no plan in particular. The root's prices still tell a tight plan from a loose one.
            has_no_lead = node.prices.min() < _tuning.LOW_PRICE * self._unit
            if has_no_lead and node is not self._root and self._root.rounds <= node.rounds:
                self._widen_root()
            if node.bound >= self._target:
                return node
            labels = width_of(node) * node.patrols
            room = min(_tuning.LAYERED_ARCS_A_LABEL * labels, _tuning.MOST_LAYERED_ARCS)
            tighter = node.layered(graph, self._target - node.bound_on(graph), room)
            if tighter is not None:
                self._floor = min(self._floor, self._target)
                return tighter

        start = self._best.clock.work
        can_widen = search(self._best, node, graph, self._unit)
        if node.bound >= self._target:
            return node
        if not can_widen:
            return node if self._branch_on_cuts(node, budget=math.inf) else None
        has_many_types = graph.types >= _tuning.MANY_TYPES
        share = _tuning.CUT_SHARE_WITH_MANY_TYPES if has_many_types else _tuning.CUT_SHARE
        self._branch_on_cuts(node, budget=share * (self._best.clock.work - start))
        return node

    def _widen_root(self) -> None:
        """Its next turn comes when the rest of the tree has done as much work as that will take."""
        clock, start = self._best.clock, self._best.clock.work
        if (graph := self._graph_of(self._root)) is not None:
            self._root_can_close &= search(self._best, self._root, graph, self._unit)
        self._root_turn = clock.work + _tuning.WIDTH_GROWTH // 2 * (clock.work - start)

    def _branch_on_cuts(self, node: Node, budget: float) -> bool:
        """Work on the node's own subtree. False if that meets a node that nothing can close."""
        if node.subtree is None:
            node.subtree = Frontier(node.split_cuts() or [replace(node)])
        subtree, clock = node.subtree, self._best.clock
        end = clock.work + budget
        can_go_on = True
        while can_go_on and subtree.bound < self._target and clock.work + _tuning.NODE_WORK < end:
            child = subtree.pop()
            children = []
            if not child.mixture:
                children = child.split_cuts() if self._open(child) else []
            elif (graph := self._graph_of(child)) is not None:
                can_widen = search(self._best, child, graph, self._unit)
                can_go_on = can_widen or child.bound >= self._target
            subtree.extend(children or [child])
            clock.charge(_tuning.NODE_WORK)
            self._best.after_step()
        node.bound = max(node.bound, subtree.bound)
        return can_go_on
