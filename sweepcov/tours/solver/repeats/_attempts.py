"""One worker's search, which goes on from round to round."""

import math
from typing import NamedTuple

import numpy as np

from ...._lib.clock import Clock
from ...plan import TourPlan
from .. import _tuning
from .._data import ProblemData
from .._neighbourhood import Neighbourhood
from .._run import plan_if_any
from ._chains import Chains
from ._kernels import Fitter, Forest
from ._trees import Tree, timed, tours_of


class Found(NamedTuple):
    """A plan, and what the search needs to take it up again."""

    plan: TourPlan
    chains: Chains
    trees: list[Tree]


class Attempt:
    """A plan with repeated visits that one worker is trying to fit into a budget."""

    def __init__(
        self, data: ProblemData, near: Neighbourhood, chains: Chains, trees: list[Tree], seed: int
    ) -> None:
        self._data, self.chains, self._rng = data, chains, np.random.default_rng(seed)
        self._forest = Forest(data.model, data.problem.space._metric.fork(), chains)
        self._forest.load(trees)
        legs = near.near_distance[:, : _tuning.USUAL_NEIGHBOURS]
        usual = float(legs[legs < np.inf].mean()) if (legs < np.inf).any() else 0.0
        time = float(data.travel.time(data.kinds[0], usual) + data.stays.mean())
        #: The share of all time that one more POI takes, at each level.
        shares = np.maximum(time / chains.periods[chains.levels[0]], 1e-12)
        self._hot, self._cold = float(shares.max()), float(shares.min())
        weights = _tuning.LEFT_OUT * shares
        self._fitter = Fitter(self._forest, near, data.site_terms, weights, seed)
        self._budget = math.inf
        self.found: list[Found] = []
        self.fewest_missing, self.idle_rounds = math.inf, 0

    def keep_to(self, budget: float) -> None:
        if budget < self._budget:
            self._budget, self.fewest_missing, self.idle_rounds = budget, math.inf, 0
            self._fitter.keep_to(budget)

    def squeeze(self, work: int, clock: Clock) -> None:
        """Each time that all the POIs fit, go on with less money."""
        end = clock.work + work
        self._fitter.fill(clock)
        self.idle_rounds += 1
        while clock.work < end:
            heat = (
                self._cold * (self._hot / self._cold) ** self._rng.random() * _tuning.FITTING_HEAT
            )
            cold = self._cold * _tuning.FITTING_COLD
            self._fitter.anneal(work // _tuning.COOLINGS, heat, cold, _tuning.FITTING, clock)
            if self._fitter.missing < self.fewest_missing:
                self.fewest_missing, self.idle_rounds = self._fitter.missing, 0
            if self._fitter.missing == 0:
                if (plan := self._keep()) is None or plan.late_pois or plan.cost == 0:
                    self.idle_rounds = _tuning.ATTEMPT_PATIENCE
                    return
                self.keep_to(min(plan.cost, self._budget) * (1 - _tuning.LEAST_SAVING))

    def polish(self, work: int, clock: Clock) -> None:
        """Fewer flying hours, with the same sensors."""
        self._fitter.fill(clock)
        if self._fitter.missing:
            self._fitter.anneal(work, self._cold, _tuning.COLD * self._cold, _tuning.FITTING, clock)
        if self._fitter.missing == 0:
            try:
                self._fitter.anneal(
                    work, self._hot, _tuning.COLD * self._cold, _tuning.RESTING, clock
                )
            finally:
                self._keep()

    def _keep(self) -> TourPlan | None:
        trees, problem = self._forest.dump(), self._data.problem
        plan = plan_if_any(problem, tours_of(problem, [timed(tree, self.chains) for tree in trees]))
        if plan is not None:
            self.found.append(Found(plan, self.chains, trees))
        return plan
