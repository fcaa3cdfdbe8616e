"""Changed problems that a run solves on the way to its own, and how each stands to that one.

`BaseRun.solve_inside` takes one of these. It hands back no bound and no status, so the only way for
a proof to leave a changed problem is for that problem to be declared a `Relaxation`.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from .base import BasePlan, BaseProblem, if_it_holds
from .proofs import is_argued


@dataclass(frozen=True)
class Variant:
    """A problem that proves nothing of the outer one.

    `convert` turns one of its plans into a checked plan of the outer problem, or into None. Without
    it, the plans only go back to the caller.
    """

    problem: BaseProblem
    convert: Callable[[Any], BasePlan | None] | None = None

    def plan_for(self, outer: BaseProblem, plan: BasePlan) -> BasePlan | None:
        return None if self.convert is None else self.convert(plan)

    def bound_for(self, outer: BaseProblem, bound: float) -> float:
        return 0.0


class Restriction(Variant):
    """Each of its plans is a plan of the outer problem. It gives plans, and no bounds."""

    def plan_for(self, outer: BaseProblem, plan: BasePlan) -> BasePlan | None:
        return if_it_holds(plan, outer)


@dataclass(frozen=True)
class Relaxation(Variant):
    """Each plan of the outer problem gives one of this that is no dearer. It gives bounds.

    `argument` names the reason in the table of proofs. If the outer problem has a feature that the
    table does not list there, no bound passes. `meaning` turns a bound into the outer run's terms.
    """

    argument: str = field(kw_only=True)
    meaning: Callable[[float], float] = field(default=float, kw_only=True)

    def bound_for(self, outer: BaseProblem, bound: float) -> float:
        return self.meaning(bound) if is_argued(self.argument, outer) else 0.0


class Attempt(NamedTuple):
    """What came of solving a variant: its own best plan, and why its method ended."""

    plan: Any
    was_cut_short: bool
    message: str
