"""A lost link sends the aircraft straight home. This finds what lies in that way."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._lib.text import counted
from .._lib.types import Floats
from ..geo import Zones, along_track, cartesian, norms
from ..model.arrays import ranges
from ..model.timetable import Timetable
from ._mission import Mission
from ._terrain import lat_lon

_MOST_SAMPLES = 500_000  # Of the ground, for one mission. Past that they are farther apart.
_CLOSEST_SAMPLES = 2.0  # Metres.
_BETWEEN_RETURNS = 10.0  # Metres along a route, from one way home that is tried to the next.
_MOST_RETURNS = 5000


class Return(NamedTuple):
    """The height at which a mission can safely fly straight home."""

    height: float  # Above the launch point, in whole metres.
    uncovered: Floats | None  # A place on some way home where the terrain has no data.


def return_of(mission: Mission) -> Return:
    """The height that keeps the mission's altitude above the ground on every way home."""
    terrain, height = mission.flying.terrain, float(mission.heights.max())
    if terrain is None or not len(mission.legs):
        return Return(math.ceil(height), None)
    home = mission.track[:1]
    farthest = norms(cartesian(mission.track) - cartesian(home)).max()
    widest = math.sqrt(mission.distances[-1] * farthest / _MOST_SAMPLES)
    spacing = max(terrain.cell / 2, _CLOSEST_SAMPLES, widest)
    starts = along_track(mission.track, spacing)
    counts = (norms(cartesian(starts) - cartesian(home)) // spacing).astype(int) + 1
    shares = ranges(0, counts) / counts.repeat(counts)
    offsets = starts - home
    offsets[:, 0] = (offsets[:, 0] + 180) % 360 - 180
    places = home + shares[:, None] * offsets.repeat(counts, axis=0)
    ground = terrain.known_heights(places)
    height = max(height, float(np.nanmax(ground) - ground[0]) + mission.flying.altitude)
    is_unknown = np.isnan(ground)
    return Return(math.ceil(height - 1e-6), places[is_unknown][0] if is_unknown.any() else None)


def return_warnings(missions: list[Mission], returns: list[Return]) -> Iterator[str]:
    """Of the terrain, once it has been asked for all that the missions need."""
    if (terrain := missions[0].flying.terrain) is None:
        return
    yield from terrain.doubts.values()
    for mission, (_, place) in zip(missions, returns, strict=True):
        if place is not None:
            yield (
                f"Warning: the terrain does not cover the straight way home of {mission.name}, as "
                f"at {lat_lon(place)}, so its return height may be too low."
            )


def zone_crossings(schedule: Timetable) -> list[str]:
    """The names of the sorties from some point of which the straight way home enters a zone."""
    places = schedule.ground.coordinates
    if places is None or not schedule.zones:
        return []
    zones, names = Zones(schedule.zones, places, degrees=True), []
    for sortie, way in enumerate(schedule.ways()):
        spacing = max(_BETWEEN_RETURNS, float(schedule.lengths[sortie]) / _MOST_RETURNS)
        starts = along_track(places[way.places], spacing)
        if zones.are_entered(starts, starts[:1].repeat(len(starts), axis=0)).any():
            names.append(schedule.name_of(sortie))
    return names


def crossing_warnings(schedule: Timetable) -> list[str]:
    if not (names := zone_crossings(schedule)):
        return []
    flights = counted(len(names), "sortie" if schedule.noun == "tour" else schedule.noun)
    return [
        f"Warning: {flights} would cross a zone on the straight way home after a lost link: "
        f"{', '.join(names)}. Set the aircraft to return round the zones, or along its route."
    ]
