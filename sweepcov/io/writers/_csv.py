"""CSV that a spreadsheet opens rightly."""

import re
from pathlib import Path

from ..._generic import AnyProblem
from ..._lib.text import printable
from ...planning.result import AnyResult
from ...report import Records, records_of, unreached_label, with_flying_order
from ...tours.plan import TourPlan
from .._source import Notify
from ._request import Request, Writer

# A spreadsheet set to semicolons starts a new cell at one, even inside our quotes. The full-width
# signs start a formula in East Asian versions of Excel.
_FORMULA_START = re.compile(r"""(?:^|(?<=;))(?=[\s"]*[=+\-@\uff1d\uff0b\uff0d\uff20])""")
_NEEDS_QUOTES = re.compile(r'[",;]')


def _check(request: Request, problem: AnyProblem) -> None:
    if request.per == "flight":
        request.dates.check_flights(problem)


def _render(request: Request, result: AnyResult, notify: Notify) -> dict[Path, bytes]:
    plan = request.plan_of(result)
    records = records_of(plan, request.per, request.dates)
    if isinstance(plan, TourPlan) and request.per in ("patrol", "tour"):
        records = with_flying_order(records, plan)
    return {request.path: csv_bytes(with_unreached(records, plan.problem))}


def with_unreached(records: Records, problem: AnyProblem) -> Records:
    """A table of POIs gains a row for each. Any other names them all in its first row."""
    if not (unreached := problem.survey.unreached):
        return records
    size = len(next(iter(records.values())))
    names = [unreached_label(problem, each) for each in unreached]
    if "poi" not in records:
        return records | {"unreached": [", ".join(names), *[None] * (size - 1)][:size]}
    rows = {
        name: own + [getattr(each, name, None) for each in unreached]
        for name, own in records.items()
    }
    rows["name"][size:] = names
    return rows | {"unreached": [0] * size + [1] * len(unreached)}


def csv_bytes(records: Records) -> bytes:
    rows = [records, *zip(*records.values(), strict=True)]
    text = "".join(",".join(map(_cell, row)) + "\r\n" for row in rows)
    return text.encode("utf-8-sig")  # Without the mark, Excel assumes a code page.


def _cell(value: str | float | None) -> str:
    """As the csv module would write it, were it able to quote a semicolon too."""
    if value is None:
        return ""
    if not isinstance(value, str):
        return f"{value:.12g}" if isinstance(value, float) else str(value)
    text = _FORMULA_START.sub("'", printable(value))
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


CSV = Writer(_render, _check)
