"""Where the places are, and the way from one to the next: on a line, a network or a plane."""

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np

from .._lib.types import Floats, Ints
from ._geodesy import distances, places_at
from ._kernels import Detours, Frontier, Graph
from ._zones import Zones


class Ground(ABC):
    """The places of a problem, and the ways between them, for maps and missions."""

    pois: Ints  # The place of each POI.
    coordinates: Floats | None  # Each place's longitude and latitude, if they are known.
    points: Floats | None = None  # Each place's x and y, if it has any.
    avoid: Zones | None = None

    @abstractmethod
    def way(self, stops: Ints) -> tuple[Ints, Ints]:
        """The places that a sensor passes between these, and where among them each stop is."""

    @abstractmethod
    def along(self, way: Ints) -> Floats:
        """The planned distance from the start of a way to each of its places."""

    @abstractmethod
    def outline(self, points: Floats) -> Floats:
        """The whole route or network, if its places are at these points. NaN marks a break."""


class Line(Ground):
    """Place j is that of POI j, and the route's bends are further places."""

    def __init__(self, positions: Floats, coordinates: Floats | None, route: Floats | None) -> None:
        self.pois, self._route = np.arange(len(positions)), route
        if route is not None:
            bends = route[~np.isin(route[:, 2], positions)]
            coordinates = np.vstack([places_at(route, positions), bends[:, :2]])
            positions = np.append(positions, bends[:, 2])
        self.positions, self.coordinates = positions, coordinates
        self.points = np.column_stack([positions, np.zeros(len(positions))])
        #: The places, from one end to the other.
        self.order = np.argsort(positions, kind="stable")
        self._ranks = np.empty_like(self.order)
        self._ranks[self.order] = np.arange(len(positions))

    @property
    def lengths(self) -> Floats:
        """From each place in that order to the next."""
        return np.diff(self.positions[self.order])

    def way(self, stops: Ints) -> tuple[Ints, Ints]:
        """The stops must be in the line's order."""
        ranks = self._ranks[stops]
        return self.order[ranks[0] : ranks[-1] + 1], ranks - ranks[0]

    def along(self, way: Ints) -> Floats:
        return np.asarray(self.positions[way] - self.positions[way[0]])

    def outline(self, points: Floats) -> Floats:
        return points[self.order] if self._route is None else self._route[:, :2]


class Edges(Ground):
    """A network, with travel along the shortest way."""

    def __init__(
        self,
        pois: Ints,
        coordinates: Floats | None,
        graph: Graph,
        ends: Ints,
        lengths: Floats,
        true_lengths: Floats | None,
    ) -> None:
        self.pois, self.coordinates = pois, coordinates
        self.ends, self.lengths, self._graph = ends, lengths, graph
        #: Over the ground. Those that are planned with may have the time of corners added.
        self.true_lengths = lengths if true_lengths is None else true_lengths

    def way(self, stops: Ints) -> tuple[Ints, Ints]:
        return self._frontier.way(stops)

    def along(self, way: Ints) -> Floats:
        return np.append(0, np.cumsum(self.lengths[self.edges_of(way)]))

    def outline(self, points: Floats) -> Floats:
        """Edges that follow one another become one line."""
        starts = self.ends[:, 0] != np.roll(self.ends[:, 1], 1)
        starts[:1] = True
        rows = np.pad(points[self.ends], ((0, 0), (1, 0), (0, 0)), constant_values=np.nan)
        return np.asarray(rows[np.column_stack([starts, starts, np.ones(len(starts), bool)])])

    def edges_of(self, way: Ints) -> Ints:
        """The edge from each place of a way to the next: of parallel ones, the shortest."""
        order, keys = self._index
        return order[np.searchsorted(keys, self._keys(way[:-1], way[1:]))]

    @cached_property
    def _frontier(self) -> Frontier:
        return Frontier(self._graph)

    @cached_property
    def _index(self) -> tuple[Ints, Ints]:
        keys = self._keys(*self.ends.T)
        order = np.lexsort((self.lengths, keys))
        return order, keys[order]

    def _keys(self, ones: Ints, others: Ints) -> Ints:
        lower = np.minimum(ones, others).astype(np.int64)
        return lower * self._graph.size + np.maximum(ones, others)


class OpenGround(Ground):
    """The plane or the Earth, with travel in straight lines."""

    points: Floats

    def __init__(
        self, pois: Ints, coordinates: Floats | None, points: Floats, degrees: bool
    ) -> None:
        self.pois, self.coordinates, self.points = pois, coordinates, points
        self._degrees = degrees
        if degrees:
            self.coordinates = np.where(np.abs(points) > 180, (points + 180) % 360 - 180, points)

    def way(self, stops: Ints) -> tuple[Ints, Ints]:
        moves = np.diff(stops, prepend=-1) != 0
        return stops[moves], np.cumsum(moves) - 1

    def along(self, way: Ints) -> Floats:
        points = self.points[way]
        if self._degrees:
            return np.append(0, np.cumsum(distances(points[:-1], points[1:])))
        return np.append(0, np.cumsum(np.hypot(*np.diff(points, axis=0).T)))

    def outline(self, points: Floats) -> Floats:
        return points[:0]


class ZonedGround(OpenGround):
    """The same, with travel round zones. Their corners are further places."""

    avoid: Zones

    def __init__(
        self, pois: Ints, points: Floats, degrees: bool, zones: Zones, detours: Detours
    ) -> None:
        super().__init__(pois, None, np.vstack([points, zones.corners]), degrees)
        self.avoid, self._detours = zones, detours

    def way(self, stops: Ints) -> tuple[Ints, Ints]:
        places, slots = super().way(stops)
        ends = self.points[places]
        blocked = np.flatnonzero(self.avoid.are_entered(ends[:-1], ends[1:]))
        bends = [self._detours.corners_between(*places[leg : leg + 2]) for leg in blocked]
        after = blocked.repeat([len(own) for own in bends])
        corners = [corner for own in bends for corner in own]
        return np.insert(places, after + 1, corners), slots + np.searchsorted(after, slots)
