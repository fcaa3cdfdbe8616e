"""A column of counts or measures, as people type them in a list of equipment or sites."""

from dataclasses import replace

from ...model.units import EXAMPLES, Dimension, normal
from .._source import Notify
from ._headers import unit_of
from ._numbers import Column, NumberReader
from ._table import Table

NO_LIMIT = {"unlimited", "no limit", "any", "inf", "∞"}


def amounts(
    table: Table,
    column: int,
    dimension: Dimension | None,
    decimal: str | None,
    notify: Notify,
    signs: str = " ",
) -> Column:
    """The `signs` around a number are dropped, and a word for no limit reads as a blank."""
    cells = [
        ("" if normal(cell) in NO_LIMIT else cell.strip(signs)) if type(cell) is str else cell
        for cell in table.cells(column)
    ]
    cleaned = replace(table, cells=lambda other: cells if other == column else table.cells(other))
    unit = dimension and unit_of(table.headers[column], dimension)
    remedy = f"add one in brackets: {EXAMPLES[dimension]}" if dimension else ""
    read = NumberReader(cleaned, column, decimal, notify, dimension, unit, remedy).read()
    read.table = table
    return read
