"""What to call each line of a map or an edge table."""

from collections.abc import Collection

from ..._lib.spelling import option
from ..._lib.text import quoted
from .._options import Reading
from ..placing import name_column
from ..tables import Table
from ._linework import Drawn


def drawn_in(
    table: Table, reading: Reading, otherwise: list[str] | None = None, taken: Collection[int] = ()
) -> Drawn:
    wanted = reading.columns.get("name")
    found = [] if wanted is None else table.matching(wanted)
    column = found[0] if found else name_column(table, taken)
    names = [""] * len(table) if column < 0 else table.words(column)
    if reading.covers_lines and wanted is not None and not found:
        reading.notify(f"{option('name_column')}: the lines have no column {quoted(wanted)}.")
    if reading.covers_lines and column >= 0:
        reading.notify(f"Each line has its name from {table.title(column)}.")
    otherwise = otherwise or [f"line {row}" for row in table.rows.tolist()]
    names = [f"line {name}" if name.isdigit() else name for name in names]
    return Drawn([own or other for own, other in zip(names, otherwise, strict=True)], table.rows)
