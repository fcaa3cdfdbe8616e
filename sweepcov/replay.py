"""An independent check of a plan: move each sensor along its patrol, and time the visits.

This shares no cost code with the solvers, on purpose.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from ._types import Floats, Ints
from .errors import InputError
from .penalty import Linear, OnTime, Piecewise, Power
from .plan import Plan
from .problem import Problem
from .report._labels import poi_label, sensor_label
from .result import Result

_SLACK = 1 + 1e-9  # The model's allowance on a period or a length.
_ROUNDING = 1e-10  # How far two sound calculations of one figure may differ.


@dataclass(frozen=True)
class Claims:
    """A plan as somebody states it, right or wrong. A figure that is None is not checked."""

    problem: Problem
    patrols: Sequence[tuple[int, int, int]]
    cost: float | None = None
    lower_bound: float | None = None
    optimal_within: float | None = None
    sensors_used: float | None = None
    late_pois: float | None = None
    gaps: Floats | None = None
    lateness: Floats | None = None
    lengths: Floats | None = None
    lap_times: Floats | None = None
    patrol_costs: Floats | None = None


@dataclass(frozen=True, eq=False)
class Replay:
    """What `check` found.

    Attributes
    ----------
    faults
        A sentence for each thing that is wrong; empty when the plan holds.
    cost, late_pois
        As replayed. NaN and 0 if the patrols do not serve each POI once.
    waits
        Each POI's longest wait between visits. Under "round_trip" the plan's gaps may be longer.
    """

    faults: tuple[str, ...]
    cost: float
    late_pois: int
    waits: Floats = field(repr=False)

    @property
    def ok(self) -> bool:
        return not self.faults


def check(plan: Plan | Result) -> Replay:
    """Replay a plan, and compare its coverage, counts, lengths, lateness and cost.

    Examples
    --------
    >>> replay = check(Plan(Problem([0, 100, 300], periods=50, fleet=[10]), [(0, 0, 2)]))
    >>> replay.ok, replay.waits
    (True, array([60., 40., 60.]))
    """
    bound = plan.lower_bound if isinstance(plan, Result) else None
    stated = plan.plan if isinstance(plan, Result) else plan
    if not isinstance(stated, Plan):
        raise InputError("there is no plan to check")
    claims = Claims(
        stated.problem,
        list(stated),
        cost=stated.cost,
        lower_bound=bound,
        late_pois=stated.late_pois,
        gaps=stated.gaps,
        lateness=stated.lateness,
        lengths=stated.lengths,
        lap_times=stated.lap_times,
        patrol_costs=stated.patrol_costs,
    )
    return check_claims(claims)


def check_claims(claims: Claims) -> Replay:
    problem = claims.problem
    if faults := tuple(_coverage_faults(problem, claims.patrols)):
        return Replay(faults, math.nan, 0, np.full(len(problem), math.nan))
    waits, laps = _fly(problem, claims.patrols)
    kinds, firsts, lasts = np.array(claims.patrols).T
    gaps = waits
    if problem.revisit == "round_trip":
        along = np.argsort(firsts)
        gaps = np.repeat(laps[along], (lasts - firsts + 1)[along])

    # A penalty can magnify the last digit of a gap, so each figure is checked against a range.
    blur = 1e-14 * float(problem.dwells.sum())
    trio = [gaps, gaps * (1 - _ROUNDING) - blur, gaps * (1 + _ROUNDING) + blur]
    late = [np.where(gap > problem.periods * _SLACK, gap - problem.periods, 0.0) for gap in trio]
    prices = np.array([sensor.cost for sensor in problem.fleet])[kinds]
    costs = [prices + _penalties(problem, lateness, firsts) for lateness in late]
    totals = [math.fsum(cost) for cost in costs]
    late_pois = [int(np.count_nonzero(lateness)) for lateness in late]
    lengths = problem.positions[lasts] - problem.positions[firsts]

    found = list(_fleet_faults(problem, kinds.tolist(), lengths.tolist()))
    if isinstance(problem.penalty, OnTime) and late_pois[1]:
        first = poi_label(problem, int(np.argmax(late[1] > 0)))
        found.append(f"lateness is forbidden, but {late_pois[1]} POIs are late, first {first}")
    for what, stated, replayed in (
        ("the number of sensors used", claims.sensors_used, [len(kinds)] * 3),
        ("the cost", claims.cost, totals),
        ("the number of late POIs", claims.late_pois, late_pois),
        ("the gap of {poi}", claims.gaps, trio),
        ("the lateness of {poi}", claims.lateness, late),
        ("the length of patrol {patrol}", claims.lengths, [lengths] * 3),
        ("the lap time of patrol {patrol}", claims.lap_times, [laps, laps - blur, laps + blur]),
        ("the cost of patrol {patrol}", claims.patrol_costs, costs),
    ):
        if stated is not None:
            found.extend(_differences(problem, what, stated, *np.atleast_1d(*replayed)))
    if claims.lower_bound is not None:
        if claims.lower_bound > totals[2] * (1 + _ROUNDING):
            found.append(f"the lower bound {claims.lower_bound:.10g} is above the plan's own cost")
        within = claims.optimal_within
        if within is not None and claims.lower_bound < totals[1] * (1 - within - _ROUNDING):
            found.append(f'the status is "optimal", but the bound is not within {within:g} of cost')
    return Replay(tuple(found), totals[0], late_pois[0], waits)


def _coverage_faults(problem: Problem, patrols: Sequence[tuple[int, int, int]]) -> Iterator[str]:
    change = np.zeros(len(problem) + 1, dtype=int)
    for number, (kind, first, last) in enumerate(patrols, 1):
        if not 0 <= kind < len(problem.fleet):
            yield f"patrol {number} has sensor type {kind}, which is not in the fleet"
        if 0 <= first <= last < len(problem):
            change[first] += 1
            change[last + 1] -= 1
        else:
            yield f"patrol {number} runs from POI {first} to {last}, not a stretch of the path"
    served = np.cumsum(change[:-1])
    for wrong, fault in ((served == 0, "no patrol"), (served > 1, "more than one patrol")):
        if wrong.any():
            first = int(np.argmax(wrong))
            yield f"{fault} serves {poi_label(problem, first)}{_and_more(int(wrong.sum()))}"


def _fleet_faults(problem: Problem, kinds: list[int], lengths: list[float]) -> Iterator[str]:
    for kind, used in Counter(kinds).items():
        count = problem.fleet[kind].count
        if count is not None and used > count:
            label = sensor_label(problem, kind)
            yield f"the plan uses {used} sensors of type {label}, but the fleet's count is {count}"
    for number, (kind, length) in enumerate(zip(kinds, lengths, strict=True), 1):
        limit = problem.fleet[kind].max_length
        if limit is not None and length > limit * _SLACK:
            yield f"patrol {number} is {length:.10g} long, past its max_length of {limit:g}"


def _fly(problem: Problem, patrols: Sequence[tuple[int, int, int]]) -> tuple[Floats, Floats]:
    """Each POI's longest wait, and each patrol's lap time, over two laps."""
    positions, dwells = problem.positions.tolist(), problem.dwells.tolist()
    waits, visited = [0.0] * len(problem), [math.inf] * len(problem)
    laps = []
    for kind, first, last in patrols:
        speed = problem.fleet[kind].speed
        stops = [*range(first + 1, last + 1), *range(last - 1, first - 1, -1)]
        now, here = 0.0, first
        for poi in stops * 2:
            now += dwells[here] + abs(positions[poi] - positions[here]) / speed
            waits[poi] = max(waits[poi], now - visited[poi])
            visited[poi], here = now, poi
        laps.append(now / 2)
    return np.array(waits), np.array(laps)


def _penalties(problem: Problem, lateness: Floats, firsts: Ints) -> Floats:
    """Each patrol's penalty. Forbidden lateness is a fault of its own, and adds nothing here."""
    match problem.penalty:
        case Linear(rate):
            charges = rate * lateness
        case Power(rate, exponent):
            charges = rate * lateness**exponent
        case Piecewise(points):
            times, values = np.array([(0.0, 0.0), *points]).T
            slope = (values[-1] - values[-2]) / (times[-1] - times[-2])
            charges = np.interp(lateness, times, values) + slope * (lateness - times[-1]).clip(0)
        case OnTime():
            charges = np.zeros_like(lateness)
    combine = np.maximum if problem.charge == "per_patrol" else np.add
    along = np.argsort(firsts)
    penalties = np.empty(len(firsts))
    penalties[along] = combine.reduceat(problem.weights * charges, firsts[along])
    return penalties


def _differences(
    problem: Problem, what: str, claim: float | Floats, found: Floats, low: Floats, high: Floats
) -> Iterator[str]:
    stated = np.atleast_1d(claim)
    wrong = (stated < low * (1 - _ROUNDING)) | (stated > high * (1 + _ROUNDING))
    if wrong.any():
        index = int(np.argmax(wrong))
        subject = what.format(poi=poi_label(problem, index), patrol=index + 1)
        yield (
            f"{subject} is stated as {stated[index]:.10g}, but replays as {found[index]:.10g}"
            f"{_and_more(int(wrong.sum()))}"
        )


def _and_more(count: int) -> str:
    return f" (and {count - 1:,} more like it)" if count > 1 else ""
