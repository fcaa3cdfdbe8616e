"""One mission, whatever format it is written in: its waypoints, and its times as flown."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from .._lib.types import Flags, Floats, Ints
from ..geo import Zone, Zones, cartesian, flown_legs, norms, partway, thinned_profile, thinned_track
from ..model.arrays import ranges
from ._marks import short_cuts
from ._multicopter import Timing
from ._settings import Flying, clearance_error

#: Metres. ArduCopter takes a height of exactly 0 as "not given", and keeps the one before.
LEAST_HEIGHT = 0.1
_SAME_PLACE, _SHORTEST_LEG = 0.01, 15.0  # Metres. No shorter leg is made to slow down on.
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
    #: By waypoint, whether the leg that leaves it is at the line speed. None is as `is_line`.
    is_slow: Flags | None = None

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

    def slowed(self) -> Self:
        """With the line speed set early enough for each inspection to begin at it."""
        if self.line_speed == self.speed or not self.is_line.any():
            return self
        is_start = self.is_line & ~np.append(True, self.is_line[:-1])
        is_start[-1] = self.laps is not None and self.is_line[0] and not self.is_line[-2]
        starts = self.distances[is_start & (self.holds == 0)]
        slowing = starts - self.flying.multicopter.slowing_distance(self.speed, self.line_speed)
        before = (np.searchsorted(self.distances, slowing, "right") - 1).clip(0)
        beyond = slowing - self.distances[before]
        # A waypoint that is there already will do, if it is only a little sooner.
        is_new = (beyond > _SHORTEST_LEG) & ~self.is_line[before]
        slowing = np.where(is_new, slowing, self.distances[before])
        slowing[is_new] = np.minimum(slowing, self.distances[before + 1] - _SHORTEST_LEG)[is_new]
        is_new &= slowing > self.distances[before] + _SAME_PLACE
        shares = (slowing - self.distances[before])[is_new] / self.legs[before[is_new]]

        every = np.arange(len(self.track))
        legs, shares = np.append(every, before[is_new]), np.append(0.0 * every, shares)
        order = np.lexsort((shares, legs))
        mission = self._with_waypoints(legs[order], shares[order])
        ends = mission.distances[1:, None] - _SAME_PLACE
        is_slowing = ((ends > slowing) & (ends < starts)).any(axis=1)
        return replace(mission, is_slow=mission.is_line | np.append(is_slowing, False))

    def over_terrain(self) -> Self:
        """With heights that follow the ground, and the further waypoints that this takes."""
        terrain, altitude = self.flying.terrain, self.flying.altitude
        if terrain is None:
            return self
        counts = np.append(np.ceil(self.legs / terrain.step), 1).astype(int).clip(1)
        before = np.repeat(np.arange(len(counts)), counts)
        shares = ranges(0, counts) / counts[before]
        sampled = self._with_waypoints(before, shares)
        flown = self.distances[before] + shares * np.append(self.legs, 0)[before]
        ground = terrain.heights(sampled.track, self.name)
        heights = (ground - ground[0] + altitude).round(2)
        heights[np.abs(heights) < LEAST_HEIGHT] = LEAST_HEIGHT
        sampled = replace(sampled, heights=heights, profile=Profile(flown, ground))
        tolerance = _BETWEEN_SAMPLES * clearance_error(altitude)
        return sampled._only(thinned_profile(flown, ground, shares == 0, tolerance))

    def _with_waypoints(self, legs: Ints, shares: Floats) -> Self:
        """Each is at a share of a leg. Every present waypoint must be listed, with a share of 0."""
        after, is_old = (legs + 1).clip(max=len(self.track) - 1), shares == 0
        return replace(
            self,
            track=partway(self.track[legs], self.track[after], shares),
            heights=self.heights[legs],
            holds=np.where(is_old, self.holds[legs], 0),
            along=self.along[legs] + shares * (self.along[after] - self.along[legs]),
            is_line=self.is_line[legs],
            is_slow=None if self.is_slow is None else self.is_slow[legs],
            slots=np.flatnonzero(is_old)[self.slots],
        )

    def _only(self, is_kept: Flags) -> Self:
        """A waypoint that goes leaves its hold and its POIs to the one before it."""
        runs, is_last = np.cumsum(is_kept) - 1, np.append(is_kept[1:], True)
        return replace(
            self,
            track=self.track[is_kept],
            heights=self.heights[is_kept],
            holds=np.bincount(runs, self.holds).astype(float),
            along=self.along[is_kept],
            is_line=self.is_line[is_last],
            is_slow=None if self.is_slow is None else self.is_slow[is_last],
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
        is_slow = self.is_line if self.is_slow is None else self.is_slow
        return np.where(is_slow, self.line_speed, self.speed)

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
