"""Users' text, numbers and lists, fit to stand in a message."""

import math
import unicodedata
from collections.abc import Callable, Iterable

_UNPRINTABLE = {"Cc", "Cs", "Zl", "Zp"}
_NOT_IN_XML = "\ufffe\uffff"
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
        or char in _NOT_IN_XML
        else char
        for char in text
    )


def figure(value: float, decimals: int) -> str:
    """A number with grouped thousands and no trailing zeros."""
    if value != 0 and not 10.0**-decimals <= abs(value) < 1e15:
        return f"{value:.3g}"
    text = f"{value + 0.0:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def duration(seconds: float) -> str:
    if 0 < abs(seconds) < 0.1:
        return f"{seconds:.2g} s"
    if round(seconds, 1) < 60 or seconds > 1e12:
        return f"{figure(seconds, 1)} s"
    minutes, rest = divmod(round(seconds), 60)
    if minutes < 60:
        return f"{minutes} min {rest} s" if rest else f"{minutes} min"
    hours, minutes = divmod(round(seconds / 60), 60)
    return f"{hours:,} h {minutes} min" if minutes else f"{hours:,} h"


def quoted(text: object) -> str:
    """A user's value, fit to stand in a message."""
    return f'"{printable(str(text), 60)}"'


def listed(items: Iterable[str], most: int = 12, total: int | None = None) -> str:
    """The first few items. `total` is their number, where the caller gives only the first."""
    names = list(items)
    total = len(names) if total is None else total
    return ", ".join(names[:most]) + (f" and {total - most:,} more" if total > most else "")


def counted(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def significant(value: float, digits: int = 4, towards: Callable[[float], float] = round) -> str:
    """To so many digits, but never coarser than a whole unit. `towards` may be floor or ceil."""
    if not 1e-9 < abs(value) < 1e15:
        return f"{value:.{digits}g}"
    decimals = max(digits - 1 - math.floor(math.log10(abs(value))), 0)
    # The inner rounding keeps 0.3 from becoming 0.2999.
    return figure(towards(round(value * 10**decimals, 6)) / 10**decimals, decimals)


def clock(seconds: float) -> str:
    """As h:mm:ss, which lines up in a table; a short time keeps its fraction."""
    if abs(seconds) >= 1e9 or 0 < abs(seconds) < 0.95:
        return f"{seconds:.2g} s"
    minutes, rest = divmod(round(abs(seconds)), 60)
    return f"{'-' if seconds < 0 else ''}{minutes // 60}:{minutes % 60:02}:{rest:02}"


def length_text(metres: float) -> str:
    return f"{figure(metres, 1)} m" if metres < 10_000 else f"{figure(metres / 1000, 1)} km"
