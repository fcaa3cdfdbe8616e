"""CSV that a spreadsheet opens rightly."""

import csv
import io
import re
from pathlib import Path

from ..._text import printable
from ...report._records import Records, patrol_records, poi_records
from ...result import Result
from .._source import Notify
from ._request import Request, Writer

# The full-width forms start a formula in East Asian versions of Excel.
_FORMULA = re.compile(r"\s*[=+\-@\uff1d\uff0b\uff0d\uff20]")


def _render(request: Request, result: Result, notify: Notify) -> dict[Path, bytes]:
    plan = request.plan_of(result)
    records = poi_records(plan) if request.per == "poi" else patrol_records(plan)
    return {request.path: _encoded(records)}


def _encoded(records: Records) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(records)
    writer.writerows(zip(*(map(_cell, column) for column in records.values()), strict=True))
    return text.getvalue().encode("utf-8-sig")  # Without the mark, Excel assumes a code page.


def _cell(value: str | float) -> str | float:
    if isinstance(value, str):
        return "'" * bool(_FORMULA.match(value)) + printable(value)
    return f"{value:.12g}" if isinstance(value, float) else value


CSV = Writer(_render)
