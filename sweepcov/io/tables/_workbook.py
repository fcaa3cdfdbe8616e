"""Tables saved as Excel workbooks."""

import datetime
import io
import re
from collections.abc import Collection
from dataclasses import replace
from typing import Any

from ..._spelling import option
from ..._text import counted, listed, quoted
from ...errors import import_extra
from .._source import Notify, Source
from .._units import normal
from ._cells import Cell
from ._headers import role_of, words_of
from ._rows import HEADER_ROWS, checked_header, find_header, table_of
from ._table import Table

_OLD_EXCEL = bytes.fromhex("d0cf11e0a1b11ae1")
_MAX_CELLS = 50_000_000
_FILLED_CELL = re.compile(rb"""\sr=["']([A-Z]{1,3})(\d{1,9})["'][^<>/]*>""")
_FAR_CELL = re.compile(rb"""\sr=["'](?:[A-Z]{2,3}\d|[A-Z]\d{8})""")


def is_workbook(source: Source) -> bool:
    if not source.is_zip:
        return source.data.startswith(_OLD_EXCEL)
    with source.archive() as archive:
        if "content.xml" in archive.namelist():
            raise source.error("OpenDocument files are not read; save it as .xlsx or .csv")
        return "xl/workbook.xml" in archive.namelist()


def read_workbook(
    source: Source, sheet: str | None, wanted: Collection[str], notify: Notify
) -> Table:
    calamine = import_extra("python_calamine", "excel", "Reading a workbook")
    if source.is_zip:
        _inspect(source, notify)
    with source.reading("a workbook"):
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(source.data))
        names = [
            entry.name
            for entry in book.sheets_metadata
            if entry.typ == calamine.SheetTypeEnum.WorkSheet
            and (sheet is not None or entry.visible == calamine.SheetVisibleEnum.Visible)
        ]
        if sheet is not None:
            chosen = [name for name in names if normal(name) == normal(sheet)]
            if not chosen:
                choices = listed(map(quoted, names))
                raise source.error(f"no sheet is called {quoted(sheet)}; the sheets are {choices}")
            names = chosen
        sheets = {name: _rows(book.get_sheet_by_name(name)) for name in names}

    headers = {name: find_header(rows[: 2 * HEADER_ROWS], wanted) for name, rows in sheets.items()}
    tables = [
        name for name, header in headers.items() if header and _holds_a_table(header.names, wanted)
    ]
    tables = tables or [name for name, rows in sheets.items() if rows]
    if not tables:
        raise source.error("the sheet is empty" if sheet else "every sheet is empty")
    if len(tables) > 1:
        raise source.error(
            f"several sheets could hold the table: {listed(map(quoted, tables))}. "
            f"Choose one with {option('sheet', ...)}"
        )
    source = replace(source, name=f"{source.name}, sheet {quoted(tables[0])}")
    notify(f"Reading {source.name}.")
    header = checked_header(source, headers[tables[0]], notify)
    return table_of(source, header, sheets[tables[0]])


def _holds_a_table(names: list[str], wanted: Collection[str]) -> bool:
    roles = {role_of(name) for name in wanted} - {None, "name"}
    asked = {words_of(name) for name in wanted}
    return any(
        len(name) < 40 and (role_of(name) in roles or words_of(name) in asked) for name in names
    )


def _inspect(source: Source, notify: Notify) -> None:
    """Look for what the reader would not report: error values, and cells far from the table."""
    with source.archive() as archive:
        for xml in (archive.read(name) for name in archive.namelist() if "worksheets/" in name):
            if errors := xml.count(b' t="e"'):
                notify(f"Warning: {counted(errors, 'error value')} such as #N/A read as blank.")
            if _FAR_CELL.search(xml):
                _check_extent(source, xml)


def _check_extent(source: Source, xml: bytes) -> None:
    """A sheet is held as a full rectangle, so one stray cell could exhaust memory."""
    width = height = 0
    for match in _FILLED_CELL.finditer(xml):
        column = sum((byte - 64) * 26**at for at, byte in enumerate(match[1][::-1]))
        width, height = max(width, column), max(height, int(match[2]))
    if width * height > _MAX_CELLS:
        raise source.error(
            f"a sheet spans {height:,} rows and {width:,} columns; the limit is "
            f"{_MAX_CELLS:,} cells. Delete any stray cell far from the table"
        )


def _rows(sheet: Any) -> list[list[Cell]]:
    if sheet.height == 0:
        return []
    return [
        [value if type(value) in (str, float) else _cell(value) for value in row]
        for row in sheet.to_python(skip_empty_area=False)
    ]


def _cell(value: object) -> Cell:
    # Times and durations print as h:mm:ss, which is how a text table would hold them.
    if isinstance(value, bool | datetime.time | datetime.timedelta | datetime.date):
        return str(value)
    return float(value) if isinstance(value, int) else str(value)
