"""A plan as columns, in the user's names and units. A row is a tour, a sortie, a POI and so on."""

import math
from typing import Any, Literal, TypeAlias, get_args

import numpy as np

from .._generic import AnyPlan, AnyProblem
from .._lib import checks
from .._lib.spelling import option
from .._lib.types import Floats, Ints
from ..errors import InputError
from ..model.arrays import NO_BASE, ranges
from ..model.survey import METRES
from ..path.problem import Problem
from ._dates import Dates
from ._labels import base_names, sensor_label
from ._lines import has_spans, lengths_of, lines_of
from ._purchases import site_costs

Per = Literal["patrol", "poi", "tour", "sortie", "base", "flight", "line"]
Records: TypeAlias = dict[str, list[Any]]
#: Arrays by name. None stands for what the problem does not know, and leaves the column out.
Columns: TypeAlias = dict[str, Any]

# The released columns of each table, in their order.
_OF_FLIGHTS = "tour sortie sensor type base base_name launch landing flight_time pois length"
_OF_PATHS = {
    "patrol": "patrol sensor_type sensor first_poi first_name first_row first_position last_poi "
    "last_name last_row last_position pois length lap_time late_pois worst_lateness cost slack",
    "poi": "poi name row position patrol sensor period revisit_gap lateness weight dwell "
    "latitude longitude",
    "flight": _OF_FLIGHTS,
}
_OF_TOURS = {
    "tour": "tour sensor_type sensor sensors base base_name sorties pois length lap_time spacing "
    "longest_flight endurance slack late_pois worst_lateness cost inspection transit "
    "late_line",
    "sortie": "tour sortie sensor base base_name pois first_poi first_name last_poi last_name "
    "length start flight_time endurance inspection transit every",
    "base": "base base_name tours sensors sorties pois latitude longitude cost inspection",
    "poi": "poi name row place tour sortie stop sensor sensors base base_name period wait "
    "lateness weight dwell latitude longitude end inspection",
    "line": "line name row inspection period wait lateness late_line tours",
    "launch": "tour sensor member sortie base base_name launch back repeats_every",
    "flight": _OF_FLIGHTS,
}
_ANY_DATES = Dates()
_LENGTHS = set("position first_position last_position length inspection transit late_line".split())
_TIMES = set(
    "lap_time worst_lateness slack period revisit_gap wait lateness dwell spacing longest_flight "
    "endurance start flight_time launch back repeats_every every".split()
)


def tables_of(problem: AnyProblem) -> dict[str, str]:
    """The first is the plan's own table, with a row for each patrol or tour."""
    return _OF_PATHS if isinstance(problem, Problem) else _OF_TOURS


def check_per(per: str, problem: AnyProblem) -> None:
    checks.choice(per, option("per"), get_args(Per))
    if per != "patrol" and per not in tables_of(problem):
        raise InputError(f"{option('per', per)} is for tours; a path has patrols and POIs")
    if per == "line" and not has_spans(problem):
        raise InputError(
            f"{option('per', per)} needs lines to cover, as from {option('cover_lines', True)}"
        )


def exact_records(plan: AnyPlan, per: str, dates: Dates = _ANY_DATES) -> Records:
    per = plan.schedule().noun if per == "patrol" else per
    levels = _levels(plan, per, dates)
    size, length, time = units_of(plan.problem)
    records = {}
    for name in tables_of(plan.problem)[per].split():
        columns, rows = next(level for level in levels if name in level[0])
        if columns[name] is None:
            continue
        is_dated = per == "flight" and name == "launch"
        if name in _LENGTHS:
            records[name + length] = (columns[name][rows] / size).tolist()
        else:
            records[name + time if name in _TIMES and not is_dated else name] = columns[name][
                rows
            ].tolist()
    return records


def records_of(plan: AnyPlan, per: str, dates: Dates = _ANY_DATES) -> Records:
    """Rounded to a centimetre and a hundredth of a second, but to no fewer than three digits."""
    size, length, time = units_of(plan.problem)

    def precision(name: str) -> tuple[int | None, int]:
        if name in ("latitude", "longitude"):
            return 7, 1
        if time and name.endswith((time, length)):
            return (2 if name.endswith(time) else math.ceil(math.log10(size) + 2)), 3
        return None, 12 if "position" in name else 6

    records = exact_records(plan, per, dates)
    return {name: _rounded(values, *precision(name)) for name, values in records.items()}


def all_records(plan: AnyPlan) -> dict[str, Records]:
    """Every table of the plan, by its title."""
    schedule = plan.schedule()
    titles = {f"{schedule.noun.title()}s": schedule.noun}
    if len(schedule.bases):
        titles |= {"Sorties": "sortie", "Sites": "base"}
    if has_spans(plan.problem):
        titles["Lines"] = "line"
    tables = {title: records_of(plan, per) for title, per in titles.items()}
    return tables | ({"POIs": points} if (points := point_records(plan))["poi"] else {})


