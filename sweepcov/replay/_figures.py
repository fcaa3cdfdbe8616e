"""What the replays of both models share: pricing the waits, and comparing stated figures."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .._generic import AnyProblem
from .._lib.types import Floats, Ints
from ..model.penalty import Linear, OnTime, Piecewise, Power
from ..model.schedule import Flight
from ..report import poi_label, sensor_label

SLACK = 1 + 1e-9  # The model's allowance on a period or a length.
_ROUNDING = 1e-10  # How far two sound calculations of one figure may differ.


class Findings(NamedTuple):
    """The faults, the cost and the waits that a replay found."""

    faults: tuple[str, ...]
    cost: float
    late_pois: int
    waits: Floats


@dataclass(frozen=True, kw_only=True)
class Totals:
    """What is claimed of a plan as a whole."""

    cost: float | None = None
    lower_bound: float | None = None
    optimal_within: float | None = None
    sensors_used: float | None = None
    late_pois: float | None = None
    flights: Sequence[Flight] | None = None
    rota: Sequence[Flight] | None = None


def stays_at(problem: AnyProblem, pois: Ints, brakings: float | Floats) -> Floats:
    """The time that each of these visits takes."""
    dwells = problem.dwells[pois]
    return np.asarray(dwells + problem.delays[pois] + np.where(dwells > 0, brakings, 0))


def ranged(values: Floats, blur: float | Floats) -> list[Floats]:
    """The values, and the least and the most that another sound calculation might give."""
    return [values, values * (1 - _ROUNDING) - blur, values * (1 + _ROUNDING) + blur]


class Priced:
    """Lateness and costs, each as in `ranged`. A patrol's or tour's `stops` begin at its first."""

    def __init__(
        self, problem: AnyProblem, waits: list[Floats], prices: Floats, stops: Ints, firsts: Ints
    ) -> None:
        self._problem, periods = problem, problem.periods
        self.lateness = [np.where(wait > periods * SLACK, wait - periods, 0.0) for wait in waits]
        self.costs = [prices + penalties_of(problem, late, stops, firsts) for late in self.lateness]
        self.totals = [math.fsum(cost) for cost in self.costs]
        self.late_pois = [int(np.count_nonzero(late)) for late in self.lateness]

    def add(self, cost: float) -> None:
        """For what belongs to no one tour."""
        self.totals = [total + cost for total in self.totals]

    def faults(
        self, claims: Totals, sensors: int, *figures: tuple[str, Any, Sequence[Any]]
    ) -> Iterator[str]:
        """Each figure is what it is, as stated, and as replayed."""
        problem, (_, least, most) = self._problem, self.totals
        if isinstance(problem.penalty, OnTime) and self.late_pois[1]:
            first = poi_label(problem, int(np.argmax(self.lateness[1] > 0)))
            yield f"lateness is forbidden, but {self.late_pois[1]} POIs are late, first {first}"
        checks: list[tuple[str, Any, Sequence[Any]]] = [
            ("the number of sensors used", claims.sensors_used, [sensors] * 3),
            ("the cost", claims.cost, self.totals),
            ("the number of late POIs", claims.late_pois, self.late_pois),
            *figures,
        ]
        for what, stated, replayed in checks:
            if stated is not None:
                yield from _differences(problem, what, stated, *np.atleast_1d(*replayed))
        if claims.lower_bound is not None:
            if claims.lower_bound > most * (1 + _ROUNDING):
                yield f"the lower bound {claims.lower_bound:.10g} is above the plan's own cost"
            within = claims.optimal_within
            if within is not None and claims.lower_bound < least * (1 - within - _ROUNDING):
                yield f'the status is "optimal", but the bound is not within {within:g} of cost'


def service_faults(problem: AnyProblem, visits: Ints, noun: str) -> Iterator[str]:
    for wrong, fault in ((visits == 0, f"no {noun}"), (visits > 1, f"more than one {noun}")):
        if wrong.any():
            first = int(np.argmax(wrong))
            yield f"{fault} serves {poi_label(problem, first)}{_and_more(int(wrong.sum()))}"


def count_faults(problem: AnyProblem, kinds: Ints, sensors: Floats) -> Iterator[str]:
    for kind, used in enumerate(np.bincount(kinds, sensors).tolist()):
        count = problem.fleet[kind].count
        if count is not None and used > count:
            label = sensor_label(problem, kind)
            yield (
                f"the plan uses {used:.0f} sensors of type {label}, but the fleet's count is "
                f"{count}"
            )


def penalties_of(problem: AnyProblem, lateness: Floats, stops: Ints, firsts: Ints) -> Floats:
    """Each one's penalty. Forbidden lateness is a fault of its own, and adds nothing here."""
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
    penalties[along] = combine.reduceat((problem.weights * charges)[stops], firsts[along])
    return penalties


def _differences(
    problem: AnyProblem, what: str, claim: float | Floats, found: Floats, low: Floats, high: Floats
) -> Iterator[str]:
    stated = np.atleast_1d(claim)
    wrong = (stated < low * (1 - _ROUNDING)) | (stated > high * (1 + _ROUNDING))
    if wrong.any():
        index = int(np.argmax(wrong))
        subject = what.format(
            poi=poi_label(problem, min(index, len(problem) - 1)), number=index + 1
        )
        yield (
            f"{subject} is stated as {stated[index]:.10g}, but replays as {found[index]:.10g}"
            f"{_and_more(int(wrong.sum()))}"
        )


def _and_more(count: int) -> str:
    return f" (and {count - 1:,} more like it)" if count > 1 else ""
