"""Which trial to run next, and what to keep of each."""

import math

import numpy as np

from ...._lib.types import Floats
from ...plan import TourPlan
from .. import _tuning
from .._data import ProblemData
from .._run import Merit, TourRun, tightest_periods
from ..bounds import Goal
from ..starts import Starts, apportioned
from ._packing import Packing, surplus_sorties
from ._trials import Candidate, Trial


class Strategy:
    """Goes on from a few of the best starts, and between times tries to do with a sensor fewer."""

    def __init__(self, data: ProblemData, run: TourRun, starts: Starts, goal: Goal) -> None:
        self._data, self._run, self._starts, self._goal = data, run, starts, goal
        self._elite: list[Candidate] = []
        #: The squeeze that came nearest, and the trial that it came from.
        self._nearest: tuple[Candidate, Trial] | None = None
        self._packings: list[Packing] = []  # Those under way.
        #: The packing that came nearest, and by what share it missed.
        self._nearest_packing: tuple[float, Trial] | None = None
        self._packing_work = _tuning.PACKING_WORK * data.size
        self._packed = self._squeezed = 0  # Work.
        self._misses = 0  # Packings, since the last gain.

    @property
    def is_near(self) -> bool:
        """Whether a cheaper plan has only just been missed, or a packing has yet to say."""
        nearest = self._nearest_packing
        if nearest is None or nearest[1].to_beat != self._run.cost:
            return any(each.trial.to_beat == self._run.cost for each in self._packings)
        return nearest[0] < _tuning.NEAR_MISS or self._misses < _tuning.PACKINGS

    def admit(self, candidate: Candidate) -> None:
        if all(each.standing != candidate.standing for each in self._elite):
            self._elite = sorted([*self._elite, candidate], key=lambda each: each.standing)
            del self._elite[_tuning.ELITE :]

    def learn(self, trial: Trial) -> None:
        if trial.objective.overrun:
            self._learn_from_packing(trial)
        if trial.end is None or trial.last is None:
            return
        self._elite = [
            each
            for each in self._elite
            if each.tours is not trial.start or each.standing < trial.end.standing
        ]
        self.admit(trial.end)
        if self._nearest is not None and self._nearest[1].to_beat != self._run.cost:
            self._nearest = None
        failed = (
            trial.is_squeeze and trial.to_beat == self._run.cost and not trial.objective.overrun
        )
        if failed and (self._nearest is None or trial.last.standing < self._nearest[0].standing):
            self._nearest = trial.last, trial

    def next_trial(self, work: int) -> Trial:
        run, rng = self._run, self._run.rng
        self._packings = [each for each in self._packings if each.trial.to_beat == run.cost]
        for packing in self._packings:
            if not packing.is_running:
                self._packed += work
                return packing.next_trial(work, self.seed())
        start = self._elite[int(len(self._elite) * rng.random() ** 2)].tours
        heat = rng.choice(_tuning.HEATS)
        trial = Trial(
            start, _tuning.FREE, self._data.model.counts, heat, work, self.seed(), run.cost
        )
        plan, sorties = run.plan, len(start.first_stop) - 1
        is_long = self._data.tree is None and self._data.size >= _tuning.LONG_CYCLE * sorties
        if is_long and rng.random() < (1 if sorties == 1 else 0.4) * _tuning.CYCLE_SHARE:
            trial.work, trial.kicks = 0, work / _tuning.WORK_A_KICK / self._data.size
            return trial
        if plan is None:
            can_squeeze = self._data.model.on_time
        else:
            can_squeeze = self._goal.is_punctual and plan.sensors_used > 1
            can_squeeze &= bool(self._data.model.costs[plan.sensor_types].any())
        if not can_squeeze or rng.random() > _tuning.SQUEEZE_SHARE:
            return trial

        trial.is_squeeze, trial.heat = True, rng.choice(_tuning.SQUEEZE_HEATS)
        budget = math.inf if plan is None else float(plan.base_costs.sum())
        trial.objective = _tuning.SQUEEZE._replace(budget=budget)
        if self._is_packings_turn():
            return self._start_packing(trial, plan).next_trial(work, trial.seed)
        self._squeezed += work
        if self._nearest is not None and rng.random() < _tuning.RESUMED_SHARE:
            trial.go_on_from(self._nearest[1])
        elif self._starts.can_choose_sites and rng.random() < _tuning.FRESH_SHARE:
            self._choose_sites(trial, plan)
        elif self._data.travel.based[self._data.kinds[0]] and rng.random() < _tuning.FRESH_SHARE:
            self._start_afresh(trial, plan)
        elif plan is not None:
            self._drop_a_sensor(trial, plan)
        return trial

    def polishing(self, plan: TourPlan, work: int, kicks: float) -> list[Trial]:
        """Trials for plans of this cost with fewer bases, more slack and less travel."""
        objective, counts, peak = _tuning.FREE, self._data.model.counts, Merit.of(plan).peak
        if not plan.late_pois and peak > 0:
            objective = _tuning.BALANCE._replace(peak=1 / peak)
            objective = objective._replace(budget=float(plan.base_costs.sum()))
            counts = plan.sensors_by_type.astype(float)
        if len(plan.sortie_lengths) == 1 and plan.sensors_used == 1:
            work = 0  # One cycle is for 3-opt alone.
        return [
            Trial(plan._tours, objective, counts, heat, work, self.seed(), plan.cost, kicks=kicks)
            for heat in _tuning.POLISH_HEATS
        ]

    def seed(self) -> int:
        return int(self._run.rng.integers(2**62))

    def _is_packings_turn(self) -> bool:
        """Plain squeezes come first, as they are quick to take away what is easy to."""
        data = self._data
        if not (data.travel.endurances[data.kinds] < math.inf).all():
            return False
        share = _tuning.PACKING_SHARES[len(data.sites) > 1]
        has_failed = self._nearest is not None and self._nearest[1].to_beat == self._run.cost
        return has_failed and self._packed * (1 - share) <= self._squeezed * share

    def _start_packing(self, trial: Trial, plan: TourPlan | None) -> Packing:
        data, rng, progress = self._data, self._run.rng, 0.0
        nearest = self._nearest_packing
        is_resumed = rng.random() < _tuning.RESUMED_SHARE
        if nearest is not None and nearest[1].to_beat == trial.to_beat and is_resumed:
            trial.go_on_from(nearest[1])
            progress = _tuning.REHEAT
        else:
            assert self._nearest is not None
            if plan is None or (len(data.sites) > 1 and rng.random() < 0.7):
                trial.go_on_from(self._nearest[1])
            else:
                self._drop_a_sensor(trial, plan)
            times = data.model.measure(data.problem.space._metric.fork(), trial.start)[1]
            if trial.dissolved is None:
                trial.dropped = surplus_sorties(data, trial.start, times, rng)
        self._packed += trial.work
        self._packings.append(
            Packing(data, trial, min(self._packing_work, _tuning.LONGEST_PACKING), progress)
        )
        return self._packings[-1]

    def _learn_from_packing(self, trial: Trial) -> None:
        packing = next(each for each in self._packings if each.trial is trial)
        packing.is_running = False
        if packing.is_done:
            self._packings.remove(packing)
            self._packing_work *= 1.5
            nearest, miss = self._nearest_packing, packing.miss()
            is_first = nearest is None or nearest[1].to_beat != trial.to_beat
            self._misses = 1 if is_first else self._misses + 1
            if nearest is None or is_first or miss < nearest[0]:
                self._nearest_packing = miss, trial

    def _start_afresh(self, trial: Trial, plan: TourPlan | None) -> None:
        """Where the bases stand matters most, and the annealer moves them only a little."""
        rng, costs = self._run.rng, self._data.model.costs
        if plan is not None:
            trial.counts = plan.sensors_by_type.astype(float)
            kind = int(np.argmax(trial.counts * costs * rng.random(len(costs))))
            room = min((plan.cost - self._run.lower_bound) / costs[kind], trial.counts[kind])
            trial.counts[kind] -= max(int(room * rng.random() / 2), 1)
        if self._goal.at_sites is not None and rng.random() < _tuning.RELAXED_SHARE:
            start = self._starts.around(self._goal.at_sites)
        else:
            start = self._starts.spread(int(min(trial.counts.sum(), self._data.size)))
        trial.start = apportioned(start, trial.counts)

    def _choose_sites(self, trial: Trial, plan: TourPlan | None) -> None:
        """Other sites, and as many sensors as would then still make a cheaper plan."""
        sites = self._data.problem._sites
        for _ in range(_tuning.SITE_DRAWS):
            bases = self._starts.drawn_sites(plan, self._goal.at_sites)
            if plan is None:
                break
            budget = float(sites.costs[sites.rows(bases)].sum())
            trial.objective = trial.objective._replace(budget=budget)
            trial.counts = self._affordable(plan, plan.cost - budget)
            if trial.counts.sum() >= max(len(bases), 0.85 * plan.sensors_used - 1):
                break
        else:
            assert plan is not None
            trial.objective = trial.objective._replace(budget=float(plan.base_costs.sum()))
            self._drop_a_sensor(trial, plan)
            return
        trial.start = apportioned(self._starts.from_sites(bases), trial.counts)

    def _affordable(self, plan: TourPlan, money: float) -> Floats:
        """The plan's sensors, with as many of one type as leaves them costing less than this."""
        model, counts = self._data.model, plan.sensors_by_type.astype(float)
        kind = int(np.argmax(counts * model.costs * self._run.rng.random(model.types)))
        more = math.ceil((money - counts @ model.costs) / model.costs[kind] - 1e-9) - 1
        counts[kind] = np.clip(counts[kind] + more, 0, model.counts[kind])
        return counts

    def _drop_a_sensor(self, trial: Trial, plan: TourPlan) -> None:
        """Most likely an idle and dear one."""
        tours = plan._tours
        idle = tours.sensors - plan.lap_times / tightest_periods(plan.problem, tours)
        odds = (idle.clip(0) + 0.05) ** 2 * self._data.model.costs[tours.kinds]
        tour = int(self._run.rng.choice(len(odds), p=odds / odds.sum()))
        trial.start, trial.counts = tours, plan.sensors_by_type.astype(float)
        if tours.sensors[tour] == 1:
            trial.dissolved = tour
        else:
            trial.counts[tours.kinds[tour]] -= 1
            trial.start = tours._replace(sensors=tours.sensors - (np.arange(len(odds)) == tour))
