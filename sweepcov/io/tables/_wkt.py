"""A column of points in well-known text, as two columns of coordinates."""

import re
from dataclasses import replace

from ._cells import text_of
from ._table import Table

_POINT = re.compile(
    r"(?:SRID=\d+; ?)?(?:MULTI)?POINT ?(?:ZM|Z|M)? ?\(+ ?([-+.\de]+) +([-+.\de]+)[-+.\de ]*\)+",
    re.IGNORECASE,
)
_SAMPLE = 20


def with_wkt_points(table: Table) -> Table:
    """The table, with columns for the coordinates of any such points if it has no others."""
    if table.mentioning("lat") and table.mentioning("lon"):
        return table
    for column, header in enumerate(table.headers):
        if any(_point(text_of(cell)) for cell in table.cells(column)[:_SAMPLE]):
            texts = table.texts(column)
            # A cell that is no point goes into both, so that its error shows it whole.
            pairs = [point.groups() if (point := _point(text)) else (text, text) for text in texts]
            lon, lat = zip(*pairs, strict=True)
            headers = [*table.headers[:column], "", *table.headers[column + 1 :]]
            added = {f"longitude ({header})": lon, f"latitude ({header})": lat}
            return replace(table, headers=headers).with_columns(added)
    return table


def _point(text: str) -> re.Match[str] | None:
    return _POINT.fullmatch(" ".join(text[:200].split()))
