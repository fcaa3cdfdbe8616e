"""The default method for tours: solve outright if possible, or else search beside the bounds."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain

import numpy as np

from ..._lib.clock import Clock
from ...model.arrays import Tours
from ..plan import TourPlan
from . import _tuning
from ._data import ProblemData
from ._patience import Patience
from ._run import TourRun, plan_if_any, plan_of
from ._staffing import fully_staffed
from ._workers import WORKERS, Workers
from .bounds import Bounds, Goal
from .dp import (
    Exhaustive,
    ExhaustiveWithSites,
    balanced_tours,
    homogeneous_tours,
    is_homogeneous,
    is_small,
    labelled_tours,
    path_tours,
)
from .search import Candidate, Search, Strategy, Trial
from .starts import Starts, long_tours, rough_tours


def solve_outright_or_search(
    run: TourRun, threads: int, effort: float = 1, ascend: bool = True
) -> None:
    """`effort` scales how long the search may go on. Without `ascend`, only quick bounds apply."""
    run.clock.grace = run.clock.work + _tuning.FIRST_WORK
    data = ProblemData(run.problem, clock=run.clock)
    if len(data.out_of_reach()):
        if data.allows("reach"):
            run.advance(bounds={"reach": math.inf})
        return
    is_unbound = not data.travel.based.any() and data.travel.max_lengths.min() == math.inf
    is_exact = is_unbound and is_homogeneous(data) and data.allows("pieces")
    first = homogeneous_tours(data) if is_exact else rough_tours(data)
    run.advance([plan_if_any(run.problem, first)])
    if run.plan is None or run.plan.late_pois:
        _use_the_whole_fleet(run, data)
    run.clock.charge(_tuning.QUICK_BOUNDS * data.size)
    run.clock.grace = 0
    is_slow = data.size > _tuning.QUICKLY_EXHAUSTIVE
    is_worth_it = not is_slow or effort > _tuning.MENDING_EFFORT
    if is_worth_it and data.allows("exhaustive") and is_small(data):
        if is_slow:  # In case the time limit comes first.
            Solver(run, data, first, 1, _tuning.MENDING_EFFORT).search(ascend=False)
        exhaustive = ExhaustiveWithSites if data.has_site_terms else Exhaustive
        optimum, tours = exhaustive(data, run.clock, run.cost).solve()
        run.advance([plan_of(run.problem, tours)], {"exhaustive": optimum})
        if run.is_settled and (tours is not None or run.plan is None):
            return

    solver = Solver(run, data, first, threads, effort)
    solver.bound_quickly()
    if is_exact and run.plan is not None and run.is_settled and not run.plan.late_pois:
        run.keep(plan_of(run.problem, balanced_tours(data, run.plan.sensors_used, run.clock)))
    elif run.status != "infeasible":
        solver.search(ascend)


def _use_the_whole_fleet(run: TourRun, data: ProblemData) -> None:
    """Whatever the time limit, sensors do not stand idle beside POIs that are late."""
    known = [] if run.plan is None else [run.plan._tours]
    staffed = [fully_staffed(run.problem, tours) for tours in [*known, long_tours(data)]]
    run.advance(plan_if_any(run.problem, tours) for tours in staffed if tours is not None)


class Solver:
    """Rounds of equal work for two workers, of which the bounds take one while they rise."""

    def __init__(
        self, run: TourRun, data: ProblemData, first: Tours, threads: int, effort: float
    ) -> None:
        self._run, self._data, self._first, self._effort = run, data, first, effort
        self._workers = Workers(run.clock, threads)
        self._clocks = [self._workers.clock() for _ in range(WORKERS)]
        self._goal = Goal(math.inf, int(first.sensors.sum()))
        self._bounds = Bounds(data, self._goal, self._workers.clock())

    def bound_quickly(self) -> None:
        self._goal.follow(self._run.plan)
        self._bounds.settle_quickly()
        self._advance([])

    def search(self, ascend: bool) -> None:
        run, data = self._run, self._data
        starts = Starts(data, int(run.rng.integers(2**62)), self._clocks[0])
        self._search = Search(data, run.clock)
        self._strategy = Strategy(data, run, starts, self._goal)
        known = [self._first] if run.plan is None else [self._first, run.plan._tours]
        if not run.is_settled and (line := path_tours(data, run)) is not None:
            run.advance([plan_of(run.problem, line)])
            known.append(line)
        if ascend and data.size > _tuning.LARGE:
            self._bound_roughly()
        self._gather([iter(starts), chain(known, self._tree_starts(self._clocks[1]))])
        self.bound_quickly()

        if not ascend:
            self._bounds.stop()
        work, patience = (
            float(_tuning.FIRST_ROUND),
            Patience(run, self._bounds, _tuning.PATIENCE, self._effort),
        )
        while not (
            run.is_settled or patience.is_over(patience.has_stalled(self._strategy.is_near))
        ):
            self._round(size := self._work(work))
            patience.note(size)
            work = min(work * _tuning.ROUND_GROWTH, _tuning.LONGEST_ROUND)

        if run.plan is not None:
            kicks = min(_tuning.POLISH_KICKS, _tuning.MOST_POLISH_KICKS / data.size) * self._effort
            work = self._work(_tuning.POLISH * self._effort)
            self._try(self._strategy.polishing(run.plan, work, kicks), [])

    def _advance(self, plans: list[TourPlan | None]) -> None:
        self._run.advance(plans, self._bounds.by_source)
        self._bounds.drop(self._run.refuted)

    def _bound_roughly(self) -> None:
        """The starts of a large problem take long, and a time limit may come before they end."""
        rough = Bounds(self._data, self._goal, self._run.clock)
        rough.work_on(1, math.inf)
        self._run.advance(bounds=rough.by_source)

    def _work(self, for_each_poi: float) -> int:
        return int(np.clip(for_each_poi * self._data.size, *_tuning.ROUND_LIMITS))

    def _tree_starts(self, clock: Clock) -> Iterator[Tours]:
        data, before = self._data, clock.work
        if data.tree is not None and not is_homogeneous(data) and data.allows("labels"):
            for tours in labelled_tours(data, clock):
                yield tours
                if clock.work - before > _tuning.BEAM_WORK * self._effort:
                    return

    def _gather(self, sources: list[Iterator[Tours]]) -> None:
        """Rank every start, with a worker for each source."""
        found: list[list[tuple[Candidate, TourPlan | None]]] = [[] for _ in sources]

        def take(worker: int) -> None:
            found[worker].extend(map(self._search.ranked, sources[worker]))

        try:
            self._workers.run([partial(take, worker) for worker in range(len(sources))])
        finally:
            self._advance([plan for _, plan in chain(*found)])
        for candidate, _ in chain(*found):
            self._strategy.admit(candidate)

    def _round(self, work: int) -> None:
        jobs = self._bounds.jobs_for_a_round(self._run, work)
        self._try([self._strategy.next_trial(work) for _ in range(WORKERS - len(jobs))], jobs)

    def _try(self, trials: list[Trial], others: list[Callable[[], None]]) -> None:
        jobs = [partial(self._search.run, *job) for job in zip(trials, self._clocks, strict=False)]
        try:
            self._workers.run([*jobs, *others])
        finally:
            self._advance([plan for each in trials for plan in each.plans])
        for trial in trials:
            self._strategy.learn(trial)
