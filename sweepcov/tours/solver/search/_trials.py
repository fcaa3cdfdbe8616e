"""One run of the annealer from one start."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from ...._lib.clock import Clock
from ...._lib.types import Floats
from ....model.arrays import Tours
from ...plan import TourPlan
from .. import _tuning
from .._cycles import tidied
from .._data import ProblemData
from .._neighbourhood import Classes, Neighbourhood
from .._run import plan_of
from .._tuning import Objective
from ._kernels import Annealer, Solution


class Candidate(NamedTuple):
    """Tours that may break the counts or the periods, and how the search ranks them."""

    standing: tuple[float, float]  # Sensors past the counts, and then the score.
    tours: Tours


@dataclass
class Trial:
    """What to try. It holds what it found even if the time limit cuts it short."""

    start: Tours
    objective: Objective
    counts: Floats
    heat: float
    work: int
    seed: int
    to_beat: float
    dissolved: int | None = None  # A tour to do without.
    dropped: list[int] = field(default_factory=list)  # Sorties to do without.
    cold: float = _tuning.COLD
    kicks: float = 0
    is_squeeze: bool = False
    plans: list[TourPlan | None] = field(default_factory=list)
    end: Candidate | None = None  # Where it ended, ranked as any start is,
    last: Candidate | None = None  # and by its own objective and counts.

    @property
    def counts_left(self) -> Floats:
        """For a trial that goes on from this one: less the sensors of a dissolved tour."""
        counts = self.counts.copy()
        if self.dissolved is not None:
            counts[self.start.kinds[self.dissolved]] -= self.start.sensors[self.dissolved]
        return counts

    def go_on_from(self, earlier: "Trial") -> None:
        """Start where that one ended, with its objective and the sensors that it had left."""
        assert earlier.last is not None
        self.start, self.counts = earlier.last.tours, earlier.counts_left
        self.objective = earlier.objective


class Search:
    """Makes solutions and annealers for one problem, which share its neighbourhood."""

    def __init__(self, data: ProblemData, clock: Clock) -> None:
        self._data = data
        self.neighbourhood = Neighbourhood.of(data, clock)
        self._classes = Classes.of(data.problem)

    def solution(self, objective: Objective, counts: Floats) -> Solution:
        metric = self._data.problem.space._metric.fork()
        return Solution(
            self._data.model, metric, self._classes, objective, counts, self._data.site_terms
        )

    def ranked(self, tours: Tours) -> tuple[Candidate, TourPlan | None]:
        """The tours with their best teams."""
        solution = self.solution(_tuning.FREE, self._data.model.counts)
        solution.load(tours)
        shortage, overloaded, score = solution.standing()
        tours = solution.tours_now()
        plan = None if shortage or overloaded else plan_of(self._data.problem, tours)
        return Candidate((shortage, score), tours), plan

    def mended(self, tours: Tours) -> TourPlan | None:
        """Tours that were made for quicker sensors, changed as little as it takes to hold."""
        solution = self.solution(_tuning.FREE, self._data.model.counts)
        solution.load(tours)
        is_whole = Annealer(solution, self.neighbourhood, 0, math.inf).mend()
        return self.ranked(solution.tours_now())[1] if is_whole else None

    def run(self, trial: Trial, clock: Clock) -> None:
        data, metric = self._data, self._data.problem.space._metric.fork()
        solution = self.solution(trial.objective, trial.counts)
        solution.load(trial.start)
        annealer = Annealer(solution, self.neighbourhood, trial.seed, trial.to_beat)
        if trial.dissolved is not None:
            annealer.dissolve(trial.dissolved)
        annealer.drop_sorties(trial.dropped)
        leg = solution.elasticity() / data.size or 1e-9
        try:
            annealer.anneal(trial.work, trial.heat * leg, trial.cold * leg, trial.is_squeeze, clock)
        finally:
            trial.plans.append(plan_of(data.problem, annealer.best_tours()))
        tours = tidied(data, metric, solution.tours_now(), trial.kicks, trial.seed, clock)
        shortage, _, score = solution.standing()
        trial.last = Candidate((shortage, score), tours)
        if trial.objective.overrun and not data.model.measure(metric, tours)[2].all():
            return
        trial.end, plan = self.ranked(tours)
        trial.plans.append(plan)
