"""One problem at an altitude: turns any plan for it into one whose missions all fit."""

from collections import defaultdict
from functools import cached_property

import numpy as np

from .._generic import AnyPlan
from .._lib.types import Floats, Ints
from ..flying import MissionTimer, without_limits
from ..model.arrays import NO_BASE, Tours
from ..model.base import if_it_holds, moved
from ..model.period import ANY_PERIOD
from ..tours.plan import TourPlan
from ..tours.problem import TourProblem
from ..tours.solver import longest_sorties, restaffed, with_whole_fleet
from ._lone_sorties import LoneSorties

_STEEP = (
    1.03  # A site's sorties that take this many times their least times may do better elsewhere.
)


class Flight:
    """Times plans as they would be flown, and mends those whose missions do not fit."""

    def __init__(self, timer: MissionTimer) -> None:
        self.timer = timer

    @cached_property
    def lone_sorties(self) -> LoneSorties:
        return LoneSorties(self.timer)

    def unservable(self, deadline: float) -> Ints:
        """The POIs for which no sortie was found that fits. On a path there are none."""
        if not isinstance(self.timer.least, TourProblem):
            return np.zeros(0, int)
        return self.lone_sorties.unservable(deadline)

    def as_flown(self, plan: AnyPlan | None) -> AnyPlan | None:
        """The plan with its missions' own times and the teams that those need, if that holds."""
        if plan is None:
            return None
        problem = self.timer.problem_for(plan)
        if not (isinstance(problem, TourProblem) and isinstance(plan, TourPlan)):
            return if_it_holds(plan, problem)
        seeks_period = problem.periods.min() == ANY_PERIOD
        return (with_whole_fleet if seeks_period else restaffed)(problem, plan._tours)

    def steep_sites(self, plan: TourPlan) -> list[int]:
        """The plan's sites whose sorties lose much time."""
        least = moved(plan, without_limits(self.timer.least)).schedule()
        bases = plan._tours.bases[least.tour_of_sorties]
        flown = np.bincount(bases, self.timer.sortie_times(plan._tours))
        ratios = flown / np.bincount(bases, least.durations).clip(1e-300)
        return [*map(int, np.flatnonzero(ratios > _STEEP))]

    def broken_up(self, plan: TourPlan) -> AnyPlan | None:
        """The last resort: each sortie that overruns is halved, until it fits or has one POI."""
        problem = self.timer.least
        assert isinstance(problem, TourProblem)
        tours, limits = plan._tours.first_visits(), longest_sorties(problem)
        kept: dict[tuple[int, int, int, float], list[list[int]]] = defaultdict(list)
        kinds = tours.kinds.tolist()
        by_kind = {kind: tours.over_pois(np.minimum, limits[kind]) for kind in set(kinds)}
        longest = [by_kind[kind][tour] for tour, kind in enumerate(kinds)]
        sorties = np.split(tours.stops, tours.first_stop[1:-1])
        left = [each for each in zip(tours.tour_of_sorties(), sorties, strict=True) if len(each[1])]
        strays: list[int] = []
        while left:
            timed, left = zip(left, self._times(tours, left), strict=True), []
            for (tour, pois), seconds in timed:
                if seconds <= longest[tour]:
                    key = tours.kinds[tour], tours.sensors[tour], tours.bases[tour], tour
                    kept[key].append(pois.tolist())
                elif len(pois) > 1:
                    left += [(tour, half) for half in np.array_split(pois, 2)]
                else:
                    strays.append(pois[0])

        lone = self.lone_sorties
        lone.time(np.array(strays, int))
        for poi in strays:
            if (kind := lone.kinds[poi]) < 0:
                return None
            kept[kind, 1, lone.sites[poi], -limits[kind, poi]].append([poi])
        broken = [
            (kind, team, None if base == NO_BASE else base, own)
            for (kind, team, base, _), own in kept.items()
        ]
        return self.as_flown(TourPlan(without_limits(problem), broken))

    def _times(self, tours: Tours, sorties: list[tuple[int, Ints]]) -> Floats:
        """Of sorties that are each given by a tour, for its type and site, and their POIs."""
        owners, stops = [tour for tour, _ in sorties], [pois for _, pois in sorties]
        ones = np.ones(len(sorties), int)
        teams = tours.kinds[owners], ones, tours.bases[owners]
        return self.timer.sortie_times(
            Tours.of(*teams, ones, [*map(len, stops)], np.concatenate(stops))
        )
