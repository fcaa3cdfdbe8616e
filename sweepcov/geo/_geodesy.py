"""Distances and places on the WGS84 ellipsoid, in NumPy alone.

Tables of coordinates and exports use this, so that they need no extra.
"""

import numpy as np

from .._lib.types import Floats
from ..errors import InputError

_RADIUS = 6378137.0
_FLATTENING = 1 / 298.257223563
_MEAN_RADIUS = 6371008.8
#: Of curvature, at the poles. Arcs of it over the ellipsoid's chords keep the triangle inequality,
#: and are within 3 cm of the geodesic at 100 km.
FLATTEST_RADIUS = _RADIUS / (1 - _FLATTENING)
# Trigonometry differs in its last bits between processors, and the least difference steers a search
# to another of several equal plans. So lengths are rounded to 0.1 mm, below any map's precision.
_DECIMALS = 4
_FEW = 10_000  # Legs; for these the full formulas take no time worth saving.
_SHORT = 2000.0  # Up to this chord, an arc on a sphere is the geodesic to within a micrometre,
_FLOWN = 20_000.0  # and up to this one to within 0.1 mm.


def distances(start: Floats, end: Floats) -> Floats:
    """Metres between rows of longitude and latitude."""
    return _arcs(norms(cartesian(end) - cartesian(start)), start, end)


def norms(vectors: Floats) -> Floats:
    return np.asarray(np.sqrt(np.einsum("ij,ij->i", vectors, vectors)))


def _arcs(chords: Floats, start: Floats, end: Floats) -> Floats:
    """Every length of a problem on the Earth is measured here."""
    if len(chords) <= _FEW:
        return _vincenty(start, end).round(_DECIMALS)
    return _mostly_on_a_sphere(chords, start, end, _SHORT)


def _mostly_on_a_sphere(chords: Floats, start: Floats, end: Floats, longest: float) -> Floats:
    arcs = chords * (1 + chords**2 / (24 * _MEAN_RADIUS**2))
    if (long := chords > longest).any():
        arcs[long] = _vincenty(start[long], end[long])
    return arcs.round(_DECIMALS)


def _vincenty(start: Floats, end: Floats) -> Floats:
    f = _FLATTENING
    reduced = [np.arctan((1 - f) * np.tan(np.radians(place[:, 1]))) for place in (start, end)]
    (sin1, sin2), (cos1, cos2) = np.sin(reduced), np.cos(reduced)
    apart = np.radians((end[:, 0] - start[:, 0] + 180) % 360 - 180)
    turn = apart
    for _ in range(100):
        sin_arc = np.hypot(cos2 * np.sin(turn), cos1 * sin2 - sin1 * cos2 * np.cos(turn))
        cos_arc = sin1 * sin2 + cos1 * cos2 * np.cos(turn)
        arc = np.arctan2(sin_arc, cos_arc)
        sin_azimuth = cos1 * cos2 * np.sin(turn) / np.maximum(sin_arc, 1e-300)
        cos_squared = 1 - sin_azimuth**2
        middle = np.clip(cos_arc - 2 * sin1 * sin2 / np.maximum(cos_squared, 1e-16), -1, 1)
        c = f / 16 * cos_squared * (4 + f * (4 - 3 * cos_squared))
        sweep = arc + c * sin_arc * (middle + c * cos_arc * (2 * middle**2 - 1))
        before, turn = turn, apart + (1 - c) * f * sin_azimuth * sweep
        if (np.abs(turn - before) <= 1e-12 * np.abs(turn)).all():
            break
    else:
        index = int(np.argmax(np.abs(turn - before)))
        raise InputError(
            f"the places {start[index].tolist()} and {end[index].tolist()} (longitude, latitude) "
            "are on opposite sides of the Earth, so the path between them is not defined"
        )
    u = cos_squared * (1 / (1 - f) ** 2 - 1)
    a = 1 + u / 16384 * (4096 + u * (u * (320 - 175 * u) - 768))
    b = u / 1024 * (256 + u * (u * (74 - 47 * u) - 128))
    tail = b / 6 * middle * (4 * sin_arc**2 - 3) * (4 * middle**2 - 3)
    shortening = b * sin_arc * (middle + b / 4 * (cos_arc * (2 * middle**2 - 1) - tail))
    return np.asarray(_RADIUS * (1 - f) * a * (arc - shortening))


def measured(vertices: Floats) -> Floats:
    """A line as a route: its vertices, with the distance from its start as a third column."""
    along = np.concatenate([[0.0], np.cumsum(legs(vertices, cartesian(vertices)))])
    return np.column_stack([vertices, along])


def rounded(metres: Floats) -> Floats:
    """For a length that is worked out from measured ones, such as a position along a route."""
    return metres.round(_DECIMALS)


def legs(places: Floats, points: Floats) -> Floats:
    """Metres from each place to the next. `points` are the same places, from `cartesian`."""
    return _arcs(norms(np.diff(points, axis=0)), places[:-1], places[1:])


def flown_legs(places: Floats, points: Floats) -> Floats:
    """The same to within 0.1 mm, and much quicker for the few legs of one mission."""
    return _mostly_on_a_sphere(norms(np.diff(points, axis=0)), places[:-1], places[1:], _FLOWN)


def cartesian(places: Floats) -> Floats:
    """Metres from the Earth's centre, for each row of longitude and latitude."""
    longitude, latitude = np.radians(places[:, 0]), np.radians(places[:, 1])
    squash, sine = (1 - _FLATTENING) ** 2, np.sin(latitude)
    radius = _RADIUS / np.sqrt(1 - (1 - squash) * sine**2)
    across = radius * np.cos(latitude)
    height = radius * squash * sine
    return np.column_stack([across * np.cos(longitude), across * np.sin(longitude), height])


def places_at(route: Floats, positions: Floats) -> Floats:
    """The longitude and latitude at each position along a route."""
    index = np.clip(np.searchsorted(route[:, 2], positions, side="right") - 1, 0, len(route) - 2)
    start, end = route[index], route[index + 1]
    shares = (positions - start[:, 2]) / np.maximum(end[:, 2] - start[:, 2], 1e-300)
    return partway(start, end, shares)


def partway(start: Floats, end: Floats, shares: Floats) -> Floats:
    """The longitude and latitude at a share of the way from each start to its end."""
    share = shares[:, None]
    one, other = cartesian(start), cartesian(end)
    angle = np.maximum(np.linalg.norm(other - one, axis=1, keepdims=True) / _RADIUS, 1e-12)
    angle = 2 * np.arcsin(np.minimum(angle / 2, 1))
    between = places_under(np.sin((1 - share) * angle) * one + np.sin(share * angle) * other)
    return np.where(share <= 0, start[:, :2], np.where(share >= 1, end[:, :2], between))


def places_under(points: Floats) -> Floats:
    """The longitude and latitude in the direction of each point from the Earth's centre."""
    x, y, z = points.T
    return np.degrees([np.arctan2(y, x), np.arctan2(z, (1 - _FLATTENING) ** 2 * np.hypot(x, y))]).T


def along_track(track: Floats, spacing: float) -> Floats:
    """The track's own places, with more between them wherever they are farther apart than this."""
    counts = np.ceil(flown_legs(track, cartesian(track)) / spacing).astype(int).clip(1)
    before = np.repeat(np.arange(len(counts)), counts)
    shares = (np.arange(len(before)) - (np.cumsum(counts) - counts)[before]) / counts[before]
    return np.vstack([partway(track[before], track[before + 1], shares), track[-1:]])
