"""Levels: every tour is of some type, and has a wait in some band.

Tours of one level that overlap can be merged at no loss, which is what the programs over trees and
bases rest on. A level understates both a tour's sensors and its penalty, so bounds by it are true.
"""

from typing import NamedTuple

import numpy as np

from ..._lib.types import Floats, Ints
from ...model.penalty import Piecewise, Power
from ._data import LOOSE, ProblemData
from ._neighbourhood import bins, extremes


class Levels(NamedTuple):
    """The levels of a problem as arrays, with an entry for each."""

    kinds: Ints
    waits: Floats
    per_length: Floats  # The load, in sensors, of flying a unit of length both ways,
    per_time: Floats  # and that of a unit of dwell.
    least: Floats  # The least load that a tour is charged for; 0 where loads are rounded up.
    charges: Floats  # For each level, each POI's penalty.
    fees: Floats  # What each tour pays besides.


def on_time_levels(data: ProblemData, most: int, slack: float = LOOSE) -> Levels:
    """A band up to each period, or to the longest of each group of periods."""
    periods = data.problem.periods
    return banded_levels(data, extremes(np.maximum, periods, bins(periods, most)), slack)


def rate_levels(data: ProblemData) -> Levels:
    """Over every schedule: one for each type, whose wait is the unit of time."""
    return _for_each_kind(data, np.ones(1), np.ones(1), np.zeros(1), np.zeros((1, data.size)))


def banded_levels(data: ProblemData, tops: Floats, slack: float = LOOSE) -> Levels:
    """Each band is sized at its top, and charged at its bottom."""
    periods, bottoms = data.problem.periods, np.append(0, tops[:-1])[:, None]
    if data.model.on_time:
        charges = np.where(periods <= bottoms, np.inf, 0)
    else:
        charges = data.problem.weights * data.model.penalties(bottoms - periods)
        # A band that charges no less than the next is of no use, and would only blur the bounds.
        is_useful = np.append((charges[:-1] != charges[1:]).any(axis=1), True)
        tops, charges = tops[is_useful], charges[is_useful]
    return _for_each_kind(data, tops * slack, 1 / (tops * slack), np.zeros(len(tops)), charges)


def fluid_levels(data: ProblemData, waits: Floats) -> Levels:
    """Levels at rising waits from the tightest period, whose error is of the second order.

    A tour with a wait between two of them has exactly lap / wait sensors. Draw a line under that,
    and one under each POI's penalty: their sum is least at an end of the band. The last level takes
    all longer waits.
    """
    periods, waits = data.problem.periods * LOOSE, waits * LOOSE
    low, high = waits[:-1], waits[1:]
    shrink = _least_beside(4 / (2 + low / high + high / low), 1)
    penalties = data.model.penalties(waits[:, None] - periods)
    sags = _sags(data, low[:, None] - periods, high[:, None] - periods)
    charges = data.problem.weights * (penalties + _least_beside(-sags, 0))
    least = shrink * np.append(waits[0], low) / waits
    return _for_each_kind(
        data,
        np.append(waits, np.inf),
        np.append(shrink / waits, 0),
        np.append(least, 1),
        np.vstack([charges, data.problem.weights * penalties[-1]]),
    )


def _least_beside(bands: Floats, neutral: float) -> Floats:
    """At each wait, the lesser figure of the two bands that it is an end of."""
    edge = np.full((1, *bands.shape[1:]), neutral)
    return np.asarray(np.minimum(np.concatenate([edge, bands]), np.concatenate([bands, edge])))


def _sags(data: ProblemData, low: Floats, high: Floats) -> Floats:
    """How far the penalty falls below its chord between each low and high lateness."""
    penalty, at = data.problem.penalty, data.model.penalties
    slopes = (at(high) - at(low)) / np.maximum(high - low, 1e-300)
    # The distance is greatest at a kink, or where a convex curve runs parallel to the chord.
    places: list[float | Floats] = [0.0]
    if isinstance(penalty, Piecewise):
        places += [lateness for lateness, _ in penalty.points]
    elif isinstance(penalty, Power) and penalty.exponent > 1 and penalty.rate > 0:
        with np.errstate(over="ignore"):
            places.append(
                (slopes / (penalty.rate * penalty.exponent)) ** (1 / (penalty.exponent - 1))
            )
    sags = np.zeros_like(low)
    for place in places:
        inside = np.clip(place, low, high)
        np.maximum(sags, at(low) + slopes * (inside - low) - at(inside), out=sags)
    return sags


def _for_each_kind(
    data: ProblemData, waits: Floats, per_time: Floats, least: Floats, charges: Floats
) -> Levels:
    if np.isnan(charges).any():
        raise FloatingPointError("a penalty is not a number")
    fees = np.zeros(len(waits))
    if data.problem.charge == "per_patrol" and not data.model.on_time:
        # The largest penalty in a tour is at least the least of any POI.
        fees, charges = charges.min(axis=1), np.zeros_like(charges)
    kinds = np.repeat(data.kinds, len(waits))
    bands = np.tile(np.arange(len(waits)), len(data.kinds))
    per_time = per_time[bands] / data.travel.availabilities[kinds]
    per_length = data.travel.time(kinds, 2 * per_time)
    return Levels(
        kinds, waits[bands], per_length, per_time, least[bands], charges[bands], fees[bands]
    )
