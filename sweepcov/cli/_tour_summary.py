"""The parts of a summary that are for tours alone."""

import math

import numpy as np

from .._text import counted, duration, printable
from ..report._ground import places_of
from ..report._labels import distance, lat_lon, sensor_label
from ..report._records import Records
from ..report._tour_records import base_records, longest_flights, slacks
from ..result import AnyResult
from ..tours.plan import TourPlan
from ..tours.space import Plane
from ._terminal import print_table

_ROWS_SHOWN = 14
_NAME_WIDTH = 32


def headline(result: AnyResult, plan: TourPlan) -> str:
    """How many sensors, and what is proved of that number."""
    used, problem = plan.sensors_used, plan.problem
    sensors = counted(used, "sensor")
    bases = f" at {counted(len(plan.bases), 'base')}" if len(plan.bases) else ""
    if result.status == "optimal":
        return f"{sensors} on {counted(len(plan), 'tour')}{bases}"
    costs = {sensor.cost for sensor in problem.fleet if sensor.count != 0}
    fewest = math.ceil(result.lower_bound / max(costs) * (1 - 1e-9)) if max(costs) else 0
    if len(costs) > 1 or plan.late_pois or fewest <= 0:
        return f"{sensors}; a cheaper plan may exist"
    # With a penalty, the bound leaves room for fewer sensors that are late.
    condition = "" if problem._model().on_time else " with every POI on time"
    return f"{sensors}; no plan has fewer than {min(fewest, used):,}{condition}"


def print_tours(plan: TourPlan, everything: bool) -> None:
    bases = base_records(plan)
    letters = {base: _letters(index) for index, base in enumerate(bases["base"])}
    flights, spare = longest_flights(plan), slacks(plan)
    sorties = np.diff(plan._tours.first_sortie)
    has_types = len(set(plan.sensor_types.tolist())) > 1

    def row(index: int) -> list[str]:
        kind, team, lap = (
            int(plan.sensor_types[index]),
            int(plan.sensors[index]),
            plan.lap_times[index],
        )
        endurance, label = plan.problem.fleet[kind].endurance, sensor_label(plan.problem, kind)
        cells = [
            f"{index + 1:,}",
            f"{team:,} x {printable(label, 12)}" if has_types else f"{team:,}",
        ]
        if letters:
            flight = _clock(flights[index]) + (f" of {_clock(endurance)}" if endurance else "")
            cells += [
                letters.get(int(plan._tours.bases[index]), "-"),
                f"{sorties[index]:,}",
                flight,
            ]
        times = [_clock(lap / team) if team > 1 else "-", _clock(lap) if lap else "parked"]
        return [*cells, *times, _clock(spare[index])]

    headers = ["Tour", "Team", *(["Base", "Sorties", "Longest flight"] if letters else [])]
    headers += ["Spacing", "Lap", "Slack"]
    rows: list[list[str] | str] = [*map(row, range(_shown(len(plan), everything)))]
    if len(rows) < len(plan):
        rows.append(f"... {len(plan) - len(rows):,} more; --all or -o tours.csv lists every tour")
    print_table(headers, rows, ">" * len(headers))
    print("Spacing: between a team's sensors. Slack: what its tightest POI has to spare.")
    if letters:
        print()
        _print_bases(plan, bases, letters, everything)


def _print_bases(plan: TourPlan, bases: Records, letters: dict[int, str], everything: bool) -> None:
    places, space = places_of(plan.problem), plan.problem.space

    def where(base: int) -> str:
        if places is not None:
            return lat_lon(places[base])
        if isinstance(space, Plane):
            x, y = space.points[base]
            return f"{distance(plan.problem, x)}, {distance(plan.problem, y)}"
        return f"place {base}"

    listed = list(zip(bases["base"], bases["base_name"], bases["sensors"], strict=True))
    rows: list[list[str] | str] = [
        [
            letters[base],
            printable(name, None if everything else _NAME_WIDTH),
            where(base),
            f"{team:,}",
        ]
        for base, name, team in listed[: _shown(len(listed), everything)]
    ]
    if len(rows) < len(listed):
        rows.append(f"... {len(listed) - len(rows):,} more; --all lists every base")
    heading = "Place" if places is None else "Latitude, longitude"
    print_table(["Base", "Name", heading, "Sensors"], rows, "><<>")


def _shown(count: int, everything: bool) -> int:
    return count if everything or count <= _ROWS_SHOWN else _ROWS_SHOWN - 2


def _letters(index: int) -> str:
    """A to Z, and then AA, as a sheet names its columns."""
    return (_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def _clock(seconds: float) -> str:
    if abs(seconds) >= 1e9:
        return duration(seconds)
    minutes, rest = divmod(round(abs(seconds)), 60)
    return f"{'-' if seconds < 0 else ''}{minutes // 60}:{minutes % 60:02}:{rest:02}"
