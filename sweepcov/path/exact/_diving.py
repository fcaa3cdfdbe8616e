"""Plans for many types: fix the likeliest cuts of the smoothed relaxation, a few at a time.

After the first dive, each keeps the best plan's cuts outside some stretches of the path, which
makes it a large neighbourhood search.
"""

import numpy as np

from ..._lib.types import Ints
from . import _tuning
from ._dual import Priced
from ._incumbent import Incumbent
from ._kernels import SoftPaths
from ._polish import polish_by_turns
from ._quota import Quota
from ._smoothing import improved


class Diver:
    """A diving heuristic, which rounds the smoothed relaxation into plans."""

    def __init__(self, best: Incumbent, priced: Priced) -> None:
        self._best, self._priced, self._fleet = best, priced, best.fleet
        self._quota = Quota.whole_fleet(best.model)
        self._random = np.random.default_rng(0)  # Fixed: the same input must give the same plan.
        self._turn = 0.0

    def run_until_stalled(self) -> None:
        self._dive(np.zeros(0, np.int32))
        fruitless = 0
        while fruitless < _tuning.FRUITLESS_DIVES * len(self._best.lasts):
            cost = self._best.cost
            self._dive(self._kept_cuts())
            fruitless = 0 if self._best.cost < cost else fruitless + 1

    def keep_pace(self) -> None:
        clock, start = self._best.clock, self._best.clock.work
        if start >= self._turn:
            self._dive(self._kept_cuts())
            self._turn = clock.work + _tuning.TREE_TO_DIVES * (clock.work - start)

    def _dive(self, cuts: Ints) -> None:
        best, (prices, _, graph, margin, _, unit) = self._best, self._priced
        share = _tuning.DIVE_TEMPERATURE * _tuning.DIVE_SPREAD ** self._random.uniform(-1, 1)
        while True:
            graph = graph.restricted(self._quota.limits, cuts.tolist(), ())
            if graph.shortest_path(prices)[1] is None:
                return
            graph = graph.pruned(prices, margin)
            soft = SoftPaths(graph, share * unit)
            prices, _ = improved(soft, self._quota, prices)
            best.clock.charge(_tuning.SMOOTHING_WORK)
            if graph.shortest_path(prices)[0] + self._quota.constant(prices) >= best.cost:
                return
            # Cuts of one path, so that they can all be made together.
            _, lasts = soft.sample(self._random.random(graph.nodes))
            flows = soft.flows[np.searchsorted(graph.places, lasts + 1)]
            undecided = np.flatnonzero(flows < _tuning.DECIDED)
            if not len(undecided):
                break
            count = int(np.ceil(_tuning.DIVE_SHARE * len(undecided)))
            cuts = lasts[undecided[np.argsort(-flows[undecided], kind="stable")[:count]]] + 1
        best.offer(polish_by_turns(self._fleet.model, lasts, best.clock), self._fleet)

    def _kept_cuts(self) -> Ints:
        places = self._priced.graph.places
        cuts = self._best.lasts[:-1] + 1
        phase = self._random.random() + self._random.integers(1, 5) * cuts / places[-1]
        return np.intersect1d(cuts[phase % 1 > self._random.uniform(*_tuning.FREED_SHARES)], places)
