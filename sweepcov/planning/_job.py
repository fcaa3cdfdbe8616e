"""One run from start to finish: its search, under the options, and the words of its result."""

import copy
import math
from collections.abc import Iterable
from contextlib import suppress
from functools import partial

from .._generic import AnyPlan, AnyProblem, on_terms_of
from .._lib.clock import TimeUp
from ..model.base import if_it_holds
from ..model.run import AnyRun, Proved, Search, Stopped
from ..model.status import StopReason
from ..model.variants import Variant
from ._flight import Flight
from ._flown import solve_as_flown
from ._shortfall import Trials, dear_hours, why_no_plan
from .methods import quick_search
from .result import AnyResult, Result

_PROVING_METHODS = "exact", "milp"
_TRIAL_SHARE = 0.4  # Of the time that is left, for each plan that advice rests on.


def result_of(run: AnyRun, message: str, stop_reason: StopReason | None = None) -> AnyResult:
    history = run.history  # First, so that no entry of it is later than the runtime.
    return Result(
        problem=run.problem if run.plan is None else run.plan.problem,
        plan=run.plan,
        status=run.status,
        message=message,
        lower_bound=run.lower_bound,
        method=run.method,
        runtime=run.runtime,
        tolerance=run.tolerance,
        history=history,
        stop_reason=stop_reason,
    )


class Job:
    """`problem` has no allowances. With a `flight`, the run's problem and its plans' have."""

    def __init__(self, problem: AnyProblem, run: AnyRun, flight: Flight | None) -> None:
        self.problem, self.run, self.flight = problem, run, flight
        self._first_rng = copy.deepcopy(run.rng)
        self._trials = Trials(self._quick_plan, self._adopted)
        self._was_stopped = False

    def solve(self, search: Search, starts: Iterable[AnyPlan | None], explains: bool) -> AnyResult:
        run, given = self.run, [plan for plan in starts if plan is not None]
        for plan in given:
            with suppress(TimeUp):
                run.keep(self._adopted(plan))
        stop_reason, message = self._attempt(search, run.plan or next(iter(given), None))
        if self._was_stopped and not run.is_settled:
            found = "there is no plan yet" if run.plan is None else "this is the best plan so far"
            return result_of(run, f"Interrupted; {found}.", "callback")
        if run.plan is None:
            proved = run.status == "infeasible"
            verdict = "No plan exists." if proved else f"No plan found. {message}"
            if explains:
                with suppress(TimeUp):
                    verdict += f" {why_no_plan(run, self.problem, self.flight, self._trials)}"
            if run.plan is None:
                if self.flight is not None:
                    verdict += (
                        f" That allows for flight at {self.flight.timer.flying.altitude:g} m."
                    )
                return result_of(run, verdict, "proved" if proved else stop_reason)
            stop_reason, message = self._attempt(search, run.plan)  # From the plan that it found.
        if run.status == "optimal":
            return result_of(
                run, f"Proved optimal within a tolerance of {run.tolerance:g}.", "proved"
            )
        return result_of(run, message, stop_reason)

    def advice(self) -> str | None:
        """On the plan that was found."""
        plan = self.run.plan
        return None if plan is None else dear_hours(plan, self.problem, self._trials)

    def _attempt(self, search: Search, start: AnyPlan | None) -> tuple[StopReason, str]:
        run = self.run
        try:
            if run.plan is not None and run.is_overdue:
                raise TimeUp
            if self.flight is None:
                return "finished", search(run) or ""
            can_prove = run.method in _PROVING_METHODS
            return "finished", solve_as_flown(run, self.flight, search, start, can_prove)
        except Proved:
            return "finished", ""
        except TimeUp:
            self._was_stopped = run.clock.deadline == -math.inf
            return (
                "time_limit",
                f"Stopped at the time limit of {run.time_limit:g} s.{run.outlook()}",
            )
        except Stopped:
            return "callback", "Stopped by the callback."

    def _adopted(self, plan: AnyPlan) -> AnyPlan | None:
        if self.flight is None:
            return if_it_holds(plan, self.problem)
        plans = [self.flight.as_flown(plan)]
        if plan.problem.survey.allowances is not None:  # It was timed for another of our jobs.
            plans.append(if_it_holds(plan, on_terms_of(plan.problem, self.problem)))
        return min(plans, key=self.run.cost_of)

    def _quick_plan(self, problem: AnyProblem) -> AnyPlan | None:
        run = self.run
        search: Search = quick_search
        if not run.may_go_on:
            return None
        if self.flight is not None:
            flight = Flight(self.flight.timer.like(problem))
            problem = flight.timer.least
            search = partial(
                solve_as_flown, flight=flight, search=quick_search, start=None, can_prove=False
            )
        run.rng = copy.deepcopy(self._first_rng)
        seconds = _TRIAL_SHARE * run.time_left
        plan: AnyPlan | None = run.solve_inside(Variant(problem), search, seconds).plan
        return plan
