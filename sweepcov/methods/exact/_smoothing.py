"""Prices for many sensor types, where cutting planes are slow: L-BFGS on a smoothed bound."""

from collections.abc import Iterator

import numpy as np

from ..._types import Floats, Patrols
from ._dual import Priced, Pricer
from ._quota import Quota
from ._soft_paths import SoftPaths

_TEMPERATURES = 0.01 / 3.0 ** np.arange(7)  # As shares of the price unit.
_MARGIN = 16  # In temperatures, like the radius.
_RADIUS = 8
_SAMPLES = 32
_MAX_MOVES = 40


def cool(
    pricer: Pricer, quota: Quota, prices: Floats, unit: float
) -> Iterator[tuple[Priced, list[tuple[float, Patrols]]]]:
    """Yield ever better prices, each with paths that keep to the counts on average."""
    from scipy.optimize import Bounds, minimize

    random = np.random.default_rng(0)  # Fixed: the same input must give the same plan.
    priced = pricer.scan(prices, _MARGIN * _TEMPERATURES[0] * unit)
    for share in _TEMPERATURES:
        for _ in range(_MAX_MOVES):
            temperature = share * priced.unit
            paths = SoftPaths(priced.graph, temperature)
            floor = (quota.costs - priced.prices) / temperature
            steps = minimize(
                _loss,
                np.zeros(len(prices)),
                args=(paths, quota, priced, temperature),
                jac=True,
                method="L-BFGS-B",
                bounds=Bounds(np.maximum(floor, -_RADIUS), _RADIUS),
                options={"maxfun": 40, "gtol": 1e-2, "ftol": 0},
            ).x
            draws = random.random((_SAMPLES, priced.graph.nodes))
            mixture = [(1 / _SAMPLES, paths.sample(row)) for row in draws]
            prices = np.maximum(priced.prices + temperature * steps, quota.costs)
            boxed = np.abs(steps).max() > 0.99 * _RADIUS
            priced = pricer.scan(prices, _MARGIN * temperature / (1 if boxed else 2))
            if not boxed:
                break
        yield priced, mixture


def _loss(
    steps: Floats, paths: SoftPaths, quota: Quota, origin: Priced, temperature: float
) -> tuple[float, Floats]:
    prices = origin.prices + temperature * steps
    length, usage = paths.evaluate(prices)
    bound = length + float(((quota.costs - prices) * quota.limits).sum())
    return (origin.bound - bound) / temperature, quota.limits - usage
