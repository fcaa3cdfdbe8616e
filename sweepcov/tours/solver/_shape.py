"""What a network comes to once only the places that matter are kept: a line, a tree, a ring."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..._lib.types import Floats, Ints
from ...geo import Graph
from ..space import Network
from . import _tuning
from ._forests import sums_below


class Forest(NamedTuple):
    """Vertices in preorder, each with its parent and the length of that edge."""

    parent: Ints
    length: Floats
    node_of: Ints  # The place in that order of each vertex of the graph.

    @classmethod
    def of(cls, graph: Graph) -> "Forest":
        order, parents, lengths = graph.walk()
        node_of = np.full(graph.size + 1, -1, np.int32)  # The last is for the parent of a root.
        node_of[order] = np.arange(graph.size)
        return cls(node_of[parents[order]], lengths[order], node_of[:-1])


class PoiTree(NamedTuple):
    """A forest in preorder with at most one POI at each node, or else -1."""

    parent: Ints
    length: Floats
    poi_at: Ints


class Shape:
    """A network less its spurs with nothing on them, and with each bare run as one edge.

    Distances between the POIs and the bases are as they were.
    """

    def __init__(self, network: Network, pois: Ints, bases: Ints | None) -> None:
        kept = np.zeros(len(network), bool)
        kept[pois] = True
        if bases is not None:
            kept[bases] = True
        self.graph, self.vertex_of = network._graph, np.arange(len(network), dtype=np.int32)
        # Parallel runs become one edge, which can leave another bare run or spur.
        for _ in range(_tuning.REDUCTIONS):
            if kept.all():
                break
            degrees = self.graph.peel(kept.view(np.uint8))[3]
            stays = kept | (degrees > 2)
            if stays.all():
                break
            ones, others, lengths, _, _ = self.graph.runs(degrees, stays.view(np.uint8))
            numbers = np.append(np.where(stays, np.cumsum(stays) - 1, -1), -1).astype(np.int32)
            live = stays[ones]  # A ring with nothing on it has no end that stays.
            self.graph = Graph(
                int(stays.sum()), numbers[ones[live]], numbers[others[live]], lengths[live]
            )
            self.vertex_of, kept = numbers[self.vertex_of], kept[stays]
        self.vertices = self.vertex_of[pois]
        self.forest = Forest.of(self.graph)
        self.edges = self.graph.edges()
        self.is_forest = len(self.edges[0]) == np.count_nonzero(self.forest.parent >= 0)

    @cached_property
    def degrees(self) -> Ints:
        return np.bincount(np.concatenate(self.edges[:2]), minlength=self.graph.size)

    @cached_property
    def chords(self) -> tuple[Ints, Ints, Floats]:
        """The edges that close a cycle: the node nearer the root, the other, and the length."""
        ones, others = (self.forest.node_of[ends] for ends in self.edges[:2])
        upper, lower = np.minimum(ones, others), np.maximum(ones, others)
        closes = self.forest.parent[lower] != upper
        return upper[closes], lower[closes], self.edges[2][closes]

    @cached_property
    def closings(self) -> Floats | None:
        """If every part is a tree or a ring: at each ring's root, the length that closes it."""
        closings = np.full(self.graph.size, -1.0)
        if not self.is_forest:
            part = np.cumsum(self.forest.parent < 0)
            upper, _, lengths = self.chords
            if np.isin(part[self.forest.node_of[self.degrees != 2]], part[upper]).any():
                return None
            closings[upper] = lengths
        return closings

    @cached_property
    def poi_tree(self) -> PoiTree:
        """POIs that share a place hang from it in a chain of no length."""
        order = np.argsort(self.vertices, kind="stable")
        ranked, size = self.vertices[order], self.graph.size
        repeats = np.flatnonzero(ranked[1:] == ranked[:-1]) + 1
        ranked[repeats] = size + np.arange(len(repeats))
        ones = np.append(self.edges[0], ranked[repeats - 1])
        others = np.append(self.edges[1], ranked[repeats])
        lengths = np.append(self.edges[2], np.zeros(len(repeats)))
        forest = Forest.of(Graph(size + len(repeats), ones, others, lengths))
        poi_at = np.full(len(forest.parent), -1, np.int32)
        poi_at[forest.node_of[ranked]] = order
        self._node_of = forest.node_of
        return PoiTree(forest.parent, forest.length, poi_at)

    def nodes_at(self, places: Ints) -> Ints:
        """The nodes of `poi_tree` at places that hold a POI or a base."""
        assert self.poi_tree is not None
        return self._node_of[self.vertex_of[places]]

    @cached_property
    def ranks(self) -> tuple[Ints, Ints]:
        """Each POI's node in `poi_tree`, and the last node below it."""
        tree = self.poi_tree
        nodes = np.argsort(tree.poi_at, kind="stable")[-len(self.vertices) :]
        last = nodes + sums_below(tree.parent, np.ones(len(tree.parent)))[nodes] - 1
        return nodes.astype(np.int32), last.astype(np.int32)

    def positions(self) -> Floats | None:
        """Each POI's distance along the network from one end, if that is a single line."""
        parent, length, node_of = self.forest
        if not self.is_forest or np.count_nonzero(parent < 0) > 1 or self.degrees.max() > 2:
            return None
        # The root may be in the middle, with a second arm after the first.
        arm = np.flatnonzero(parent == 0)[1:]
        along = np.cumsum(length)
        if len(arm):
            along[arm[0] :] = -np.cumsum(length[arm[0] :])
        return along[node_of[self.vertices]]
