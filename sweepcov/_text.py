"""A problem's POIs, sensors and quantities in the user's own words and units."""

import unicodedata
from collections.abc import Iterable

from .problem import Problem
from .survey import METRES

_UNPRINTABLE = {"Cc", "Cs", "Zl", "Zp"}
_DIRECTION_OVERRIDES = {"LRE", "RLE", "LRO", "RLO", "PDF", "LRI", "RLI", "FSI", "PDI"}


def printable(text: str, width: int | None = None) -> str:
    """Spell out the control characters of a user's text, and cut it to `width` characters."""
    if width is not None and len(text) > width:
        text = text[: width - 1] + "…"
    if text.isprintable():
        return text
    return "".join(
        ascii(char)[1:-1]
        if unicodedata.category(char) in _UNPRINTABLE
        or unicodedata.bidirectional(char) in _DIRECTION_OVERRIDES
        else char
        for char in text
    )


def figure(value: float, decimals: int) -> str:
    """A number with grouped thousands and no trailing zeros."""
    if value != 0 and not 10.0**-decimals <= abs(value) < 1e15:
        return f"{value:.3g}"
    text = f"{value + 0.0:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def distance(problem: Problem, value: float) -> str:
    unit = problem.survey.unit
    if unit is None:
        return f"{value:.10g}"
    return f"{figure(value / METRES[unit], 3 if METRES[unit] >= 1000 else 2)} {unit}"


def duration(seconds: float) -> str:
    if round(seconds, 1) < 60 or seconds > 1e12:
        return f"{figure(seconds, 1)} s"
    minutes, rest = divmod(round(seconds), 60)
    if minutes < 60:
        return f"{minutes} min" + f" {rest} s" * (rest > 0)
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"{hours:,} h" + f" {minutes} min" * (minutes > 0)


def poi_label(problem: Problem, poi: int) -> str:
    """The POI's name, or else its row in the user's file, or else its index."""
    if problem.names is not None and problem.names[poi]:
        return printable(problem.names[poi], 60)
    rows = problem.survey.rows
    return f"POI {poi}" if rows is None else f"row {rows[poi]}"


def poi_place(problem: Problem, poi: int) -> str:
    return f"{poi_label(problem, poi)} at {distance(problem, problem.positions[poi])}"


def sensor_label(problem: Problem, kind: int) -> str:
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


def quoted(text: object) -> str:
    """A user's value, fit to stand in a message."""
    return f'"{printable(str(text), 60)}"'


def listed(items: Iterable[str], most: int = 12) -> str:
    names = list(items)
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
