"""How the sensor types move. Only this module, the kernels' cost and the replay use a speed.

The kernels' side is the inline functions of `tours/_cost.pxd`, which read the same arrays.
"""

from collections.abc import Sequence
from typing import Protocol, TypeAlias, overload

import numpy as np

from .._lib.types import Floats, Ints
from .fleet import SensorType

#: A type's index, or several.
Kinds: TypeAlias = int | np.integer | Ints


class Stops(Protocol):
    """What it takes to serve each POI of a problem."""

    @property
    def dwells(self) -> Floats: ...
    @property
    def delays(self) -> Floats: ...
    @property
    def _span_lengths(self) -> Floats | None: ...


class Travel:
    """A fleet as arrays by type. A limit that a type does not have is infinite."""

    def __init__(self, fleet: Sequence[SensorType], has_bases: bool = False) -> None:
        self.speeds: Floats = np.array([sensor.speed for sensor in fleet])
        self.paces: Floats = 1 / self.speeds
        self.line_speeds: Floats = np.array([each.line_speed or each.speed for each in fleet])
        self.max_lengths = _limits([sensor.max_length for sensor in fleet])
        self.brakings: Floats = np.array([sensor.braking for sensor in fleet])
        #: The longest that a sortie may take.
        self.usable: Floats = np.array([sensor._usable for sensor in fleet])
        #: Whether each type flies from a base.
        self.based = (self.usable < np.inf) | has_bases
        self.overheads = np.where(self.based, [sensor.overhead for sensor in fleet], 0.0)
        self.radii = np.where(self.based, _limits([sensor.radius for sensor in fleet]), np.inf)
        # Taking off and landing serve no POI, so the solver counts them as time at the base.
        self.endurances: Floats = self.usable - self.overheads
        self.recharges: Floats = self.overheads + [sensor.recharge for sensor in fleet]
        with np.errstate(over="ignore"):
            #: The largest share of its time that each type can be away from its base.
            self.availabilities: Floats = 1 / (1 + self.recharges / self.endurances)
        #: The most distance that each type covers in a unit of time, its recharges counted.
        self.flows: Floats = self.speeds * self.availabilities
        #: How far from its base each type can go and come back.
        with np.errstate(over="ignore"):
            self.ranges: Floats = np.minimum(self.endurances * self.speeds / 2, self.max_lengths)

    @overload
    def time(self, kind: int | np.integer, distance: float) -> float: ...
    @overload
    def time(self, kind: Kinds, distance: Floats) -> Floats: ...
    @overload
    def time(self, kind: Ints, distance: float) -> Floats: ...
    def time(self, kind: Kinds, distance: float | Floats) -> float | Floats:
        """How long a leg takes."""
        return distance / self.speeds[kind]

    def line_time(self, kind: Kinds, lengths: Floats) -> Floats:
        """How long spans take to fly along."""
        return np.asarray(lengths / self.line_speeds[kind])

    def halts(self, kind: Kinds, stops: Stops, pois: Ints | slice = slice(None)) -> Floats:
        """The time that is lost at each POI: its dwell, its delay, and the braking for it."""
        dwells = stops.dwells[pois]
        if not self.brakings.any():
            return dwells + stops.delays[pois]
        return np.asarray(dwells + stops.delays[pois] + np.where(dwells, self.brakings[kind], 0))

    def stays(self, kind: Kinds, stops: Stops, pois: Ints | slice = slice(None)) -> Floats:
        """The time from reaching each POI until leaving it, which for a span is at its far end."""
        halts = self.halts(kind, stops, pois)
        if (lengths := stops._span_lengths) is None:
            return halts
        return halts + self.line_time(kind, lengths[pois])

    def least_stays(self, kinds: Ints, stops: Stops) -> Floats:
        """A floor for the bounds: what none of these types can better."""
        halts = self.halts(kinds[np.argmin(self.brakings[kinds])], stops)
        if (lengths := stops._span_lengths) is None:
            return halts
        return halts + self.line_time(kinds[np.argmax(self.line_speeds[kinds])], lengths)

    def least_slowing(self, kinds: Ints, lengths: Floats, legs: Floats) -> Floats:
        """How much longer spans of these lengths take than these legs, for any of the types."""
        least = np.full(len(lengths), np.inf)
        for kind in kinds:
            np.minimum(least, self.line_time(kind, lengths) - self.time(kind, legs), out=least)
        return least.clip(0)

    def reach(
        self, kind: int, stops: Stops, slack: float, pois: Ints | slice = slice(None)
    ) -> Floats:
        """How far away each POI can be, for a sortie there and back: a span, its ends' mean."""
        flying = self.endurances[kind] * slack - self.stays(kind, stops, pois)
        farthest = flying * self.speeds[kind] / 2
        half_spans = 0 if stops._span_lengths is None else stops._span_lengths[pois] / 2
        return np.asarray(np.minimum(farthest, self.max_lengths[kind] * slack - half_spans))

    def distance_costs(self, costs: Floats) -> Floats:
        """What each type costs for the distance that it covers in a unit of time."""
        return costs / self.flows


def _limits(values: Sequence[float | None]) -> Floats:
    return np.array([np.inf if value is None else value for value in values])
