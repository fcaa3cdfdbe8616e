"""What a POI has besides its place: a period, a weight, a dwell and a name.

Each is the POI's own, or else its line's, or else that of the options.
"""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ..._lib.spelling import option
from ..._lib.text import counted, printable, quoted
from ..._lib.types import Floats
from ...errors import InputError
from .._options import Reading
from .._source import Doubt
from ..checks import TIMING, about, mention_unread, unread
from ..tables import Column, NumberReader, Table, hidden_in, unit_of
from ._columns import attribute_columns
from ._placed import Placed

#: A row of demands holds these, times their signs. The least of several is then the strictest.
_DEMANDS, _SIGNS = ("period", "dwell", "weight"), np.array([1, -1, -1])


class Attributes(NamedTuple):
    """The period, weight, dwell and name of each POI."""

    periods: Floats | None
    weights: Floats
    dwells: Floats
    names: list[str] | None


def attributes_of(placed: Placed, reading: Reading) -> Attributes:
    size, table = len(placed.positions), placed.table
    values, names = np.tile(_defaults(reading), (size, 1)).T.copy(), placed.names
    inherited = []
    if placed.demands is not None:
        is_given = ~np.isnan(placed.demands.T)
        values[is_given] = (placed.demands * _SIGNS).T[is_given]
        inherited = [role for role, given in zip(_DEMANDS, is_given, strict=True) if given.any()]
    named = {
        role: name
        for role, name in reading.columns.items()
        if role not in inherited or (table is not None and table.matching(name))
    }
    if table is not None:
        names = _read_own(table, placed, values, replace(reading, columns=named))
    elif missing := [role for role in _DEMANDS if role in named]:
        raise InputError(
            f"{option(missing[0] + '_column')}: the lines have no column called "
            f"{quoted(named[missing[0]])}"
        )
    periods, dwells, weights = values
    if np.isinf(periods).all():
        return Attributes(None, weights, dwells, names)
    if np.isinf(periods).any():
        what = f"{counted(int(np.isinf(periods).sum()), 'POI')} on the lines"
        raise InputError(
            f"{'some lines' if reading.covers_lines else what} would have no period; give one, as "
            f"in {option('period', '10min')}"
        )
    return Attributes(periods, weights, dwells, names)


def demands_of(lines: Table, taken: list[int], reading: Reading, others: int = 0) -> Floats | None:
    """For each line, what it asks of the POIs on it; NaN for what no column says.

    A column that was not asked for, and cannot be read, is passed over with a warning.
    """
    demands, used = np.full((len(lines), len(_DEMANDS)), np.nan), [*taken]
    for at, role in enumerate(_DEMANDS):
        name = reading.columns.get(role)
        found = lines.with_role(role) if name is None else lines.matching(name)
        found = [column for column in found if column not in taken]
        if not found:
            continue
        try:
            if len(found) > 1:
                raise lines.error(
                    f"{lines.list_columns(found)} could each be it; choose one, as in "
                    f"{option(role + '_column', printable(lines.headers[found[0]], 60))}"
                )
            default = np.full(len(lines), _defaults(reading)[at])
            demands[:, at] = _filled(_read(lines, found[0], role, reading), role, default)
        except InputError as fault:
            if name is not None:
                raise
            reading.notify(Doubt(f"the lines' {role}s are not read: {fault}."))
        else:
            reading.notify(f"Each line has its {role} from {lines.title(found[0])}.")
        used += found
    mention_unread(lines, used, reading.notify, "lines", others)
    if np.isnan(demands[:, 0]).all():
        _mention_periods(lines, used, reading)
    return None if np.isnan(demands).all() else demands * _SIGNS


def with_periods(arguments: dict[str, Any]) -> dict[str, Any]:
    """The arguments for a problem, which must have periods from the file or from the caller."""
    if arguments["periods"] is None:
        raise InputError(
            f"the POIs have no period: give one, as in {option('period', '10min')}, or name a "
            f"column with {option('period_column', ...)}"
        )
    return arguments


def _defaults(reading: Reading) -> list[float]:
    return [np.inf if reading.period is None else reading.period, reading.dwell, 1.0]


def _read_own(table: Table, placed: Placed, values: Floats, reading: Reading) -> list[str] | None:
    """Put the table's figures in place of the defaults, and return the POIs' names."""
    columns, notify = attribute_columns(table, reading, placed.columns), reading.notify
    for role, own in zip(_DEMANDS, values[:, : len(table)], strict=True):
        if role in columns:
            own[:] = _announced(_read(table, columns[role], role, reading), role, own, reading)
    if placed.spans:  # A POI between two spans is due as often as either.
        values[0, 1:] = np.minimum(values[0, 1:], values[0, :-1])
    if placed.node_column is not None:
        columns["node" if "name" in columns else "name"] = placed.node_column
    names, made = placed.names, len(placed.positions) - len(table)
    if "name" in columns and (names is None or made):
        names = table.words(columns["name"]) + (names or [""] * len(values[0]))[len(table) :]
        notify(f"Names: {table.title(columns['name'])}.")
    used = (placed.columns | columns).values()
    if hidden := hidden_in(table, used):
        notify(Doubt(hidden))
    mention_unread(table, used, notify)
    if "period" not in columns:
        _mention_periods(table, [*used], reading)
    return names


def _read(table: Table, column: int, role: str, reading: Reading) -> Column:
    if role == "weight":
        return NumberReader(table, column, reading.decimal, reading.notify).read()
    unit, remedy = _unit(table, column, role, reading), option(role + "_unit", "min")
    return NumberReader(
        table, column, reading.decimal, reading.notify, "time", unit, f"give one, as in {remedy}"
    ).read()


def _unit(table: Table, column: int, role: str, reading: Reading) -> str | None:
    return reading.time_units.get(role) or unit_of(table.headers[column], "time")


def _filled(read: Column, role: str, defaults: Floats) -> Floats:
    values = read.require("positive" if role == "period" else "non-negative", np.nan)
    return np.where(read.missing, defaults, values)


def _announced(read: Column, role: str, defaults: Floats, reading: Reading) -> Floats:
    table, values = read.table, _filled(read, role, defaults)
    if np.isinf(values).any():
        hint = f"needs a value; {option('period', ...)} gives one to blank cells"
        raise table.cell_error(int(np.argmax(values)), read.index, hint)
    said, fills = f"{role.title()}s: {table.title(read.index)}", np.unique(defaults[read.missing])
    if role != "weight" and (unit := _unit(table, read.index, role, reading)):
        said += f", in {unit}"
    if role != "weight" and len(fills):
        fill = f"{fills[0]:g} s" if len(fills) == 1 else "those of their lines"
        said += f"; {counted(int(read.missing.sum()), 'blank')} filled with {fill}"
    reading.notify(f"{said}.")
    if reading.options.get(role) is not None and not len(fills) and not reading.makes_pois:
        reading.notify(f"{option(role)} is not used, because every POI has its own.")
    return values


def _mention_periods(table: Table, used: list[int], reading: Reading) -> None:
    """Warn of a column such as "inspection frequency (days)", where no other gives periods."""
    for column in about(table, unread(table, used), TIMING):
        if unit_of(table.headers[column], "time") is not None:
            remedy = option("period_column", printable(table.headers[column], 60))
            reading.notify(
                f"Warning: {table.title(column)} is not read. If it holds periods, give {remedy}."
            )
