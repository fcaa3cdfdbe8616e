"""Plans for the time that flight really takes. docs/flying.md describes the steps.

Learnt times steer the search, each plan is then timed by its own missions, and bounds come only
from the problem with the losses that no mission can avoid.
"""

import heapq
import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from .._generic import AnyPlan, AnyProblem
from .._lib.clock import TimeUp
from ..errors import InputError
from ..flying import AllowanceModel, MissionTimer, relaxed_for_flight, without_limits
from ..geo import Edges
from ..model.base import if_it_holds
from ..model.run import AnyRun, Search
from ..model.variants import Relaxation, Variant
from ..path.plan import Plan
from ..tours.plan import TourPlan
from ..tours.problem import TourProblem
from ..tours.solver import first_tours, mended_tours, out_of_reach
from ._flight import Flight

#: Shares that are added to every time, in turn, until a plan costs as flown what it was meant to.
_MARGINS = 0.005, 0.01, 0.02, 0.04, 0.08, 0.16, 0.32, 0.64, 1.28
_LEAN_MARGINS = 0.0, -0.02  # For a plan that only just fits.
_FEW_POIS = 200  # Up to so many, those are tried even when there is a plan.
_PILOT_SHARE, _TRY_SHARE, _PROOF_SHARE = 0.1, 0.7, 0.6  # Of the time that is left.
_MOST_MENDINGS, _MOST_SITE_CHOICES, _REACH_STEPS = 12, 6, 8
_NO_DEARER = 1.001  # A plan that costs at most this much more as flown is not tried again.
_WORTH_TIMING = 0.98  # While a search goes on, a plan is timed if it costs this share of the last.
_A_YEAR = 3e7


def solve_as_flown(
    run: AnyRun, flight: Flight, search: Search, start: AnyPlan | None, can_prove: bool
) -> str:
    """The run's plans are each for a problem of their own, which has their missions' times."""
    return _Tries(run, flight, search).solve(start, can_prove)