def point_records(plan: AnyPlan) -> Records:
    """The table of POIs, less the spans."""
    records = records_of(plan, "poi")
    if not has_spans(plan.problem):
        return records
    points = np.flatnonzero(lengths_of(plan.problem) == 0).tolist()
    return {
        name: [values[poi] for poi in points]
        for name, values in records.items()
        if not name.startswith(("end", "inspection"))
    }


def units_of(problem: AnyProblem) -> tuple[float, str, str]:
    """The size of the unit of length, and the suffixes of headers for lengths and times."""
    unit = problem.survey.unit
    return (1.0, "", "") if unit is None else (METRES[unit], f"_{unit}", "_s")


def _rounded(values: list[Any], decimals: int | None, digits: int) -> list[Any]:
    least = math.inf if decimals is None else 10.0 ** (digits - 1 - decimals)
    return [
        (round(each, decimals) if abs(each) >= least else float(f"{each:.{digits}g}"))
        if isinstance(each, float)
        else each
        for each in values
    ]


def _levels(plan: AnyPlan, per: str, dates: Dates) -> list[tuple[Columns, Ints | slice]]:
    """A table's own columns, and then those of each row's sortie and of its tour."""
    schedule, every = plan.schedule(), slice(None)
    if per == "tour":
        return [(_of_tours(plan), every)]
    if per == "base":
        return [(_of_bases(plan), every)]
    if per == "line":
        return [(_of_lines(plan), every)]
    own: Columns = {}
    sorties: Ints = np.arange(len(schedule.durations))
    if per == "poi":
        own, sorties = _of_pois(plan), schedule.sortie_of_stops[schedule.stop_of_pois]
    elif per == "launch":
        own, sorties = _of_launches(plan)
    elif per == "flight":
        own, sorties = _of_flights(plan, dates)
    tours = schedule.tour_of_sorties[sorties]
    return [(own, every), (_of_sorties(plan), sorties), (_of_tours(plan), tours)]


def _of_tours(plan: AnyPlan) -> Columns:
    problem, schedule = plan.problem, plan.schedule()
    tours = schedule.tours
    labels = np.full(len(problem.fleet), "", object)
    for kind in np.unique(tours.kinds).tolist():
        labels[kind] = problem.fleet[kind].name or sensor_label(problem, kind)
    lengths, is_late = lengths_of(problem), schedule.lateness > 0
    flown, once = schedule.over_sorties(np.add, schedule.lengths), tours.first_visits()
    inspected = (
        None if schedule.inspected is None else schedule.over_sorties(np.add, schedule.inspected)
    )
    return {
        **_contents(plan, once.stops, once.first_stop[once.first_sortie], flown, inspected),
        "late_line": tours.over_pois(np.add, lengths * is_late) if lengths.any() else None,
        schedule.noun: np.arange(1, len(plan) + 1),
        "sensor_type": tours.kinds,
        "sensor": labels[tours.kinds],
        "type": labels[tours.kinds],
        "sensors": tours.sensors,
        **_named_bases(plan, tours.bases),
        "sorties": schedule.sortie_counts,
        "lap_time": schedule.laps,
        "spacing": schedule.spacings,
        "longest_flight": schedule.over_sorties(np.maximum, schedule.durations),
        "endurance": np.array([sensor.endurance for sensor in problem.fleet], object)[tours.kinds],
        "slack": tours.over_pois(np.minimum, schedule.slack),
        "late_pois": None
        if lengths.all()
        else tours.over_pois(np.add, (is_late & (lengths == 0)).astype(int)),
        "worst_lateness": tours.over_pois(np.maximum, schedule.lateness),
        "cost": plan._costs,
    }


def _of_sorties(plan: AnyPlan) -> Columns:
    schedule, labels = plan.schedule(), _labels(plan.problem)
    cuts = schedule.tours.first_stop
    columns: Columns = {
        "sortie": schedule.numbers,
        **_contents(plan, schedule.tours.stops, cuts, schedule.lengths, schedule.inspected),
        "every": None if schedule.tours.repeats is None else schedule.rota.intervals,
        "start": schedule.starts,
        "flight_time": schedule.durations,
    }
    for end, stops in (("first", cuts[:-1]), ("last", cuts[1:] - 1)):
        pois = schedule.tours.stops[stops]
        for name, values in labels.items():
            columns[f"{end}_{name}"] = None if values is None else values[pois]
    return columns


def _contents(
    plan: AnyPlan, stops: Ints, cuts: Ints, flown: Floats, inspected: Floats | None
) -> Columns:
    """What the stops between these cuts hold: so many points, and so much line."""
    if inspected is None:
        return {"pois": np.diff(cuts), "length": flown, "inspection": None, "transit": None}
    lengths = lengths_of(plan.problem)[stops]
    return {
        "pois": None if lengths.all() else np.add.reduceat((lengths == 0).astype(int), cuts[:-1]),
        "length": flown,
        "inspection": inspected,
        "transit": (flown - inspected).round(6).clip(0),
    }


