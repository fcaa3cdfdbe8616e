"""A run on a path, to which the methods offer patrols as arrays."""

from functools import cached_property

import numpy as np

from .._core import Model
from .._lib.types import Ints, Patrols
from ..model.run import BaseRun
from .plan import Plan
from .problem import Problem


def firsts_of(lasts: Ints) -> Ints:
    firsts = np.zeros_like(lasts)
    firsts[1:] = lasts[:-1] + 1
    return firsts


def cost_of(model: Model, patrols: Patrols) -> float:
    kinds, lasts = patrols
    return float(model.patrol_costs(kinds, firsts_of(lasts), lasts).sum())


class Run(BaseRun[Problem, Plan]):
    """A run on a path."""

    @cached_property
    def model(self) -> Model:
        return self.problem._model()

    def offer(self, patrols: Patrols) -> bool:
        """Keep the patrols if they beat the best plan, and say whether they did."""
        if not cost_of(self.model, patrols) < self.cost:
            return False
        kinds, lasts = patrols
        self.plan = Plan(self.problem, np.column_stack([kinds, firsts_of(lasts), lasts]))
        return True
