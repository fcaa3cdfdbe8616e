"""Opens a table of any kind."""

from collections.abc import Collection

import numpy as np

from ..._lib.spelling import option, spelled_for
from ..._lib.text import listed
from .._foreign import refuse_foreign
from .._options import Reading
from .._source import Notify, Source
from ._choosing import select_rows
from ._delimited import read_delimited
from ._frame import read_frame
from ._rows import without_totals
from ._table import Table
from ._workbook import is_workbook, read_workbook


def open_table(
    source: Source,
    wanted: Collection[str],
    sheet: str | None,
    encoding: str | None,
    skip_hidden: bool,
    notify: Notify,
) -> Table:
    """`wanted` has headers that would mark out the right row and the right sheet."""
    if source.frame is not None:
        return without_totals(read_frame(source), notify)
    if is_workbook(source):
        return without_totals(read_workbook(source, sheet, wanted, skip_hidden, notify), notify)
    if sheet is not None:
        raise source.error("a sheet was named, but this is not a workbook")
    return without_totals(read_delimited(source, encoding, wanted, notify), notify)


def table_in(source: Source, wanted: Collection[str], reading: Reading) -> Table:
    options = reading.options
    sheet, encoding = options.get("sheet"), options.get("encoding")
    skip_hidden = options.get("skip_hidden", False)
    return open_table(source, wanted, sheet, encoding, skip_hidden, reading.notify)


def other_table(source: Source, file: str, wanted: Collection[str], reading: Reading) -> Table:
    """Another file than the POIs', such as the "edges", as its own options leave it."""
    refuse_foreign(source)
    own = reading.for_another_file(file)
    with spelled_for(file):
        return select_rows(table_in(source, wanted, own), own.where, own.notify)


def hidden_in(table: Table, columns: Collection[int]) -> str:
    """A sentence on what was read but is not to be seen in the sheet; empty if there is nothing."""
    rows = table.rows[np.isin(table.rows, table.hidden_rows)].tolist()
    hidden = [
        f"column {table.title(column)}" for column in table.hidden_columns if column in columns
    ]
    if rows:
        hidden.append(f"{'row' if len(rows) == 1 else 'rows'} {listed(map(str, rows))}")
    if not hidden:
        return ""
    return (
        f"hidden in the sheet, but read: {'; '.join(hidden)}. "
        f"{option('skip_hidden', True)} leaves out what is hidden."
    )
