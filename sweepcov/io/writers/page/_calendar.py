"""The rota's first week, with a row for each site and a strip of 24 hours for each day."""

from datetime import timedelta
from typing import Any

import numpy as np

from ...._generic import AnyPlan
from ...._lib.text import counted, printable
from ...._lib.types import Floats, Ints
from ....model.hours import DAY
from ....model.timetable import Timetable
from ....report import WEEK, Dates, base_names, colours_of, is_in_seconds

_MOST_ROWS = 40
_MOST_BARS = 4000  # In all. Past that, the calendar only counts each day's flights.
_MOST_LAUNCHES = 2_000_000
_MOST_LANES, _MOST_LISTED = 6, 3


def calendar_of(plan: AnyPlan, dates: Dates) -> dict[str, Any]:
    """Empty where there is no rota to show."""
    rota, first = plan.schedule(rest=True), dates.span(plan)[0]
    skipped = (dates.first_day - dates.origin).total_seconds()
    count = rota.count_between(first, skipped + WEEK)
    if not is_in_seconds(plan.problem) or not 0 < count < _MOST_LAUNCHES:
        return {}
    sorties, times, members = rota.launches_between(first, skipped + WEEK)
    times -= skipped
    tours, bases, colours = rota.tour_of_sorties[sorties], rota.tours.bases, colours_of(plan)
    names = base_names(plan.problem, rota.bases)
    groups = [
        (printable(name, 40), np.flatnonzero(bases == base))
        for base, name in [*names.items()][:_MOST_ROWS]
    ]
    loose = np.flatnonzero(bases < 0)
    groups += [
        (f"{rota.noun.title()} {tour + 1}", tour[None])
        for tour in loose[: _MOST_ROWS - len(groups)]
    ]
    rows = []
    for name, own in groups:
        teams = rota.tours.sensors[own]
        lanes = min(int(teams.sum()), _MOST_LANES)
        days = []
        for day in range(7):
            at = np.flatnonzero(np.isin(tours, own) & (times // DAY == day))
            lane = (np.cumsum(teams) - teams)[np.searchsorted(own, tours[at])] + members[at]
            cell = {"text": _text(rota, sorties[at], times[at]), "bars": []}
            if len(times) <= _MOST_BARS:
                cell["bars"] = _bars(rota, sorties[at], times[at], lane % lanes, colours)
            days.append(cell)
        rows.append({"name": name, "lanes": lanes, "days": days})
    shape = "%A" if dates.start is None else "%a %d %b %Y"
    return {
        "days": [f"{dates.first_day + timedelta(day):{shape}}" for day in range(7)],
        "rows": rows,
        "total": len(names) + len(loose),
        "goes_on": bool(rota.launches.intervals.max() > WEEK),
    }


def _text(rota: Timetable, sorties: Ints, times: Floats) -> list[str]:
    def clock(time: float) -> str:
        return f"{time % DAY // 3600:02.0f}:{time % 3600 // 60:02.0f}"

    if len(times) > _MOST_LISTED:
        return [counted(len(times), "flight"), f"{clock(times[0])} to {clock(times[-1])}"]
    tours, numbers = rota.tour_of_sorties[sorties] + 1, rota.numbers[sorties]
    if len(rota.bases) == 0:
        return [*map(clock, times)]
    listed = zip(times, tours, numbers, strict=True)
    return [f"{clock(at)} sortie {tour}-{number}" for at, tour, number in listed]


def _bars(
    rota: Timetable, sorties: Ints, times: Floats, lanes: Ints, colours: list[str]
) -> list[Any]:
    """Each one's start and length in hours, its lane, and its colour."""
    starts, lengths = (times % DAY / 3600).round(2), (rota.durations[sorties] / 3600).round(2)
    shades = [colours[tour] for tour in rota.tour_of_sorties[sorties]]
    return [*zip(starts.tolist(), lengths.clip(0.15).tolist(), lanes.tolist(), shades, strict=True)]
