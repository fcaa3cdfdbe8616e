"""The state that every method shares: the clock, the best plan and the best bound."""

import math
import sys
import time
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Generic, Literal, TypeAlias, TypeVar

import numpy as np

from .._lib.clock import Clock, TimeUp
from ..errors import warn_of_bug
from .base import BasePlan, BaseProblem
from .status import Progress, Status, relative_gap
from .variants import Attempt, Variant

ProblemT = TypeVar("ProblemT", bound=BaseProblem)
PlanT = TypeVar("PlanT", bound=BasePlan)
Method = Literal["exact", "milp", "greedy", "ga", "gasa"]
#: Works on a run, and may say why it stopped. The run keeps what it finds.
Search: TypeAlias = Callable[[Any], str | None]

#: How far rounding can put a true bound above a plan's cost, as a share of it. Lateness is the
#: difference of two like times, so a penalty has fewer sound digits.
_ROUNDING, _ROUNDING_IF_LATE = 1e-8, 1e-6
_LEAST_GAIN = 1e-4  # As a share of the cost.
_SHORT_RUN = 20  # Seconds, in which too little is tried to say that more would not help.
OVERTIME = 0.5  # Seconds past the time limit, in which a run with no plan may still seek one.


class Proved(Exception):
    """Unwinds a method when the bound has met the plan, or shown that there is none."""


class Stopped(Exception):
    """Unwinds a method when the callback has asked to stop."""


def refutes(plan: BasePlan, cost: float, bound: float, source: str) -> bool:
    """Whether the plan's cost is under the bound by more than rounding. If so, it warns."""
    if not bound > cost * (1 + _ROUNDING):
        return False
    if bound <= cost * (1 + _ROUNDING_IF_LATE) and plan.late_pois:
        return False
    warn_of_bug(
        f"The {source} bound, {bound:.10g}, is above a plan that achieves {cost:.10g}, so that "
        "bound is discarded and the plan is kept"
    )
    return True


