"""The shortest period, common to all POIs, that a fleet can keep on tours."""

import math
import time
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..._arrays import Tours
from ..._clock import Clock, TimeUp
from ..._cpu import usable_cores
from ...errors import InputError, warn_of_bug
from ...penalty import OnTime
from ...tours.plan import TourPlan
from ...tours.problem import TourProblem
from . import _tuning
from ._data import LOOSE, ProblemData
from ._run import TourRun, plan_if_any, plan_of
from ._solver import solve_outright_or_search
from ._staffing import fully_staffed
from .bounds import Bounds, Goal, lone_sensor_laps
from .starts import long_tours

_ANY_PERIOD = 1e200


class PeriodSearch:
    """`plan` keeps `period`, and no plan keeps `too_short`."""

    def __init__(self, problem: TourProblem, deadline: float, tolerance: float) -> None:
        fleet = [replace(sensor, cost=1) for sensor in problem.fleet]
        self._problem = problem.replace(
            fleet=fleet, penalty=OnTime(), periods=_ANY_PERIOD, base_costs=0
        )
        self._deadline, self._tolerance = deadline, tolerance
        self._data = ProblemData(self._problem)
        self._sensors = float(self._data.model.counts.sum())
        self.plan: TourPlan | None = None
        self.period = math.inf
        self._refuted = [0.0]  # Periods that no plan keeps.

    @property
    def too_short(self) -> float:
        return min(max(self._refuted), self.period)

    def run(self) -> None:
        model = self._data.model
        can_park = self._problem.lengths is None or not self._problem.lengths.any()
        can_park &= not self._problem._is_barred.any()
        if can_park and model.counts[~model.travel.based].sum() >= len(self._problem):
            self._park()
            return
        if any(sensor.count is None for sensor in self._problem.fleet):
            raise InputError(
                "with as many sensors as needed there is no shortest period; give each type a count"
            )
        end = self._share(_tuning.FOR_PLANS)
        has_plan = self._probe(
            _ANY_PERIOD, _tuning.PROBE_EFFORT, self._share(_tuning.FOR_A_FIRST_PLAN)
        )
        if not has_plan and self.too_short == 0:
            self._probe(_ANY_PERIOD, _tuning.PROBE_EFFORT, self._deadline)
        if self.plan is None:
            self._refuted.append(math.inf if self.too_short else 0.0)
            return
        if self.period > 0 and self.plan.sensors_used < self._sensors:
            self._bring_in_idle_types()
        self._bisect(end)
        if not self._is_proved():
            self._probe(self.period, 1, self._share(_tuning.FOR_POLISH))
            with suppress(TimeUp):
                self._bound(Clock(self._deadline))

    def plan_for(self, problem: TourProblem) -> TourPlan | None:
        """The best tours, with the fleet's own costs and no needless sensor."""
        return None if self.plan is None else plan_of(problem, self.plan._tours)

    def _share(self, share: float) -> float:
        return time.perf_counter() + share * max(self._deadline - time.perf_counter(), 0)

    def _is_proved(self) -> bool:
        return self.period - self.too_short <= self._tolerance * self.period

    def _park(self) -> None:
        model = self._data.model
        counts = np.where(model.travel.based, 0, model.counts).clip(max=len(self._problem))
        counts = counts.astype(int)
        kinds = np.repeat(np.arange(model.types), counts).tolist()
        tours = [(kinds[poi], 1, None, [[poi]]) for poi in range(len(self._problem))]
        self.plan, self.period = TourPlan(self._problem, tours), 0.0

    def _probe(self, period: float, effort: float, end: float) -> bool:
        """Seek any plan that keeps the period, and make its waits as short as they will go."""
        problem, now = self._problem.replace(periods=period, repeat=False), time.perf_counter()
        run = TourRun(problem, "exact", now, end - now, 1, np.random.default_rng(0), None)
        if self.plan is not None:
            run.keep(plan_if_any(problem, self.plan._tours))
        with suppress(TimeUp):
            solve_outright_or_search(run, usable_cores(), effort, ascend=False)
        # The probe has one visit a lap, and more could only help to keep a period.
        if run.status == "infeasible" and (period == _ANY_PERIOD or not self._problem.repeat):
            self._refute(period)
        if run.plan is not None:
            self._keep(run.plan._tours)
        return run.plan is not None

    def _keep(self, tours: Tours) -> None:
        """Spread the whole fleet over the tours, and keep them if their waits are the shortest."""
        staffed = fully_staffed(self._problem, tours)
        if staffed is None:
            return
        plan = TourPlan(self._problem, staffed)
        if plan.waits.max() < self.period:
            self.plan, self.period = plan, float(plan.waits.max())
            self._discard_false_bounds()

    def _bring_in_idle_types(self) -> None:
        """A type with no tour gets none by spreading, so the fleet is laid out afresh."""
        self._keep(long_tours(self._data.like(self._problem.replace(periods=self._even_wait()))))

    def _even_wait(self) -> float:
        """The wait if the plan's work could be shared evenly among all the sensors."""
        assert self.plan is not None
        flows = self._data.travel.flows
        work = flows[self.plan.sensor_types] @ self.plan.lap_times
        return float(work / (flows @ self._data.model.counts))

    def _refute(self, period: float) -> None:
        self._refuted.append(period)
        self._discard_false_bounds()

    def _discard_false_bounds(self) -> None:
        sound = [each for each in self._refuted if each <= self.period * LOOSE]
        if len(sound) < len(self._refuted):
            warn_of_bug(
                f"A bound ruled out a period of {max(self._refuted):.10g}, but a plan keeps "
                f"{self.period:.10g}, so that bound is discarded and the plan is kept"
            )
        self._refuted = sound

    def _bisect(self, end: float) -> None:
        failed, attempt = 0.0, 0
        while self.period > 0 and time.perf_counter() < end:
            is_exact = failed == self.too_short
            if (
                self.period - failed
                <= (self._tolerance if is_exact else _tuning.UNPROVED_WIDTH) * self.period
            ):
                return
            # Periods that work can be few and far apart, so the best so far is often the answer.
            if ((attempt := attempt + 1) % 3 == 0 and is_exact) or self._sensors == 1:
                trial = self.period * (1 - 0.99 * self._tolerance)
            elif failed == 0:
                trial = min(0.9 * self.period, 1.05 * self._even_wait())
            else:
                trial = (failed + self.period) / 2
            # For one sensor, the first cycle is as good as a search would find.
            effort = _tuning.PROBE_EFFORT if self._sensors > 1 else 0
            if not self._probe(trial, effort, end):
                failed = trial

    def _bound(self, clock: Clock) -> None:
        if self._sensors == 1 and self._data.allows("lone sensor"):
            for lap in lone_sensor_laps(self._data, clock):
                self._refute(lap)
            return
        margin = _tuning.FIRST_MARGIN
        while margin < 1 and self.period * (1 - margin) > self.too_short:
            if self._refutes(self.period * (1 - margin), clock):
                self._refutes(self.period * (1 - 0.75 * margin), clock)
            margin = min(2 * margin, (1 + margin) / 2 + _tuning.FIRST_MARGIN)

    def _refutes(self, period: float, clock: Clock) -> bool:
        data = self._data.like(self._problem.replace(periods=period))
        bounds = Bounds(data, Goal(math.inf, int(self._sensors) + 1), clock)
        bounds.settle_quickly()
        bounds.work_on(math.inf, math.inf)
        if bounds.proved == math.inf:
            self._refute(period)
        return bounds.proved == math.inf
