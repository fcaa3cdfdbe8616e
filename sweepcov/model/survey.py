"""Where a problem's POIs are in the user's file and on the Earth."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any

import numpy as np

from .._lib import checks
from .._lib.types import Floats, Ints
from ..errors import InputError
from ..geo import Zone
from ..geo.zone_checks import checked_zones

#: Metres in each unit that positions can be shown in.
METRES = {
    "m": 1.0,
    "km": 1000.0,
    "cm": 0.01,
    "mm": 0.001,
    "ft": 0.3048,
    "usft": 1200 / 3937,
    "in": 0.0254,
    "yd": 0.9144,
    "mi": 1609.344,
    "nmi": 1852.0,
}


@dataclass(frozen=True, eq=False)
class Allowances:
    """How a problem was made ready for flight at an altitude. All is in metres and seconds."""

    altitude: float
    acceleration: float
    thinning: float
    margin: float  # The share that was added to the times, so that no flight overruns.
    terrain: str | None = None  # The name of its file.
    lengths: Floats | None = None  # Of a network's edges, before time was added to them.

    def __post_init__(self) -> None:
        for name in ("altitude", "acceleration", "thinning", "margin"):
            object.__setattr__(self, name, checks.number(getattr(self, name), name))
        if not isinstance(self.terrain, str | None):
            raise InputError("terrain must be the name of a file")
        if self.lengths is not None:
            lengths = checks.floats(self.lengths, "lengths", "non-negative")
            object.__setattr__(self, "lengths", lengths.ravel())


@dataclass(frozen=True)
class Unreached:
    """A POI that was left out of a problem, because no sensor can reach it.

    It may also be some `length` of a line, or a site, which is in a zone.
    """

    name: str
    row: int | None = None
    longitude: float | None = None
    latitude: float | None = None
    length: float = 0.0
    is_site: bool = False

    def __post_init__(self) -> None:
        checks.number(self.length, "length", "non-negative")
        checks.whole(self.row or 0, "row")
        if not isinstance(self.name, str):
            raise InputError(f"a POI's name must be text, not {self.name!r}")
        if (self.longitude, self.latitude) != (None, None):
            _places([[self.longitude, self.latitude]], "coordinates", 2)


def left_out(
    names: Sequence[str], rows: Ints | None, coordinates: Floats | None, lengths: Floats
) -> list[Unreached]:
    """One for each point, and one for all the spans of each line."""
    groups: dict[object, list[int]] = {}
    for poi, name in enumerate(names):
        line = name, None if rows is None else rows[poi]
        groups.setdefault(line if lengths[poi] else poi, []).append(poi)
    found = []
    for pois in groups.values():
        middle = pois[len(pois) // 2]
        row = None if rows is None else int(rows[middle])
        lon, lat = (None, None) if coordinates is None else coordinates[middle].tolist()
        found.append(Unreached(names[middle], row, lon, lat, float(lengths[pois].sum())))
    return found


class _Shapes(tuple[Ints, ...]):
    """Those that have been checked, as a survey is copied often and there may be very many."""

    @classmethod
    def of(cls, given: Any) -> "_Shapes":
        try:
            sizes, places = [len(own) for own in given], np.concatenate(given)
        except (TypeError, ValueError):
            raise InputError("shapes must have a list of places for each POI") from None
        if min(sizes) == 0:
            raise InputError(f"shapes[{sizes.index(0)}] has no places")
        return cls(np.split(_wholes(places, "shapes", "non-negative"), np.cumsum(sizes)[:-1]))


@dataclass(frozen=True, eq=False)
class Survey:
    """What reports and exports need to know of a problem, beyond its numbers.

    Parameters
    ----------
    unit
        The unit to show positions in, such as "km". Giving one declares that the problem is in
        metres and seconds.
    rows
        Each POI's row in the user's table, or its feature number in a map, counted from 1.
    coordinates
        Each POI's WGS84 longitude and latitude, of shape (POIs, 2).
    route
        The longitude, latitude and position of each vertex of the path, of shape (vertices, 3).
        Without it, the path runs straight from POI to POI.
    warnings
        Those of the reading that put the path in doubt. A proof holds for the path as read.
    places
        On tours, the longitude and latitude of every place. An edge runs straight between two.
    place_names
        On tours, a name for some places, such as the bases.
    notices
        All that the reading said: what was read as what, and its warnings.
    ties
        On a network, the edges that bridge a break or lead to a base. They are no part of the line.
    allowances, unreached
        What `solve` allowed for at an altitude, and the POIs that it skipped. It fills these in.
    shapes
        For each POI, the places that its span passes, from its start to its end. Without them, a
        span is drawn and flown along the shortest way between its ends.
    zones
        What flights keep out of, as it was drawn and with no margin, for maps and fences.
    """

    unit: str | None = None
    rows: Ints | None = None
    coordinates: Floats | None = None
    route: Floats | None = None
    warnings: tuple[str, ...] = ()
    places: Floats | None = None
    place_names: Mapping[int, str] | None = None
    notices: tuple[str, ...] = ()
    ties: Ints | None = None
    allowances: Allowances | None = None
    unreached: tuple[Unreached, ...] = ()
    shapes: tuple[Ints, ...] | None = None
    zones: tuple[Zone, ...] = ()

    def __post_init__(self) -> None:
        for name in ("warnings", "notices"):
            texts = getattr(self, name)
            if not isinstance(texts, list | tuple) or not all(isinstance(t, str) for t in texts):
                raise InputError(f"{name} must be a list of sentences")
            object.__setattr__(self, name, tuple(texts))
        if self.unit is not None:
            checks.choice(self.unit, "unit", METRES)
        if not isinstance(self.allowances, Allowances | None):
            raise InputError("allowances can only be those of another problem's survey")
        if self.rows is not None:
            object.__setattr__(self, "rows", _wholes(self.rows, "rows", "positive"))
        if self.ties is not None:
            object.__setattr__(self, "ties", _wholes(self.ties, "ties", "non-negative"))
        if self.coordinates is not None:
            object.__setattr__(self, "coordinates", _places(self.coordinates, "coordinates", 2))
        if self.route is not None:
            route = _places(self.route, "route", 3)
            if self.coordinates is None or len(route) < 2 or (route[1:, 2] < route[:-1, 2]).any():
                raise InputError("a route needs coordinates, and two or more vertices in order")
            object.__setattr__(self, "route", route)
        if self.places is not None:
            object.__setattr__(self, "places", _places(self.places, "places", 2))
        if self.place_names is not None:
            object.__setattr__(self, "place_names", _place_names(self.place_names))
        if self.shapes is not None and not isinstance(self.shapes, _Shapes):
            object.__setattr__(self, "shapes", _Shapes.of(self.shapes))
        object.__setattr__(self, "zones", checked_zones(self.zones, "zones") or ())

    def __reduce__(self) -> tuple[Any, ...]:
        names = None if self.place_names is None else dict(self.place_names)
        of_paths = self.unit, self.rows, self.coordinates, self.route, self.warnings
        return Survey, (
            *of_paths,
            self.places,
            names,
            self.notices,
            self.ties,
            self.allowances,
            self.unreached,
            self.shapes,
            self.zones,
        )

    def _check_size(self, pois: int) -> None:
        for name in ("rows", "coordinates", "shapes"):
            if (values := getattr(self, name)) is not None and len(values) != pois:
                raise InputError(f"{name} has {len(values)} values, but there are {pois} POIs")

    def _check_against(self, positions: Floats) -> None:
        self._check_size(len(positions))
        if self.route is not None and not (
            self.route[0, 2] <= positions[0] and positions[-1] <= self.route[-1, 2]
        ):
            raise InputError("some positions lie beyond the ends of the route")


def _wholes(values: Any, name: str, sign: checks.Sign) -> Ints:
    array = checks.floats(values, name, sign)
    if array.ndim != 1 or (array != np.floor(array)).any() or (array > 2**53).any():
        raise InputError(f"{name} must be a flat list of whole numbers")
    return checks.frozen(array.astype(np.int64))


def _places(values: Any, name: str, width: int) -> Floats:
    array = checks.floats(values, name)
    if array.ndim != 2 or array.shape[1] != width:
        raise InputError(f"{name} must have {width} columns, not shape {array.shape}")
    outside = (np.abs(array[:, 0]) > 180) | (np.abs(array[:, 1]) > 90)
    if outside.any():
        index = int(np.argmax(outside))
        raise InputError(f"{name}[{index}] is {array[index, :2]}, not a longitude and a latitude")
    return array


def _place_names(names: object) -> Mapping[int, str]:
    if not isinstance(names, Mapping):
        raise InputError("place_names must map places to names")
    return MappingProxyType(
        {checks.whole(place, "a place in place_names"): str(name) for place, name in names.items()}
    )
