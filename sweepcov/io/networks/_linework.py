"""A network while it is being read: places, and straight edges between them."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ..._lib.types import Flags, Floats, Ints
from ...errors import import_extra
from ...geo import connected, distances, norms, partway
from ..maps import FlatMap

SAME_PLACE = 0.01  # Metres between vertices that are one, as files round coordinates.
_SHARE_DECIMALS = 8  # As for lengths, so that no plan hangs on the last bits of a sine.


class Feet(NamedTuple):
    """For each of some points, a place on an edge: the share of the way along, and how far off."""

    edges: Ints
    shares: Floats
    offsets: Floats


class Drawn(NamedTuple):
    """The lines as the user has them: features of a map, or rows of a table."""

    names: list[str]
    rows: Ints


@dataclass
class Linework:
    """The places and edges that have been read so far. Reading adds to both."""

    size: int
    coordinates: Floats | None
    ends: Ints = field(default_factory=lambda: np.empty((0, 2), np.intp))
    lengths: Floats = field(default_factory=lambda: np.empty(0))
    #: A tie bridges a break, or leads to a base. It is flown, but it was not drawn.
    is_tie: Flags = field(default_factory=lambda: np.empty(0, bool))
    #: The places that the user drew or named, as against those where an edge was split.
    vertices: Ints = field(default_factory=lambda: np.empty(0, np.intp))
    node_names: dict[int, str] = field(default_factory=dict)
    #: What each edge asks of its POIs, as from `demands_of`, if any asks anything.
    demands: Floats | None = None
    #: If they are asked for: the lines, and each edge's line and how far along that it starts.
    drawn: Drawn | None = None
    origins: Floats | None = None

    @property
    def owners(self) -> Ints:
        """Each edge's line, or -1 for a tie."""
        assert self.origins is not None
        return self.origins[:, 0].astype(np.intp)

    def add_places(self, count: int, coordinates: Floats | None) -> Ints:
        if self.coordinates is not None:
            assert coordinates is not None
            self.coordinates = np.vstack([self.coordinates, coordinates])
        self.size += count
        return np.arange(self.size - count, self.size)

    def add_edges(self, ends: Ints, lengths: Floats | None = None, ties: bool = False) -> None:
        if lengths is None:
            assert self.coordinates is not None
            lengths = distances(*self.coordinates.take(ends.T, axis=0))
        self.ends, self.lengths = np.vstack([self.ends, ends]), np.append(self.lengths, lengths)
        self.is_tie = np.append(self.is_tie, np.full(len(ends), ties))
        if self.demands is not None:
            self.demands = np.pad(self.demands, ((0, len(ends)), (0, 0)), constant_values=np.nan)
        if self.origins is not None:
            self.origins = np.pad(self.origins, ((0, len(ends)), (0, 0)), constant_values=-1)

    def merge_edges(self, into: Ints) -> Ints:
        """Merge each edge into the one given, which may be itself, or drop it for -1.

        Returns those that are left, which have the strictest demands of any merged into them.
        """
        kept = np.flatnonzero(into == np.arange(len(into)))
        if self.demands is not None:
            np.fmin.at(self.demands, into[into >= 0], self.demands[into >= 0])
            self.demands = self.demands[kept]
        if self.origins is not None:
            self.origins = self.origins[kept]
        self.ends, self.lengths, self.is_tie = (
            self.ends[kept],
            self.lengths[kept],
            self.is_tie[kept],
        )
        return kept

    def merge_repeats(self, ranks: Floats | None = None) -> Ints:
        """Leave one edge between each pair of places, the shortest, and return which those were."""
        into = self.shortest_parallels(ranks)
        return self.merge_edges(np.where(self.ends[:, 0] == self.ends[:, 1], -1, into))

    def shortest_parallels(self, ranks: Floats | None = None) -> Ints:
        """For each edge, the shortest between the same two places, or else the first by rank."""
        keys = np.minimum(*self.ends.T).astype(np.int64) * self.size + np.maximum(*self.ends.T)
        order = np.argsort(keys, kind="stable")
        is_same = np.diff(keys[order]) == 0
        shortest = np.arange(len(keys))
        if not is_same.any():
            return shortest
        order = order[np.append(is_same, False) | np.append(False, is_same)]
        order = order[np.lexsort(((self.lengths if ranks is None else ranks)[order], keys[order]))]
        is_first = np.diff(keys[order], prepend=-1) != 0
        shortest[order] = order[is_first][np.cumsum(is_first) - 1]
        return shortest

    def demands_at(self, choose: np.ufunc) -> Floats | None:
        """At each place, the demands that `choose` picks among those of its edges."""
        if self.demands is None:
            return None
        found = np.full((self.size, self.demands.shape[1]), np.nan)
        choose.at(found, self.ends.ravel(), self.demands.repeat(2, axis=0))
        return found

    def degrees(self) -> Ints:
        return np.bincount(self.ends.ravel(), minlength=self.size)

    def groups(self, ends: Ints | None = None) -> Ints:
        """For each place, a number that it shares with all that these edges, or any, lead to."""
        return connected(self.size, self.ends if ends is None else ends)

    def split(self, edges: Ints, shares: Floats) -> Ints:
        """The place at each share of the way along an edge, which is made if there is none."""
        lengths = self.lengths[edges]
        places: Ints = self.ends[edges, (shares > 0.5).astype(int)]
        inside = np.flatnonzero(np.minimum(shares, 1 - shares) * lengths > SAME_PLACE)
        inside = inside[np.lexsort((shares[inside], edges[inside]))]
        is_first = np.diff(edges[inside], prepend=-1) != 0
        is_new = is_first | (np.diff(shares[inside], prepend=0) * lengths[inside] > SAME_PLACE)
        edge, share, is_first = edges[inside[is_new]], shares[inside[is_new]], is_first[is_new]
        if len(edge) == 0:
            return places

        start, end = self.ends[edge].T
        known = self.coordinates
        new = self.add_places(
            len(edge), None if known is None else partway(known[start], known[end], share)
        )
        places[inside] = new[np.cumsum(is_new) - 1]
        # An edge keeps the stretch up to its first cut, and each cut starts a new one.
        is_last = np.roll(is_first, -1)
        onward = np.column_stack([new, np.where(is_last, end, new + 1)])
        self.add_edges(
            onward, (np.where(is_last, 1, np.roll(share, -1)) - share) * self.lengths[edge]
        )
        self.is_tie[-len(edge) :] = self.is_tie[edge]
        if self.demands is not None:
            self.demands[-len(edge) :] = self.demands[edge]
        if self.origins is not None:
            self.origins[-len(edge) :] = self.origins[edge]
            self.origins[-len(edge) :, 1] += share * self.lengths[edge]
        self.ends[edge[is_first], 1] = new[is_first]
        self.lengths[edge[is_first]] *= share[is_first]
        return places


