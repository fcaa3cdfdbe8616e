"""Tours in which POIs recur: their slots, and the waits and costs that follow from those."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from .._lib import checks
from .._lib.types import Flags, Floats
from ..errors import InputError
from ..model.arrays import NO_BASE, Repeats, Slot, Tours
from ..model.hours import DAY
from ..model.rota import Launches, of_sorties
from ..model.timetable import Timetable
from ..model.visits import Intervals
from .problem import TourProblem

#: Of a slot, before all a tour's slots repeat together. It is a week of hourly turns.
MOST_TURNS = 168


def with_repeats(
    problem: TourProblem, tours: Tours, slots: Any = None, backwards: Flags | None = None
) -> Tours:
    """With these slots, or else one for each sortie. A sortie that is listed again is merged."""
    counts = np.diff(tours.first_sortie).tolist()
    if slots is None:
        slots = [[[sortie] for sortie in range(count)] for count in counts]
    if not isinstance(slots, Sequence) or len(slots) != len(counts):
        raise InputError(f"slots must have a list for each of the {len(counts):,} tours")
    if backwards is None:
        backwards = problem._passes(tours).backwards
    timing, sizes = [], []
    kept: list[int] = []
    for tour, count in enumerate(counts):
        cuts = tours.first_stop[tours.first_sortie[tour] :][: count + 1].tolist()
        distinct: dict[tuple[int, ...], int] = {}
        numbers: dict[int | None, int | None] = {None: None}
        for sortie, (first, end) in enumerate(pairwise(cuts)):
            if (stops := tuple(tours.stops[first:end].tolist())) not in distinct:
                distinct[stops] = len(distinct)
                kept += range(first, end)
            numbers[sortie] = distinct[stops]
        own = _checked(slots[tour], tour, count, tours.bases[tour] != NO_BASE)
        timing.append(tuple(tuple(numbers[sortie] for sortie in slot) for slot in own))
        sizes.append([*map(len, distinct)])
    merged = Tours.of(*tours[:3], [*map(len, sizes)], np.concatenate(sizes), tours.stops[kept])
    return merged._replace(repeats=Repeats(tuple(timing), checks.frozen(backwards[kept])))


def _checked(slots: Any, tour: int, sorties: int, has_base: bool) -> list[Slot]:
    name = f"a sortie in the slots of tour {tour}"
    try:
        own = [
            tuple(None if at is None else checks.whole(at, name) for at in slot) for slot in slots
        ]
    except TypeError:
        raise InputError(f"the slots of tour {tour} must each be a list of its sorties") from None
    flown = [set(slot) - {None} for slot in own]
    if not all(flown) or set().union(*flown) != set(range(sorties)):
        raise InputError(
            f"the slots of tour {tour} must fly each of its sorties, 0 to {sorties - 1}, and each "
            "slot at least one"
        )
    if not has_base and own != [(0,)]:
        raise InputError(f"tour {tour} has no base, so it must have one slot with its one sortie")
    if (cycle := math.lcm(*map(len, own))) > MOST_TURNS:
        raise InputError(
            f"the slots of tour {tour} repeat together after {cycle:,} turns; the limit is "
            f"{MOST_TURNS}"
        )
    return own


def laps_of(problem: TourProblem, tours: Tours, times: Floats) -> Floats:
    """A slot takes as long as its longest sortie, and then the recharge."""
    firsts, recharges = tours.first_slot(), np.array([each.recharge for each in problem.fleet])
    recharging = np.where(tours.bases == NO_BASE, 0, recharges[tours.kinds]) * np.diff(firsts)
    return np.asarray(np.add.reduceat(tours.over_slots(times), firsts[:-1]) + recharging)


def turns_between_visits(tours: Tours) -> Floats:
    """For each POI, the most turns from one in which it is visited to the next."""
    ones = np.ones(tours.first_slot()[-1])
    launches = of_sorties(Launches.in_turn(0 * ones, ones), tours)
    return Intervals.of(tours, launches, np.zeros((len(tours.stops), 1))).longest()


def waits_of(problem: TourProblem, schedule: Timetable) -> Floats:
    launches = schedule.launches
    waits = schedule.visits(launches).longest()
    if (hours := problem.hours) is None:
        return np.where(schedule.laps[schedule.tour_of_pois] > 0, waits, 0)
    # For a period under a day, the clock stands still outside the window.
    days, since = np.divmod(launches.starts - hours.opens, DAY)
    starts, intervals = days * hours.length + since, launches.intervals / DAY * hours.length
    within = schedule.visits(launches._replace(starts=starts, intervals=intervals)).longest()
    return np.where(problem.periods < DAY, within, waits)


def costs_of(problem: TourProblem, tours: Tours, lateness: Floats) -> Floats:
    model = problem._model()
    charges = np.where(lateness > 0, np.inf, 0)
    if not model.on_time:
        charges = problem.weights * model.penalties(lateness)
    combine = np.maximum if problem.charge == "per_patrol" else np.add
    return np.asarray(tours.sensors * model.costs[tours.kinds] + tours.over_pois(combine, charges))
