"""One mission, whatever format it is written in: its waypoints, and its times as flown."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from .._arrays import ranges
from .._types import Flags, Floats, Ints
from ..geo import Zone, Zones, cartesian, flown_legs, norms, partway, thinned_profile, thinned_track
from ._marks import short_cuts
from ._multicopter import Timing
from ._settings import Flying, clearance_error

_SAME_PLACE = 0.01  # Metres.
_LONGEST_BRIDGE = 10.0  # Metres.
_BETWEEN_SAMPLES = 0.9  # Of the tolerance on a height; the rest is for the ground between samples.


class Profile(NamedTuple):
    """The ground under a mission, in metres from its start and above the sea."""

    along: Floats
    ground: Floats


@dataclass(frozen=True)
class Mission:
    """A closed track, flown `laps` times, or once from a base if that is None."""

    name: str
    speed: float
    line_speed: float
    laps: int | None
    flying: Flying
    # By waypoint.
    track: Floats  # Longitudes and latitudes.
    heights: Floats  # Above the launch point.
    holds: Floats
    along: Floats  # How far along the way that was planned.
    is_line: Flags  # Whether the leg that leaves it is inspection.
    # By visit to a point.
    pois: Ints
    slots: Ints  # The waypoint of each.
    profile: Profile | None = None
    zones: tuple[Zone, ...] = ()  # For its fence.

    def merged(self, within: float = _SAME_PLACE) -> Self:
        """With one waypoint for each run of them that is this close."""
        points = self._points
        is_new = np.append(True, norms(np.diff(points, axis=0)) > within)
        if is_new.all():
            return self
        last = 0
        for index in range(1, len(points)):  # Many short steps may still go far.
            is_new[index] = math.dist(points[index], points[last]) > within
            last = index if is_new[index] else last
        return self._only(is_new)

    def bridged(self) -> Self:
        """With inspection going on over short breaks, which are not worth a change of speed."""
        changes = np.flatnonzero(np.diff(self.is_line)) + 1
        if len(changes) < 2:
            return self
        starts, ends = changes[:-1], changes[1:]
        is_short = self.distances[ends] - self.distances[starts] <= _LONGEST_BRIDGE
        is_line = self.is_line.copy()
        is_line[ranges(starts[is_short], (ends - starts)[is_short])] = True
        return replace(self, is_line=is_line)

    def thinned(self, zones: Zones | None, marks: Floats) -> Self:
        """With only the waypoints that the route needs: close ones slow a multicopter down.

        `marks` are the distances along the way of the places that limit its short cuts.
        """
        if self.flying.thinning == 0:
            return self
        points, marked = self._points, np.searchsorted(self.along, marks, "right") - 1
        is_fixed = self.is_poi | (self.holds > 0) | np.diff(self.is_line, prepend=False)
        while True:
            is_kept = thinned_track(points, is_fixed, self.flying.thinning)
            needed = short_cuts(points, is_kept, marked)
            if zones is not None:
                kept = np.flatnonzero(is_kept)
                starts, ends = kept[:-1][np.diff(kept) > 1], kept[1:][np.diff(kept) > 1]
                is_entered = zones.are_entered(*self.track[[starts, ends]])
                needed = np.append(needed, (starts + ends)[is_entered] // 2)
            if not len(needed):
                return self._only(is_kept)
            is_fixed = is_kept
            is_fixed[needed] = True

    def over_terrain(self) -> Self:
        """With heights that follow the ground, and the further waypoints that this takes."""
        terrain, altitude = self.flying.terrain, self.flying.altitude
        if terrain is None:
            return self
        counts = np.append(np.ceil(self.legs / terrain.step), 1).astype(int).clip(1)
        before = np.repeat(np.arange(len(counts)), counts)
        after = (before + 1).clip(max=len(counts) - 1)
        shares = ranges(0, counts) / counts[before]
        places = partway(self.track[before], self.track[after], shares)
        flown = self.distances[before] + shares * np.append(self.legs, 0)[before]
        ground = terrain.heights(places, self.name)
        is_old = shares == 0
        sampled = replace(
            self,
            track=places,
            heights=(ground - ground[0] + altitude).round(2),
            holds=np.where(is_old, self.holds[before], 0),
            along=self.along[before] + shares * (self.along[after] - self.along[before]),
            is_line=self.is_line[before],
            slots=np.flatnonzero(is_old)[self.slots],
            profile=Profile(flown, ground),
        )
        tolerance = _BETWEEN_SAMPLES * clearance_error(altitude)
        return sampled._only(thinned_profile(flown, ground, is_old, tolerance))

    def _only(self, is_kept: Flags) -> Self:
        """A waypoint that goes leaves its hold and its POIs to the one before it."""
        runs = np.cumsum(is_kept) - 1
        return replace(
            self,
            track=self.track[is_kept],
            heights=self.heights[is_kept],
            holds=np.bincount(runs, self.holds).astype(float),
            along=self.along[is_kept],
            is_line=self.is_line[np.append(is_kept[1:], True)],
            slots=runs[self.slots],
        )

    @property
    def is_parked(self) -> bool:
        return self.laps is not None and len(self.track) == 1

    @property
    def is_poi(self) -> Flags:
        return np.bincount(self.slots, minlength=len(self.track)) > 0

    @property
    def speeds(self) -> Floats:
        """From each waypoint to the next."""
        return np.where(self.is_line, self.line_speed, self.speed)

    @cached_property
    def _points(self) -> Floats:
        return cartesian(self.track)

    @cached_property
    def legs(self) -> Floats:
        return flown_legs(self.track, self._points)

    @cached_property
    def distances(self) -> Floats:
        """From the start to each waypoint."""
        return np.append(0, np.cumsum(self.legs))

    @cached_property
    def _steps(self) -> Floats:
        chords = np.diff(self._points, axis=0)
        return np.asarray(chords * (self.legs / norms(chords))[:, None])

    @cached_property
    def stops(self) -> Flags:
        """Where it stands still: to hold, to turn back, and at either end unless it circles."""
        turns_back = np.ones(len(self.track), bool)
        if len(self.legs):
            headings = self._steps / self.legs[:, None]
            cosines = np.einsum("ij,ij->i", headings, np.roll(headings, 1, axis=0))
            turns_back = np.append(cosines, cosines[0]) < -0.5
        stops = turns_back | (self.holds > 0)
        stops[[0, -1]] = self.laps is None or stops[[0, -1]].any()
        return stops

    @cached_property
    def timing(self) -> Timing:
        rises, circles = np.diff(self.heights), self.laps is not None
        speeds = self.speeds[:-1]
        return self.flying.multicopter.timing(self._steps, rises, self.holds, speeds, circles)

    @cached_property
    def arrivals(self) -> Floats:
        """At each waypoint, from the first."""
        return np.append(0, np.cumsum(self.timing.net_legs() + self.holds[:-1]))

    @property
    def lap_time(self) -> float:
        """In the air, from the first waypoint until it is there again."""
        return 0.0 if self.is_parked else float(self.arrivals[-1] + self.holds[-1])

    @property
    def duration(self) -> float:
        """From take-off to landing."""
        overhead = self.flying.multicopter.overhead(self.flying.altitude)
        if self.laps is None:
            return overhead + self.lap_time
        # It holds at its first waypoint once more than it flies a lap, and starts there from rest.
        once = self.holds[0] + self.holds[-1] + self.timing.savings[0]
        return float(overhead + self.laps * self.lap_time + once)

    @property
    def planned_part(self) -> float:
        """The time that a plan has to allow: for a sortie all of it, and otherwise a lap."""
        return self.duration if self.laps is None else self.lap_time

    def with_whole_holds(self) -> Self:
        """ArduPilot holds for whole seconds only."""
        return replace(self, holds=np.ceil(self.holds.round(6)))
