"""Reads a fleet from a table, a row for each sensor type."""

import math
from dataclasses import replace
from typing import Literal

from .._checks import Sign
from .._text import counted
from ..fleet import SensorType
from ._options import decimal_mark
from ._source import File, Notify, load
from ._units import EXAMPLES, Dimension, normal
from .tables._headers import name_rank, unit_of, words_of
from .tables._numbers import Column, NumberReader
from .tables._open import hidden_in, open_table
from .tables._table import Table

_NO_LIMIT = {"unlimited", "no limit", "any", "inf", "∞"}
_CURRENCIES = "$€£¥ "
_NAMES = {("type",), ("sensor",), ("sensor", "type"), ("model",), ("vehicle",), ("drone",)}


def read_fleet(
    file: File,
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: Literal["point", "comma"] | None = None,
    skip_hidden: bool = False,
    on_notice: Notify | None = None,
) -> tuple[SensorType, ...]:
    """Read sensor types from a table with a speed column, and any of count, cost, max length, name.

    Without a count column each row is one sensor. A blank count means as many as needed.

    Examples
    --------
    >>> import io
    >>> read_fleet(io.StringIO("name,speed (km/h),count\\nquad,36,4"))
    (SensorType(speed=10.0, count=4, cost=1.0, max_length=None, name='quad'),)
    """
    notify = on_notice or (lambda _: None)
    mark = decimal_mark(decimal)
    table = open_table(load(file), ["speed"], sheet, encoding, skip_hidden, notify)
    roles = ("speed", "count", "cost", "max_length")
    columns = {role: found for role in roles if (found := _column(table, role)) is not None}
    if "speed" not in columns:
        raise table.error(
            f'a fleet needs a column such as "speed (m/s)"; the columns are {table.list_columns()}'
        )

    def read(
        role: str, dimension: Dimension | None, sign: Sign, blank: float | None
    ) -> list[float]:
        if role not in columns:
            return [1.0 if role != "max_length" else math.inf] * len(table)
        values = _numbers(table, columns[role], dimension, mark, notify)
        return [float(value) for value in values.require(sign, blank)]

    speeds = read("speed", "speed", "positive", None)
    counts = read("count", None, "non-negative", math.inf)
    costs = read("cost", None, "non-negative", 1.0)
    lengths = read("max_length", "length", "non-negative", math.inf)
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
    return tuple(
        SensorType(
            speed,
            None if count == math.inf else int(count),
            cost,
            None if length == math.inf else length,
            name or None,
        )
        for speed, count, cost, length, name in zip(
            speeds, counts, costs, lengths, names, strict=True
        )
    )


def _column(table: Table, role: str) -> int | None:
    found = table.with_role(role)
    if len(found) > 1:
        raise table.error(
            f"{table.list_columns(found)} could each be the {role}; rename all but one"
        )
    return found[0] if found else None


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