class BaseRun(Generic[ProblemT, PlanT]):
    """The work on one problem. Its status follows from plan and bound; no method sets it."""

    def __init__(
        self,
        problem: ProblemT,
        method: Method,
        started: float,
        time_limit: float,
        tolerance: float,
        rng: np.random.Generator,
        callback: Callable[[Any], object] | None,
    ) -> None:
        self.problem = problem
        self.clock = Clock(started + time_limit)
        self.rng = rng
        #: A relative gap this small is the rounding of sums over the POIs, and counts as none.
        self.rounding = max(1e-11, 16 * len(problem) * sys.float_info.epsilon)
        self.tolerance = max(tolerance, self.rounding)
        self._plan: PlanT | None = None
        self._bounds: dict[str, float] = {}  # The best from each source.
        #: The sources of bounds that a plan has shown to be false. They are no longer believed.
        self.refuted: set[str] = set()
        self.method = method
        self.time_limit = time_limit
        self._started = started
        self._callback = callback
        self._history: list[Progress] = []
        self._inner: BaseRun[Any, Any] | None = None

    @property
    def plan(self) -> PlanT | None:
        return self._plan

    @plan.setter
    def plan(self, plan: PlanT | None) -> None:
        self._plan = plan
        self._discard_false_bounds()

    @property
    def _bound(self) -> float:
        # An inner or outer run may have refuted a source since it was noted here.
        sound = (bound for source, bound in [*self._bounds.items()] if source not in self.refuted)
        return max(sound, default=0.0)

    @property
    def cost(self) -> float:
        return self.cost_of(self.plan)

    def cost_of(self, plan: BasePlan | None) -> float:
        """What this run minimises."""
        return math.inf if plan is None else plan.cost

    @property
    def tolerated_gap(self) -> float:
        """The largest relative gap at which the present plan is optimal."""
        return self.tolerance

    @property
    def lower_bound(self) -> float:
        return self.cost if self._bound >= self.cost * (1 - self.rounding) else self._bound

    @property
    def status(self) -> Status:
        if self.plan is None:
            return "infeasible" if self._bound == math.inf else "unknown"
        proved = relative_gap(self.cost, self.lower_bound) <= self.tolerated_gap
        return "optimal" if proved else "feasible"

    @property
    def is_settled(self) -> bool:
        return self.status in ("optimal", "infeasible")

    @property
    def runtime(self) -> float:
        return time.perf_counter() - self._started

    @property
    def history(self) -> tuple[Progress, ...]:
        """What was reported so far, or the present state if nothing was."""
        return tuple(self._history) or (self._progress(),)

    @property
    def time_left(self) -> float:
        return max(self.clock.deadline - time.perf_counter(), 0.0)

    @property
    def is_overdue(self) -> bool:
        return time.perf_counter() > self.clock.deadline + OVERTIME

    @property
    def may_go_on(self) -> bool:
        """Whether there is time to start on more. With no plan yet, there is a little extra."""
        return not self.is_overdue if self.plan is None else self.time_left > 0

    def stop(self) -> None:
        """End the run, and those inside it, as a time limit would. Any thread may call this."""
        self.clock.deadline = -math.inf
        if (inner := self._inner) is not None:
            inner.stop()

    def keep(self, plan: PlanT | None) -> bool:
        """Keep the plan if it is preferred to the best so far, and say whether it is cheaper."""
        if plan is None or not self.cost_of(plan) < self.cost:
            return False
        self.plan = plan
        return True

    def advance(
        self, plans: Iterable[PlanT | None] = (), bounds: Mapping[str, float] | None = None
    ) -> None:
        """Offer plans, and bounds by their sources, and report if any is news."""
        news = [self.keep(plan) for plan in plans]
        news += [self.raise_bound(bound, source) for source, bound in (bounds or {}).items()]
        if any(news):
            self.report()

    def solve_inside(
        self,
        variant: Variant,
        search: Search,
        seconds: float = math.inf,
        *,
        kind: "type[AnyRun] | None" = None,
        tolerance: float | None = None,
        start: BasePlan | None = None,
        until_settled: bool = False,
    ) -> Attempt:
        """Solve a changed problem, and take from it as it goes whatever its relation allows.

        `search` is given a run of its own, by default of this run's kind and tolerance. That run
        shares this one's deadline, seed and refuted bounds, and its news reaches the callback. It
        ends with its search, at its time limit or, if asked, as soon as this run is settled.
        """
        taken = start

        def take(_: object = None) -> None:
            nonlocal taken
            plans: list[Any] = []
            if inner.plan is not None and inner.plan is not taken:
                taken = inner.plan
                plans.append(variant.plan_for(self.problem, taken))
            bounds = inner._bounds.items()
            self.advance(plans, {key: variant.bound_for(self.problem, own) for key, own in bounds})
            if until_settled and self.is_settled:
                inner.stop()

        make: type[AnyRun] = kind or type(self)
        inner = make(
            variant.problem,
            self.method,
            time.perf_counter(),
            min(max(seconds, 0.0), self.time_left),
            self.tolerance if tolerance is None else tolerance,
            self.rng,
            take,
        )
        inner.refuted, inner.plan = self.refuted, start
        self._inner = inner  # Before the deadline is read, so that no `stop` can be missed.
        inner.clock.deadline = min(inner.clock.deadline, self.clock.deadline)
        message, was_cut_short = "", False
        try:
            message = search(inner) or ""
        except Proved:
            pass
        except TimeUp:
            was_cut_short = True
        finally:
            self._inner = None
        take()
        return Attempt(inner.plan, was_cut_short, message)

    def raise_bound(self, bound: float, source: str) -> bool:
        """Keep a proved bound, and say whether it beats the best. NaN is no bound."""
        before = self._bound
        if source not in self.refuted and bound > self._bounds.get(source, 0.0):
            self._bounds[source] = float(bound)
            self._discard_false_bounds()
        return self._bound > before

    def _discard_false_bounds(self) -> None:
        for source, bound in [*self._bounds.items()]:
            if self._plan is not None and refutes(self._plan, self.cost, bound, source):
                del self._bounds[source]
                self.refuted.add(source)
                self._history = [
                    entry._replace(lower_bound=min(entry.lower_bound, self.lower_bound))
                    for entry in self._history
                ]

    def report(self) -> None:
        """Add the present state to the history, and show this run to the callback."""
        self._history.append(self._progress())
        if self._callback is not None:
            try:
                self._callback(self)
            except StopIteration:
                raise Stopped from None

    def _progress(self) -> Progress:
        return Progress(self.runtime, self.cost, self.lower_bound)

    def outlook(self) -> str:
        """A sentence to follow that of a time limit, by what the second half of the run gained."""
        half = [entry for entry in self._history if entry.runtime <= self.time_limit / 2]
        if self.plan is None or self.method != "exact" or not half:
            return ""
        gain = max(half[-1].cost - self.cost, self.lower_bound - half[-1].lower_bound)
        if gain > _LEAST_GAIN * self.cost or self.time_limit < _SHORT_RUN:
            return " More time may help."
        return " The second half of it gained next to nothing, so more is unlikely to help."


AnyRun: TypeAlias = BaseRun[Any, Any]
