"""Flying hours: one window a day, and how a tour's sorties are packed into it."""

import math
import re
from bisect import bisect_right
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from .._lib import checks
from .._lib.spelling import option
from .._lib.text import quoted
from .._lib.types import Flags, Floats, Ints
from ..errors import InputError

DAY = 86_400.0
MOST_ROUNDS = 1440  # Of a sortie in a day.
_MOST_DAYS = 36_500
_GRAINS = 1800, 900, 300, 60, 0  # Seconds. Launches keep to the coarsest that leaves room.
_SLACK = 1e-9
_WINDOW = re.compile(r"(\d\d?)(?::([0-5]\d))?\s*(?:-|\u2013|to)\s*(\d\d?)(?::([0-5]\d))?", re.ASCII)


class Hours(NamedTuple):
    """Seconds after midnight. A window that closes before it opens runs over midnight."""

    opens: float
    closes: float

    @property
    def length(self) -> float:
        return (self.closes - self.opens) % DAY or DAY

    def __str__(self) -> str:
        return "-".join(f"{time // 3600:02.0f}:{time % 3600 // 60:02.0f}" for time in self)

    def days(self, periods: Floats) -> Floats:
        """The days that each period allows between visits; under 1 if it needs several a day."""
        in_windows = np.minimum(periods / self.length, 1)
        days = np.where(periods < DAY, in_windows, periods / DAY) * (1 + _SLACK)
        return np.where(days < 1, days, np.floor(days)).clip(max=_MOST_DAYS)

    def longest_sorties(self, periods: Floats) -> Floats:
        """No flight is under way as the window closes, so none may outlast its POIs' periods."""
        return np.minimum(periods, self.length)

    def are_daily(self, periods: Floats) -> Flags:
        """Which periods are under a day but longer than the window, and so mean once in each."""
        return (periods < DAY) & (periods > self.length)

    def as_whole_days(self, periods: Floats) -> Floats:
        """The periods that release 3 planned for: it let one under a day span several windows."""
        days = np.floor(periods / self.length * (1 + _SLACK))
        return np.where(self.are_daily(periods) & (days > 1), days * DAY, periods)


def checked_hours(hours: Any) -> Hours | None:
    """A window of the whole day is none, except in a saved problem, whose plan may rest on it."""
    is_saved = isinstance(hours, Hours)
    name = option("hours")
    if isinstance(hours, str):
        if (match := _WINDOW.fullmatch(hours.strip())) is None:
            raise InputError(f"{name}: {quoted(hours)} is not a window such as 07:00-19:00")
        first, minute, last, end = map(int, match.groups("0"))
        hours = 3600 * first + 60 * minute, 3600 * last + 60 * end
    times = checks.floats(checks.in_seconds(hours, name), name, "non-negative")
    if times.shape != (2,) or times[0] >= DAY or times[1] > DAY:
        raise InputError(f"{name} must be two times of day, from 00:00 to 24:00")
    if times[0] == times[1]:
        raise InputError(
            f"{name} opens and closes at one time; for the whole day, give 00:00-24:00"
        )
    checked = Hours(*times.tolist())
    return checked if is_saved or checked.length < DAY else None


class Packing(NamedTuple):
    """Time is cut into slots: days, or the `rounds` of each day, `spacing` apart.

    The sorties are laid one after another through the slots, as one sensor would fly them. Further
    sensors follow that one, so that each sortie is flown in every round, or once in so many `days`.
    """

    rounds: int
    days: int
    spacing: float
    slots: Ints  # By sortie.
    phases: Floats  # From the start of its slot.
    sensors: int

    def waits(self, hours: Hours, periods: Floats) -> Floats:
        """For a period under a day, only the time within the window counts."""
        unit = np.where(periods < DAY, hours.length, DAY)
        if self.rounds == 1:
            return self.days * unit
        return np.maximum(self.spacing, unit - (self.rounds - 1) * self.spacing)


def packings(hours: Hours, days: float, durations: Floats, recharge: float) -> Iterator[Packing]:
    """Ways to fly these sorties once in so many days, those with the roundest times first."""
    window, longest = hours.length, float(durations.max())
    rounds, period = math.ceil(1 / days), days * window
    for grain in _GRAINS:
        if rounds == 1:
            spacings = [DAY]
        else:
            # A wider spacing gives the team more time, but leaves the last round less of the day.
            widest = min(period, DAY / rounds, (window - longest) / (rounds - 1))
            spacings = [widest, (window + recharge) / rounds, window / rounds]
        for spacing in spacings:
            if rounds > 1:
                spacing = min(spacing, widest)
                spacing = spacing // grain * grain if grain else spacing
            room = window - (rounds - 1) * spacing
            if spacing > 0 and longest <= room * (1 + _SLACK) and (rounds == 1 or room <= period):
                slots, phases, used = _laid(durations, recharge, spacing, room, grain)
                whole = max(int(days), 1)
                yield Packing(rounds, whole, spacing, slots, phases, -(-used // whole))


def _laid(
    durations: Floats, recharge: float, spacing: float, room: float, grain: float
) -> tuple[Ints, Floats, int]:
    """Each sortie's slot and phase, and the slots used. The longest that still fits goes next."""
    order = np.argsort(durations, kind="stable").tolist()
    left = durations[order].tolist()
    slots, phases = np.zeros(len(order), np.int64), np.zeros(len(order))
    slot, phase = 0, 0.0
    while left:
        if grain:
            phase = math.ceil(phase / grain - _SLACK) * grain
        passed, phase = divmod(phase, spacing)
        slot += int(passed)
        if (index := bisect_right(left, room * (1 + _SLACK) - phase) - 1) < 0:
            slot, phase = slot + 1, 0.0
            continue
        sortie = order.pop(index)
        slots[sortie], phases[sortie] = slot, phase
        phase += left.pop(index) + recharge
    return slots, phases, max(slot + math.ceil(phase / spacing - _SLACK), 1)
