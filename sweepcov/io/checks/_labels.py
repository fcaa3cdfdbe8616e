"""How a message names a row."""

from collections.abc import Iterable

from ..._lib.text import quoted
from ..tables import Table, name_rank, text_of


def row_labels(table: Table, indices: Iterable[int]) -> list[str]:
    """Each row by its number and, where it has one, its name."""
    columns = _name_columns(table)
    labels = []
    for index in indices:
        name = next(filter(None, (text_of(table.cells(column)[index]) for column in columns)), "")
        number = f"{table.row_word} {table.rows[index]}"
        labels.append(f"{number} ({quoted(name)})" if name else number)
    return labels


def best_names(table: Table) -> list[str]:
    """The best name of each row, quoted; empty where it has none."""
    names = [""] * len(table)
    for column in _name_columns(table):
        pairs = zip(names, table.texts(column), strict=True)
        names = [old or (new and quoted(new)) for old, new in pairs]
    return names


def _name_columns(table: Table) -> list[int]:
    ranks = [(name_rank(header), column) for column, header in enumerate(table.headers)]
    return [column for _, column in sorted(pair for pair in ranks if pair[0] is not None)]
