"""Finds the column that parts a table's lines, from its values alone."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np

from ..._lib.spelling import option
from ..._lib.text import printable
from ..._lib.types import Ints
from ..tables import Table, key_of, values_in

_MOST_COLUMNS = 100
_PAIRED = 4  # The best single columns, which are then tried in pairs.
_AS_GOOD = 0.05


class Parting(NamedTuple):
    """A way to split a table into several lines by some columns, and how badly it fits."""

    columns: tuple[int, ...]
    groups: int
    misfit: float

    def advice(self, table: Table, noun: str = "line") -> str:
        holdings = "; ".join(
            f"{table.title(column)} holds {values_in(table, column, 6)}" for column in self.columns
        )
        choice = {
            printable(table.headers[column]): printable(table.texts(column)[0], 60)
            for column in self.columns
        }
        return f"{holdings}. Pick one {noun}, as in {option('where', choice)}"


def parting(
    table: Table, used: Collection[int], misfit: Callable[[Ints], float], enough: float
) -> Parting | None:
    """The column, or else the pair, with the fewest groups among those that fit best.

    `misfit` takes each row's group, and gives the share of the fault that is left within groups.
    """
    labelled = dict(_labellings(table, used))
    found = [
        Parting((column,), int(labels.max()) + 1, misfit(labels))
        for column, labels in labelled.items()
    ]
    if not any(each.misfit <= enough for each in found):
        best = sorted(found, key=lambda each: each.misfit)[:_PAIRED]
        for one, other in combinations([each.columns[0] for each in best], 2):
            labels = np.unique(labelled[one] * len(table) + labelled[other], return_inverse=True)[1]
            if _are_groups(labels):
                found.append(Parting((one, other), int(labels.max()) + 1, misfit(labels)))
    least = min((each.misfit for each in found), default=np.inf)
    fitting = [each for each in found if each.misfit <= min(least + _AS_GOOD, enough)]
    return min(fitting, key=lambda each: each.groups, default=None)


def _labellings(table: Table, used: Collection[int]) -> Iterator[tuple[int, Ints]]:
    for column, header in enumerate(table.headers[:_MOST_COLUMNS]):
        if not header or column in used:
            continue
        counts = Counter(table.texts(column))
        if 2 * len(counts) <= len(table):
            numbers: dict[str, int] = {}
            codes = {text: numbers.setdefault(key_of(text), len(numbers)) for text in counts}
            labels = np.fromiter(map(codes.__getitem__, table.texts(column)), np.int64, len(table))
            if _are_groups(labels):
                yield column, labels


def _are_groups(labels: Ints) -> bool:
    """A column that only singles out one row, or every row, parts no lines."""
    sizes = np.bincount(labels)
    return int(np.count_nonzero(sizes > 1)) > 1 and 2 * len(sizes) <= len(labels)
