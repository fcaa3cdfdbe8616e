"""Whether a column's points and commas mark decimals or group thousands."""

import re
from collections.abc import Iterable, Sequence

from ..._lib.spelling import option
from ...model.units import LONGEST_CELL, normal
from .._source import Notify
from ._cells import Cell
from ._table import Table

#: A sign, digits with any separators, an exponent, and a unit.
QUANTITY = re.compile(r"([+-]?) ?([\d.,' ]*\d[.,]?)(e[+-]?\d+)? ?(\D*)", re.ASCII)
#: For each decimal mark, such digits as a whole part and a fraction.
DIGITS = {
    mark: re.compile(rf"(\d*|[1-9]\d{{0,2}}(?:[{group}' ]\d{{3}})+)(?:[{mark}](\d*))?", re.ASCII)
    for mark, group in (".,", ",.")
}
_USUAL_MARK = {",": ".", ";": ","}  # By the file's delimiter.
_SAMPLE = 200


def likely_mark(cells: Sequence[Cell], delimiter: str) -> str | None:
    """The mark that the first cells show, or that a file of commas implies."""
    shown = shown_marks(cells[:_SAMPLE])
    return next(iter(shown), "." if delimiter == "," else None)


def settled_mark(table: Table, column: int, notify: Notify) -> str:
    """The column's decimal mark, or an error that asks for it."""
    cells = table.cells(column)
    shown = shown_marks(cells)
    if len(shown) > 1:
        raise _ambiguous(table, column, max(shown.values()))
    numbers = [_digits(cell) for cell in cells]
    unsure = next((row for row, number in enumerate(numbers) if _is_unsure(number)), None)
    if unsure is None:
        return next(iter(shown), ".")

    separator = "." if "." in numbers[unsure] else ","
    mark = next(iter(shown), None) or _from_context(table, separator, numbers)
    if mark is None:
        raise _ambiguous(table, column, unsure)
    if (separator, mark) != (".", "."):
        meaning = "marks decimals" if separator == mark else "groups thousands"
        notify(f'In {table.title(column)}, "{separator}" {meaning} (see {option("decimal", ...)}).')
    return mark


def _from_context(table: Table, separator: str, numbers: list[str]) -> str | None:
    """For a column in which every separator has three digits after it."""
    usual = _USUAL_MARK.get(table.delimiter)
    if separator == usual == ".":
        return "."
    columns = range(len(table.headers))
    if elsewhere := shown_marks(cell for other in columns for cell in table.cells(other)[:_SAMPLE]):
        return next(iter(elsewhere)) if len(elsewhere) == 1 else None

    # Beside "1,200", a bare "850" is a sign of grouping: three decimals would make it "850,000".
    bare = [number for number in numbers if number.isdigit()]
    grouped = any(len(number) == 3 for number in bare) or (bool(bare) and usual == ".")
    if separator == (usual or "."):
        return None if grouped else separator
    return usual if grouped else None


def _ambiguous(table: Table, column: int, row: int) -> Exception:
    return table.cell_error(
        row,
        column,
        "is ambiguous: the table does not settle whether its decimal mark is a point or a comma. "
        f"Give {option('decimal', 'point')} or {option('decimal', 'comma')}",
    )


def _digits(cell: Cell) -> str:
    """The digits and separators of a cell that holds a number, else nothing."""
    match = isinstance(cell, str) and QUANTITY.fullmatch(normal(cell[:LONGEST_CELL]))
    return match[2] if match and len(match[4]) <= 10 else ""


def _marks(number: str) -> str:
    """The decimal marks under which the text is a number."""
    return "".join(mark for mark in ".," if DIGITS[mark].fullmatch(number))


def _is_unsure(number: str) -> bool:
    return ("." in number or "," in number) and _marks(number) == ".,"


def shown_marks(cells: Iterable[Cell]) -> dict[str, int]:
    """For each decimal mark, the first cell that can be read with it alone."""
    shown: dict[str, int] = {}
    for row, cell in enumerate(cells):
        separated = isinstance(cell, str) and ("." in cell or "," in cell)
        if separated and len(marks := _marks(_digits(cell))) == 1:
            shown.setdefault(marks, row)
    return shown
