"""The best plan and bound of one exact solve."""

import math
from collections.abc import Callable

import numpy as np

from ..._core import Model
from ..._lib.types import Ints, Patrols
from ...model.run import Proved
from ..problem import Problem
from ..run import Run, cost_of, firsts_of
from . import _tuning
from ._fleet import Fleet


class Refuted(Exception):
    """Unwinds a search whose bound a plan has shown to be false, since it prunes by that bound."""


class Incumbent:
    """Passes plans and bounds on to the run, and ends the search when they meet."""

    def __init__(self, run: Run, problem: Problem, threads: int = 1) -> None:
        self._run, self.clock, self.threads = run, run.clock, threads
        self.fleet = Fleet.of(
            problem, run.model if problem is run.problem else problem._model(), run.cost
        )
        #: Other methods, each called after a step of the search so that it can keep pace.
        self.pacers: list[Callable[[], None]] = []
        self._set_aside = math.inf  # No plan with a type that has been dropped costs less.
        self._impossible: float | None = None
        # A little inside the tolerance, so that rounding cannot leave the gap just outside it.
        self.tolerance = 0.99 * min(run.tolerance, 1)
        if self.model.size <= _tuning.EXACT_POIS and self.model.types <= _tuning.EXACT_TYPES:
            self.tolerance = 0.99 * run.rounding
        self._announce(is_news=False)

    @property
    def model(self) -> Model:
        return self.fleet.model

    @property
    def cost(self) -> float:
        return self._run.cost

    @property
    def patrols(self) -> Patrols | None:
        plan = self._run.plan
        return None if plan is None else self.fleet.lowered((plan.sensor_types, plan.lasts))

    @property
    def lasts(self) -> Ints:
        """The best plan's, if there is one."""
        return np.zeros(0, np.int32) if self._run.plan is None else self._run.plan.lasts

    @property
    def patrol_count(self) -> int:
        """That of the best plan; with none, as if each POI had its own."""
        return self.model.size if self._run.plan is None else len(self._run.plan)

    @property
    def target(self) -> float:
        """The bound that ends the search: by proving the plan, or that there is none."""
        if self.cost < math.inf:
            return self.cost * (1 - self.tolerance)
        if self._impossible is None:
            self._impossible = 2 * self.model.worst_cost() or 1.0
        return self._impossible

    @property
    def exact_target(self) -> float:
        """The same with no tolerance, for a method that would save little by one."""
        return self.target if self.cost == math.inf else self.cost * (1 - 0.99 * self._run.rounding)

    @property
    def typical_cost(self) -> float:
        """Roughly what one patrol costs."""
        if self.cost == math.inf:
            return float(self.model.costs.max())
        return self.cost / self.patrol_count

    def marginal_price(self) -> float:
        """Roughly what one more sensor would save, if the plan uses them all; otherwise 0."""
        model, patrols = self.model, self.patrols
        if patrols is None or len(patrols[0]) < _tuning.USED_UP * model.counts.sum(dtype=np.int64):
            return 0.0
        kinds, lasts = patrols
        firsts = firsts_of(lasts)
        shorter, present, longer = (
            model.patrol_costs(kinds, firsts, ends) - model.costs[kinds]
            for ends in (np.maximum(lasts - 1, firsts), lasts, np.minimum(lasts + 1, lasts[-1]))
        )
        # The median, because a first plan may have a few patrols that are very late.
        saving = float(np.median((longer - shorter) / 2 * (lasts - firsts + 1) - present))
        return saving if 0 < saving < math.inf and present.any() else 0.0

    def strides(self, nodes_a_patrol: int) -> list[int]:
        """From the longest that leaves so many nodes to a patrol, down to 1."""
        strides, ratio = [1], _tuning.STRIDE_RATIO
        while ratio * strides[0] * nodes_a_patrol * self.patrol_count <= self.model.size:
            strides.insert(0, ratio * strides[0])
        return strides

    def offer(self, patrols: Patrols | None, fleet: Fleet | None = None) -> None:
        """Keep the patrols if they fit the fleet, by default the present one, and beat the best."""
        fleet = self.fleet if fleet is None else fleet
        if patrols is None:
            return
        fits = (np.bincount(patrols[0], minlength=fleet.model.types) <= fleet.model.counts).all()
        if fits and cost_of(fleet.model, patrols) < self.cost:
            self._announce(is_news=self._run.offer(fleet.lifted(patrols)))

    def prove(self, bound: float, source: str) -> None:
        """Take it as proved that no plan of the present types costs less."""
        bound = min(bound, self._set_aside)
        if self.cost == math.inf and bound >= self.target:
            bound = math.inf
        if self._run.raise_bound(bound, source):
            self._announce(is_news=True)
        if source in self._run.refuted:
            raise Refuted
        self.after_step()

    def after_step(self) -> None:
        for keep_pace in self.pacers:
            keep_pace()

    def drop_types(self, kept: Ints) -> None:
        """Go on with only these, when it is proved that no plan under the target has another."""
        self._set_aside = min(self._set_aside, self.target)
        self.fleet = self.fleet.only(kept)

    def _announce(self, is_news: bool) -> None:
        if is_news:
            self._run.report()
        if self._run.status in ("optimal", "infeasible"):
            raise Proved
        self.clock.check()
