"""Pock and Chambolle's first-order method for a linear program. Each step is two products."""

from typing import Any

import numpy as np

from ...._lib.clock import Clock
from ...._lib.types import Floats
from .. import _tuning


def primal_dual(
    costs: Floats,
    rows: Any,
    sides: Floats,
    *,
    equations: int,
    start: tuple[Floats, Floats],
    scale: float,
    clock: Clock,
) -> tuple[Floats, Floats, Floats]:
    """Step towards the least ``costs @ x``, where ``x >= 0`` and ``rows @ x >= sides``.

    The first rows are `equations`, and `scale` is the usual size of a multiplier. Returns the last
    values and multipliers, and the mean of the multipliers, which is steadier.
    """
    primal, dual = start
    columns, sizes = rows.T.tocsr(), abs(rows)
    primal_steps = 1 / (scale * np.maximum(sizes.T @ np.ones(len(dual)), 1))
    dual_steps = scale / np.maximum(sizes @ np.ones(len(primal)), 1)
    lowest = np.where(np.arange(len(dual)) < equations, -np.inf, 0)
    total = np.zeros(len(dual))
    for _ in range(_tuning.PRIMAL_DUAL_STEPS):
        last, primal = primal, np.maximum(primal - primal_steps * (costs - columns @ dual), 0)
        dual = np.maximum(dual + dual_steps * (sides - rows @ (2 * primal - last)), lowest)
        total += dual
        clock.charge(20_000 + 2 * rows.nnz)
    return primal, dual, total / _tuning.PRIMAL_DUAL_STEPS
