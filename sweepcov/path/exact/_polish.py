"""Local improvement of a plan: by its cuts, and by which sensor takes which stretch."""

import math

import numpy as np

from ..._core import Model
from ..._lib.clock import Clock
from ..._lib.types import Floats, Ints, Patrols
from ..run import cost_of, firsts_of
from . import _tuning
from ._kernels import recut

_WORTHWHILE = 1 - 1e-9  # A smaller gain is rounding.


def polish_cuts(model: Model, patrols: Patrols, clock: Clock, finest: int = 1) -> Patrols:
    """Move the cuts in long steps, then in ever shorter ones, keeping the sensors' order."""
    cost = cost_of(model, patrols)
    step = max(1, model.size // (_tuning.STEPS_A_PATROL * len(patrols[0])))
    while True:
        for _ in range(_tuning.CUT_ROUNDS):
            moved_cost, moved = recut(
                model, *patrols, reach=_tuning.CUT_REACH, step=step, clock=clock
            )
            if not moved_cost < cost * _WORTHWHILE:
                break
            cost, patrols = moved_cost, moved
        if step <= finest:
            return patrols
        step = max(step // _tuning.STRIDE_RATIO, 1)


def polish_by_turns(model: Model, lasts: Ints, clock: Clock) -> Patrols | None:
    """Take the best sensors for the cuts and the best cuts for the sensors, until neither helps."""
    best, cost = None, math.inf
    while (patrols := _assign(model, lasts, clock)) is not None:
        patrols = polish_cuts(model, patrols, clock)
        if not (polished := cost_of(model, patrols)) < cost * _WORTHWHILE:
            break
        best, cost, lasts = patrols, polished, patrols[1]
    return best


def fitted(model: Model, patrols: Patrols, prices: Floats, clock: Clock) -> Patrols:
    """A path at these prices, made to keep to the counts, where there are too many to assign.

    Every sensor whose price is above its cost is used, and they are handed out by speed.
    """
    kinds, lasts = patrols
    usage = np.bincount(kinds, minlength=model.types)
    taken = np.where(prices > model.costs, model.counts, np.minimum(usage, model.counts))
    by_speed = np.argsort(model.speeds, kind="stable").astype(np.int32)
    sensors = by_speed.repeat(taken[by_speed])[-model.size :]
    # Evenly along the path, a patrol is dropped, or one is parked at its neighbour's end.
    kept = np.linspace(len(kinds) - 1, 0, len(sensors)).round().astype(np.intp)[::-1]
    steps = np.arange(len(sensors))
    ends = np.maximum.accumulate(lasts[kept] - steps).clip(max=model.size - len(sensors)) + steps
    handed = np.empty_like(sensors)
    handed[np.argsort(model.speeds[kinds[kept]], kind="stable")] = sensors
    return polish_cuts(model, (handed, ends.astype(np.int32)), clock)


def is_assignable(model: Model) -> bool:
    return bool(model.counts.sum(dtype=np.int64) <= _tuning.MOST_ASSIGNED)


def _assign(model: Model, lasts: Ints, clock: Clock) -> Patrols | None:
    kinds = np.arange(model.types, dtype=np.int32)
    counts = np.minimum(model.counts, len(lasts))
    if not len(lasts) <= counts.sum(dtype=np.int64) <= _tuning.MOST_ASSIGNED:
        return None
    sensors = kinds.repeat(counts)
    from scipy.optimize import linear_sum_assignment

    costs = model.patrol_costs(
        np.tile(kinds, len(lasts)),
        firsts_of(lasts).repeat(model.types),
        lasts.repeat(model.types),
        clock,
    ).reshape(len(lasts), model.types)
    try:
        _, chosen = linear_sum_assignment(costs[:, sensors])
    except ValueError:  # Every assignment leaves some patrol with a sensor that cannot fly it.
        return None
    return sensors[chosen], lasts
