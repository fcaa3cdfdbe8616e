"""Columns of numbers, however they are spelled: separators, units, stations, clock times."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from ..._lib.checks import Sign
from ..._lib.spelling import option
from ..._lib.types import Flags, Floats
from ...model.units import (
    EXAMPLES,
    LENGTH_NAMES,
    LONGEST_CELL,
    UNITS,
    Dimension,
    compound_time,
    normal,
    unit_size,
    unit_word,
)
from .._source import Notify
from ._cells import Cell, GridCells, Uncalculated
from ._decimal import DIGITS, QUANTITY, likely_mark, settled_mark
from ._row_units import unit_column
from ._table import Table

_KILOMETRE_MARK = r"[a-z]{0,2}\.?k\.?|k\.?p\.?|km\.?"
_STATION = re.compile(
    rf"(-?)({_KILOMETRE_MARK}|sta\.?|ch\.?)? ?(-?)(\d+(?:[.,]\d{{1,3}})?) ?(k|km)? ?\+ ?"
    r"(-?\d+)(?:[.,](\d+))?(?: ?m)?",
    re.ASCII,
)
_KILOMETRE_POST = re.compile(r"(?:p\.?k|k\.?p|km)\.? ?(-?[\d.,]+)", re.ASCII)
_BLANKS = {"", "-", "n/a", "na", "null", "none"}


def is_blank(text: str) -> bool:
    return normal(text) in _BLANKS


class Unreadable(Exception):
    """A cell is not a value. On request, its row may be left out."""


class Unsettled(Exception):
    """A cell is a value, but only the user can say which."""


@dataclass
class Column:
    """A column's values, NaN where blank or unreadable, and why the unreadable ones are."""

    table: Table
    index: int
    values: Floats
    faults: dict[int, str] = field(default_factory=dict)

    @property
    def missing(self) -> Flags:
        return np.isnan(self.values)

    def require(self, sign: Sign, default: float | None = None, remedy: str = "") -> Floats:
        """The values, with `default` for blanks; the first unusable cell is an error."""
        wrong = self.missing if default is None else np.zeros(len(self.values), bool)
        wrong[list(self.faults)] = True
        if wrong.any():
            row = int(np.argmax(wrong))
            fault = self.faults.get(row, "needs a value")
            raise self.table.cell_error(row, self.index, fault + remedy)
        if sign != "finite":
            wrong = self.values <= 0 if sign == "positive" else self.values < 0
            if wrong.any():
                raise self.table.cell_error(int(np.argmax(wrong)), self.index, f"must be {sign}")
        return self.values if default is None else np.where(self.missing, default, self.values)


