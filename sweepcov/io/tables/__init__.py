"""Text and workbooks to named columns, and columns to numbers."""

from ._amounts import NO_LIMIT, amounts
from ._cells import Cell, looks_numeric, text_of
from ._choosing import applies, chosen_rows, key_of, matches, select_rows, values_in
from ._degrees import checked_places, read_degrees, wrapped
from ._frame import read_frame
from ._headers import (
    NEXT,
    PERIOD_WORDS,
    PREVIOUS,
    UNIT_HEADERS,
    mentions,
    name_rank,
    role_of,
    unit_of,
    words_of,
)
from ._numbers import Column, NumberReader, bare_numbers, is_blank
from ._open import hidden_in, open_table, other_table, table_in
from ._prices import prices
from ._row_units import unit_column
from ._rows import check_row_count
from ._table import Table
from ._wkt import with_wkt_points

__all__ = [
    "NEXT",
    "NO_LIMIT",
    "PERIOD_WORDS",
    "PREVIOUS",
    "UNIT_HEADERS",
    "Cell",
    "Column",
    "NumberReader",
    "Table",
    "amounts",
    "applies",
    "bare_numbers",
    "check_row_count",
    "checked_places",
    "chosen_rows",
    "hidden_in",
    "is_blank",
    "key_of",
    "looks_numeric",
    "matches",
    "mentions",
    "name_rank",
    "open_table",
    "other_table",
    "prices",
    "read_degrees",
    "read_frame",
    "role_of",
    "select_rows",
    "table_in",
    "text_of",
    "unit_column",
    "unit_of",
    "values_in",
    "with_wkt_points",
    "words_of",
    "wrapped",
]
