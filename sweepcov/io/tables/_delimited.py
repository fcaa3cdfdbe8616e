"""Tables saved as text: CSV and its relatives."""

import csv
import io
import re
from collections.abc import Collection
from dataclasses import replace
from functools import partial
from itertools import islice

import numpy as np

from .._decode import decode
from .._source import Notify, Source
from ._cells import GridCells, looks_numeric
from ._grid import Grid
from ._rows import (
    HEADER_ROWS,
    Header,
    check_row_count,
    checked_header,
    find_header,
    is_row_of_units,
    table_of,
)
from ._table import Table

_DELIMITERS = "\t;,|"  # The rarer in running text, the earlier.
_NO_DELIMITER = "\0"  # Decoded text never holds one.
_HEAD = 2**18


def read_delimited(
    source: Source, encoding: str | None, wanted: Collection[str], notify: Notify
) -> Table:
    text = decode(source, encoding, notify)
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    check_row_count(source, text.count("\n"))
    delimiter, found = _dialect(text[:_HEAD], wanted)
    header = checked_header(source, found, notify)
    table = _split_as_a_grid(source, text, delimiter, header)
    if table is None:
        table = table_of(source, header, _parse(source, text, delimiter))
    return replace(table, delimiter=delimiter)


def _dialect(head: str, wanted: Collection[str]) -> tuple[str, Header | None]:
    """The delimiter that splits the header into known names, and most other rows too."""
    best = _NO_DELIMITER, find_header(_first_rows(head, _NO_DELIMITER), wanted)
    best_score = (bool(best[1] and best[1].known and not _is_of_units(best[1])), False)
    for delimiter in filter(head.__contains__, _DELIMITERS):
        rows = _first_rows(head, delimiter)
        header = find_header(rows, wanted)
        if header is None or len(header.names) < 2:
            continue
        split = [len(row) > 1 for row in rows[header.body :] if any(row)]
        score = (header.known > 0, True)
        # A delimiter that splits only the data can make a row of it pass for the header.
        is_above = best[1] and header.row < best[1].row and header.known >= best[1].known
        if 2 * sum(split) >= len(split) and (
            score > best_score or (score == best_score and is_above)
        ):
            best, best_score = (delimiter, header), score
    return (best[0], None) if best[0] == _NO_DELIMITER and _is_of_data(best[1]) else best


def _is_of_data(header: Header | None) -> bool:
    """Whether a line that passes for one column's name is a row such as "4,4A,300,9"."""
    if header is None or header.known:
        return False
    cells = re.split(f"[{_DELIMITERS}]", header.names[0])
    return len(cells) > 1 and 2 * sum(map(looks_numeric, cells)) >= len(cells)


def _is_of_units(header: Header) -> bool:
    """Whether a line that passes for one column's name is a row of units, such as ",,km,"."""
    cells = [cell.strip() for cell in re.split(f"[{_DELIMITERS}]", header.names[0])]
    return len(cells) > 1 and is_row_of_units(cells, [])


def _first_rows(head: str, delimiter: str) -> list[list[str]]:
    rows = []
    reader = csv.reader(io.StringIO(head), delimiter=delimiter, skipinitialspace=True)
    try:
        for row in islice(reader, 2 * HEADER_ROWS):
            rows.append(row[:2000])
    except csv.Error:
        pass  # The full parse reports it, with its row.
    return rows


def _split_as_a_grid(source: Source, text: str, delimiter: str, header: Header) -> Table | None:
    """The fast path, for a body in which every row is whole and on a line of its own."""
    *above, body = text.split("\n", header.body)
    if len(above) < header.body or any(line.count('"') % 2 for line in above):
        return None
    grid = Grid.of(body.rstrip("\n").encode() + b"\n", ord(delimiter), len(header.names))
    if grid is None:
        return None
    blank = grid.maybe_blank()
    for column in range(len(header.names)):
        blank = blank[np.array([not cell for cell in grid.texts(column, blank)], bool)]
    rows = np.delete(np.arange(grid.height, dtype=np.int64), blank)
    cells = partial(GridCells, grid, rows=rows)
    return Table(source.name, header.names, cells, rows + header.body + 1)


def _parse(source: Source, text: str, delimiter: str) -> list[tuple[str, ...]]:
    for attempt, strict in enumerate((True, True, False)):
        if attempt == 1:  # Spaces after a closing quote are the commonest fault.
            text = re.sub(rf'" +(?={re.escape(delimiter)}|\n|\Z)', '"', text)
        rows: list[tuple[str, ...]] = []
        reader = csv.reader(
            io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=strict
        )
        try:
            rows.extend(map(tuple, reader))
        except csv.Error:
            continue
        # Loose quoting is harmless within a line, but across lines it has swallowed rows.
        spread = [] if strict else [index for index, row in enumerate(rows) if "\n" in "".join(row)]
        if not spread:
            return rows
        del rows[spread[0] :]
    raise source.error(f"row {len(rows) + 1} has a quote that is never closed, or a huge cell")
