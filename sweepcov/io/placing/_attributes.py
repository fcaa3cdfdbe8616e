"""What a POI has besides its place: a period, a weight, a dwell and a name."""

from typing import Any, NamedTuple

import numpy as np

from ..._spelling import option
from ..._text import counted, listed
from ..._types import Floats
from ...errors import InputError
from .._options import Reading
from .._source import Doubt
from ..tables._headers import unit_of
from ..tables._numbers import NumberReader
from ..tables._open import hidden_in
from ..tables._table import Table
from ._columns import attribute_columns
from ._placed import Placed


class Attributes(NamedTuple):
    periods: Floats | None
    weights: Floats
    dwells: Floats
    names: list[str] | None


def attributes_of(placed: Placed, reading: Reading) -> Attributes:
    size, table, notify = len(placed.positions), placed.table, reading.notify
    periods = None if reading.period is None else np.full(size, reading.period)
    weights, dwells, names = np.ones(size), np.full(size, reading.dwell), placed.names
    if table is not None:
        columns = attribute_columns(table, reading, placed.columns)
        if "period" in columns:
            periods = _times(table, columns["period"], "period", reading.period, reading)
            if placed.spans:  # A POI between two spans is due as often as either.
                periods = np.minimum(periods, np.append(periods[0], periods[:-1]))
        if "dwell" in columns:
            dwells = _times(table, columns["dwell"], "dwell", reading.dwell, reading)
        if "weight" in columns:
            reader = NumberReader(table, columns["weight"], reading.decimal, notify)
            weights = reader.read().require("non-negative", default=1.0)
            notify(f"Weights: {table.title(columns['weight'])}.")
        if placed.node_column is not None:
            columns["node" if "name" in columns else "name"] = placed.node_column
        if "name" in columns and names is None:
            names = table.words(columns["name"])
            notify(f"Names: {table.title(columns['name'])}.")
        if hidden := hidden_in(table, (placed.columns | columns).values()):
            notify(Doubt(hidden))
        _mention_unused(table, placed.columns | columns, reading)

    return Attributes(periods, weights, dwells, names)


def with_periods(arguments: dict[str, Any]) -> dict[str, Any]:
    """The arguments for a problem, which must have periods from the file or from the caller."""
    if arguments["periods"] is None:
        raise InputError(
            f"the POIs have no period: give one, as in {option('period', '10min')}, or name a "
            f"column with {option('period_column', ...)}"
        )
    return arguments


def _times(table: Table, column: int, role: str, default: float | None, reading: Reading) -> Floats:
    unit = reading.time_units.get(role) or unit_of(table.headers[column], "time")
    remedy = f"give one, as in {option(role + '_unit', 'min')}"
    read = NumberReader(table, column, reading.decimal, reading.notify, "time", unit, remedy).read()
    hint = (
        f"; {option('period', ...)} gives one to blank cells"
        if default is None and not read.faults
        else ""
    )
    values = read.require("positive" if role == "period" else "non-negative", default, hint)
    blanks = int(read.missing.sum())
    reading.notify(
        f"{role.title()}s: {table.title(column)}"
        + (f", in {unit}" if unit else "")
        + (f"; {counted(blanks, 'blank')} filled with {default:g} s." if blanks else ".")
    )
    if reading.options.get(role) is not None and not blanks:
        reading.notify(f"{option(role)} is not used, because every POI has its own.")
    return values


def _mention_unused(table: Table, used: dict[str, int], reading: Reading) -> None:
    unused = [
        table.title(column)
        for column, header in enumerate(table.headers)
        if header and column not in used.values()
    ]
    if unused:
        reading.notify(f"Not read: {listed(unused, 4)}.")
