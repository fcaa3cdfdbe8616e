"""Goes on from the best plan with one visit a lap, beside bounds that hold over every schedule."""

import math
import time
from functools import partial

import numpy as np

from ...._lib.clock import TimeUp
from ....model.variants import Restriction
from ... import MOST_TURNS
from ...plan import TourPlan
from .. import _tuning
from .._data import ProblemData
from .._neighbourhood import Neighbourhood
from .._patience import Patience
from .._run import TourRun, plan_if_any
from .._solver import solve_outright_or_search
from .._workers import WORKERS, Workers
from ..bounds import Bounds, Goal
from ._attempts import Attempt, Found
from ._chains import Chains
from ._trees import Tree, tours_of, trees_of
from ._walks import lone_walks


def solve_with_repeats(run: TourRun, threads: int, effort: float = 1) -> None:
    data = ProblemData(run.problem)
    if len(data.out_of_reach()):
        if data.allows("reach"):
            run.advance(bounds={"reach": math.inf})
        return
    data.clock = run.clock
    solver = _Solver(run, data, threads, effort)
    share = _tuning.ONE_VISIT_SHARE if solver.can_branch else _tuning.ONE_PERIOD_SHARE
    once = _once_a_lap(run, share, threads, effort)
    solver.search()
    if once is not None and not run.is_settled and run.cost >= once.cost:
        _once_a_lap(run, 1, threads, effort, once)  # It was cut short, and nothing has beaten it.
        run.clock.check()


def _once_a_lap(
    run: TourRun, share: float, threads: int, effort: float, start: TourPlan | None = None
) -> TourPlan | None:
    """Seek plans with one visit a lap. Returns the best if the search was cut short."""
    attempt = run.solve_inside(
        Restriction(run.problem.replace(repeat=False)),
        partial(solve_outright_or_search, threads=threads, effort=effort),
        share * run.time_left,
        start=start,
    )
    return attempt.plan if attempt.was_cut_short else None


class _Solver:
    """Runs the workers' attempts and the bounds in rounds, until neither gains."""

    def __init__(self, run: TourRun, data: ProblemData, threads: int, effort: float) -> None:
        self._run, self._data, self._effort = run, data, effort
        self._workers = Workers(run.clock, threads)
        self._clocks = [self._workers.clock() for _ in range(WORKERS)]
        self._goal = Goal(math.inf, 1)
        self._bounds = Bounds(data, self._goal, self._workers.clock())
        is_based = data.travel.based[data.kinds].all()
        self._widest = MOST_TURNS if is_based else _tuning.MOST_TURNS_IN_A_WALK
        self._chains = Chains.drawn(data.periods, self._widest, None)
        self.can_branch = bool(self._chains.fanouts.max() > 1)
        self._best: Found | None = None

    def search(self) -> None:
        run, data = self._run, self._data
        self._goal.follow(run.plan)
        self._bounds.settle_quickly()
        self._advance([])
        if not run.is_settled:
            for tour in lone_walks(data, run.cost, run.clock):
                run.advance([plan_if_any(run.problem, tours_of(run.problem, [tour]))])
        if self.can_branch and run.status != "infeasible":
            self._near = Neighbourhood.of(data, run.clock)
        attempts: list[Attempt | None] = [None] * WORKERS
        work = int(np.clip(_tuning.FITTING_ROUND * data.size, *_tuning.ROUND_LIMITS))
        # The last of the time is for fewer flying hours.
        now = time.perf_counter()
        end = now + (1 - _tuning.RESTING_SHARE) * (run.clock.deadline - now)
        patience = Patience(run, self._bounds, _tuning.FITTING_PATIENCE, self._effort)
        while not run.is_settled and time.perf_counter() < end:
            has_stalled = not self.can_branch or patience.has_stalled()
            if patience.is_over(has_stalled):
                break
            self._round([] if has_stalled else attempts, work)
            patience.note(work)
        if self.can_branch and run.plan is not None:
            self._polish(work)
        if time.perf_counter() > end and not run.is_settled:
            raise TimeUp

    def _round(self, attempts: list[Attempt | None], work: int) -> None:
        jobs = self._bounds.jobs_for_a_round(self._run, work)
        running = []
        for worker, attempt in enumerate(attempts[: WORKERS - len(jobs)]):
            if attempt is None or attempt.idle_rounds >= _tuning.ATTEMPT_PATIENCE:
                attempt = attempts[worker] = self._afresh()
            attempt.keep_to(self._run.cost * (1 - _tuning.LEAST_SAVING))
            running.append(attempt)
            jobs.append(partial(attempt.squeeze, work, self._clocks[worker]))
        try:
            self._workers.run(jobs)
        finally:
            self._advance(running)

    def _afresh(self) -> Attempt:
        """Where the best plan is late, an attempt may aim only to be less so."""
        plan, rng, periods = self._run.plan, self._run.rng, self._data.periods
        if plan is None:
            return self._attempt(Chains.drawn(periods, self._widest, rng), [])
        is_stretched = plan.late_pois > 0 and rng.random() < _tuning.LATE_SHARE
        if is_stretched:
            periods = periods * float((plan.waits / periods).max()) ** rng.random() ** 0.5
        chains = Chains.drawn(periods, self._widest, rng)
        trees = trees_of(plan, chains, is_hurried=rng.random() < _tuning.HURRIED_SHARE)
        is_resumed = not is_stretched and rng.random() < _tuning.RESUMED_SHARE
        if is_resumed and self._best is not None and self._best.plan is plan:
            _, chains, trees = self._best
        attempt = self._attempt(chains, trees)
        if is_stretched:
            attempt.keep_to(_outlay(plan))
        return attempt

    def _attempt(self, chains: Chains, trees: list[Tree]) -> Attempt:
        return Attempt(self._data, self._near, chains, trees, int(self._run.rng.integers(2**62)))

    def _polish(self, work: int) -> None:
        plan = self._run.plan
        assert plan is not None
        start = self._chains, trees_of(plan, self._chains, is_hurried=False)
        if self._best is not None and self._best.plan is plan:
            start = self._best.chains, self._best.trees
        attempts = [self._attempt(*start) for _ in range(WORKERS)]
        for attempt in attempts:
            attempt.keep_to(_outlay(plan))
        work = int(work * _tuning.RESTING_ROUNDS * self._effort)
        pairs = zip(attempts, self._clocks, strict=True)
        try:
            self._workers.run([partial(attempt.polish, work, clock) for attempt, clock in pairs])
        finally:
            self._advance(attempts)

    def _advance(self, attempts: list[Attempt]) -> None:
        found = [each for attempt in attempts for each in attempt.found]
        for attempt in attempts:
            attempt.found.clear()
        try:
            self._run.advance([each.plan for each in found], self._bounds.by_source)
        finally:
            self._best = next((each for each in found if each.plan is self._run.plan), self._best)
        self._bounds.drop(self._run.refuted)


def _outlay(plan: TourPlan) -> float:
    """What its sensors and sites cost, with room for rounding."""
    sensors = plan.problem._model().costs @ plan.sensors_by_type
    return float(sensors + plan.base_costs.sum()) * (1 + 1e-12)
