"""From a file's rows to a table: which row is the header, and which rows are data."""

from collections.abc import Collection, Sequence
from functools import cache
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from ...model.units import normal
from ...path.problem import MAX_POIS
from .._source import Notify, Source
from ._cells import Cell, looks_numeric, text_of
from ._headers import is_unit, mentions, role_of, words_of
from ._table import Table

HEADER_ROWS = 100  # How far down the header may be.
_NO_UNIT = {"", "-", "°", "deg", "degrees"}
_ENDS = {("from",), ("to",)}
_EDGE_WORDS = {"from", "to", "source", "target", "length", "node", "parent", "von", "nach"}
_EDGE_WORDS |= {f"{word}{end}" for word in ("node", "bus") for end in "012"}
_TOTALS = {"total", "totals", "sum", "grand total", "summe", "合计"}


class Header(NamedTuple):
    """The row that names the columns, among a file's first rows."""

    row: int
    body: int  # The first row after it, and after any row of units.
    names: list[str]
    known: int  # How many of the names are usual, or were asked for.


def find_header(rows: Sequence[Sequence[Cell]], wanted: Collection[str]) -> Header | None:
    """The row of words above rows of numbers; of several, that with the most known names."""
    asked = {words_of(name) for name in wanted}
    filled = [index for index, row in enumerate(rows) if any(map(text_of, row))]
    best, best_score = None, (False, False, False, 0, 0)
    for order, index in enumerate(filled[:HEADER_ROWS]):
        if best is not None and index < best.body:
            continue  # It is that header's row of units.
        names = [text_of(cell) for cell in rows[index]]
        below = filled[order + 1 : order + 3]
        body = index + 1
        if below and is_row_of_units(units := [text_of(cell) for cell in rows[below[0]]], names):
            for column, unit in enumerate(units[: len(names)]):
                if is_unit(unit) and f"({unit.strip('()[]')})" not in names[column]:
                    names[column] += f" ({unit.strip('()[]')})"
            body = below.pop(0) + 1
        known = sum(_is_usual(name) or words_of(name) in asked for name in names if name)
        numbers = sum(looks_numeric(name) for name in names if name)
        width = sum(map(bool, names))
        heads_numbers = bool(below) and any(map(looks_numeric, rows[below[0]]))
        score = (known > 0 and width > 1, numbers == 0, heads_numbers, known, width)
        # Under a header of words, a row with numbers is data, even if a POI is called "Yard".
        is_data = numbers > 0 and best_score[1] and best_score[2] and width <= best_score[4]
        if numbers < width and (numbers == 0 or known > 0) and not is_data and score > best_score:
            best, best_score = Header(index, body, names, known), score
        if order == 0 and best is not None and len((asked | _ENDS) & {*map(words_of, names)}) > 1:
            break  # A table may have no numbers in its first rows, or none at all.
        # A header never stands below a run of data.
        if best is not None and best.known > 1 and best_score[1] and best_score[2]:
            break
    return best


def _is_usual(name: str) -> bool:
    is_of_edges = bool(_EDGE_WORDS & set(words_of(name)[:1])) and len(words_of(name)) <= 3
    return is_of_edges or bool(role_of(name)) or mentions(name, "lat") or mentions(name, "lon")


def is_row_of_units(cells: list[str], names: list[str]) -> bool:
    """Whether a row holds units, perhaps with a remark in a column that is not read.

    Under a column of names, "M" is a name and not a unit.
    """
    units = remarks = 0
    for cell, name in zip_longest(cells, names, fillvalue=""):
        if cell.strip("()[]") in _NO_UNIT:
            continue
        if is_unit(cell) and role_of(name) != "name":
            units += 1
        elif name and not _is_usual(name) and not looks_numeric(cell):
            remarks += 1
        else:
            return False
    return remarks == 0 or units > remarks


def checked_header(source: Source, header: Header | None, notify: Notify) -> Header:
    if header is None:
        raise source.error('it has no header row; name the columns first, as in "name,position_m"')
    if header.row > 0:
        notify(f"The header is row {header.row + 1}; the rows above it are not data.")
    if header.body > header.row + 1:
        notify(f"Row {header.body} is read as the columns' units, not as data.")
    return header


def check_row_count(source: Source, rows: int) -> None:
    if rows > MAX_POIS + HEADER_ROWS:
        raise source.error(f"it has {rows:,} rows; the limit is {MAX_POIS:,}")


def table_of(source: Source, header: Header, rows: Sequence[Sequence[Cell]]) -> Table:
    """The filled rows under the header. Short rows end in blanks; long ones are refused."""
    width = len(header.names)
    kept, numbers = [], []
    for number, row in enumerate(rows[header.body :], header.body + 1):
        if len(row) > width and any(map(text_of, row[width:])):
            raise source.error(
                f"row {number} has {len(row)} cells, but the header has {width}. "
                "A cell that holds the delimiter must be in double quotes"
            )
        if row.count("") < len(row) and (text_of(row[0]) or any(map(text_of, row))):
            kept.append(row if len(row) >= width else [*row, *[""] * (width - len(row))])
            numbers.append(number)
    return Table(
        source.name,
        header.names,
        cache(lambda column: [row[column] for row in kept]),
        np.array(numbers, dtype=np.int64),
    )


def without_totals(table: Table, notify: Notify) -> Table:
    if len(table) == 0:
        raise table.error("it has a header but no rows")
    if len(table) > 1 and normal(text_of(table.cells(0)[-1])).rstrip(":") in _TOTALS:
        notify(f"Row {table.rows[-1]} holds totals, and is left out.")
        return table.take(np.arange(len(table) - 1))
    return table
