"""The rota: when each sortie is launched, if the sensors fly no more than the periods ask."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from .._lib.types import Flags, Floats, Ints
from .arrays import Tours
from .hours import DAY, Hours, Packing

_GRAINS = DAY, 3600, 1800, 900, 300, 60  # Seconds: times that a person would pick.
_MORNING = 8 * 3600  # What is flown once in some days starts no earlier in its day.


class Launches(NamedTuple):
    """By flight. Its launch number j, from 0, is for sensor `(turn + j * step) % team`."""

    sorties: Ints
    starts: Floats
    intervals: Floats
    turns: Ints
    steps: Ints

    @classmethod
    def in_turn(cls, starts: Floats, intervals: Floats) -> "Launches":
        """One for each sortie, where a team's sensors follow one another round their tour."""
        ones = np.ones(len(starts), np.int64)
        return cls(np.arange(len(starts)), starts, intervals, 0 * ones, ones)


def of_sorties(launches: Launches, tours: Tours) -> Launches:
    """From launches that number slots in place of sorties."""
    if tours.repeats is None:
        return launches
    slots = tours.slots()
    tour_of = np.searchsorted(tours.first_slot(), launches.sorties, side="right") - 1
    flights = []
    for own in np.split(np.arange(len(tour_of)), np.flatnonzero(np.diff(tour_of)) + 1):
        found = [
            (at, *each)
            for at in own.tolist()
            for each in _in_turn(
                slots[launches.sorties[at]], launches.turns[at], launches.steps[at]
            )
        ]
        # The longest interval must be the tour's whole cycle, so that each other divides it.
        cycle, longest = math.lcm(*(each[3] for each in found)), max(each[3] for each in found)
        for at, sortie, phase, multiple in found:
            whole = cycle if multiple == longest else multiple
            flights += [(at, sortie, later, whole) for later in range(phase, whole, multiple)]
    rows, sorties, phases, multiples = np.array(flights).T
    _, starts, intervals, turns, steps = (each[rows] for each in launches)
    starts, turns = starts + phases * intervals, turns + phases * steps
    return Launches(sorties, starts, multiples * intervals, turns, multiples * steps)


def _in_turn(slot: list[int], turn: int, step: int) -> Iterator[tuple[int, int, int]]:
    """Each sortie that these launches fly, at which of them first, and once in how many."""
    size = len(slot) // math.gcd(len(slot), step)
    flown = [slot[(turn + number * step) % len(slot)] for number in range(size)]
    for sortie in dict.fromkeys(each for each in flown if each >= 0):
        is_own = [each == sortie for each in flown]
        multiple = next(n for n in range(1, size + 1) if is_own[n:] + is_own[:n] == is_own)
        yield from ((sortie, phase, multiple) for phase in range(multiple) if is_own[phase])


def rested(
    first_slot: Ints,
    starts: Floats,
    busy: Floats,
    teams: Ints,
    laps: Floats,
    intervals: Floats,
    is_rigid: Flags,
) -> Launches:
    """Each tour stretched to its interval. Its slots' starts are then made round, if they can be.

    `starts` and `busy` are by slot, and the rest by tour. A rigid tour has a POI in two slots,
    whose wait rounding would change.
    """
    counts, starts = np.diff(first_slot), starts.copy()
    for tour in np.flatnonzero((counts > 1) & (laps > 0)).tolist():
        own, lap = slice(*first_slot[tour : tour + 2]), teams[tour] * intervals[tour]
        starts[own] = starts[own] / laps[tour] * lap
        if not is_rigid[tour]:
            starts[own] = _round_starts(starts[own].tolist(), busy[own].tolist(), lap)
    every = intervals.repeat(counts)
    starts += np.where((every > 0) & (every % DAY == 0), _MORNING, 0)
    earlier, starts = np.divmod(starts, np.where(every > 0, every, 1))
    return Launches.in_turn(starts, every)._replace(turns=-earlier.astype(np.int64))


def _round_starts(starts: list[float], busy: list[float], lap: float) -> list[float]:
    for grain in _GRAINS:
        rounded, free = [], 0.0
        for start, time in zip(starts, busy, strict=True):
            rounded.append(max(start // grain, math.ceil(free / grain)) * grain)
            free = rounded[-1] + time
        if free <= lap:
            return rounded
    return starts


def within_hours(hours: Hours, first_slot: Ints, packed: Sequence[Packing]) -> Launches:
    """A flight for each round of the day of each slot."""
    columns = []
    for first, tour in zip(first_slot.tolist(), packed, strict=False):
        sorties = np.repeat(np.arange(len(tour.slots)), tour.rounds)
        rounds = np.tile(np.arange(tour.rounds), len(tour.slots))
        earlier, days = np.divmod(tour.slots[sorties], tour.days)
        starts = hours.opens + days * DAY + rounds * tour.spacing + tour.phases[sorties]
        same = np.ones(len(sorties), np.int64)
        every = same * (tour.days * DAY)
        columns.append((first + sorties, starts, every, rounds - earlier, same * tour.rounds))
    return Launches(*map(np.concatenate, zip(*columns, strict=True)))
