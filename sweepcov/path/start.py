"""A first plan in linear time, for methods that need something to beat."""

import math

import numpy as np

from .._core import Model
from .._lib.types import Ints, Patrols
from .layout import lay_out
from .run import cost_of


def fastest_first(model: Model) -> Ints:
    return np.lexsort((model.costs, -model.speeds)).astype(np.int32)


def first_plan(model: Model) -> tuple[float, Patrols | None]:
    """The better of the fastest and the thriftiest laid out in turn; or infinity and None."""
    orders = [fastest_first(model)]
    if np.ptp(model.costs) > 0:
        prices = model.travel.distance_costs(model.costs)
        orders.append(np.argsort(prices, kind="stable").astype(np.int32))
    return min((_laid_out(model, order) for order in orders), key=lambda found: found[0])


def _laid_out(model: Model, order: Ints) -> tuple[float, Patrols | None]:
    patrols: Patrols | None = lay_out(model, order, math.inf, on_time=True)
    if not _complete(model, patrols):
        patrols = even_shares(model, order)
    if patrols is None or (cost := cost_of(model, patrols)) == math.inf:
        return math.inf, None
    # Where lateness is cheap, fewer and longer patrols cost less.
    while cost < 2 * model.costs[patrols[0]].sum():
        lap = 2 * float(np.median(model.timings(*patrols)[2]))
        fewer = lay_out(model, order, lap, on_time=False)
        if not _complete(model, fewer) or not (less := cost_of(model, fewer)) < cost:
            break
        cost, patrols = less, fewer
    return cost, patrols


def _complete(model: Model, patrols: Patrols | None) -> bool:
    return patrols is not None and int(patrols[1][-1]) == model.size - 1


def even_shares(model: Model, order: Ints) -> Patrols | None:
    """The layout with about the shortest lap that lets the fleet reach the end."""
    patrols = lay_out(model, order, math.inf, on_time=False)
    if not _complete(model, patrols):
        return None
    high = float(model.timings(*patrols)[2].max())
    low = high / (2 * int(model.counts.sum()))
    while high > 1.005 * low > 0:
        lap = math.sqrt(low) * math.sqrt(high)
        trial = lay_out(model, order, lap, on_time=False)
        if _complete(model, trial):
            high, patrols = lap, trial
        else:
            low = lap
    return patrols
