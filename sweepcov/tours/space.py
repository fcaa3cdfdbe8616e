"""Where sensors travel: a network, or the plane."""

from collections.abc import Hashable, Iterable, Sized
from functools import cached_property, partial
from numbers import Integral
from typing import Any, NoReturn, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .._lib import checks
from .._lib.types import Flags, Floats, Ints
from ..errors import InputError
from ..geo import (
    FLATTEST_RADIUS,
    Detours,
    Edges,
    Graph,
    OpenGround,
    Points,
    ShortestPaths,
    Zone,
    ZonedGround,
    Zones,
    straight_metric,
)
from ..geo.zone_checks import checked_zones
from ..model.survey import Survey

MAX_PLACES = 5_000_000
MAX_EDGES = 10_000_000
_MAX_LENGTH = 1e100  # Leaves room to square a length, and to add many up.


class _Space:
    """What a network and a plane share. Its length is the number of its places."""

    _size: int

    def __len__(self) -> int:
        return self._size

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"a space cannot be changed: cannot set {name!r}")

    def _every_place(self) -> Ints:
        return np.arange(self._size)

    def _numbered(self, places: Any, name: str) -> Any:
        return places

    def _are_closed(self, places: Ints) -> Flags:
        """Whether each is inside a zone."""
        return np.zeros(len(places), bool)


class Network(_Space):
    """Places joined by undirected edges, with travel along the shortest way.

    Places are numbered from 0. The network may fall into parts, with no travel between them.

    Parameters
    ----------
    edges
        ``(place, place, length)`` for each edge, as a list or an array. Or a networkx graph whose
        edges have a "length", or else a "weight". Unless all its nodes are small whole numbers,
        they are numbered in the graph's order. A `TourProblem` takes a list of nodes, or else a
        list of places; a list that could be either is taken as nodes. An array of ``int32``, such
        as a problem's own `pois`, always holds places.
    places
        How many places there are; by default, one more than the highest on an edge.

    Attributes
    ----------
    ends, lengths
        Each edge's two places, and its length.
    labels
        For a networkx graph, the node at each place; otherwise None.

    Examples
    --------
    >>> import sweepcov as sc
    >>> sc.Network([(0, 1, 850.0), (1, 2, 400.0), (1, 3, 920.0)])
    <Network: 4 places, 3 edges>
    """

    ends: Ints
    lengths: Floats
    labels: tuple[Hashable, ...] | None

    def __init__(self, edges: Any, *, places: int | None = None) -> None:
        labels = None
        if hasattr(edges, "is_directed") and hasattr(edges, "nodes"):
            edges, labels = _from_networkx(edges)
            places = len(labels) if places is None else places
        table = _edge_table(edges)
        size = int(table[:, :2].max(initial=-1)) + 1
        size = size if places is None else checks.whole(places, "places", size)
        if size == 0:
            raise InputError("a network needs at least one edge, or a number of places")
        if size > MAX_PLACES:
            raise InputError(
                f"the network has {size:,} places, numbered from 0; the limit is {MAX_PLACES:,}"
            )
        vars(self).update(
            ends=checks.frozen(table[:, :2].astype(np.int32)),
            lengths=checks.frozen(table[:, 2].copy()),
            labels=labels,
            _size=size,
        )

    def __repr__(self) -> str:
        return f"<Network: {len(self)} places, {len(self.lengths)} edges>"

    def __reduce__(self) -> tuple[Any, ...]:
        edges = np.column_stack([self.ends, self.lengths])
        return partial(Network, places=len(self)), (edges,), {"labels": self.labels}

    @cached_property
    def _graph(self) -> Graph:
        return Graph(len(self), self.ends[:, 0], self.ends[:, 1], self.lengths)

    @cached_property
    def _metric(self) -> ShortestPaths:
        return ShortestPaths(self._graph)

    def _longest_way(self) -> float:
        return float(self.lengths.sum())

    def _ground(self, pois: Ints, survey: Survey) -> Edges:
        true_lengths = None if survey.allowances is None else survey.allowances.lengths
        return Edges(pois, survey.places, self._graph, self.ends, self.lengths, true_lengths)

    def _every_place(self) -> Ints:
        if self.labels is None:
            return np.arange(len(self))
        return np.flatnonzero([label is not None for label in self.labels]).astype(np.int32)

    def _numbered(self, places: Any, name: str) -> Any:
        if self.labels is None or not np.iterable(places):
            return places
        if isinstance(places, np.ndarray) and places.dtype == np.int32:
            return places  # Problems hold their places so, and stored pickles pass them so.
        places, numbers = list(places), {label: place for place, label in enumerate(self.labels)}
        found = [numbers.get(each) if isinstance(each, Hashable) else None for each in places]
        if None not in found:
            return found
        numbered = [
            pair for pair in zip(places, found, strict=True) if _is_number(pair[0], len(self))
        ]
        only_places = [each for each, place in numbered if place is None]
        both = [each for each, place in numbered if place not in (None, each)]
        if only_places and both:
            raise InputError(
                f"{name} is ambiguous: {only_places[0]} is no node, so it could only be a place, "
                f"but {both[0]} is both a node and another node's place. List nodes only"
            )
        return [each if place is None else place for each, place in zip(places, found, strict=True)]


