"""A problem's POIs, sensors and distances in the user's own words and units."""

from .._generic import AnyProblem
from .._text import figure, printable
from ..problem import Problem
from ..survey import METRES


def distance(problem: AnyProblem, value: float) -> str:
    unit = problem.survey.unit
    if unit is None:
        return f"{value:.10g}"
    return f"{figure(value / METRES[unit], 3 if METRES[unit] >= 1000 else 2)} {unit}"


def poi_label(problem: AnyProblem, poi: int) -> str:
    """The POI's name, or else its row in the user's file, or else its index."""
    if problem.names is not None and problem.names[poi]:
        return printable(problem.names[poi], 60)
    rows = problem.survey.rows
    return f"POI {poi}" if rows is None else f"row {rows[poi]}"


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
