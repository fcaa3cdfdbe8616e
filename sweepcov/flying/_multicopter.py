"""How long a multicopter takes. The figures are fitted to ArduCopter's simulator.

docs/flying.md gives the formulas, and tests/data/flown.json the flights that they are held to.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._lib.types import Floats

ACCELERATION = 2.5  # m/s²: ArduCopter's by default.
_CLIMB, _DESCENT = 2.5, 1.5  # m/s.
_ON_THE_PAD = 29.2  # Seconds of a take-off and landing that do not depend on the height.
_RAMP = 2.5  # Seconds in which the acceleration builds up and dies away.
_SETTLING = 2.9  # Seconds that each start and stop take, that ramp included.
_SHARPEST_SAVING, _CORNER_SAVING = 2.35, 20.0
_ONE_STOP, _FAR = 0.05, 1e5  # Metres. Stops that are nearer than the first may be made as one.


class Timing(NamedTuple):
    """The times of a route's legs, and what is saved by not stopping between them."""

    legs: Floats  # Each from rest to rest.
    savings: Floats  # At each waypoint, for not stopping there.

    def net_legs(self) -> Floats:
        """Each leg, less half of what is saved at either end."""
        return np.asarray(self.legs - (self.savings[:-1] + self.savings[1:]) / 2)


@dataclass(frozen=True)
class Multicopter:
    """A model of how long an aircraft takes to climb, cruise, turn and stop."""

    acceleration: float = ACCELERATION

    @staticmethod
    def overhead(altitude: float) -> float:
        """The time to take off to this height, and to land from it."""
        return _ON_THE_PAD + altitude / _CLIMB + altitude / _DESCENT

    def braking(self, speed: float) -> float:
        """What a stop between long legs costs."""
        return speed / self.acceleration + _SETTLING

    def slowing_distance(self, speed: float, slower: float) -> float:
        """How far it flies while it slows from one speed to the other, with a fifth to spare."""
        return 1.2 * (speed + slower) / 2 * ((speed - slower) / self.acceleration + _RAMP)

    def least_stop(self, speed: float, spacings: Floats) -> Floats:
        """What a stop costs on any route, if no other stop is nearer than each of these.

        A short leg never reaches the speed, and so has less of it to lose.
        """
        lengths = spacings.clip(_ONE_STOP, _FAR)
        reached = self._reached(lengths, speed)
        lost = lengths / reached + reached / self.acceleration + _SETTLING - lengths / speed
        most = min(self.braking(speed), _SETTLING + 2 * _RAMP)  # With a short leg on either side.
        return np.where(spacings > _ONE_STOP, lost.clip(max=most), 0)

    def _reached(self, lengths: Floats, allowed: float | Floats) -> Floats:
        """The top speed on legs from rest to rest."""
        half_ramp = self.acceleration * _RAMP / 2
        reach = self.acceleration * lengths
        return np.minimum(allowed, reach / (np.sqrt(reach + half_ramp**2) + half_ramp))

    def timing(
        self,
        steps: Floats,
        rises: Floats,
        holds: Floats,
        speed: float | Floats,
        circles: bool = False,
    ) -> Timing:
        """`steps` are the level parts of the legs, as vectors. None of the legs may be empty.

        There is one speed, or one for each leg. It starts and ends at rest, unless it `circles`
        through its first waypoint.
        """
        savings = np.zeros(len(steps) + 1)
        if not len(steps):
            return Timing(savings[1:], savings)
        vectors = np.column_stack([steps, rises])
        lengths = np.linalg.norm(vectors, axis=1)
        least_times = np.maximum(np.linalg.norm(steps, axis=1) / speed, rises / _CLIMB)
        allowed = lengths / np.maximum(least_times, -rises / _DESCENT)
        reached = self._reached(lengths, allowed)
        legs = lengths / reached + reached / self.acceleration + _SETTLING

        headings = vectors / lengths[:, None]
        cosines = np.einsum("ij,ij->i", headings, np.roll(headings, 1, axis=0)).clip(-1, 1)
        turns = np.degrees(np.arccos(cosines)).clip(1e-9)
        level = np.minimum(allowed, speed)
        slowest = np.minimum(level, np.roll(level, 1))
        savings[:-1] = np.minimum.reduce(
            [
                np.minimum(legs, np.roll(legs, 1)) / 2,
                slowest / self.acceleration + _SETTLING,
                _SHARPEST_SAVING + _CORNER_SAVING / np.sqrt(turns),
            ]
        )
        savings[holds > 0] = 0
        savings[[0, -1]] = savings[0] if circles and holds[-1] == 0 else 0
        return Timing(legs, savings)
