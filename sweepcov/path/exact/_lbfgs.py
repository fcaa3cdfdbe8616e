"""Projected L-BFGS, for a smooth convex function in a box.

SciPy's L-BFGS-B hands its tiny matrices to a threaded BLAS, which stalls when the cores are busy.
"""

from collections import deque
from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from ..._lib.types import Floats
from . import _tuning

_Pair: TypeAlias = tuple[Floats, Floats, float]  # A step, the gradient's change, and their product.


def minimised(
    function: Callable[[Floats], tuple[float, Floats]],
    low: Floats,
    high: float,
    *,
    evaluations: int,
    flat: float,
) -> Floats:
    """From 0, until no slope that the box leaves free is steeper than `flat`."""
    point = np.zeros(len(low)).clip(low, high)
    value, gradient = function(point)
    pairs: deque[_Pair] = deque(maxlen=_tuning.LBFGS_MEMORY)
    length = 1.0
    for _ in range(evaluations):
        is_free = np.where(gradient > 0, point > low, point < high)
        free = np.where(is_free, gradient, 0)
        if np.abs(free).max(initial=0) <= flat:
            break
        trial = np.where(is_free, point - length * _newton_step(free, pairs), point).clip(low, high)
        step = trial - point
        if (slope := step @ gradient) >= 0:
            pairs.clear()
            continue
        trial_value, trial_gradient = function(trial)
        if trial_value > value + _tuning.SUFFICIENT_DECREASE * slope:
            length /= 3
            continue
        change = np.where(is_free, trial_gradient - gradient, 0)
        if step @ change > 1e-10:
            pairs.append((step, change, float(step @ change)))
        point, value, gradient, length = trial, trial_value, trial_gradient, 1.0
    return point


def _newton_step(gradient: Floats, pairs: deque[_Pair]) -> Floats:
    """By the two-loop recursion."""
    if not pairs:
        return np.asarray(gradient / np.abs(gradient).max())
    result, shares = gradient.copy(), []
    for step, change, product in reversed(pairs):
        shares.append(step @ result / product)
        result -= shares[-1] * change
    _, change, product = pairs[-1]
    result *= product / (change @ change)
    for step, change, product in pairs:
        result += (shares.pop() - change @ result / product) * step
    return result
