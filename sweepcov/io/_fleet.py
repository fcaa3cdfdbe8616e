"""Reads a fleet from a table, a row for each sensor type."""

import math
import re
from dataclasses import replace
from typing import Any, Literal, NamedTuple

from .._checks import Sign
from .._text import counted
from ..errors import InputError
from ..fleet import SensorType
from ._options import decimal_mark
from ._source import File, Notify, load
from ._units import EXAMPLES, Dimension, normal, parse_quantity
from .tables._headers import name_rank, unit_of, words_of
from .tables._numbers import Column, NumberReader
from .tables._open import hidden_in, open_table
from .tables._table import Table

_NO_LIMIT = {"unlimited", "no limit", "any", "inf", "∞"}
_CURRENCIES = "$€£¥ "
_NAMES = {("type",), ("sensor",), ("sensor", "type"), ("model",), ("vehicle",), ("drone",)}
_BATTERY_WORDS = {"battery", "endurance", "range"}


class _Number(NamedTuple):
    dimension: Dimension | None
    sign: Sign
    absent: float  # With no such column,
    blank: float | None  # and in a blank cell. Infinity is no limit.


_NUMBERS = {
    "speed": _Number("speed", "positive", math.nan, None),
    "count": _Number(None, "non-negative", 1.0, math.inf),
    "cost": _Number(None, "non-negative", 1.0, 1.0),
    "max_length": _Number("length", "non-negative", math.inf, math.inf),
    "endurance": _Number("time", "positive", math.inf, math.inf),
    "recharge": _Number("time", "non-negative", 0.0, 0.0),
}


def read_fleet(
    file: File,
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: Literal["point", "comma"] | None = None,
    skip_hidden: bool = False,
    on_notice: Notify | None = None,
) -> tuple[SensorType, ...]:
    """Read sensor types from a table with a column of speeds.

    It may also have a count, cost, max length, endurance, recharge and name.
    Without a count column each row is one sensor. A blank count means as many as needed.

    Parameters
    ----------
    file
        A path, an open file, "-" for standard input, or a DataFrame.
    sheet, encoding, decimal, skip_hidden, on_notice
        As for `read_pois`.

    Examples
    --------
    >>> import io
    >>> read_fleet(io.StringIO("name,speed (km/h),count\\nquad,36,4"))
    (SensorType(speed=10.0, count=4, cost=1.0, max_length=None, name='quad'),)
    """
    notify = on_notice or (lambda _: None)
    mark = decimal_mark(decimal)
    table = open_table(load(file), ["speed"], sheet, encoding, skip_hidden, notify)
    columns = {role: found for role in _NUMBERS if (found := _column(table, role)) is not None}
    if "speed" not in columns:
        raise table.error(
            f'a fleet needs a column such as "speed (m/s)"; the columns are {table.list_columns()}'
        )

    def read(role: str) -> list[float]:
        dimension, sign, absent, blank = _NUMBERS[role]
        if role not in columns:
            return [absent] * len(table)
        values = _numbers(table, columns[role], dimension, mark, notify)
        return [float(value) for value in values.require(sign, blank)]

    numbers = {role: read(role) for role in _NUMBERS}
    counts = numbers["count"]
    for row, count in enumerate(counts):
        if count < math.inf and not count.is_integer():
            raise table.cell_error(row, columns["count"], "is not a whole number")
    for column, header in enumerate(table.headers):
        if name_rank(header) is not None or words_of(header) in _NAMES:
            columns.setdefault("name", column)
    names = table.words(columns["name"]) if "name" in columns else [""] * len(table)

    read_as = ", ".join(f"{role} from {table.title(column)}" for role, column in columns.items())
    unused = [column for column in range(len(table.headers)) if column not in columns.values()]
    notify(
        f"Fleet: {counted(len(table), 'sensor type')}; {read_as}."
        + " There is no count column, so each row is one sensor." * ("count" not in columns)
        + " A blank count means as many as needed." * (math.inf in counts)
        + (f" Not read: {ignored}." if (ignored := table.list_columns(unused)) else "")
    )
    if hidden := hidden_in(table, columns.values()):
        notify(f"Warning: the fleet has cells {hidden}")
    for column in unused:
        if _BATTERY_WORDS & set(words_of(table.headers[column])) and "endurance" not in columns:
            notify(
                f"Warning: {table.title(column)} is not read, so no battery limits the plan. Give "
                'the time that one lasts in a column such as "endurance (min)".'
            )
    rows: list[dict[str, Any]] = [
        {role: None if own[row] == math.inf else own[row] for role, own in numbers.items()}
        for row in range(len(table))
    ]
    return tuple(
        SensorType(name=name or None, **row) for name, row in zip(names, rows, strict=True)
    )


def _column(table: Table, role: str) -> int | None:
    found = table.with_role(role)
    if _NUMBERS[role].dimension == "time":
        found = [column for column in found if _could_be_times(table, column)]
    if len(found) > 1:
        raise table.error(
            f"{table.list_columns(found)} could each be the {role}; rename all but one"
        )
    return found[0] if found else None


def _could_be_times(table: Table, column: int) -> bool:
    """Rules out a "battery" in mAh, or one that names its kind."""
    header = table.headers[column]
    if unit_of(header, "time") is not None:
        return True
    cells = [normal(text) for text in table.texts(column) if text]
    return not re.search(r"[(\[]", header) and any(_is_time(cell) for cell in cells)


def _is_time(text: str) -> bool:
    """Or a bare number, which then lacks only its unit."""
    try:
        parse_quantity(text.replace(",", "."), "time")
    except InputError:
        return re.fullmatch(r"[\d.,:]+", text) is not None
    return True


def _numbers(
    table: Table, column: int, dimension: Dimension | None, decimal: str | None, notify: Notify
) -> Column:
    cells = [
        ("" if normal(cell) in _NO_LIMIT else cell.strip(_CURRENCIES))
        if type(cell) is str
        else cell
        for cell in table.cells(column)
    ]
    cleaned = replace(table, cells=lambda other: cells if other == column else table.cells(other))
    unit = dimension and unit_of(table.headers[column], dimension)
    remedy = f"add one in brackets: {EXAMPLES[dimension]}" if dimension else ""
    read = NumberReader(cleaned, column, decimal, notify, dimension, unit, remedy).read()
    read.table = table
    return read
