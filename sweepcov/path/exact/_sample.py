"""A short path that stands in for a very long one while the prices are first sought."""

from dataclasses import replace

import numpy as np

from ..._core import Model
from ..._lib.types import Floats, Ints
from . import _tuning
from ._dual import Dual
from ._fleet import Fleet
from ._incumbent import Incumbent
from ._smoothing import smoothed_prices


def sampled_prices(best: Incumbent) -> tuple[Floats, float] | None:
    """Prices and their unit; None where a sample would not pay."""
    model = best.model
    least = round(_tuning.SMALLEST_SAMPLE * model.size / _tuning.SAMPLE_BLOCKS)
    block = max(_tuning.SAMPLE_BLOCK, least)
    if model.types > _tuning.MOST_TYPES_FOR_CUTTING_PLANES:
        block = _tuning.SAMPLE_BLOCK_WITH_MANY_TYPES
    share = _tuning.SAMPLE_BLOCKS * block / model.size
    patrols = best.patrol_count * share
    # Without a plan, the sample might have none either, and then its prices would never settle.
    if (
        best.cost == np.inf
        or share > _tuning.LARGEST_SAMPLE
        or patrols < _tuning.LEAST_SAMPLED_FLEET
    ):
        return None
    # Rounded along the speeds, so that the errors of neighbours cancel.
    order, counts = np.argsort(model.speeds, kind="stable"), np.empty(model.types, int)
    counts[order] = np.diff(np.round(np.cumsum(share * model.counts[order])), prepend=0)
    dual = Dual(
        _sample(best.fleet, counts, block),
        stride=1,
        typical=best.typical_cost,
        clock=best.clock,
        threads=best.threads,
    )
    prices, unit = dual.first_prices(best.marginal_price())
    if model.types <= _tuning.MOST_TYPES_FOR_CUTTING_PLANES:
        priced, prices = dual.boxstep(
            prices,
            radius=_tuning.FIRST_RADIUS * unit,
            tolerance=_tuning.SAMPLE_TOLERANCE,
            steps=_tuning.SAMPLE_STEPS,
        )
        return prices, priced.unit
    temperatures = _tuning.TEMPERATURES[: _tuning.SAMPLE_TEMPERATURES]
    *_, (priced, _) = smoothed_prices(dual, prices, unit, temperatures)
    return priced.prices, priced.unit


def _sample(fleet: Fleet, counts: Ints, block: int) -> Model:
    problem = fleet.problem
    starts = np.linspace(0, len(problem) - block, _tuning.SAMPLE_BLOCKS)
    pois = (starts.astype(np.intp)[:, None] + np.arange(block)).ravel()
    steps = problem.positions[pois] - problem.positions[(pois - 1).clip(0)]
    sensors = zip(fleet.sensors, counts.tolist(), strict=True)
    return problem.replace(
        positions=np.cumsum(steps),
        periods=problem.periods[pois],
        weights=problem.weights[pois],
        dwells=problem.dwells[pois],
        delays=problem.delays[pois],
        fleet=[replace(sensor, count=count) for sensor, count in sensors],
        names=None,
        survey=None,
    )._model()
