"""Finds the prices on the sensor types that give the best lower bound over all patrols."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..._clock import Clock
from ..._core import Model
from ..._types import Floats, Patrols
from ._cutting_planes import Relaxation
from ._graph import Graph
from ._quota import Quota
from ._scan import Scanner

# Steps in price, and margins, are shares of `Priced.unit`.
_FIRST_RADIUS = 0.04
_LEAST_MARGIN = 0.05


class Priced(NamedTuple):
    """A scan's outcome. The graph has a best plan, if any costs less than `bound + margin`."""

    prices: Floats
    bound: float
    graph: Graph
    margin: float
    patrols: Patrols
    unit: float  # The mean price of the sensors on the cheapest path: the scale of all steps.


class Pricer:
    """`typical` is roughly what a patrol costs; `on_scan` hears of every scan."""

    def __init__(
        self,
        model: Model,
        stride: int,
        clock: Clock,
        typical: float,
        on_scan: Callable[[Priced], None],
    ) -> None:
        self._model = model
        self._quota = Quota.whole_fleet(model)
        self._scanner = Scanner(model, stride, clock)
        self._typical = typical or 1.0
        self._on_scan = on_scan

    def scan(self, prices: Floats, margin: float) -> Priced:
        graph, margin = self._scanner.scan(prices, margin)
        length, patrols = graph.shortest_path(prices)
        assert patrols is not None  # A parked sensor can serve any one POI.
        bound = length + float(self._quota.constant(prices))
        unit = (float(prices[patrols[0]].sum()) or length) / len(patrols[0]) or self._typical
        priced = Priced(prices, bound, graph.pruned(prices, margin), margin, patrols, unit)
        self._on_scan(priced)
        return priced

    def first_guess(self) -> tuple[Floats, float]:
        """Prices and their unit, by a search in one dimension: a sensor's worth is its speed."""
        model = self._model
        worth = np.where(model.counts < model.size, model.speeds / model.speeds.max(), 0)
        trial = self.scan(model.costs, 0)
        scarce = worth > 0
        if not scarce.any():
            return trial.prices, trial.unit
        # The levels that are too low and too high, each with its excess usage.
        low, over = float((model.costs[scarce] / worth[scarce]).min()), math.inf
        high, under = math.inf, 0.0
        level = max(1.2 * low, 2 * self._typical - low)
        for _ in range(12):
            trial = self.scan(np.maximum(model.costs, level * worth), 0)
            usage = np.bincount(trial.patrols[0], minlength=model.types)
            excess = float((worth * (usage - model.counts))[trial.prices > model.costs].sum())
            if excess > 0:
                low, over = level, excess
            else:
                high, under = level, -excess
            if high == math.inf:
                level = 2 * low
                continue
            share = 0.5 if over == math.inf else min(max(over / (over + under), 0.1), 0.9)
            last, level = level, max(low ** (1 - share) * high**share, high / 2)
            if abs(level - last) < _FIRST_RADIUS * last:
                break
        return np.maximum(model.costs, level * worth), trial.unit

    def climb(self, prices: Floats, unit: float, tolerance: float, rounds: int = 200) -> Priced:
        """Improve the prices on the graph of near-best arcs, then check them on all, by turns."""
        radius = _FIRST_RADIUS * unit
        centre = self.scan(prices, 3 * radius)
        for _ in range(rounds):
            relaxation = Relaxation(centre.graph, self._quota, centre.prices, radius, centre.unit)
            precision = max(0.05 * tolerance * abs(centre.bound), 1e-3 * centre.unit)
            relaxation.solve(precision, 0.1, math.inf, False)
            promised = relaxation.value - centre.bound
            if promised <= precision or (not relaxation.boxed and promised <= centre.margin / 4):
                break
            step = float(np.abs(relaxation.prices - centre.prices).max())
            boxed = relaxation.boxed and step > 0.7 * radius
            wider = 2.5 * radius if boxed else max(step, radius / 4) / 2
            margin = min(max(2 * wider, _LEAST_MARGIN * centre.unit), centre.unit / 2)
            trial = self.scan(relaxation.prices, margin)
            gained = trial.bound - centre.bound
            radius = wider if gained > promised / 2 else step / 2 if gained > 0 else step / 4
            if gained > 0:
                centre = trial
        return centre