class Plane(_Space):
    """Points with travel in straight lines between them, or by the shortest way round zones.

    Parameters
    ----------
    points
        ``(x, y)`` for each place.
    degrees
        Whether those are WGS84 longitudes and latitudes. Distances are then in metres.
    avoid
        Zones that no sensor enters, though it may touch their outlines. Each is a list of corners;
        or with holes, a list of such lists with the outline first; or a Shapely polygon. They may
        overlap. The limit is 2,000 zones, with 20,000 corners in all.

    Examples
    --------
    >>> import sweepcov as sc
    >>> sc.Plane([(0, 0), (300, 400)])
    <Plane: 2 places>
    """

    points: Floats
    degrees: bool
    avoid: tuple[Zone, ...] | None = None

    def __init__(
        self, points: ArrayLike, *, degrees: bool = False, avoid: Iterable[Any] | None = None
    ) -> None:
        _refuse_past(points, MAX_PLACES, "points")
        table = checks.floats(points, "points")
        if table.ndim != 2 or table.shape[1] != 2 or not len(table):
            raise InputError(f"points must be one or more (x, y), not of shape {table.shape}")
        _refuse_outside(table, "points", degrees)
        zones = checked_zones(avoid, "avoid")
        for index, zone in enumerate(zones or ()):
            _refuse_outside(np.vstack(zone), f"avoid[{index}]", degrees)
        vars(self).update(points=table, degrees=bool(degrees), avoid=zones, _size=len(table))
        if self._zones is not None and (crossing := self._zones.first_crossing()) is not None:
            index, one, other = crossing
            raise InputError(
                f"avoid[{index}] crosses itself: its edges at the corners {one.tolist()} and "
                f"{other.tolist()} meet. List its corners in their order round the outline"
            )

    def __repr__(self) -> str:
        zones = "" if self.avoid is None else f", {len(self.avoid)} zones"
        return f"<Plane: {len(self)} places{zones}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(Plane, degrees=self.degrees, avoid=self.avoid), (self.points,)

    @cached_property
    def _zones(self) -> Zones | None:
        return None if self.avoid is None else Zones(self.avoid, self.points, self.degrees)

    @cached_property
    def _straight(self) -> Points:
        return straight_metric(self.points, self.degrees)

    @cached_property
    def _metric(self) -> Points | Detours:
        return self._straight if self._zones is None else self._zones.detours(self.points)

    def _are_closed(self, places: Ints) -> Flags:
        if self._zones is None:
            return super()._are_closed(places)
        return self._zones.hold(self.points[places])

    def _longest_way(self) -> float:
        """At worst, a way runs straight and once round each zone."""
        across = 4 * FLATTEST_RADIUS if self.degrees else float(np.ptp(self.points, axis=0).sum())
        if self._zones is None:
            return across
        corners = straight_metric(self._zones.corners, self.degrees).coordinates
        return across + 2 * float(np.abs(np.diff(corners, axis=0)).sum())

    def _ground(self, pois: Ints, survey: Survey) -> OpenGround:
        if self._zones is None or not isinstance(detours := self._metric, Detours):
            return OpenGround(pois, survey.places, self.points, self.degrees)
        return ZonedGround(pois, self.points, self.degrees, self._zones, detours.fork())


