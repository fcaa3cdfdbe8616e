"""A problem's POIs, sensors and distances in the user's own words and units."""

import numpy as np

from .._generic import AnyProblem
from .._lib.spelling import option
from .._lib.text import clock, duration, figure, printable, significant
from .._lib.types import Floats, Ints
from ..errors import InputError
from ..model.survey import METRES
from ..path.problem import Problem
from ..tours.problem import TourProblem


def distance(problem: AnyProblem, value: float) -> str:
    unit = problem.survey.unit
    if unit is None:
        return f"{value:.10g}"
    return f"{figure(value / METRES[unit], 3 if METRES[unit] >= 1000 else 2)} {unit}"


def rough_distance(problem: AnyProblem, value: float) -> str:
    unit = problem.survey.unit
    return f"{significant(value / METRES[unit or 'm'], 3)} {unit or ''}".rstrip()


def time_text(problem: AnyProblem, value: float) -> str:
    """Only a problem with a unit is known to be in seconds."""
    return significant(value) if problem.survey.unit is None else duration(value)


def time_cell(problem: AnyProblem, value: float) -> str:
    return significant(value) if problem.survey.unit is None else clock(value)


def poi_label(problem: AnyProblem, poi: int) -> str:
    """The POI's name, or else its row in the user's file, or else its index."""
    if problem.names is not None and problem.names[poi]:
        return printable(problem.names[poi], 60)
    rows = problem.survey.rows
    return f"POI {poi}" if rows is None else f"row {rows[poi]}"


def poi_reference(problem: TourProblem, poi: int) -> str:
    """What leads the user to a POI: its name with its row, or else where it is."""
    label, survey = poi_label(problem, poi), problem.survey
    if survey.rows is not None:
        row = f"row {survey.rows[poi]}"
        return label if label == row else f"{label} ({row})"
    return label if survey.coordinates is None else f"{label} ({lat_lon(survey.coordinates[poi])})"


def lat_lon(place: Floats) -> str:
    return f"{place[1]:.5f}, {place[0]:.5f}"


def base_names(problem: AnyProblem, bases: Ints) -> dict[int, str]:
    """For each base, its own name, or that of a POI there."""
    if not isinstance(problem, TourProblem):
        return {}
    given, labels = problem.survey.place_names or {}, getattr(problem.space, "labels", None)
    is_span = problem._ends != problem.pois
    here = np.flatnonzero(np.isin(problem.pois, bases) & ~is_span)[::-1].tolist()
    poi_at = {int(problem.pois[poi]): poi for poi in here}
    span_at = {
        int(places[span]): span
        for places in (problem._ends, problem.pois)
        for span in np.flatnonzero(np.isin(places, bases) & is_span)[::-1].tolist()
    }

    def name(place: int) -> str:
        if place in given:
            return given[place]
        if place in poi_at and (problem.names is not None or labels is None):
            return (problem.names and problem.names[poi_at[place]]) or poi_label(
                problem, poi_at[place]
            )
        if place in span_at and problem.names is not None and labels is None:
            return poi_label(problem, span_at[place])
        return f"place {place}" if labels is None else str(labels[place])

    # Sites that share a name are told apart by a number.
    names = {place: name(place) for place in bases.tolist()}
    seen: dict[str, list[int]] = {}
    for place, own in sorted((dict(given) | names).items()):
        seen.setdefault(own, []).append(place)
    return {
        place: own if len(seen[own]) == 1 else f"{own} ({seen[own].index(place) + 1})"
        for place, own in names.items()
    }


def poi_place(problem: Problem, poi: int) -> str:
    return f"{poi_label(problem, poi)} at {distance(problem, problem.positions[poi])}"


def sensor_label(problem: AnyProblem, kind: int) -> str:
    sensor = problem.fleet[kind]
    if sensor.name:
        return printable(sensor.name, 40)
    unit = problem.survey.unit
    if unit is None:
        return f"{kind} (speed {sensor.speed:.6g})"
    # Speeds are stored in m/s; a round figure in another unit is what the user typed.
    for name, size in (("m/s", 1.0), ("km/h", 1 / 3.6), ("mph", 0.44704), ("kn", 1852 / 3600)):
        speed = sensor.speed / size
        if abs(speed - round(speed, 1)) < 1e-9 * speed:
            return f"{figure(speed, 1)} {name}"
    return f"{sensor.speed:.4g} m/s"


def coordinates_of(problem: AnyProblem, purpose: str) -> Floats:
    """The longitude and latitude of every place."""
    coordinates = problem._ground().coordinates
    if coordinates is None:
        raise InputError(
            f"{purpose} needs coordinates, and this problem has none: plan from a map, from a "
            f"table with latitude and longitude, or with {option('route', ...)}"
        )
    return coordinates


def is_in_seconds(problem: AnyProblem) -> bool:
    """Whether its times are known to be, as a calendar needs."""
    return problem.survey.unit is not None or getattr(problem, "hours", None) is not None
