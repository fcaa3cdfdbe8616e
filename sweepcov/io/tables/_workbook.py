"""Tables saved as Excel workbooks."""

import datetime
import io
from collections.abc import Collection
from contextlib import ExitStack
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ..._lib.spelling import option
from ..._lib.text import counted, listed, printable, quoted
from ...errors import import_extra
from ...model.units import normal
from .._source import Notify, Source
from ._cells import Cell, Uncalculated
from ._headers import mentions, role_of, words_of
from ._rows import HEADER_ROWS, checked_header, find_header, table_of
from ._sheet_xml import SheetIndex, SheetNotes, TooLarge
from ._table import Table

_OLD_EXCEL = bytes.fromhex("d0cf11e0a1b11ae1")


class _Sheet(NamedTuple):
    """The cells of one worksheet, and which of them are merged."""

    rows: list[list[Cell]]
    merged: list[tuple[tuple[int, int], tuple[int, int]]]
    notes: SheetNotes | None  # The old binary format gives none.


def is_workbook(source: Source) -> bool:
    if not source.is_zip:
        return source.data.startswith(_OLD_EXCEL)
    with source.archive() as archive:
        if "content.xml" in archive.namelist():
            raise source.error("OpenDocument files are not read; save it as .xlsx or .csv")
        return "xl/workbook.xml" in archive.namelist()


def read_workbook(
    source: Source, sheet: str | None, wanted: Collection[str], skip_hidden: bool, notify: Notify
) -> Table:
    sheets, too_large = _sheets(source, sheet)
    tables = [
        name
        for name, content in sheets.items()
        if (header := find_header(content.rows[: 2 * HEADER_ROWS], wanted))
        and _holds_a_table(header.names, wanted)
    ]
    if too_large and not tables:
        raise source.error(too_large[0])
    tables = tables or [name for name, content in sheets.items() if content.rows]
    if not tables:
        raise source.error("the sheet is empty" if sheet else "every sheet is empty")
    if len(tables) > 1:
        raise source.error(
            f"several sheets could hold the table: {listed(map(quoted, tables))}. "
            f"Choose one, as in {option('sheet', printable(tables[0]))}"
        )
    if (notes := sheets[tables[0]].notes) and notes.errors:
        notify(f"Warning: {counted(notes.errors, 'error value')} such as #N/A read as blank.")
    for fault in too_large:
        notify(f"Not read: {fault}.")
    source = replace(source, name=f"{source.name}, sheet {quoted(tables[0])}")
    notify(f"Reading {source.name}.")
    return _as_seen(source, sheets[tables[0]], wanted, skip_hidden, notify)


def _sheets(source: Source, sheet: str | None) -> tuple[dict[str, _Sheet], list[str]]:
    """The visible sheets or the one named, and what is wrong with any too large to load."""
    calamine = import_extra("python_calamine", "excel", "Reading a workbook")
    sheets, too_large = {}, []
    with source.reading("a workbook"), ExitStack() as stack:
        index = SheetIndex(source, stack.enter_context(source.archive())) if source.is_zip else None
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(source.data))
        names = [
            entry.name
            for entry in book.sheets_metadata
            if entry.typ == calamine.SheetTypeEnum.WorkSheet
            and (sheet is not None or entry.visible == calamine.SheetVisibleEnum.Visible)
        ]
        chosen = [name for name in names if sheet is None or normal(name) == normal(sheet)]
        if sheet is not None and not chosen:
            choices = listed(map(quoted, names))
            raise source.error(f"no sheet is called {quoted(sheet)}; the sheets are {choices}")
        for name in chosen:
            try:
                notes = None if index is None else index.notes(name)
            except TooLarge as fault:
                too_large.append(f"sheet {quoted(name)} {fault}")
                continue
            loaded = book.get_sheet_by_name(name)
            sheets[name] = _Sheet(_rows(loaded, notes), loaded.merged_cell_ranges or [], notes)
    return sheets, too_large


def _as_seen(
    source: Source, sheet: _Sheet, wanted: Collection[str], skip_hidden: bool, notify: Notify
) -> Table:
    """The table as a spreadsheet program shows it."""
    rows, notes = sheet.rows, sheet.notes
    header = find_header(rows[: 2 * HEADER_ROWS], wanted)
    # A header merged down over its row of units is whole already.
    has_units = header is not None and header.body > header.row + 1
    filled = _fill_merged(sheet, header.body if header and has_units else 0)
    if filled:
        notify(f"A merged cell holds for each row that it spans ({filled:,} in all).")
        header = find_header(rows[: 2 * HEADER_ROWS], wanted)
    table = table_of(source, checked_header(source, header, notify), rows)
    if notes is None:
        return table
    hidden_rows = np.array(notes.hidden_rows, np.int64) + 1
    hidden_columns = [
        column
        for column, name in enumerate(table.headers)
        if name and any(column in span for span in notes.hidden_columns)
    ]
    if not skip_hidden:
        return replace(table, hidden_rows=hidden_rows, hidden_columns=hidden_columns)
    if (hidden := np.isin(table.rows, hidden_rows)).any():
        numbers = listed(map(str, table.rows[hidden].tolist()))
        notify(f"Left out {counted(int(hidden.sum()), 'hidden row')}: {numbers}.")
    if hidden_columns:
        notify(f"Left out as hidden: {table.list_columns(hidden_columns)}.")
    headers = ["" if at in hidden_columns else name for at, name in enumerate(table.headers)]
    return replace(table, headers=headers).take(np.flatnonzero(~hidden))


def _fill_merged(sheet: _Sheet, first_row: int) -> int:
    """Copy each merged cell's value down, and count the cells that needed it."""
    rows, count = sheet.rows, 0
    # A record merged over two rows in every column is one record, so an empty row stays empty.
    in_use = [row.count("") < len(row) for row in rows] if sheet.merged else []
    reached: dict[int, int] = {}
    for (top, column), (bottom, _) in sorted(sheet.merged):
        if max(first_row, reached.get(column, 0)) <= top < len(rows) and column < len(rows[top]):
            reached[column] = bottom + 1
            below = [row for row in range(top + 1, min(bottom + 1, len(rows))) if in_use[row]]
            for row in below:
                rows[row][column] = rows[top][column]
            count += bool(below) and rows[top][column] != ""
    return count


def _holds_a_table(names: list[str], wanted: Collection[str]) -> bool:
    roles = {role_of(name) for name in wanted} - {None, "name"}
    asked = {words_of(name) for name in wanted}
    return any(
        len(name) < 40
        and (
            role_of(name) in roles
            or words_of(name) in asked
            or ("lat" in roles and mentions(name, "lat"))
        )
        for name in names
    )


def _rows(sheet: Any, notes: SheetNotes | None) -> list[list[Cell]]:
    rows: list[list[Any]] = sheet.to_python(skip_empty_area=False) if sheet.height else []
    for row in rows:
        if row.count("") < len(row):
            row[:] = [value if type(value) in (str, float) else _cell(value) for value in row]
    if notes is not None and notes.uncalculated:
        height, width = (max(places) + 1 for places in zip(*notes.uncalculated, strict=True))
        rows += [[] for _ in range(height - len(rows))]
        width = max(width, len(rows[0]))
        for row in rows:
            row += [""] * (width - len(row))
        for (at, column), formula in notes.uncalculated.items():
            rows[at][column] = Uncalculated(formula)
    return rows


def _cell(value: object) -> Cell:
    # Times and durations print as h:mm:ss, which is how a text table would hold them.
    if isinstance(value, bool | datetime.time | datetime.timedelta | datetime.date):
        return str(value)
    return float(value) if isinstance(value, int) else str(value)