class EdgeIndex:
    """The edges as they are now, for finding those near a point.

    With `near`, it has only those that may be within a distance of some of the network's places.
    """

    def __init__(self, lines: Linework, near: tuple[Ints, float] | None = None) -> None:
        assert lines.coordinates is not None
        self._shapely = import_extra("shapely", "geo", "Placing POIs on a network")
        self._coordinates, self._ends = lines.coordinates, lines.ends.copy()
        self._flatten = FlatMap(lines.coordinates)
        self._flat = self._flatten(lines.coordinates)
        self._edges = np.arange(len(self._ends)) if near is None else self._edges_near(*near)
        segments = self._flat[self._ends[self._edges]]
        self._tree = self._shapely.STRtree(self._shapely.linestrings(segments))

    def _edges_near(self, places: Ints, reach: float) -> Ints:
        from scipy.spatial import KDTree

        starts, ends = (self._flat.take(each, axis=0) for each in self._ends.T)
        radii = norms(ends - starts) / 2 + reach + SAME_PLACE
        usual = 2 * float(radii.mean()) if len(radii) else 0
        tree = KDTree(self._flat[places], balanced_tree=False)
        away = tree.query((starts + ends) / 2, distance_upper_bound=usual, workers=-1)[0]
        return np.flatnonzero((away <= radii) | (radii >= usual))

    def nearest(self, places: Floats) -> Feet:
        flat = self._flatten(places)
        order = np.argsort(flat[:, 0])  # Neighbours queried together find the index in the cache.
        edges: Ints = np.empty(len(places), np.intp)
        edges[order] = self._tree.query_nearest(self._points(flat[order]), all_matches=False)[1]
        edges = self._edges[edges]
        shares = self._foot(flat, edges)[0]
        start, end = self._coordinates[self._ends[edges].T]
        return Feet(edges, shares, distances(places, partway(start, end, shares)))

    def within(self, places: Ints, reach: float) -> tuple[Ints, Feet]:
        """Each pair of one of the network's own places and an edge that near it."""
        flat = self._flat[places]
        which, edges = self._tree.query(self._points(flat), "dwithin", reach)
        edges = self._edges[edges]
        return which, Feet(edges, *self._foot(flat[which], edges))

    def _points(self, flat: Floats) -> Any:
        return self._shapely.points(flat)

    def _foot(self, flat: Floats, edges: Ints) -> tuple[Floats, Floats]:
        shares, offsets = foot(flat, *self._flat[self._ends[edges].T])
        return shares.round(_SHARE_DECIMALS), offsets


def foot(points: Floats, starts: Floats, ends: Floats) -> tuple[Floats, Floats]:
    """Each point's nearest place on its segment, as a share of the way, and the distance to it."""
    steps, aside = ends - starts, points - starts
    shares = ((aside * steps).sum(axis=1) / np.maximum((steps**2).sum(axis=1), 1e-300)).clip(0, 1)
    return shares, np.linalg.norm(aside - shares[:, None] * steps, axis=1)
