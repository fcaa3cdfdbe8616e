"""The one pipeline from a problem to its result, which every function and command goes through."""

import math
import time
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar, Unpack, cast

import numpy as np

from .._generic import AnyPlan, AnyProblem
from .._lib import checks
from .._lib.spelling import option
from .._lib.text import quoted
from .._lib.types import Time
from ..errors import InputError
from ..flying import FlightOptions, MissionTimer, flying_of
from ..model.hours import DAY
from ..model.penalty import OnTime
from ..model.period import ANY_PERIOD, PeriodRun
from ..model.run import OVERTIME, AnyRun, Method, Search
from ..path.problem import Problem
from ..tours.problem import TourProblem
from ..tours.solver import out_of_reach
from ._flight import Flight
from ._job import Job, result_of
from ._reachable import without_pois
from .methods import MethodSettings, check_settings, kind_of_run, search_by, shorten_period
from .result import AnyResult

_Problem = TypeVar("_Problem", bound=AnyProblem)
_TIMING_OVERTIME = 0.8  # Seconds past the time limit, in which the last plan may still be timed.
_REACH_SHARE = 0.3  # Of the time, for finding the POIs to skip.


class PlanningOptions(FlightOptions, total=False):
    """The keyword arguments that change the question, whatever the method."""

    skip_unreachable: bool


class Settings(MethodSettings, PlanningOptions, total=False):
    """All the further keyword arguments of `solve`."""


def checked_options(options: PlanningOptions) -> PlanningOptions:
    """For a function that takes no method's settings."""
    for name in options.keys() - PlanningOptions.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {name!r}")
    return options


def _show_progress(callback: Callable[[Any], object], run: AnyRun) -> None:
    callback(result_of(run, "Still running."))


