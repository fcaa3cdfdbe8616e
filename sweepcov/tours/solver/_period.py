"""The shortest period, common to all POIs, that a fleet can keep on tours."""

import math
from contextlib import suppress
from functools import partial

import numpy as np

from ..._lib.clock import TimeUp
from ..._lib.cpu import usable_cores
from ...errors import InputError
from ...model.period import ANY_PERIOD, PeriodRun, at_period, bisect_periods
from ...model.variants import Variant
from ..plan import TourPlan
from ..problem import TourProblem
from . import _tuning
from ._data import ProblemData
from ._run import TourRun, plan_if_any
from ._solver import solve_outright_or_search
from ._staffing import with_whole_fleet
from .bounds import Bounds, Goal, lone_sensor_laps
from .starts import long_tours


def shorten_period_on_tours(run: PeriodRun) -> None:
    _PeriodSearch(run).search()


class _PeriodSearch:
    """Bisects the period, with short searches for plans and bounds for refutations."""

    def __init__(self, run: PeriodRun) -> None:
        self._run, self._data = run, ProblemData(run.problem)
        self._problem: TourProblem = run.problem
        self._sensors = float(self._data.model.counts.sum())

    def search(self) -> None:
        run, problem, model = self._run, self._problem, self._data.model
        can_park = problem.lengths is None or not problem.lengths.any()
        can_park &= not problem._is_barred.any()
        if can_park and model.counts[~model.travel.based].sum() >= len(problem):
            run.advance([self._parked()])
            return
        if any(sensor.count is None for sensor in problem.fleet):
            raise InputError(
                "with as many sensors as needed there is no shortest period; give each type a count"
            )
        for share in (_tuning.FOR_A_FIRST_PLAN, 1):
            if run.plan is None and not run.is_settled:
                self._try(ANY_PERIOD, _tuning.PROBE_EFFORT, share)
        if run.plan is None:
            return
        if run.cost > 0 and run.plan.sensors_used < self._sensors:
            self._bring_in_idle_types()
        # For one sensor, the first cycle is as good as a search would find.
        first, effort = None, 0.0
        if self._sensors > 1:
            first, effort = min(0.9 * run.cost, 1.05 * self._even_wait()), _tuning.PROBE_EFFORT
        try_period = partial(self._try, effort=effort, share=_tuning.FOR_PLANS)
        bisect_periods(run, try_period, first, _tuning.FOR_PLANS * run.time_left)
        if not run.is_settled and run.time_left:
            self._try(run.cost, 1, _tuning.FOR_POLISH)
            with suppress(TimeUp):
                self._bound()

    def _parked(self) -> TourPlan:
        model, size = self._data.model, len(self._problem)
        counts = np.where(model.travel.based, 0, model.counts).clip(max=size).astype(int)
        kinds = np.repeat(np.arange(model.types), counts).tolist()
        return TourPlan(self._problem, [(kinds[poi], 1, None, [[poi]]) for poi in range(size)])

    def _try(self, period: float, effort: float, share: float) -> None:
        """Seek any plan that keeps the period, and make its waits as short as they will go."""
        run, problem = self._run, self._problem

        def spread(plan: TourPlan) -> TourPlan | None:
            return with_whole_fleet(problem, plan._tours)

        trial: Variant = at_period(problem.replace(repeat=False), period, spread)
        if problem.repeat and period < ANY_PERIOD:  # More visits a lap could help to keep it.
            trial = Variant(trial.problem, spread)
        assert isinstance(trial.problem, TourProblem)
        run.solve_inside(
            trial,
            partial(solve_outright_or_search, threads=usable_cores(), effort=effort, ascend=False),
            share * run.time_left,
            kind=TourRun,
            tolerance=1,
            start=None if run.plan is None else plan_if_any(trial.problem, run.plan._tours),
        )

    def _bring_in_idle_types(self) -> None:
        """A type with no tour gets none by spreading, so the fleet is laid out afresh."""
        tours = long_tours(self._data.like(self._problem.replace(periods=self._even_wait())))
        self._run.advance([with_whole_fleet(self._problem, tours)])

    def _even_wait(self) -> float:
        """The wait if the plan's work could be shared evenly among all the sensors."""
        plan, flows = self._run.plan, self._data.travel.flows
        assert plan is not None
        work = flows[plan.sensor_types] @ plan.lap_times
        return float(work / (flows @ self._data.model.counts))

    def _bound(self) -> None:
        run = self._run
        if self._sensors == 1 and self._data.allows("lone sensor"):
            for lap in lone_sensor_laps(self._data, run.clock):
                run.advance(bounds={"lone sensor": lap})
            return
        margin = _tuning.FIRST_MARGIN
        while margin < 1 and run.cost * (1 - margin) > run.lower_bound:
            if self._rules_out(run.cost * (1 - margin)):
                self._rules_out(run.cost * (1 - 0.75 * margin))
            margin = min(2 * margin, (1 + margin) / 2 + _tuning.FIRST_MARGIN)

    def _rules_out(self, period: float) -> bool:
        data = self._data.like(self._problem.replace(periods=period))
        bounds = Bounds(data, Goal(math.inf, int(self._sensors) + 1), self._run.clock)
        bounds.settle_quickly()
        bounds.work_on(math.inf, math.inf)
        sources = [source for source, bound in bounds.by_source.items() if bound == math.inf]
        self._run.advance(bounds=dict.fromkeys(sources, period))
        return bool(sources)
