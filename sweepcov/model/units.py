"""Units, and quantities written with them. A unit is never guessed."""

import math
import re
import unicodedata
from typing import Literal

from .._lib import checks
from .._lib.text import quoted
from .._lib.types import Time
from ..errors import InputError
from .survey import METRES

Dimension = Literal["length", "time", "speed"]

_LENGTH_WORDS = {
    "m": "meter meters metre metres metro metros 米",
    "km": "kms kilometer kilometers kilometre kilometres 公里 千米",
    "cm": "centimeter centimeters centimetre centimetres",
    "mm": "millimeter millimeters millimetre millimetres",
    "ft": "foot feet",
    "usft": "ftus",
    "in": "inch inches",
    "yd": "yds yard yards",
    "mi": "mile miles",
    "nmi": "nm nauticalmile nauticalmiles",
}
#: Each spelling of a unit of length, and its short name.
LENGTH_NAMES = {
    word: unit for unit, words in _LENGTH_WORDS.items() for word in (unit, *words.split())
}

_TIMES = {
    word: seconds
    for words, seconds in (
        ("ms", 1e-3),
        ("s sec secs second seconds 秒", 1.0),
        ("min mins minute minutes 分 分钟", 60.0),
        ("h hr hrs hour hours 小时", 3600.0),
        ("d day days 天", 86400.0),
        ("wk week weeks", 604800.0),
    )
    for word in words.split()
}
_LENGTHS = {word: METRES[unit] for word, unit in LENGTH_NAMES.items()}
_SPEEDS = {
    f"{length}/{time}": metres / seconds
    for length, metres in _LENGTHS.items()
    for time, seconds in _TIMES.items()
}
_SPEEDS |= {
    word: _SPEEDS[unit]
    for words, unit in (
        ("mps", "m/s"),
        ("kmh kph kmph", "km/h"),
        ("mph", "mi/h"),
        ("fps", "ft/s"),
        ("kn kt kts knot knots", "nmi/h"),
    )
    for word in words.split()
}
UNITS: dict[Dimension, dict[str, float]] = {"length": _LENGTHS, "time": _TIMES, "speed": _SPEEDS}
EXAMPLES: dict[Dimension, str] = {
    "length": "m, km, ft, yd, mi or nmi",
    "time": "s, min, h or d",
    "speed": "m/s, km/h, mph or kn",
}

_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?"
_QUANTITY = re.compile(rf"([+-]?{_NUMBER})\s*(\D*)", re.ASCII)
_CLOCK = re.compile(r"(?:(\d+) days?,? )?(\d+):([0-5]\d):([0-5]\d(?:[.,]\d+)?)", re.ASCII)
_PART = re.compile(r"(\d+(?:\.\d+)?)\s*([a-z]+)\s*", re.ASCII)
LONGEST_CELL = 100  # No number is longer, and the patterns here are then quick on any text.


def normal(text: str) -> str:
    """Text as it is compared: trimmed, in one case, with plain digits, spaces and minus signs."""
    plain = unicodedata.normalize("NFKC", text).casefold()
    return " ".join(plain.translate({0x2212: "-", 0x2019: "'", 0xFEFF: "", 0x200B: ""}).split())


def unit_size(word: str, dimension: Dimension) -> float | None:
    """The metres, seconds or metres per second in a unit; None for an unknown one."""
    return UNITS[dimension].get(unit_word(word))


def unit_word(text: str) -> str:
    """A unit as it is spelled in `UNITS`, if it is one."""
    return normal(text).replace(" per ", "/").replace(" ", "").rstrip(".")


def known_unit(word: str, dimension: Dimension, name: str) -> str:
    """The unit in its normal spelling."""
    if not isinstance(word, str) or normal(word) not in UNITS[dimension]:
        raise InputError(
            f"{name}: {quoted(word)} is no unit of {dimension}; use {EXAMPLES[dimension]}"
        )
    return normal(word)


def compound_time(text: str) -> float | None:
    """Seconds in normal text such as "0:15:00" or "1h 30min"; None for any other."""
    if clock := _CLOCK.fullmatch(text):
        parts = [float(part.replace(",", ".")) for part in clock.groups("0")]
        return ((parts[0] * 24 + parts[1]) * 60 + parts[2]) * 60 + parts[3]
    pairs = _PART.findall(text)
    if len(pairs) < 2 or _PART.sub("", text):
        return None
    # Beside another unit of time, "m" can only be minutes.
    sizes = [60.0 if unit == "m" else _TIMES.get(unit) for _, unit in pairs]
    if None in sizes or len(set(sizes)) < len(sizes):
        return None
    return sum(float(amount) * (size or 0) for (amount, _), size in zip(pairs, sizes, strict=True))


def parse_quantity(text: str, dimension: Dimension) -> float:
    """Convert a number with its unit to metres, seconds or metres per second.

    Parameters
    ----------
    text
        Such as "1.5 km", "4min", "0:15:00" or "36km/h".
    dimension
        "length", "time" or "speed".

    Returns
    -------
    float
        In metres, seconds or metres per second.

    Raises
    ------
    InputError
        If the text has no unit, or one that is not of that dimension.

    Examples
    --------
    >>> import sweepcov as sc
    >>> sc.io.parse_quantity("1h 30min", "time"), sc.io.parse_quantity("36 km/h", "speed")
    (5400.0, 10.0)
    """
    checks.choice(dimension, "dimension", UNITS)
    plain = normal(text) if isinstance(text, str) and len(text) <= LONGEST_CELL else ""
    value = compound_time(plain) if dimension == "time" else None
    if value is None:
        match = _QUANTITY.fullmatch(plain)
        if match is None:
            raise InputError(
                f"{quoted(text)} is not a {dimension}: write a number, with a point for decimals, "
                f"and then {EXAMPLES[dimension]}"
            )
        size = unit_size(match[2], dimension)
        if size is None:
            fault = f"an unknown unit of {dimension}, {quoted(match[2])}" if match[2] else "no unit"
            raise InputError(f"{quoted(text)} has {fault}; use {EXAMPLES[dimension]}")
        value = float(match[1]) * size
    if not math.isfinite(value):
        raise InputError(f"{quoted(text)} is too large")
    return value


def quantity(value: Time | str, dimension: Dimension, name: str, sign: checks.Sign) -> float:
    """An option's value: text with a unit, or a number already in metres and seconds."""
    if not isinstance(value, str):
        given = checks.in_seconds(value, name) if dimension == "time" else value
        return checks.number(given, name, sign)
    try:
        amount = parse_quantity(value, dimension)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    if amount < 0 or (amount == 0 and sign == "positive"):
        raise InputError(f"{name}: {quoted(value)} must be {sign}")
    return amount


def share(text: str, name: str) -> float:
    """A share under 1, written as "20%" or as "0.2"."""
    match = _QUANTITY.fullmatch(normal(text[:LONGEST_CELL]))
    if match is not None and match[2] in ("", "%"):
        value = float(match[1]) / (100 if match[2] else 1)
        if 0 <= value < 1:
            return value
    raise InputError(f"{name}: {quoted(text)} is not a share under 100%, such as 20% or 0.2")
