"""Fits the POIs into fewer sorties, which may overrun their range on the way to that."""

import math

import numpy as np

from ...._lib.types import Floats
from ....model.arrays import Tours
from .. import _tuning
from .._data import ProblemData
from .._run import tightest_periods
from ._trials import Trial


class Packing:
    """One long cooling, which goes on by a trial in each round."""

    def __init__(self, data: ProblemData, first: Trial, work: float, progress: float = 0) -> None:
        self._data, self.trial, self._progress = data, first, progress
        self._work = max(work, _tuning.PACKING_STAGES * first.work)
        self.is_running = False

    @property
    def is_done(self) -> bool:
        return self._progress >= 1

    def next_trial(self, work: int, seed: int) -> Trial:
        trial, start = self.trial, self._progress
        if trial.last is not None:
            tours = trial.last.tours
            trial = Trial(tours, trial.objective, trial.counts_left, 0, work, seed, trial.to_beat)
        self._progress = min(start + work / self._work, 1)
        overrun = _along(_tuning.PACKING_OVERRUN, start)
        trial.objective = trial.objective._replace(unused=0, overrun=overrun)
        trial.heat, trial.cold = (
            _along(_tuning.PACKING_HEAT, at) for at in (start, self._progress)
        )
        trial.is_squeeze, self.trial, self.is_running = True, trial, True
        return trial

    def miss(self) -> float:
        """The largest share by which a sortie or a lap is too long, after the last trial."""
        assert self.trial.last is not None
        data, tours = self._data, self.trial.last.tours
        lengths, times, _, laps, _ = data.model.measure(data.problem.space._metric.fork(), tours)
        kinds = tours.kinds[tours.tour_of_sorties()]
        loads = laps / tours.sensors / tightest_periods(data.problem, tours)
        shares = (
            times / data.travel.usable[kinds],
            lengths / (2 * data.travel.max_lengths[kinds]),
            loads,
        )
        return max(float(own.max()) for own in shares) - 1


def surplus_sorties(
    data: ProblemData, tours: Tours, times: Floats, rng: np.random.Generator
) -> list[int]:
    """Short ones, of those that the teams would have no time for if all their sorties were full."""
    full = (data.travel.endurances + data.travel.recharges)[tours.kinds]
    room = tours.sensors * tightest_periods(data.problem, tours) / full
    surplus = []
    for tour in np.flatnonzero(np.diff(tours.first_sortie) >= room + 1 - 1e-6).tolist():
        own = np.arange(*tours.first_sortie[tour : tour + 2])
        order = own[np.argsort(times[own] * rng.uniform(0.5, 1.5, len(own)))]
        surplus += order[: len(own) - max(math.ceil(room[tour] - 1e-6), 1)].tolist()
    return surplus


def _along(ends: tuple[float, float], share: float) -> float:
    return float(ends[0] * (ends[1] / ends[0]) ** share)
