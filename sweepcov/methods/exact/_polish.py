"""Local improvement of a plan: by its cuts, and by which sensor takes which stretch."""

import math

import numpy as np

from ..._clock import Clock
from ..._core import Model
from ..._types import Ints, Patrols
from .._run import cost_of, firsts_of
from ._recut import recut

_REACH = 2
_ROUNDS = 6
_WORTHWHILE = 1 - 1e-9
MAX_ASSIGNED = 500


def polish_cuts(model: Model, patrols: Patrols, clock: Clock) -> Patrols:
    """Move the cuts in long steps, then in ever shorter ones, keeping the sensors' order."""
    cost = cost_of(model, patrols)
    step = max(1, model.size // (16 * len(patrols[0])))
    while step:
        for _ in range(_ROUNDS):
            moved_cost, moved = recut(model, *patrols, _REACH, step, clock)
            if not moved_cost < cost * _WORTHWHILE:
                break
            cost, patrols = moved_cost, moved
        step = step // 4 or int(step > 1)
    return patrols


def polish_by_turns(model: Model, lasts: Ints, clock: Clock) -> Patrols | None:
    """Take the best sensors for the cuts and the best cuts for the sensors, until neither helps."""
    best, cost = None, math.inf
    while (patrols := _assign(model, lasts, clock)) is not None:
        patrols = polish_cuts(model, patrols, clock)
        if not (polished := cost_of(model, patrols)) < cost * _WORTHWHILE:
            break
        best, cost, lasts = patrols, polished, patrols[1]
    return best


def _assign(model: Model, lasts: Ints, clock: Clock) -> Patrols | None:
    kinds = np.arange(model.types, dtype=np.int32)
    sensors = kinds.repeat(np.minimum(model.counts, len(lasts)))
    if not len(lasts) <= len(sensors) <= MAX_ASSIGNED:
        return None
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
