"""A table, wherever it came from: named columns of cells, and the user's row numbers."""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self, TypeAlias

import numpy as np

from .._text import counted, listed, quoted
from .._types import Ints
from ..errors import InputError
from ..problem import MAX_POIS
from ._headers import is_unit, role_of, words_of
from ._source import Notify, Source
from ._units import normal

#: Text as it was saved, or a number that a workbook or a map stored as one.
Cell: TypeAlias = str | float

HEADER_ROWS = 100  # How far down the header may be.
_NUMERIC = re.compile(
    r"[a-z]{0,3} ?\d+ ?k?\+\d.*|[-+]?[.,]?\d[\d.,' :]*(e[-+]?\d+)? ?[^\d\s]{0,10}"
)
_NO_UNIT = {"", "-", "°", "deg", "degrees"}
_TOTALS = {"total", "totals", "sum", "grand total", "summe", "合计"}


def text_of(cell: Cell) -> str:
    return cell.strip() if isinstance(cell, str) else f"{cell:.15g}"


def looks_numeric(cell: Cell) -> bool:
    return not isinstance(cell, str) or _NUMERIC.fullmatch(normal(cell[:100])) is not None


@dataclass(frozen=True)
class Table:
    name: str
    headers: Sequence[str]
    cells: Callable[[int], Sequence[Cell]]  # A column by its index; only those in use are made.
    rows: Ints
    delimiter: str = ""
    row_word: str = "row"
    _texts: dict[int, list[str]] = field(default_factory=dict, init=False)

    def __len__(self) -> int:
        return len(self.rows)

    def texts(self, column: int) -> list[str]:
        if column not in self._texts:
            self._texts[column] = list(map(text_of, self.cells(column)))
        return self._texts[column]

    def take(self, indices: Ints) -> Self:
        chosen = indices.tolist()

        def cells(column: int) -> list[Cell]:
            return list(map(self.cells(column).__getitem__, chosen))

        return replace(self, cells=cells, rows=self.rows[indices])

    def title(self, column: int) -> str:
        return quoted(self.headers[column])

    def error(self, message: str) -> InputError:
        return InputError(f"{self.name}: {message}")

    def cell_error(self, index: int, column: int, fault: str) -> InputError:
        text = text_of(self.cells(column)[index])
        return InputError(
            f"{self.name}, {self.row_word} {self.rows[index]}, column {self.title(column)}: "
            f"{quoted(text) if text else 'the blank cell'} {fault}"
        )

    def matching(self, name: str) -> list[int]:
        """The columns called `name`: exactly, or else apart from case, spacing and unit."""
        keys: tuple[Callable[[str], object], ...] = (str.strip, normal, words_of)
        for key in keys:
            found = [index for index, header in enumerate(self.headers) if key(header) == key(name)]
            if found and key(name):
                return found
        return []

    def named(self, name: str, option: str) -> int:
        found = self.matching(name)
        if len(found) != 1:
            raise self.error(
                f"{option}: {counted(len(found), 'column') if found else 'no column is'} called "
                f"{quoted(name)}. The columns are {self.list_columns()}"
            )
        return found[0]

    def with_role(self, role: str) -> list[int]:
        return [index for index, header in enumerate(self.headers) if role_of(header) == role]

    def list_columns(self, columns: Sequence[int] | None = None) -> str:
        chosen = range(len(self.headers)) if columns is None else columns
        return listed((self.title(column) for column in chosen if self.headers[column]), 30)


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
        names = [text_of(cell) for cell in rows[index]]
        below = filled[order + 1 : order + 3]
        body = index + 1
        if below and _is_row_of_units(units := [text_of(cell) for cell in rows[below[0]]]):
            for column, unit in enumerate(units[: len(names)]):
                names[column] += f" ({unit.strip('()[]')})" * is_unit(unit)
            body = below.pop(0) + 1
        known = sum(bool(name and (role_of(name) or words_of(name) in asked)) for name in names)
        numbers = sum(looks_numeric(name) for name in names if name)
        width = sum(map(bool, names))
        heads_numbers = bool(below) and any(map(looks_numeric, rows[below[0]]))
        score = (known > 0 and width > 1, numbers == 0, heads_numbers, known, width)
        if numbers < width and (numbers == 0 or known > 0) and score > best_score:
            best, best_score = Header(index, body, names, known), score
        # A header never stands below a run of data.
        if best is not None and best.known > 1 and best_score[1] and best_score[2]:
            break
    return best


def _is_row_of_units(cells: list[str]) -> bool:
    return all(is_unit(cell) or cell.strip("()[]") in _NO_UNIT for cell in cells)


def checked_header(source: Source, header: Header | None, notify: Notify) -> Header:
    if header is None:
        raise source.error('it has no header row; name the columns first, as in "name,position_m"')
    if header.row > 0:
        notify(f"The header is row {header.row + 1}; the rows above it are not data.")
    return header


def check_row_count(source: Source, rows: int) -> None:
    if rows > MAX_POIS + HEADER_ROWS:
        raise source.error(f"it has {rows:,} rows; the limit is {MAX_POIS:,}")


def table_of(
    source: Source, header: Header, rows: Sequence[Sequence[Cell]], numbers: Sequence[int]
) -> Table:
    """A table of the rows that are not empty. Short rows end in blanks; long ones are refused."""
    width = len(header.names)
    kept, kept_numbers = [], []
    for row, number in zip(rows, numbers, strict=True):
        if len(row) > width and any(map(text_of, row[width:])):
            raise source.error(
                f"row {number} has {len(row)} cells, but the header has {width}. "
                "A cell that holds the delimiter must be in double quotes"
            )
        if row and (text_of(row[0]) or any(map(text_of, row))):
            kept.append(row if len(row) >= width else [*row, *[""] * (width - len(row))])
            kept_numbers.append(number)
    return Table(
        source.name,
        header.names,
        lambda column: [row[column] for row in kept],
        np.array(kept_numbers, dtype=np.int64),
    )


def without_totals(table: Table, notify: Notify) -> Table:
    if len(table) == 0:
        raise table.error("it has a header but no rows")
    if len(table) > 1 and normal(text_of(table.cells(0)[-1])).rstrip(":") in _TOTALS:
        notify(f"Row {table.rows[-1]} holds totals, and is left out.")
        return table.take(np.arange(len(table) - 1))
    return table
