"""Picks the rows of a table that meet conditions."""

import operator
import re
from collections import Counter
from collections.abc import Collection
from contextlib import suppress

import numpy as np

from ..._lib.spelling import option
from ..._lib.text import counted, listed, quoted
from ..._lib.types import Flags, Floats
from ...errors import InputError
from ...model.units import UNITS, Dimension, normal, parse_quantity
from .._conditions import Condition
from .._options import Reading
from .._source import Notify
from ._headers import unit_of
from ._numbers import NumberReader, is_blank
from ._table import Table

_COMPARISONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_DATE = re.compile(r"\d{4}-\d\d-\d\d")


def select_rows(table: Table, where: Collection[Condition], notify: Notify) -> Table:
    """Keep the rows that meet every condition."""
    total = len(table)
    for condition in where:
        column = table.named(condition.column, option("where"))
        keep = matches(table, column, condition)
        if not keep.any():
            raise table.error(
                f"{option('where')}: no {table.row_word} has {condition.wanted} in "
                f"{table.title(column)}, which holds {values_in(table, column)}"
            )
        table = table.take(np.flatnonzero(keep))
    if where:
        notify(f"{option('where')} keeps {len(table):,} of {counted(total, table.row_word)}.")
    return table


def chosen_rows(table: Table, reading: Reading) -> Table:
    """The rows that meet the conditions, less any condition that is for another file."""
    own = [
        condition
        for condition in reading.where
        if condition not in reading.met_elsewhere or applies(table, condition)
    ]
    return select_rows(table, own, reading.notify)


def applies(table: Table, condition: Condition) -> bool:
    """Whether a condition that several tables share is meant for this one.

    One that names values is meant where they occur. Any other is meant wherever its column is.
    """
    columns = table.matching(condition.column)[:1]
    if condition.sign != "=":
        return bool(columns)
    return any(matches(table, column, condition).any() for column in columns)


def matches(table: Table, column: int, condition: Condition) -> Flags:
    """Case and spacing do not count, and "80" is "80.0". A blank is neither less nor more."""
    if condition.sign in _COMPARISONS:
        cells, limit = _comparable(table, column, condition.values[0])
        return np.asarray(_COMPARISONS[condition.sign](cells, limit))
    texts = table.words(column)
    keys = {text: key_of(text) for text in set(texts)}
    present = set(keys.values())
    wanted: set[str] = set()
    for value in condition.values:
        # A value that the column holds as it stands is no list, whatever is in it.
        parts = [value] if key_of(value) in present else re.split("[|,]", value)
        wanted.update(map(key_of, parts))
    is_named = np.fromiter((keys[text] in wanted for text in texts), bool, len(texts))
    return is_named if condition.sign == "=" else ~is_named


def key_of(text: str) -> str:
    key = normal(text)
    return key[:-2] if key.endswith(".0") and key[:-2].isdigit() else key


def values_in(table: Table, column: int, most: int = 12) -> str:
    return listed((quoted(text) for text, _ in Counter(table.texts(column)).most_common()), most)


def _comparable(table: Table, column: int, value: str) -> tuple[Floats, float]:
    """The column and the value as numbers in one unit, with NaN for a blank."""
    if _DATE.fullmatch(value):
        return _days(table, column), float(value.replace("-", ""))
    try:
        limit, dimension = float(value), None
    except ValueError:
        limit, dimension = _quantity(value)
    unit = dimension and unit_of(table.headers[column], dimension)
    remedy = f"leave the unit out of {option('where')}"
    read = NumberReader(table, column, None, lambda _: None, dimension, unit, remedy).read()
    remedy = f", so it cannot be compared with {quoted(value)}"
    if dimension is None:
        remedy += f". If the cells have units, give one in {option('where')} too"
    return read.require("finite", np.nan, remedy).round(9), round(limit, 9)


def _quantity(value: str) -> tuple[float, Dimension]:
    for dimension in UNITS:
        with suppress(InputError):
            return parse_quantity(value, dimension), dimension
    raise InputError(
        f"{option('where')}: {quoted(value)} cannot be compared; give a number, with a unit if the "
        "cells have one, or a date such as 2027-03-01"
    )


def _days(table: Table, column: int) -> Floats:
    """ISO dates as numbers in the same order."""
    days = np.full(len(table), np.nan)
    for row, text in enumerate(table.words(column)):
        if date := _DATE.match(text):
            days[row] = float(date[0].replace("-", ""))
        elif not is_blank(text):
            raise table.cell_error(row, column, "is not a date such as 2027-03-01")
    return days
