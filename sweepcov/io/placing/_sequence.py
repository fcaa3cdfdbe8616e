"""A column that numbers the POIs in path order."""

import numpy as np

from ..._lib.spelling import option
from ..._lib.types import Floats, Ints
from .._options import Reading
from ..checks import parting
from ..tables import Table, bare_numbers


def sequence_of(table: Table) -> tuple[int, Floats] | None:
    for column in table.mentioning("sequence")[:1]:
        if (numbers := bare_numbers(table.cells(column), ".")) is not None:
            return column, numbers
    return None


def sequence_order(table: Table, reading: Reading) -> Ints | None:
    """The order that such a column gives the rows, if that is not their own."""
    if (found := sequence_of(table)) is None:
        return None
    column, numbers = found
    order = np.argsort(numbers, kind="stable")
    if (repeats := np.flatnonzero(np.diff(numbers[order]) == 0)).size:

        def misfit(labels: Ints) -> float:
            rows = np.lexsort((numbers, labels))
            return float(np.mean((np.diff(numbers[rows]) == 0) & (np.diff(labels[rows]) == 0)))

        lines = parting(table, [column], misfit, 0)
        if lines is None and not table.with_role("sequence"):
            return None  # Such as a "phase sequence".
        raise table.cell_error(
            int(order[repeats[0] + 1]),
            column,
            "comes twice, so the table seems to hold several lines"
            + (f": {lines.advice(table)}" if lines else f". Pick one with {option('where', ...)}"),
        )
    if (np.diff(order) == 1).all():
        return None
    reading.notify(f"The rows are taken in the order of {table.title(column)}.")
    return order
