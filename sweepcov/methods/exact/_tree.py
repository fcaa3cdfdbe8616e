"""Closes the gap on one scan's graph, by branch and bound."""

import math
from dataclasses import replace

from ._beam import MANY_TYPES, search, width_of
from ._cutting_planes import Relaxation
from ._dual import Priced
from ._graph import Graph
from ._incumbent import Incumbent
from ._node import Frontier, Node
from ._quota import Quota

_NODE_WORK = 300_000  # The interpreter's share of opening a node, in the clock's units.
_MAX_LAYERED_ARCS = 4_000_000


class Tree:
    """Branches on counts first. A node with whole counts is then attacked in three ways by turns.

    Layering the graph suits ties, a wider beam suits few types, and branching on cuts suits many.
    """

    def __init__(self, best: Incumbent, priced: Priced) -> None:
        self._best = best
        self._unit = priced.unit
        self._horizon = priced.bound + priced.margin  # Plans from here up may be off the graph.
        self._root = Node(priced.graph, Quota.whole_fleet(best.model), priced.prices, priced.bound)
        self._floor = self._horizon  # The least bound of any plan that has been set aside.

    @property
    def _target(self) -> float:
        return min(self._best.target, self._horizon)

    def glance(self) -> None:
        """Look for a good plan, and no more."""
        self._open(self._root)

    def close(self, within_reach: float) -> bool:
        """Raise the bound to the target or the horizon. Return False if memory does not allow it.

        Hard work is left undone when the target is past the horizon but under `within_reach`,
        because the caller's next graph will hold it.
        """
        frontier = Frontier([self._root])
        while True:
            self._best.prove(min(frontier.bound, self._floor))
            if frontier.bound >= self._target:
                return True
            node = frontier.pop()
            if not node.mixture:
                still_open = self._open(node)
                frontier.extend((still_open and node.split_counts(self._best.model)) or [node])
            elif self._horizon < self._best.target < within_reach:
                return True
            elif (successor := self._deepen(node)) is not None:
                frontier.extend([successor])
            else:
                return False

    def _graph_of(self, node: Node) -> Graph | None:
        """The arcs that could be in a plan of this node under the target; None if it has none."""
        if node is self._root and self._best.target > self._horizon:
            return node.graph  # Its plans past the horizon may be the best yet.
        graph = node.graph.restricted(node.quota.limits, node.cuts, node.joins)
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
        precision = min(0.05 * best.tolerance * abs(node.bound), 1e-3 * unit) + 1e-12 * unit
        enough = best.target if node is self._root else self._target
        relaxation = Relaxation(graph, node.quota, node.prices, 0.01 * unit, unit)
        relaxation.solve(precision, 0.0, enough + precision, True)
        node.prices = relaxation.prices
        node.bound = max(node.bound, node.bound_on(graph))
        if node is self._root:
            best.prove(min(node.bound, self._floor))
        if node.bound < enough:
            node.mixture = relaxation.mixture()
            search(best, node, graph, unit)
        return node.bound < self._target

    def _deepen(self, node: Node) -> Node | None:
        """Return the node after more work, or a tighter one; None if nothing more can be done."""
        graph = self._graph_of(node)
        if graph is None:
            return node
        if node.rounds > 1:
            # A branch that pays for spare sensors prices them at nothing, which guides the beam
            # to no plan in particular. The root's prices still tell a tight plan from a loose one.
            if self._root.rounds <= node.rounds and node.prices.min() < 0.1 * self._unit:
                self._search_root(node)
            if node.bound >= self._target:
                return node
            room = min(32 * width_of(node) * node.patrols, _MAX_LAYERED_ARCS)
            tighter = node.layered(graph, self._target - node.bound_on(graph), room)
            if tighter is not None:
                self._floor = min(self._floor, self._target)
                return tighter

        start = self._best.clock.work
        can_widen = search(self._best, node, graph, self._unit)
        if node.bound >= self._target:
            return node
        if not can_widen:
            return node if self._branch_on_cuts(node, math.inf) else None
        share = 4.0 if graph.types >= MANY_TYPES else 0.25
        self._branch_on_cuts(node, share * (self._best.clock.work - start))
        return node

    def _search_root(self, instead_of: Node) -> None:
        if instead_of is not self._root and (graph := self._graph_of(self._root)) is not None:
            search(self._best, self._root, graph, self._unit)

    def _branch_on_cuts(self, node: Node, budget: float) -> bool:
        """Work on the node's own subtree. False if that meets a node that nothing can close."""
        if node.subtree is None:
            node.subtree = Frontier(node.split_cuts() or [replace(node)])
        subtree, clock = node.subtree, self._best.clock
        end = clock.work + budget
        going = True
        while going and subtree.bound < self._target and clock.work + _NODE_WORK < end:
            end -= _NODE_WORK
            child = subtree.pop()
            if not child.mixture:
                subtree.extend((self._open(child) and child.split_cuts()) or [child])
            else:
                if (graph := self._graph_of(child)) is not None:
                    can_widen = search(self._best, child, graph, self._unit)
                    going = can_widen or child.bound >= self._target
                subtree.extend([child])
            clock.check()
        node.bound = max(node.bound, subtree.bound)
        return going