def _of_lines(plan: AnyPlan) -> Columns:
    problem, schedule = plan.problem, plan.schedule()
    (spans, firsts), labels = lines_of(problem), _labels(problem)
    lengths, lateness = lengths_of(problem)[spans], schedule.lateness[spans]
    tours = np.split(schedule.tour_of_pois[spans] + 1, firsts[1:])
    names = [name or f"line {line}" for line, name in enumerate(labels["name"][spans[firsts]], 1)]
    return {
        "line": np.arange(1, len(firsts) + 1),
        "name": np.array(names, object),
        "row": None if labels["row"] is None else labels["row"][spans[firsts]],
        "inspection": np.add.reduceat(lengths, firsts),
        "period": problem.periods[spans[firsts]],
        "wait": np.maximum.reduceat(schedule.waits[spans], firsts),
        "lateness": np.maximum.reduceat(lateness, firsts),
        "late_line": np.add.reduceat(lengths * (lateness > 0), firsts),
        "tours": np.array([" ".join(map(str, sorted({*own.tolist()}))) for own in tours], object),
    }


def _of_pois(plan: AnyPlan) -> Columns:
    problem, schedule = plan.problem, plan.schedule()
    stops, ground = schedule.stop_of_pois, schedule.ground
    coordinates = problem.survey.coordinates
    if coordinates is None and ground.coordinates is not None:
        coordinates = ground.coordinates[ground.pois]
    return {
        **_labels(problem),
        "place": ground.pois,
        "end": getattr(problem, "ends", None),
        "inspection": problem._span_lengths,
        "stop": stops - schedule.tours.first_stop[schedule.sortie_of_stops[stops]] + 1,
        "period": problem.periods,
        "wait": schedule.waits,
        "revisit_gap": schedule.waits,
        "lateness": schedule.lateness,
        "weight": problem.weights,
        "dwell": problem.dwells,
        "latitude": None if coordinates is None else coordinates[:, 1],
        "longitude": None if coordinates is None else coordinates[:, 0],
    }


def _of_bases(plan: AnyPlan) -> Columns:
    schedule = plan.schedule()
    tours, bases, coordinates = schedule.tours, schedule.bases, schedule.ground.coordinates
    costs = site_costs(plan)
    is_based, order = tours.bases != NO_BASE, np.argsort(bases)
    rows = order[np.searchsorted(bases[order], tours.bases[is_based])]

    def total(values: Any) -> Any:
        if values is None:
            return None
        return np.bincount(rows, values[is_based], len(bases)).astype(values.dtype)

    of_tours = _of_tours(plan)
    return {
        **_named_bases(plan, bases),
        "tours": np.bincount(rows),
        "cost": costs if costs.any() else None,
        "sensors": total(tours.sensors),
        "sorties": total(schedule.sortie_counts),
        "pois": total(of_tours["pois"]),
        "inspection": total(of_tours["inspection"]),
        "latitude": None if coordinates is None else coordinates[bases, 1],
        "longitude": None if coordinates is None else coordinates[bases, 0],
    }


def _of_launches(plan: AnyPlan) -> tuple[Columns, Ints]:
    """When each sensor starts each sortie, until the rota comes round to it again."""
    rota = plan.schedule(rest=True)
    launches = rota.launches
    teams = rota.tours.sensors[rota.tour_of_sorties[launches.sorties]]
    flights, numbers = np.repeat(np.arange(len(teams)), teams), ranges(0, teams)
    sorties, every = launches.sorties[flights], launches.intervals[flights]
    times = launches.starts[flights] + numbers * every
    columns = {
        "member": (launches.turns[flights] + numbers * launches.steps[flights]) % teams[flights]
        + 1,
        "launch": times,
        "back": times + rota.durations[sorties],
        "repeats_every": every * teams[flights],
    }
    order = np.lexsort((times, rota.tour_of_sorties[sorties]))
    return {name: values[order] for name, values in columns.items()}, sorties[order]


def _of_flights(plan: AnyPlan, dates: Dates) -> tuple[Columns, Ints]:
    schedule = plan.schedule()
    sorties, times, members = dates.launches(plan)
    columns = {
        "tour": schedule.tour_of_sorties[sorties] + 1,
        "sensor": members + 1,
        "launch": dates.texts(times),
        "landing": dates.texts(times + schedule.durations[sorties]),
    }
    return columns, sorties


def _labels(problem: AnyProblem) -> Columns:
    """What tells the POIs apart."""
    return {
        "poi": np.arange(len(problem)),
        "name": np.array(problem.names or [""] * len(problem), object),
        "row": problem.survey.rows,
        "position": getattr(problem, "positions", None),
    }


def _named_bases(plan: AnyPlan, bases: Ints) -> Columns:
    names = base_names(plan.problem, plan.schedule().bases)
    return {
        "base": np.where(bases == NO_BASE, np.array(None), bases.astype(object)),
        "base_name": np.array([names.get(base, "") for base in bases.tolist()], object),
    }
