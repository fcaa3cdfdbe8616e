"""Tables that are pandas data frames."""

import math
from datetime import timedelta
from functools import cache
from numbers import Real
from typing import Any

import numpy as np

from ..._lib import checks
from .._source import Source
from ._cells import Cell
from ._rows import check_row_count
from ._table import Table

_EXACT = 10**15  # A longer whole number is an identifier, whose digits a float would lose.


def read_frame(source: Source) -> Table:
    """Rows are numbered from 1. An index counts as a column if it has a name."""
    frame = source.frame if source.frame.ndim == 2 else source.frame.to_frame()
    check_row_count(source, len(frame))
    levels = [
        (name, frame.index.get_level_values(level))
        for level, name in enumerate(frame.index.names)
        if name is not None and name not in frame.columns
    ]
    columns = [*levels, *((name, own) for name, own in frame.items() if own.dtype != "geometry")]
    headers = [
        " ".join(map(str, name)) if type(name) is tuple else str(name) for name, _ in columns
    ]

    @cache
    def cells(column: int) -> list[Cell]:
        values = columns[column][1]
        pairs = zip(values.tolist(), values.isna().tolist(), strict=True)
        return ["" if is_missing else _cell(value) for value, is_missing in pairs]

    return Table(source.name, headers, cells, np.arange(1, len(frame) + 1))


def _cell(value: Any) -> Cell:
    if isinstance(value, timedelta | np.timedelta64):
        return f"{float(checks.in_seconds(value, 'a time'))!r} s"
    if isinstance(value, float) and math.isfinite(value):
        return float(value)
    if isinstance(value, Real) and not isinstance(value, bool) and abs(float(value)) < _EXACT:
        return float(value)
    return str(value)
