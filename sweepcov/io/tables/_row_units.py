"""A column that gives each row's unit for the numbers in another."""

from ...model.units import Dimension, unit_size
from ._cells import text_of
from ._headers import UNIT_HEADERS, unit_of, words_of
from ._table import Table

_SAMPLE = 200


def unit_column(table: Table, column: int, dimension: Dimension) -> int | None:
    """One such as "length unit", or else the nearest that is only called "unit"."""
    header, found = table.headers[column], []
    for other, title in enumerate(table.headers):
        words = set(words_of(title))
        subject = words - UNIT_HEADERS - {"of", "measure"}
        if other == column or not words & UNIT_HEADERS or not subject <= set(words_of(header)):
            continue
        # Beside a header with a unit of its own, a bare "unit" may be about some other column.
        is_about_it = bool(subject) or other == column + 1 or unit_of(header, dimension) is None
        if is_about_it and _holds_units(table, other, dimension):
            found.append((not subject, abs(other - column - 0.5), other))
    return min(found)[-1] if found else None


def _holds_units(table: Table, column: int, dimension: Dimension) -> bool:
    texts = filter(None, map(text_of, table.cells(column)[:_SAMPLE]))
    return any(unit_size(text, dimension) is not None for text in texts)
