"""What given beats cost. Unlike a plan's, they may overlap, leave POIs out, or break a limit."""

import math
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from .._generic import AnyPlan, AnyProblem
from .._lib.text import counted, listed
from .._lib.types import Flags, Floats, Ints
from ..errors import InputError
from ..model.arrays import NO_BASE, Slot, Tours
from ..model.penalty import OnTime
from ..model.timetable import Timetable
from ..path.plan import Plan
from ..path.problem import Problem
from ..report import poi_label
from ..tours import laps_of, with_repeats
from ..tours.plan import TourPlan
from ..tours.problem import TourProblem
from ._figures import SLACK, count_faults, penalties_of, stays_at
from ._tours import site_cost, site_faults


class Beat(NamedTuple):
    """On a path, one sortie's POIs in order and the two positions where its sensor turns."""

    row: int  # Of the user's table.
    kind: int
    sorties: list[Ints]
    ends: tuple[float, float] = (0.0, 0.0)
    sensors: int = 1
    base: int = NO_BASE
    slots: Sequence[Slot] | None = None  # As in a plan with repeated visits.
    backwards: Flags | None = None


class Score(NamedTuple):
    """A POI on several beats has the shortest of their waits, and one on none an infinite one."""

    waits: Floats
    lateness: Floats
    beat_of: Ints
    laps: Floats
    cost: float
    faults: list[str]


def score(problem: AnyProblem, beats: list[Beat]) -> Score:
    waits, beat_of = np.full(len(problem), np.inf), np.full(len(problem), -1)
    laps, faults = np.zeros(len(beats)), []
    for index, beat in enumerate(beats):
        pois = np.concatenate(beat.sorties)
        if isinstance(problem, Problem):
            laps[index], own, fault = _shuttled(problem, beat)
        else:
            laps[index], own, fault = _toured(problem, beat)
        is_better = own < waits[pois]
        waits[pois[is_better]], beat_of[pois[is_better]] = own[is_better], index
        if fault:
            faults.append(f"the beat in row {beat.row} {fault}")

    kinds, sensors = np.array([(beat.kind, beat.sensors) for beat in beats]).T
    faults += [
        each.replace("the plan uses", "the beats use")
        for each in count_faults(problem, kinds, sensors)
    ]
    prices = sum(problem.fleet[beat.kind].cost * beat.sensors for beat in beats)
    if isinstance(problem, TourProblem):
        bases = np.array([beat.base for beat in beats])
        faults += site_faults(problem, bases, sensors)
        prices += site_cost(problem, bases)
    lateness = np.where(waits > problem.periods * SLACK, waits - problem.periods, 0.0)
    if (left_out := np.flatnonzero(beat_of < 0)).size:
        names = listed((poi_label(problem, poi) for poi in left_out[:5].tolist()), 5, len(left_out))
        faults.append(f"no beat visits {counted(len(left_out), 'POI')}: {names}")
    if left_out.size or (isinstance(problem.penalty, OnTime) and lateness.any()):
        return Score(waits, lateness, beat_of, laps, math.inf, faults)
    stops = np.argsort(beat_of, kind="stable")
    firsts = np.unique(beat_of[stops], return_index=True)[1]
    cost = prices + float(penalties_of(problem, lateness, stops, firsts).sum())
    return Score(waits, lateness, beat_of, laps, cost, faults)


def _shuttled(problem: Problem, beat: Beat) -> tuple[float, Floats, str]:
    sensor, (start, end), [pois] = problem.fleet[beat.kind], beat.ends, beat.sorties
    positions = np.concatenate([[start], problem.positions[pois], [end]])
    dwells = np.pad(stays_at(problem, pois, sensor.braking), 1)
    times = (positions - start) / sensor.speed + np.cumsum(dwells) - dwells / 2
    # It turns in the middle of its stop, where there is a POI at the very end.
    first = times[1] if positions[1] == start else times[0]
    last = times[-2] if positions[-2] == end else times[-1]
    lap, own = 2 * float(last - first), times[1:-1]
    waits = 2 * np.maximum(own - first, last - own)
    if problem.revisit == "round_trip":
        waits[:] = lap
    is_too_long = sensor.max_length is not None and end - start > sensor.max_length * SLACK
    return lap, waits, "is longer than its sensor's max_length" if is_too_long else ""


def _toured(problem: TourProblem, beat: Beat) -> tuple[float, Floats, str]:
    tour = _tour_of(beat)
    stops, pois = tour.stops, np.unique(tour.stops)
    if len(pois) < len(stops) or beat.slots is not None:
        tour = with_repeats(problem, tour, beat.slots and [beat.slots], beat.backwards)
    lengths, times, allowed, [lap], _ = problem._model().measure(problem.space._metric.fork(), tour)
    fault = (
        "" if allowed.all() else "has a sortie past its sensor's endurance, max_length or radius"
    )
    if math.isinf(lap):
        fault = "joins parts of the network that have no way between them"
    if tour.repeats is None or not 0 < lap < math.inf:
        return float(lap), np.full(len(stops), lap / beat.sensors), fault
    laps, unknown = laps_of(problem, tour, times), np.zeros(len(problem))
    flown = Timetable(problem, tour, laps, lengths, times, unknown, unknown)
    waits = flown.visits(flown.launches).longest()
    return float(laps[0]), waits[np.searchsorted(pois, stops)], fault


def as_a_plan(problem: AnyProblem, beats: list[Beat], today: Score) -> AnyPlan | None:
    """The beats with each POI left to its best one and visited once, if that makes a plan."""
    with suppress(InputError):
        if isinstance(problem, Problem):
            firsts = np.flatnonzero(np.diff(today.beat_of, prepend=-2))
            kinds = [beats[index].kind for index in today.beat_of[firsts]]
            lasts = np.append(firsts[1:], len(problem)) - 1
            return Plan(problem, np.column_stack([kinds, firsts, lasts]))
        if problem.repeat and (plan := _as_they_are(problem, beats)) is not None:
            return plan
        tours, served = [], set[int]()
        for index, beat in enumerate(beats):
            sorties = []
            for stops in beat.sorties:
                own = dict.fromkeys(stops[today.beat_of[stops] == index].tolist())
                sorties.append([poi for poi in own if poi not in served])
                served.update(own)
            if any(sorties):
                base = None if beat.base == NO_BASE else beat.base
                tours.append((beat.kind, beat.sensors, base, [*filter(None, sorties)]))
        return TourPlan(problem, tours)
    return None


def _as_they_are(problem: TourProblem, beats: list[Beat]) -> TourPlan | None:
    with suppress(InputError):
        tours = Tours.joined([_tour_of(beat) for beat in beats])
        if tours.stops.size == np.unique(tours.stops).size and not any(
            beat.slots for beat in beats
        ):
            return None
        slots = [beat.slots or [(at,) for at in range(len(beat.sorties))] for beat in beats]
        ways = [beat.backwards for beat in beats if beat.backwards is not None]
        return TourPlan(
            problem, with_repeats(problem, tours, slots, np.concatenate(ways) if ways else None)
        )
    return None


def _tour_of(beat: Beat) -> Tours:
    stops, sizes = np.concatenate(beat.sorties), [len(sortie) for sortie in beat.sorties]
    return Tours.of([beat.kind], [beat.sensors], [beat.base], [len(sizes)], sizes, stops)