class _Tries:
    """Solves with ever larger margins on the times, until a plan fits as flown."""

    def __init__(self, run: AnyRun, flight: Flight, search: Search) -> None:
        self._run, self._flight, self._search = run, flight, search
        self._found: AnyPlan | None = None  # By the last try, whether or not it fits.
        self._margins_left: Sequence[float] = _MARGINS  # From that of the last try.
        self._timed_cost, self._was_cut_short, self._message = math.inf, False, ""

    def solve(self, start: AnyPlan | None, can_prove: bool) -> str:
        run, timer = self._run, self._flight.timer
        first = start if isinstance(start, TourPlan) else self._pilot(timer)
        if first is not None:
            self._try_margins(timer, first, _MARGINS, start)
        was_hurried, margins = self._was_cut_short, self._margins_left
        least_plan = self._prove() if can_prove or run.plan is None else None
        if isinstance(first, TourPlan) and timer.flying.terrain is not None:
            self._try_other_sites([first, self._found])
        is_worth_more = run.plan is None or len(run.problem) <= _FEW_POIS
        if least_plan and is_worth_more and run.cost_of(least_plan) < run.cost and self._may_try():
            self._try_margins(timer, least_plan, _LEAN_MARGINS, None)
        if run.plan is None and not run.is_settled and isinstance(self._found, TourPlan):
            run.advance([self._flight.broken_up(self._found)])
        if was_hurried and self._found is not None and self._may_try():
            self._try_margins(timer, self._found, margins, self._found, share=1)
        if self._was_cut_short and not run.is_settled:
            raise TimeUp
        if run.plan is None and self._found is None:
            return "The search found none with the times that flight is likely to take."
        if run.plan is None:
            return "None of those that were tried has missions that fit as flown."
        if run.cost_of(least_plan) * _NO_DEARER < run.cost:
            return "The bound leaves out corners and climbs, so it does not meet the plan."
        return self._message

    def _may_try(self) -> bool:
        run = self._run
        has_time = run.may_go_on if run.plan is None else self._seconds(1) > 0
        self._was_cut_short |= not has_time
        return has_time and not run.is_settled

    def _seconds(self, share: float) -> float:
        """Of the time that is left, less what it takes to time the plan that comes of it."""
        return share * max(self._run.time_left - 2 * self._flight.timer.seconds, 0)

    def _pilot(self, timer: MissionTimer) -> AnyPlan | None:
        """A quick first plan to learn from, with as many sensors as it takes."""
        least = timer.least
        if not isinstance(least, TourProblem):
            fastest = int(np.argmax([sensor.speed for sensor in least.fleet]))
            return Plan(without_limits(least), [(fastest, 0, len(least) - 1)])
        fleet = [each if each.count == 0 else replace(each, count=None) for each in least.fleet]
        periods = least.periods.clip(max=_A_YEAR)
        free = least.replace(fleet=fleet, periods=periods, base_capacities=None)
        return first_tours(self._run, free, self._seconds(_PILOT_SHARE))

    def _try_margins(
        self,
        timer: MissionTimer,
        learnt_from: AnyPlan,
        margins: Sequence[float],
        start: AnyPlan | None,
        share: float = _TRY_SHARE,
    ) -> None:
        """The timer may be for fewer sites than the run is."""
        run, allowing = self._run, AllowanceModel(timer)
        for tries, margin in enumerate(margins):
            # With nothing tried yet, there is one try however late it is.
            if (tries or self._message or run.plan is not None) and not self._may_try():
                return
            allowing.learn(learnt_from)
            if (steering := self._steering(allowing, timer, margin)) is None:
                return
            attempt = run.solve_inside(
                Variant(steering, self._if_worth_timing),
                self._search,
                self._seconds(share),
                start=self._mended(start, steering),
            )
            self._was_cut_short |= attempt.was_cut_short
            self._message = attempt.message or "The search has ended."
            if (found := attempt.plan) is not None:
                self._found = learnt_from = start = found
                self._margins_left = margins[tries:]
                self._offer(found, allowing, timer)
            # A wider margin would only cost more.
            if margin > 0 and run.cost <= run.cost_of(found) * _NO_DEARER:
                return

    def _steering(
        self, allowing: AllowanceModel, timer: MissionTimer, margin: float
    ) -> AnyProblem | None:
        """The problem to search. What is learnt must not put a POI out of reach that is not."""
        problem = allowing.problem(margin)
        if not isinstance(problem, TourProblem) or not len(out_of_reach(problem)):
            return problem
        if len(self._flight.unservable(self._run.clock.deadline)):
            return None
        least: Any = timer.least
        added = allowing.delays_over_least(margin)
        fits, overruns = np.zeros(len(added)), np.ones(len(added))  # Shares of what is added.
        shares = overruns
        for _ in range(_REACH_STEPS):
            is_far = np.zeros(len(added), bool)
            is_far[out_of_reach(least.replace(delays=least.delays + shares * added))] = True
            fits, overruns = np.where(is_far, fits, shares), np.where(is_far, shares, overruns)
            shares = (fits + overruns) / 2
        return timer.least.replace(delays=least.delays + fits * added)

    def _if_worth_timing(self, plan: AnyPlan) -> AnyPlan | None:
        run = self._run
        is_news = run.cost_of(plan) < _WORTH_TIMING * min(self._timed_cost, run.cost)
        if not is_news or self._seconds(0.25) < self._flight.timer.seconds:
            return None
        self._timed_cost = run.cost_of(plan)
        return self._flight.as_flown(plan)

    def _offer(self, found: AnyPlan, allowing: AllowanceModel, timer: MissionTimer) -> None:
        """The plan as it is flown and, if that is dearer, with what overruns placed again."""
        run, flight = self._run, self._flight
        run.advance([flight.as_flown(found)])
        plan: AnyPlan | None = found
        for _ in range(_MOST_MENDINGS):
            if plan is None or run.cost <= run.cost_of(found) * _NO_DEARER or not run.may_go_on:
                return
            covering = allowing.covering(plan)
            if (same := if_it_holds(plan, covering)) is not None:
                run.advance([flight.as_flown(same)])
                # On a network, its learnt lengths may have led it by quicker ways.
                if timer is flight.timer and isinstance(covering._ground(), Edges):
                    run.advance([same])
                return
            plan = self._mended(plan, covering)

    def _mended(self, plan: AnyPlan | None, problem: AnyProblem) -> AnyPlan | None:
        same = if_it_holds(plan, problem)
        if same is None and isinstance(plan, TourPlan) and isinstance(problem, TourProblem):
            return mended_tours(plan, problem, self._run.clock)
        return same

    def _prove(self) -> AnyPlan | None:
        """Solve the relaxation for its bounds. Returns its best plan, which may even fit."""
        run, timer = self._run, self._flight.timer
        if not self._may_try():
            return None
        least = relaxed_for_flight(timer.bare, timer.flying)
        attempt = run.solve_inside(
            Relaxation(least, argument="least flight"),
            self._search,
            self._seconds(_PROOF_SHARE),
            start=if_it_holds(run.plan, least),
            until_settled=True,
        )
        self._was_cut_short |= attempt.was_cut_short
        plan: AnyPlan | None = attempt.plan
        if run.cost_of(plan) < run.cost and self._may_try():
            with suppress(InputError):  # The terrain need not reach every site.
                run.advance([self._flight.as_flown(plan)])
                return plan
            return None
        return plan

    def _try_other_sites(self, plans: list[Any]) -> None:
        """A climb from one site is learnt as the POIs' own loss, so try again without that site."""
        run, flight, bare = self._run, self._flight, self._flight.timer.bare
        assert isinstance(bare, TourProblem)
        if bare.bases is None or not self._may_try():
            return
        steep = {site for plan in filter(None, plans) for site in flight.steep_sites(plan)}
        queue = [(run.cost, [site]) for site in sorted(steep)]
        tried: list[list[int]] = []
        while queue and len(tried) < _MOST_SITE_CHOICES and self._may_try():
            _, left_out = heapq.heappop(queue)
            if left_out in tried or (fewer := _without_sites(bare, left_out)) is None:
                continue
            tried.append(left_out)
            timer = flight.timer.like(fewer)
            with suppress(InputError):  # The terrain need not reach every site.
                if isinstance(pilot := self._pilot(timer), TourPlan):
                    self._try_margins(timer, pilot, _MARGINS[:3], None)
                    for site in flight.steep_sites(pilot):
                        heapq.heappush(queue, (run.cost, sorted([*left_out, site])))


def _without_sites(problem: TourProblem, left_out: list[int]) -> TourProblem | None:
    sites = problem._sites
    is_kept = ~np.isin(sites.places, left_out) & (sites.capacities > 0)
    if not is_kept.any():
        return None
    return problem.replace(
        bases=sites.places[is_kept],
        base_costs=sites.costs[is_kept],
        base_capacities=sites.capacities[is_kept],
    )