class NumberReader:
    """Reads one column. `remedy` says how to give a unit.

    A number's unit is that in its own cell, or else in its row's column of units, or else `unit`.
    """

    def __init__(
        self,
        table: Table,
        column: int,
        decimal: str | None,
        notify: Notify,
        dimension: Dimension | None = None,
        unit: str | None = None,
        remedy: str = "",
    ) -> None:
        self._table, self._column, self._cells = table, column, table.cells(column)
        self._decimal, self._notify = decimal, notify
        self._dimension, self._remedy = dimension, remedy
        self._unit = unit
        self._size = 1.0 if dimension is None else None if unit is None else UNITS[dimension][unit]
        #: The unit to show lengths in: the column's, or else the first that a cell states.
        self.shown = LENGTH_NAMES.get(unit or "")

    def read(self) -> Column:
        units = self._dimension and unit_column(self._table, self._column, self._dimension)
        return self._read_alike() if units is None else self._read_by_row(units)

    def _read_by_row(self, units: int) -> Column:
        table, dimension = self._table, self._dimension
        assert dimension is not None
        mark = self._decimal or settled_mark(table, self._column, self._notify)
        rows_with = defaultdict(list)
        for row, text in enumerate(table.words(units)):
            rows_with[text].append(row)
        result = Column(table, self._column, np.full(len(table), math.nan))
        for text, rows in rows_with.items():
            unit = self._unit if is_blank(text) else unit_word(text)
            if unit is not None and unit not in UNITS[dimension]:
                fault = f"is no unit of {dimension}; use {EXAMPLES[dimension]}"
                raise table.cell_error(rows[0], units, fault)
            own, remedy = table.take(np.array(rows)), f"give one in {table.title(units)}"
            reader = NumberReader(own, self._column, mark, self._notify, dimension, unit, remedy)
            part = reader._read_alike()
            result.values[rows] = part.values
            result.faults |= {rows[row]: fault for row, fault in part.faults.items()}
            self.shown = self.shown or reader.shown
        self._notify(
            f"Each row of {table.title(self._column)} has its unit from {table.title(units)}."
        )
        return result

    def _read_alike(self) -> Column:
        values = self._read_in_bulk()
        if values is not None:
            return Column(self._table, self._column, values)
        self._decimal = self._decimal or settled_mark(self._table, self._column, self._notify)
        return read_cells(self._table, self._column, self._value)

    def _read_in_bulk(self) -> Floats | None:
        """The fast path, for a column of nothing but bare numbers with a known decimal mark."""
        if self._size is None:
            return None
        cells, mark = self._cells, self._decimal or likely_mark(self._cells, self._table.delimiter)
        values = bare_numbers(cells, mark)
        if values is None:
            return None
        with np.errstate(over="ignore"):
            values *= self._size
        return values if np.isfinite(values).all() else None

    def _value(self, cell: Cell) -> float:
        if not isinstance(cell, str):
            return self._scaled(cell, "")
        if self._dimension == "time":
            if (seconds := compound_time(cell)) is not None:
                return seconds
            if re.fullmatch(r"\d+:\d\d", cell):
                raise Unsettled("could be h:mm or m:ss; write it as h:mm:ss")
        if self._dimension == "length" and (station := _STATION.fullmatch(cell)):
            return self._station(*station.groups(""))
        if self._dimension == "length" and (post := _KILOMETRE_POST.fullmatch(cell)):
            return self._post(post[1])
        match = QUANTITY.fullmatch(cell)
        parts = match and DIGITS[self._decimal or "."].fullmatch(match[2])
        if not match or not parts:
            raise Unreadable("is not a number")
        digits = re.sub(r"\D", "", parts[1])
        return self._scaled(
            float(f"{match[1]}0{digits}.{parts[2] or ''}{match[3] or ''}"), match[4]
        )

    def _scaled(self, number: float, unit: str) -> float:
        if not unit:
            if self._size is None and number != 0:
                raise Unsettled(
                    f"has no unit, and the header gives none for certain; {self._remedy}"
                )
            return number * (self._size or 1.0)
        if self._dimension is None:
            raise Unreadable("is not a number")
        if (size := unit_size(unit, self._dimension)) is None:
            raise Unreadable(f"has an unknown unit; use {EXAMPLES[self._dimension]}")
        self.shown = self.shown or LENGTH_NAMES.get(unit)
        return number * size

    def _post(self, number: str) -> float:
        """A kilometre post such as "PK 12,5", whose one separator can only mark decimals."""
        try:
            return self._scaled(float(number.replace(",", ".")), "km")
        except ValueError:
            raise Unreadable("is not a number") from None

    def _station(
        self, sign: str, prefix: str, inner: str, whole: str, suffix: str, rest: str, fraction: str
    ) -> float:
        in_feet = LENGTH_NAMES.get(self._unit or "") in ("ft", "usft")
        metric = LENGTH_NAMES.get(self._unit or "m") in ("m", "km")
        marked = "k" in prefix + suffix
        offset, is_negative = float(f"{rest}.{fraction}"), bool(sign or inner)
        if is_negative:  # Before the start, the metres count backwards with a sign or without.
            offset = abs(offset)
        rest = rest.removeprefix("-")
        in_km = marked or LENGTH_NAMES.get(self._unit or "") == "km"
        if not whole.isdigit() and in_km:  # German railways count on from a hectometre post.
            self.shown = self.shown or "km"
            value = round(1000 * float(whole.replace(",", "."))) + offset
        elif whole.isdigit() and ((marked and offset < 1000) or (metric and len(rest) == 3)):
            self.shown = self.shown or "km"
            value = 1000 * float(whole) + offset
        elif whole.isdigit() and in_feet and len(rest) == 2:
            value = (100 * float(whole) + offset) * (self._size or 0)
        else:
            raise Unsettled(
                "is a station of an unclear kind: kilometres and metres have three digits after "
                "the plus (12+345), and hundreds of feet have two and need "
                f"{option('unit', 'ft')} (123+45)"
            )
        return -value if is_negative else value


def bare_numbers(cells: Sequence[Cell], mark: str | None) -> Floats | None:
    """The values, if every cell is a finite number with no separator but the decimal `mark`."""
    if isinstance(cells, GridCells) and (values := cells.numbers(mark or "\n")) is not None:
        return values
    with suppress(ValueError):
        texts = [cell if isinstance(cell, str) else repr(cell) for cell in cells]
        text = "\n".join(texts)
        if "_" in text or ("." in text and mark != "."):
            return None
        if mark == ",":
            texts = text.replace(",", ".").split("\n")
        values = np.fromiter(map(float, texts), float, len(texts))
        if len(values) == len(cells) and np.isfinite(values).all():
            return values
    return None


def read_cells(table: Table, column: int, parse: Callable[[Cell], float]) -> Column:
    """Parse each cell that is not blank; text reaches `parse` in its normal form."""
    cells = table.cells(column)
    result = Column(table, column, np.full(len(cells), math.nan))
    known: dict[Cell, float] = {}
    for row, cell in enumerate(cells):
        if isinstance(cell, Uncalculated):
            raise table.cell_error(row, column, Uncalculated.FAULT)
        if cell not in known:
            plain = normal(cell[: LONGEST_CELL + 1]) if isinstance(cell, str) else cell
            try:
                if isinstance(cell, str) and len(cell.strip()) > LONGEST_CELL:
                    raise Unreadable("is not a number")
                value = math.nan if plain in _BLANKS else parse(plain)
                if plain not in _BLANKS and not math.isfinite(value):
                    raise Unreadable("is not a finite number")
            except Unreadable as fault:
                result.faults[row] = str(fault)
                continue
            except Unsettled as fault:
                raise table.cell_error(row, column, str(fault)) from None
            known[cell] = value
        result.values[row] = known[cell]
    return result
