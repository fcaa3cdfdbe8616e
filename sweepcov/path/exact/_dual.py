"""The Lagrangian dual: the prices on the sensor types that give the best bound over all patrols."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..._core import Model
from ..._lib.clock import Clock
from ..._lib.types import Floats, Patrols
from . import _tuning
from ._halves import scan_in_halves
from ._kernels import Graph, Relaxation, Scanner
from ._quota import Quota


class Priced(NamedTuple):
    """A scan's outcome. The graph has a best plan, if any costs less than `bound + margin`."""

    prices: Floats
    bound: float
    graph: Graph
    margin: float
    patrols: Patrols
    unit: float  # The mean price of the sensors on the shortest path: the scale of all steps.


class Dual:
    """`typical` is roughly what a patrol costs."""

    def __init__(
        self,
        model: Model,
        *,
        stride: int,
        typical: float,
        clock: Clock,
        on_scan: Callable[[Priced], None] = lambda _: None,
        threads: int = 1,
    ) -> None:
        self._threads, self._may_halve = threads, stride == 1 and model.size >= _tuning.HALVED_PATH
        self._model, self.quota = model, Quota.whole_fleet(model)
        self._scanner, self._clock = Scanner(model, stride, clock), clock
        self.scan_work = 0  # That of the last.
        self._is_far_off = False  # Whether the first prices were held back by their box.
        self._typical, self._on_scan = typical or 1.0, on_scan

    def scan(self, prices: Floats, margin: float) -> Priced:
        priced = self._unpruned_scan(prices, margin)
        return priced._replace(graph=priced.graph.pruned(prices, priced.margin))

    def _unpruned_scan(self, prices: Floats, margin: float) -> Priced:
        start, constant = self._clock.work, float(self.quota.constant(prices))
        graph, margin = self._in_halves(prices, margin) or self._scanner.scan(prices, margin)
        self.scan_work = self._clock.work - start
        length, patrols = graph.shortest_path(prices)
        assert patrols is not None  # A parked sensor can serve any one POI.
        bound = length + constant
        paid = float(prices[patrols[0]].sum())
        unit = (paid if paid > 0 else length) / len(patrols[0])
        priced = Priced(prices, bound, graph, margin, patrols, unit if unit > 0 else self._typical)
        self._on_scan(priced)
        return priced

    def _in_halves(self, prices: Floats, margin: float) -> tuple[Graph, float] | None:
        if not self._may_halve or margin == 0:
            return None
        found = scan_in_halves(
            self._model, self._scanner, prices, margin, self._clock, self._threads
        )
        self._may_halve = found is not None
        return found

    def first_prices(self, marginal_price: float) -> tuple[Floats, float]:
        """Prices and their unit, by a line search: a sensor is worth a level times its speed.

        Each scan leaves a pool of arcs, on which the levels near its own are tried.
        """
        model = self._model
        worth = np.where(model.counts < model.size, model.speeds / model.speeds.max(), 0)
        if not worth.any():
            return model.costs, self._typical
        least = float((model.costs[worth > 0] / worth[worth > 0]).min())
        level = max(least, marginal_price or _tuning.LEAST_LEVEL * self._typical)

        def prices_at(level: float) -> Floats:
            return np.maximum(model.costs, level * worth)

        def is_too_low(level: float) -> bool:
            prices = prices_at(level)
            _, patrols = pool.graph.shortest_path(prices)
            assert patrols is not None
            usage = np.bincount(patrols[0], minlength=model.types)
            return bool((worth * (usage - model.counts))[prices > model.costs].sum() > 0)

        way = 0
        for _ in range(_tuning.MOST_POOLS):
            pool = self._unpruned_scan(prices_at(level), _tuning.POOL_MARGIN * level)
            low, high = level / _tuning.POOL_RANGE, level * _tuning.POOL_RANGE
            if way >= 0 and is_too_low(high):
                level, way = high * _tuning.POOL_RANGE, 1
            elif way <= 0 and low > least and not is_too_low(low):
                level, way = low / _tuning.POOL_RANGE, -1
            else:
                break
        centre = math.sqrt(low * high)
        while high > (1 + _tuning.LEVEL_PRECISION) * low:
            level = math.sqrt(low * high)
            low, high = (level, high) if is_too_low(level) else (low, level)
        prices = prices_at(math.sqrt(low * high))
        unit = pool.unit * float(prices.mean() / prices_at(centre).mean())
        if model.types <= _tuning.MOST_TYPES_FOR_CUTTING_PLANES:
            graph = pool.graph.pruned(prices, _tuning.POOL_MARGIN * unit)
            relaxation = Relaxation(graph, self.quota, prices, _tuning.POOL_RADIUS * unit, unit)
            relaxation.solve(
                _tuning.POOL_PRECISION * unit,
                share=_tuning.ROUGH_SHARE,
                enough=math.inf,
                widen=False,
            )
            prices, self._is_far_off = relaxation.prices, relaxation.boxed
        return prices, unit

    def boxstep(
        self,
        prices: Floats,
        *,
        radius: float,
        tolerance: float,
        steps: int = _tuning.MOST_STEPS,
        on_near: Callable[[Priced, Floats], None] = lambda *_: None,
    ) -> tuple[Priced, Floats]:
        """By turns, improve the prices within a box on the graph of near-best arcs, and scan.

        Returns the best scan, and the best prices on its graph. `on_near` gets the same two before
        a scan that a good plan would make needless.
        """
        if self._is_far_off:
            radius, self._is_far_off = radius * _tuning.FAR_OFF_GROWTH, False
        centre = self.scan(prices, _tuning.MARGIN_A_RADIUS * radius)
        for _ in range(steps):
            unit = centre.unit
            relaxation = Relaxation(centre.graph, self.quota, centre.prices, radius, unit)
            precision = max(
                _tuning.DUAL_SHARE * tolerance * abs(centre.bound), _tuning.DUAL_PRECISION * unit
            )
            relaxation.solve(precision / 4, share=_tuning.ROUGH_SHARE, enough=math.inf, widen=False)
            promised = relaxation.value - centre.bound
            # A small gain is left to the tree, which gets it on this graph with no further scan.
            if promised <= precision or (not relaxation.boxed and promised <= centre.margin / 4):
                return centre, relaxation.prices
            if promised <= _tuning.NEAR_SHARE * tolerance * abs(centre.bound):
                on_near(centre, relaxation.prices)

            step = float(np.abs(relaxation.prices - centre.prices).max())
            if relaxation.boxed and step > _tuning.AT_THE_BOX * radius:
                radius *= _tuning.RADIUS_GROWTH
            else:
                radius = max(step, radius / 4) / 2
            margin = min(max(2 * radius, _tuning.LEAST_MARGIN * unit), _tuning.WIDEST_MARGIN * unit)
            trial = self.scan(relaxation.prices, margin)
            gained = trial.bound - centre.bound
            if gained <= 0:
                radius = step / 4
                continue
            centre = trial
            if gained <= promised / 2:
                radius = step / 2
        return centre, centre.prices