class Planner:
    """Solves problems under one deadline, seed and set of options. Its clock starts at once.

    Pass the user's problem through `prepared` first. Then solve that, or any problems that differ
    from it only in their counts, costs, periods and penalty.
    """

    def __init__(
        self,
        method: Method = "exact",
        time_limit: Time | None = None,
        tolerance: float = 1e-4,
        rng: int | np.random.Generator | None = 0,
        callback: Callable[[Any], object] | None = None,
        **settings: Unpack[Settings],
    ) -> None:
        self._started = time.perf_counter()
        own: dict[str, Any] = dict(settings)
        self._skips = bool(own.pop("skip_unreachable", False))
        self._flight_options = {name: own.pop(name, None) for name in FlightOptions.__annotations__}
        check_settings(method, own)
        if callback is not None and not callable(callback):
            raise InputError(f"callback must be callable, not {callback!r}")
        checks.generator(rng)
        self._method, self._settings, self._rng, self._callback = method, own, rng, callback
        self._time_limit = checks.seconds(time_limit, "time_limit")
        self._tolerance = checks.number(tolerance, option("tolerance"), "non-negative")
        self._deadline = self._started + self._time_limit
        self._timer: MissionTimer | None = None
        self._earlier: dict[tuple[int, Method], Job] = {}  # By the identity of the problem.
        #: The latest run, for whoever shows its progress.
        self.run: AnyRun | None = None
        #: What `answer` has added to its result's message, and a reader should not miss.
        self.notices: list[str] = []

    @property
    def time_left(self) -> float:
        return max(self._deadline - time.perf_counter(), 0.0)

    @property
    def is_overdue(self) -> bool:
        """Whether it is too late to start on anything."""
        return time.perf_counter() > self._deadline + OVERTIME

    @property
    def is_stopped(self) -> bool:
        return self._deadline == -math.inf

    @property
    def plans_for_flight(self) -> bool:
        return self._timer is not None

    @property
    def doubts(self) -> list[str]:
        """Warnings about the terrain under the missions that have been timed."""
        terrain = None if self._timer is None else self._timer.flying.terrain
        return [] if terrain is None else [*terrain.doubts.values()]

    def stop(self) -> None:
        """End all work as the deadline would. Another thread, or a signal handler, may call it."""
        self._deadline = -math.inf
        if (run := self.run) is not None:
            run.stop()

    def prepared(self, problem: _Problem) -> _Problem:
        """The problem to solve: with no allowances, and less the POIs that are to be skipped."""
        if not isinstance(problem, Problem | TourProblem):
            kind = type(problem).__name__
            raise InputError(f"solve needs a Problem or a TourProblem, not {kind}")
        ready: Any = problem
        planned = problem.survey.allowances
        if (flying := flying_of(self._flight_options, planned)) is not None:
            if planned is not None and planned.terrain is not None and flying.terrain is None:
                raise InputError(
                    f"this problem was planned over the terrain of {quoted(planned.terrain)}: give "
                    f"that file again, with {option('terrain', ...)}"
                )
            self._timer = MissionTimer(problem, flying)
            ready = self._timer.bare
        if (hours := getattr(ready, "hours", None)) is not None and hours.length == DAY:
            ready = ready.replace(hours=None)  # Only a saved problem can have such a window.
        if self._skips and isinstance(ready, TourProblem):
            ready = self._reachable(ready, self._flight_for(ready))
        return cast(_Problem, ready)

    def answer(self, problem: AnyProblem, start: AnyPlan | None = None) -> AnyResult:
        """Solve the user's own problem in all the time that is left, and advise on the result."""
        job = self._job(problem, kind_of_run(problem), self._started, self._time_limit)
        result = job.solve(self._search_by(self._method, problem), [start], explains=True)
        may_skip_more = self._skips and result.plan is None and self.time_left > 0
        if may_skip_more and isinstance(problem, TourProblem):
            # Only a plan's missions may have shown that some POI cannot be served.
            fewer = self._reachable(problem, job.flight)
            return result if fewer is problem else self.answer(fewer)
        advice = job.advice() if self._method == "exact" else None
        self.notices = [*filter(None, [advice]), *self.doubts]
        message = " ".join([result.message, *self.notices])
        return replace(result, message=message, runtime=time.perf_counter() - self._started)

    def solve(
        self,
        problem: AnyProblem,
        seconds: float,
        starts: Iterable[AnyPlan | None] = (),
        *,
        method: Method | None = None,
        tolerance: float | None = None,
        explains: bool = False,
    ) -> AnyResult:
        """Solve one problem of several. If it was solved before, this goes on from there.

        `starts` may be plans of like problems. With `explains`, it says why there is no plan.
        """
        method = method or self._method
        search = self._search_by(method, problem)
        job = self._job(
            problem, kind_of_run(problem), time.perf_counter(), seconds, method, tolerance
        )
        if (earlier := self._earlier.get((id(problem), method))) is not None:
            job.run.plan = earlier.run.plan
            job.run.raise_bound(earlier.run.lower_bound, "earlier")
        self._earlier[id(problem), method] = job
        return job.solve(search, starts, explains)

    def shortest_period(self, problem: AnyProblem, seconds: float, tolerance: float) -> AnyRun:
        """The finished run, whose cost and bound are periods."""
        fleet = [replace(sensor, cost=1) for sensor in problem.fleet]
        problem = problem.replace(fleet=fleet, penalty=OnTime(), periods=ANY_PERIOD)
        if isinstance(problem, TourProblem):
            problem = problem.replace(base_costs=0)
        job = self._job(problem, PeriodRun, time.perf_counter(), seconds, "exact", tolerance)
        job.solve(shorten_period, (), explains=False)
        return job.run

    def with_times_of(self, plan: AnyPlan, problem: AnyProblem) -> AnyProblem:
        """The problem with the times that this plan takes, whether or not it keeps the limits."""
        flight = self._flight_for(problem)
        return problem if flight is None else flight.timer.problem_for(plan)

    def _search_by(self, method: Method, problem: AnyProblem) -> Search:
        return search_by(method, problem, self._settings if method == self._method else {})

    def _job(
        self,
        problem: AnyProblem,
        kind: type[AnyRun],
        started: float,
        seconds: float,
        method: Method | None = None,
        tolerance: float | None = None,
    ) -> Job:
        flight = self._flight_for(problem)
        run = self.run = kind(
            problem if flight is None else flight.timer.least,
            method or self._method,
            started,
            seconds,
            self._tolerance if tolerance is None else tolerance,
            checks.generator(self._rng),
            None if self._callback is None else partial(_show_progress, self._callback),
        )
        run.clock.deadline = min(run.clock.deadline, self._deadline)
        if flight is not None:
            end = self._started + self._time_limit
            flight.timer.hold_to((started + seconds if end == math.inf else end) + _TIMING_OVERTIME)
        return Job(problem, run, flight)

    def _flight_for(self, problem: AnyProblem) -> Flight | None:
        if self._timer is None:
            return None
        return Flight(self._timer if problem is self._timer.bare else self._timer.like(problem))

    def _reachable(self, problem: TourProblem, flight: Flight | None) -> TourProblem:
        """The same problem if none of its POIs can be reached."""
        deadline = time.perf_counter() + _REACH_SHARE * self.time_left
        far = out_of_reach(problem) if flight is None else flight.unservable(deadline)
        if len(far) in (0, len(problem)):
            return problem
        problem = without_pois(problem, far)
        if flight is not None:
            self._timer = MissionTimer(problem, flight.timer.flying)
        return problem