Space: TypeAlias = Network | Plane


def checked_places(space: Space, places: Any, name: str) -> Ints:
    """A flat list of one or more places of the space."""
    if isinstance(places, set | frozenset):
        places = sorted(places, key=repr)
    numbers = checks.floats(space._numbered(places, name), name)
    if numbers.ndim != 1:
        raise InputError(f"{name} must be a flat list of places, not of shape {numbers.shape}")
    if not len(numbers):
        raise InputError(f"{name} is empty; list at least one place, or give None")
    if (unknown := (numbers < 0) | (numbers >= len(space)) | (numbers % 1 != 0)).any():
        index = int(np.argmax(unknown))
        raise InputError(
            f"{name}[{index}] is {numbers[index]:.15g}, which is no place: the places are 0 to "
            f"{len(space) - 1}"
        )
    return checks.frozen(numbers.astype(np.int32))


def _refuse_outside(points: Floats, name: str, degrees: bool) -> None:
    limits = (360, 90) if degrees else (_MAX_LENGTH, _MAX_LENGTH)
    if (outside := (np.abs(points) > limits).any(axis=1)).any():
        index = int(np.argmax(outside))
        fault = "no longitude and latitude" if degrees else f"past the limit of {_MAX_LENGTH:g}"
        raise InputError(f"{name}[{index}] is {points[index].tolist()}, which is {fault}")


def _refuse_past(values: Any, limit: int, name: str) -> None:
    if isinstance(values, Sized) and getattr(values, "shape", None) != () and len(values) > limit:
        raise InputError(f"there are {len(values):,} {name}; the limit is {limit:,}")


def _edge_table(edges: Any) -> Floats:
    if np.iterable(edges) and not hasattr(edges, "__len__"):
        edges = list(edges)
    _refuse_past(edges, MAX_EDGES, "edges")
    table = checks.floats(edges, "edges", "non-negative")
    if table.shape == (0,):
        return np.empty((0, 3))
    if table.ndim != 2 or table.shape[1] != 3:
        raise InputError(f"edges must each be (place, place, length), not of shape {table.shape}")
    for wrong, fault in (
        ((table[:, :2] % 1 != 0).any(axis=1), "places must be whole numbers"),
        (table[:, 2] > _MAX_LENGTH, f"a length must be at most {_MAX_LENGTH:g}"),
    ):
        if wrong.any():
            index = int(np.argmax(wrong))
            raise InputError(f"edges[{index}] is {tuple(table[index].tolist())}, but {fault}")
    return table


def _is_number(node: object, limit: int) -> bool:
    return isinstance(node, Integral) and not isinstance(node, bool) and 0 <= int(node) < limit


def _from_networkx(graph: Any) -> tuple[list[tuple[int, int, float]], tuple[Hashable, ...]]:
    """Directions are dropped, as a sensor may fly either way along a line."""
    labels = list(graph.nodes)
    if all(_is_number(node, MAX_PLACES) for node in labels):
        labels = [node if node in graph else None for node in range(max(labels, default=-1) + 1)]
    numbers = {node: place for place, node in enumerate(labels)}
    edges = []
    for one, other, attributes in graph.edges(data=True):
        name = f"the length of the edge from {one!r} to {other!r}"
        length = attributes.get("length", attributes.get("weight"))
        if length is None:
            raise InputError(f'{name} is missing: it has no "length" and no "weight"')
        edges.append((numbers[one], numbers[other], checks.number(length, name, "non-negative")))
    return edges, tuple(labels)
