"""A column of prices. No currency, multiple or thousands mark is passed over in silence."""

from dataclasses import replace

import numpy as np

from ..._lib.spelling import option
from ..._lib.text import quoted
from ...model.money import (
    Terms,
    has_one_group,
    one_currency,
    split_amount,
    terms_in,
    terms_in_header,
)
from ...model.units import normal
from .._source import Doubt, Notify
from ._cells import Cell, Uncalculated
from ._decimal import shown_marks
from ._headers import words_of
from ._numbers import Column, NumberReader
from ._table import Table

_CURRENCY_HEADERS = {"currency", "ccy", "wahrung", "devise", "moneda", "moeda", "币种"}


def prices(table: Table, column: int, decimal: str | None, notify: Notify) -> Column:
    stated = terms_in_header(table.headers[column])
    numbers, terms = zip(*map(_number_and_terms, table.cells(column)), strict=True)
    has_currency = _note_currencies(table, column, stated, terms)
    multiples = np.array([own.multiple for own in terms])
    if stated.multiple != 1:
        if (multiples != 1).any():
            fault = "has a multiple, and so has its header; give only one of them"
            raise table.cell_error(int(np.argmax(multiples != 1)), column, fault)
        multiples *= stated.multiple
        notify(f"The prices in {table.title(column)} are multiplied by {stated.multiple:,.0f}.")

    grouped = [row for row, own in enumerate(numbers) if type(own) is str and has_one_group(own)]
    whole = [row for row in grouped if multiples[row] == 1]
    if decimal is None and has_currency and whole and not shown_marks(numbers):
        # Money has no third decimal. Told the mark, the reader has nothing to say of it.
        separator = str(numbers[whole[0]])[-4]
        decimal = "," if separator == "." else "."
        notify(
            f'In {table.title(column)}, "{separator}" groups thousands '
            f"(see {option('decimal', ...)})."
        )
        grouped = []
    cleaned = replace(table, cells=lambda other: numbers if other == column else table.cells(other))
    read = NumberReader(cleaned, column, decimal, notify).read()
    small = [row for row in grouped if read.values[row] < 1000]
    if decimal is None and small and (has_currency or not shown_marks(numbers)):
        notify(
            Doubt(
                f"in {table.title(column)} of {table.name}, {quoted(numbers[small[0]])} is read as "
                f"{read.values[small[0]]:g}. If its mark groups thousands, take that out."
            )
        )
    faults = dict.fromkeys(read.faults, "is not a price; write one such as 25000, 25k or €25,000")
    return Column(table, column, read.values * multiples, faults)


def _number_and_terms(cell: Cell) -> tuple[Cell, Terms]:
    is_text = isinstance(cell, str) and not isinstance(cell, Uncalculated)
    return (split_amount(str(cell)) if is_text else None) or (cell, Terms())


def _note_currencies(table: Table, column: int, stated: Terms, terms: tuple[Terms, ...]) -> bool:
    """Refuses a second currency. Says whether there is any."""
    found = [(own.currency, row, column) for row, own in enumerate(terms)]
    for other, header in enumerate(table.headers):
        if other != column and _CURRENCY_HEADERS & set(words_of(header)):
            texts = enumerate(map(normal, table.texts(other)))
            found += [((terms_in(text) or Terms(text)).currency, row, other) for row, text in texts]
    places = {} if stated.currency is None else {stated.currency: f"column {table.title(column)}"}
    for currency, row, at in found:
        if currency and currency not in ("-", "n/a"):
            places.setdefault(currency, f"{table.row_word} {table.rows[row]} of {table.title(at)}")
    with one_currency() as currencies:
        for currency, place in places.items():
            currencies.note(currency, f"{place} in {table.name}")
    return bool(places)
