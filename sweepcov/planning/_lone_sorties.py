"""Which POIs a sortie of their own can serve as it is really flown, and from where."""

import time
from contextlib import suppress

import numpy as np

from .._lib.types import Flags, Floats, Ints
from ..errors import InputError
from ..flying import MissionTimer
from ..geo import distances
from ..model.arrays import Tours
from ..tours.problem import TourProblem
from ..tours.solver import home_sites, lone_sorties, longest_sorties, out_of_reach

_BATCH = 16  # POIs that are timed between looks at the clock.
_OTHER_SITES = 8  # The nearest, that are tried where the nearest of all will not do.
_ALL_TIMED = 300  # Up to so many POIs over terrain, where even a near one may lie behind a hill.
_DOUBT = 1.25  # A sortie may overrun its plan by this much more than any that was timed.


class LoneSorties:
    """Times a POI's own sortie only when that is asked for, or is in doubt."""

    def __init__(self, timer: MissionTimer) -> None:
        assert isinstance(timer.least, TourProblem)
        self._timer, self._problem = timer, timer.least
        self._limits, self._homes = longest_sorties(timer.least), home_sites(timer.least)
        counts = np.array([sensor.count != 0 for sensor in timer.least.fleet])
        self._kinds = np.flatnonzero(counts).tolist()
        self._is_timed = np.zeros(len(timer.least), bool)
        #: For each POI that is timed, a type and a site that can serve it; -1 if there are none.
        self.kinds, self.sites = np.full((2, len(timer.least)), -1)

    def unservable(self, deadline: float) -> Ints:
        """The POIs for which no sortie was found. Past the deadline, no more are looked at."""
        problem = self._problem
        far = out_of_reach(problem)
        if problem._travel().based[self._kinds].all():
            self._time_those_in_doubt(np.setdiff1d(np.arange(len(problem)), far), deadline)
        return np.union1d(far, np.flatnonzero(self._is_timed & (self.kinds < 0)))

    def losses(self, pois: Ints) -> Floats:
        """By type, how much longer than planned each POI's sortie from its nearest site is."""
        losses = np.zeros((len(self._problem.fleet), len(pois)))
        has_way = (self._homes[pois] >= 0) & ~self._problem._is_barred[pois]
        for kind in self._kinds:
            own = pois[has_way]
            if len(own) and self._problem._travel().based[kind]:
                tours = lone_sorties(kind, self._homes[own], own)
                losses[kind, has_way] = self._timer.sortie_times(tours) - self._planned(tours)[0]
        return losses

    def time(self, pois: Ints) -> float:
        """Seek a sortie for each. Returns the most that one took for each second of its plan."""
        self._is_timed[pois] = True
        worst = self._try(pois, self._homes[pois])
        if self._problem.bases is not None and len(left := pois[self.kinds[pois] < 0]):
            for sites in self._nearest_sites(left).T:
                is_left = self.kinds[left] < 0
                with suppress(InputError):  # The terrain need not reach every site.
                    self._try(left[is_left], sites[is_left])
        return worst

    def _time_those_in_doubt(self, pois: Ints, deadline: float) -> None:
        """From those that come nearest to their limit, until the rest are safe."""
        shares = np.full(len(pois), np.inf)
        for kind in self._kinds if len(pois) else ():
            times, allowed = self._planned(lone_sorties(kind, self._homes[pois], pois))
            shares = np.minimum(shares, np.where(allowed, times / self._limits[kind, pois], np.inf))
        order, worst = np.argsort(-shares, kind="stable"), 1.0
        times_all = self._timer.flying.terrain is not None and len(pois) <= _ALL_TIMED
        for first in range(0, len(pois), _BATCH):
            batch = order[first : first + _BATCH]
            is_safe = shares[batch[0]] * worst * _DOUBT < 1 and not times_all
            if first and (is_safe or time.perf_counter() > deadline):
                return
            worst = max(worst, self.time(pois[batch]))

    def _try(self, pois: Ints, sites: Ints) -> float:
        worst = 1.0
        for kind in self._kinds:
            left = np.flatnonzero((self.kinds[pois] < 0) & (sites >= 0))
            if not len(left) or not self._problem._travel().based[kind]:
                continue
            planned, allowed = self._planned(lone_sorties(kind, sites[left], pois[left]))
            if len(left := left[allowed]):
                flown = self._timer.sortie_times(lone_sorties(kind, sites[left], pois[left]))
                served = left[flown <= self._limits[kind, pois[left]]]
                self.kinds[pois[served]], self.sites[pois[served]] = kind, sites[served]
                worst = max(worst, float((flown / planned[allowed]).max()))
        return worst

    def _planned(self, tours: Tours) -> tuple[Floats, Flags]:
        """Each sortie's time with the least losses, and whether its type's limits allow that."""
        metric = self._problem.space._metric.fork()
        _, times, allowed, _, _ = self._problem._model().measure(metric, tours)
        return times, allowed.astype(bool)

    def _nearest_sites(self, pois: Ints) -> Ints:
        """A row for each POI, by straight distance."""
        sites, places = self._problem._sites, self._problem._ground().coordinates
        assert places is not None
        usable = sites.places[sites.capacities > 0]
        away = [
            distances(places[usable], places[np.full(len(usable), place)])
            for place in self._problem.pois[pois]
        ]
        return np.asarray(usable[np.argsort(away, axis=1, kind="stable")[:, :_OTHER_SITES]])
