"""A workbook: the answer on its first sheet, and then every table of the plan."""

import io
from datetime import datetime
from pathlib import Path
from typing import Any

from ..._generic import AnyPlan, AnyProblem
from ..._lib.text import printable
from ...errors import InputError, import_extra
from ...planning.result import AnyResult
from ...report import (
    Column,
    all_records,
    answer,
    assumptions_of,
    headed,
    is_in_seconds,
    needs,
    notices_of,
    outcomes,
    purchases_of,
    records_of,
    unreached_label,
)
from .._source import Notify
from ._request import Request, Writer

_MOST_ROWS = 1_048_575  # Under the header.
_LONGEST_TEXT = 32_767
_ROWS_MEASURED, _WIDEST = 200, 40
_MOST_FLIGHTS = 20_000
_FORMATS: dict[str, dict[str, object]] = {
    "bold": {"bold": True},
    "wrapping": {"text_wrap": True},
    "time": {"num_format": "0.0"},
    "date": {"num_format": "ddd yyyy-mm-dd hh:mm"},
}
_OF_UNREACHED = {
    "name": "Name",
    "row": "Row in the file",
    "latitude": "Latitude",
    "longitude": "Longitude",
}


def _library() -> Any:
    return import_extra("xlsxwriter", "excel", "Writing a workbook")


def _check(request: Request, problem: AnyProblem) -> None:
    _library()
    if len(problem) > _MOST_ROWS:
        raise InputError(f"a sheet holds {_MOST_ROWS:,} rows, too few for these POIs; write a .csv")


def _render(request: Request, result: AnyResult, notify: Notify) -> dict[Path, bytes]:
    plan, content = request.plan_of(result), io.BytesIO()
    problem, tables = plan.problem, all_records(plan)
    with _library().Workbook(content, {"in_memory": True}) as book:
        formats = {name: book.add_format(own) for name, own in _FORMATS.items()}
        _write_summary(book.add_worksheet("Summary"), result, plan, formats)
        if is_in_seconds(problem):
            dates = request.dates.within(plan, _MOST_FLIGHTS)
            if dates != request.dates:
                notify(f"The workbook's rota ends at {dates.until:%Y-%m-%d %H:%M}, to stay small.")
            tables = {"Rota": records_of(plan, "flight", dates)} | tables
        for title, records in tables.items():
            _write_table(book.add_worksheet(title), headed(problem, records), formats)
        if unreached := problem.survey.unreached:
            columns = [
                Column(key, title, "number", [getattr(each, key) for each in unreached])
                for key, title in _OF_UNREACHED.items()
            ]
            columns[0].values[:] = [unreached_label(problem, each) for each in unreached]
            _write_table(book.add_worksheet("Not reached"), columns, formats)
    return {request.path: content.getvalue()}


def _write_summary(sheet: Any, result: AnyResult, plan: AnyPlan, formats: dict[str, Any]) -> None:
    def write_lines(row: int, heading: str, lines: list[str]) -> int:
        _write_text(sheet, row, 0, heading, formats["bold"])
        for below, line in enumerate(lines, row + 1):
            _write_text(sheet, below, 0, line)
        return row + len(lines) + 2

    sheet.set_column(0, 0, 95, formats["wrapping"])
    sheet.set_column(1, 3, 12)
    sheet.set_column(4, 4, 22)
    row = write_lines(0, f"{answer(plan)}.", needs(plan))
    sheet.write_row(row, 0, ["To buy", "Count", "Each", "Cost", "Where"], formats["bold"])
    for purchase in purchases_of(plan):
        row += 1
        for column, value in enumerate(purchase):
            _write_cell(sheet, row, column, value)
    warnings, notices = notices_of(plan.problem)
    sections = {
        "What the plan does": outcomes(result, plan),
        "Warnings": warnings,
        "Assumptions": assumptions_of(plan.problem),
        "How the files were read": notices,
    }
    row += 2
    for heading, lines in sections.items():
        if lines:
            row = write_lines(row, heading, lines)


def _write_table(sheet: Any, columns: list[Column], formats: dict[str, Any]) -> None:
    for at, (_, title, kind, values) in enumerate(columns):
        if kind == "time":  # A spreadsheet cannot show a duration that is negative.
            title = f"{title} (min)"
            values = [None if each is None else each / 60 for each in values]
        sheet.write_string(0, at, title, formats["bold"])
        width = max(len(str(each)) for each in (f"{title}   ", *values[:_ROWS_MEASURED]))
        if kind == "time":
            width = len(title) + 3
        sheet.set_column(at, at, min(width + 1, _WIDEST), formats.get(kind))
        for row, value in enumerate(values, 1):
            if kind == "date":
                sheet.write_datetime(row, at, datetime.fromisoformat(value), formats["date"])
            else:
                _write_cell(sheet, row, at, value)
    if columns:
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, len(columns[0].values), len(columns) - 1)


def _write_cell(sheet: Any, row: int, column: int, value: Any) -> None:
    if isinstance(value, str):
        _write_text(sheet, row, column, value)
    elif value is not None:
        sheet.write_number(row, column, value)


def _write_text(sheet: Any, row: int, column: int, value: str, style: Any = None) -> None:
    """Never as a formula, a link or a number."""
    text = printable(printable(value), _LONGEST_TEXT)
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take this for rich text of its own, and put it in the XML as it is.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:])
    elif text:
        sheet.write_string(row, column, text, style)


XLSX = Writer(_render, _check)
