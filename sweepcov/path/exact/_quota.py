"""How many sensors of each type one branch of the search may use, and must pay for."""

import sys
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from ..._core import Model
from ..._lib.types import Floats, Ints
from ._fleet import better_than, traits_of

_MOST_PRICE = 1e300  # One for each POI still has a finite sum.


@dataclass(frozen=True)
class Quota:
    """Up to `limits` sensors of each type, of which `paid` are charged for even if unused."""

    costs: Floats
    paid: Ints
    limits: Ints
    rounding: float

    @classmethod
    def whole_fleet(cls, model: Model) -> Self:
        rounding = (model.size + 16) * sys.float_info.epsilon
        return cls(model.costs, np.zeros_like(model.counts), model.counts, rounding)

    def constant(self, prices: Floats) -> Any:
        """What turns a priced path's cost into a Lagrangian bound, for each row of prices.

        The path and this term can both dwarf their sum, so it is lowered by the most that they
        could lose to rounding. Every bound has this term, so here prices that are not numbers are
        refused: the kernels' comparisons would pass over them, and drop plans.
        """
        if not (np.abs(prices) < _MOST_PRICE).all():
            raise FloatingPointError("a price is not a number that a path can be summed with")
        surplus = self.costs - prices
        terms = surplus * np.where(surplus < 0, self.limits, self.paid)
        return (terms - self.rounding * np.abs(terms)).sum(axis=-1)

    def split(self, model: Model, kind: int, most: int) -> Iterator[Self]:
        """Branch on whether a plan uses at most `most` sensors of a type, or more.

        Some best plan uses a type only when every better type is used up, and each side keeps
        only such plans. Among types of one cost, that makes this a branch on their total.
        `most` must be under the type's limit.
        """
        traits = traits_of(model)
        limits = np.where(better_than(traits[:, [kind]], traits)[0], 0, self.limits)
        limits[kind] = most
        paid = np.where(better_than(traits, traits[:, [kind]])[:, 0], model.counts, self.paid)
        paid[kind] = most + 1
        for side in (replace(self, limits=limits), replace(self, paid=paid)):
            if (side.paid <= side.limits).all():
                yield side
