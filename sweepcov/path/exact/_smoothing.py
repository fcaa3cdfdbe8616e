"""The dual for many types, where cutting planes are slow: L-BFGS on a smoothed bound."""

import math
from collections.abc import Iterator

import numpy as np

from ..._lib.types import Floats, Patrols
from . import _tuning
from ._dual import Dual, Priced
from ._kernels import SoftPaths
from ._lbfgs import minimised
from ._node import Mixture
from ._quota import Quota


def smoothed_prices(
    dual: Dual, prices: Floats, unit: float, temperatures: tuple[float, ...]
) -> Iterator[tuple[Priced, Patrols]]:
    """Before each scan, the last one, and a path on its graph that nearly keeps to the counts."""
    random = np.random.default_rng(0)  # Fixed: the same input must give the same plan.
    priced = dual.scan(prices, _tuning.SMOOTH_MARGIN * temperatures[0] * unit)
    for share in temperatures:
        for _ in range(_tuning.SMOOTH_SCANS):
            # Memory may have allowed the graph less of a margin than was asked for.
            temperature = min(share * priced.unit, priced.margin / 2 or math.inf)
            soft = SoftPaths(priced.graph, temperature)
            prices, is_boxed = improved(soft, dual.quota, priced.prices)
            if is_boxed:
                prices = _levelled(soft, dual.quota, prices)
            yield priced, soft.sample(random.random(priced.graph.nodes))
            margin = _tuning.SMOOTH_MARGIN * temperature
            priced = dual.scan(prices, margin if is_boxed else margin / 2)
            if not is_boxed:
                break
    yield priced, priced.patrols


def improved(soft: SoftPaths, quota: Quota, prices: Floats) -> tuple[Floats, bool]:
    """Better prices within a box, and whether it held them back."""
    temperature, radius = soft.temperature, _tuning.SMOOTH_RADIUS
    origin = soft.evaluate(prices)[0]

    # A type with no arc is not used at any price, so its own falls as far as it may.
    kinds = soft.graph.kinds
    steps = ((quota.costs - prices) / temperature).clip(-radius, radius)
    floors = steps[kinds]

    def loss(own: Floats) -> tuple[float, Floats]:
        steps[kinds] = own
        length, usage = soft.evaluate(prices + temperature * steps)
        paid = float(own @ quota.limits[kinds])
        return (origin - length) / temperature + paid, (quota.limits - usage)[kinds]

    steps[kinds] = minimised(
        loss, floors, radius, evaluations=_tuning.SMOOTH_STEPS, flat=_tuning.SMOOTH_GRADIENT
    )
    prices = np.maximum(prices + temperature * steps, quota.costs)
    return prices, bool(np.abs(steps).max() > 0.99 * radius)


def _levelled(soft: SoftPaths, quota: Quota, prices: Floats) -> Floats:
    """A graph holds for a wider change of all prices together than of one against another."""
    is_scarce = prices > quota.costs
    if quota.limits[is_scarce].sum() < _tuning.LEVELLED_FLEET:
        return prices
    high = _tuning.SMOOTH_MARGIN * soft.temperature
    low = -high
    while high - low > soft.temperature / 8:
        middle = (low + high) / 2
        shifted = np.maximum(np.where(is_scarce, prices + middle, prices), quota.costs)
        excess = (soft.evaluate(shifted)[1] - quota.limits)[is_scarce].sum()
        low, high = (middle, high) if excess > 0 else (low, middle)
    return shifted


def sampled_paths(soft: SoftPaths) -> Mixture:
    random = np.random.default_rng(0)  # Fixed: the same input must give the same plan.
    count = _tuning.SAMPLED_PATHS
    return [(1 / count, soft.sample(random.random(soft.graph.nodes))) for _ in range(count)]
