"""The best plan and bound of one exact solve, and the ways to make a plan better."""

import math

import numpy as np

from ..._types import Patrols
from ...problem import Problem
from .._run import Proved, Run, cost_of
from ._fleet import Grouping
from ._polish import polish_cuts

_GROUPED_TOLERANCE = 1e-3  # Merging unequal types has already cost more than this.
_SMALL, _FEW_TYPES = 200, 10


class Settled(Exception):
    """Unwinds the search of a grouped fleet once it has proved all that it can."""


class Incumbent:
    """Passes plans and bounds on to the run, and ends the search when they meet."""

    def __init__(self, run: Run, problem: Problem) -> None:
        self._run = run
        self._grouping = Grouping(problem)
        self.model = self._grouping.model
        self.clock = run.clock
        self.patrols: Patrols | None = None
        self.cost = run.cost
        if run.plan is not None:
            self.patrols = self._grouping.lower((run.plan.sensor_types, run.plan.lasts))
        self.bound = 0.0
        # A little inside the tolerance, so that rounding cannot leave the gap just outside it.
        self.tolerance = 0.99 * min(run.tolerance, 1)
        if not self._grouping.lossless:
            self.tolerance = max(self.tolerance, _GROUPED_TOLERANCE)
        elif self.model.size <= _SMALL and self.model.types <= _FEW_TYPES:
            # Pruning by the tolerance saves nothing here, and would blunt an exact bound.
            self.tolerance = 0.99 * run.rounding
        self._impossible = math.inf
        self._announce(False)

    @property
    def target(self) -> float:
        """The bound that ends the search: by proving the plan, or that there is none."""
        if self.cost < math.inf:
            return self.cost * (1 - self.tolerance)
        if self._impossible == math.inf:
            self._impossible = 2 * self.model.worst_cost() or 1.0
        return self._impossible

    @property
    def typical_cost(self) -> float:
        """Roughly what one patrol costs."""
        if self.patrols is None:
            return float(self.model.costs.max())
        return self.cost / len(self.patrols[0])

    def _fits(self, patrols: Patrols) -> bool:
        used = np.bincount(patrols[0], minlength=self.model.types)
        return bool((used <= self.model.counts).all())

    def offer(self, patrols: Patrols | None) -> bool:
        """Keep the patrols if they fit the fleet and beat the best, and say whether they did."""
        if patrols is None or not self._fits(patrols):
            return False
        cost = cost_of(self.model, patrols)
        if not cost < self.cost:
            return False
        self.patrols, self.cost = patrols, cost
        lifted = self._grouping.lift(patrols)
        if not self._grouping.lossless:
            self._announce(self._run.offer(lifted), final=False)
            lifted = polish_cuts(self._run.model, lifted, self.clock)
        self._announce(self._run.offer(lifted))
        return True

    def prove(self, bound: float) -> None:
        """Take it as proved that no plan costs less than `bound`, but perhaps the best one."""
        if bound > self.bound:
            none = self.cost == math.inf and bound >= self.target
            self.bound = math.inf if none else min(bound, self.cost)
            self._announce(self._run.raise_bound(self.bound))

    def _announce(self, news: bool, final: bool = True) -> None:
        if news:
            self._run.report()
        if self._run.status in ("optimal", "infeasible"):
            raise Proved
        if final and self.bound >= self.target:
            raise Settled
        self.clock.check()
