"""A table with a row for each edge: the names of its two nodes, and its length."""

import re
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ..._spelling import option
from ..._text import counted
from ..._types import Floats, Ints
from ...errors import InputError
from ...geo._geodesy import distances, measured
from ...survey import METRES
from .._options import Reading
from .._source import Doubt, NotAPath
from .._units import LENGTH_NAMES
from ..placing._columns import place_columns
from ..tables._headers import role_of, unit_of, words_of
from ..tables._numbers import NumberReader
from ..tables._open import hidden_in
from ..tables._table import Table
from ._census import announce
from ._identifiers import end_columns, numbered
from ._linework import SAME_PLACE, Linework

EDGE_HEADERS = ("from", "to", "length")
_LENGTH_WORDS = {"length", "len", "lange", "laenge", "longueur", "comprimento", "lengte", "长度"}
_WKT_LINE = re.compile(r"(?:SRID=4326;)? ?LINESTRING ?Z? ?\(([^()]*)\)", re.IGNORECASE)


class EdgeTable(NamedTuple):
    table: Table
    nodes: Ints  # The two of each row, by their numbers among the names.
    names: list[str]
    lengths: Floats  # NaN where the table gives none.
    unit: str | None
    columns: tuple[int, int]

    def linework(self, places: Floats | None, reading: Reading) -> Linework:
        """Node n is place n. `places` has any coordinates that are known of them, or else NaN."""
        table, size = self.table, len(self.names)
        places = np.full((size, 2), np.nan) if places is None else places.copy()
        shapes = self._shapes(places)
        lengths = self._filled(places, shapes, reading)
        is_located = ~np.isnan(places[:, 0])
        lines = Linework(size, places if is_located.all() else None, vertices=np.arange(size))
        lines.node_names = dict(enumerate(self.names))
        lines.add_edges(self.nodes, lengths)
        rows = lines.distinct_edges()
        lines.keep_edges(rows)
        if lines.coordinates is not None:
            _bend(lines, [shapes.get(row) for row in rows.tolist()])

        changes = []
        if dropped := len(table) - len(rows):
            changes.append(
                f"Of {counted(dropped, 'row')} parallel to another, only the shortest counts."
            )
        if is_located.any() and not is_located.all():
            name = self.names[int(np.argmin(is_located))]
            changes.append(f"There will be no map or mission: node {name} has no coordinates.")
        announce(lines, table.name, changes, "", reading.notify)
        return lines

    def _shapes(self, places: Floats) -> dict[int, Floats]:
        """Each row's line in WKT, from its first node to its second. It locates nodes too."""
        table, shapes = self.table, {}
        for column in range(len(table.headers)):
            if any(_WKT_LINE.match(str(cell)) for cell in table.cells(column)[:20]):
                shapes = dict(enumerate(map(_vertices, table.texts(column))))
        found = {row: shape for row, shape in shapes.items() if shape is not None}
        for row, shape in found.items():
            known = places[self.nodes[row]]
            misfits = [np.nansum((shape[ends] - known) ** 2) for ends in ([0, -1], [-1, 0])]
            found[row] = shape = shape[::-1] if misfits[1] < misfits[0] else shape
            places[self.nodes[row]] = np.where(np.isnan(known), shape[[0, -1]], known)
        return found

    def _filled(self, places: Floats, shapes: dict[int, Floats], reading: Reading) -> Floats:
        """The lengths, with any blank one measured from the coordinates."""
        lengths, blank = self.lengths.copy(), np.flatnonzero(np.isnan(self.lengths))
        unknown = np.isnan(places[self.nodes[blank], 0])
        if unknown.any():
            row, end = np.argwhere(unknown)[0]
            raise self.table.cell_error(
                blank[row],
                self.columns[end],
                "has no coordinates, and the edge has no length; a column of lengths can be named "
                f"with {option('length_column', ...)}",
            )
        lengths[blank] = distances(*places[self.nodes[blank].T])
        for row in shapes.keys() & set(blank.tolist()):
            lengths[row] = measured(shapes[row])[-1, 2]
        if len(blank):
            reading.notify(f"Measured {counted(len(blank), 'edge')} with no length on the ground.")
        return lengths


def read_edges(table: Table, reading: Reading) -> EdgeTable:
    pairs = end_columns(table, reading)
    if not pairs:
        raise table.error(
            'an edge table needs columns such as "from" and "to"; name them with '
            f"{option('from_column', ...)} and {option('to_column', ...)}. The columns are "
            f"{table.list_columns()}"
        )
    nodes, names = numbered(table, pairs[0])
    if (blank := np.argwhere(nodes < 0)).size:
        if not reading.options.get("skip_incomplete") or (nodes < 0).any(axis=1).all():
            raise table.cell_error(blank[0, 0], pairs[0][blank[0, 1]], "needs a node's name")
        reading.notify(f"Skipped {counted(len(set(blank[:, 0])), 'edge')} with no node's name.")
        return read_edges(table.take(np.flatnonzero((nodes >= 0).all(axis=1))), reading)

    used, lengths, unit = [*pairs[0]], np.full(len(table), np.nan), None
    said = f"Edges: from {table.title(used[0])} to {table.title(used[1])}"
    if (found := _lengths(table, used, reading)) is not None:
        column, lengths, unit = found
        used.append(column)
        said += f", with lengths from {table.title(column)}, in {unit}"
    reading.notify(f"{said}.")
    if hidden := hidden_in(table, used):
        reading.notify(Doubt(hidden))
    return EdgeTable(table, nodes, names, lengths, unit, pairs[0])


def is_edge_table(table: Table, reading: Reading) -> bool:
    """Whether two columns name nodes, of which some are on several rows."""
    pairs = end_columns(table, reading)
    if not pairs or not _length_columns(table, pairs[0], reading):
        return False
    return len(numbered(table, pairs[0])[1]) < 2 * len(table)


def mind_edge_table(table: Table, reading: Reading) -> None:
    """While a path is read: an edge table is for tours, and its lengths are no positions."""
    if reading.columns.keys() & {"position", "gap", "lat"} or not is_edge_table(table, reading):
        return
    advice = f"it seems to list the edges of a network; {option('tours', True)} plans tours on it"
    try:
        position = place_columns(table, reading).get("position")
    except InputError as error:
        raise NotAPath(f"{error}. But {advice}", "the table lists edges") from None
    if position is not None and set(words_of(table.headers[position])) & {"distance", "dist"}:
        reading.notify(Doubt(f"{table.title(position)} is read as positions, but {advice}."))


def _length_columns(
    table: Table, taken: list[int] | tuple[int, int], reading: Reading
) -> list[int]:
    if (name := reading.options.get("length_column")) is not None:
        return [table.named(name, option("length_column"))]
    free = [(column, header) for column, header in enumerate(table.headers) if column not in taken]
    named = [column for column, header in free if _LENGTH_WORDS & set(words_of(header))]
    return named or [
        column
        for column, header in free
        if role_of(header) in ("gap", "position") or header.strip().lower() in LENGTH_NAMES
    ]


def _lengths(table: Table, taken: list[int], reading: Reading) -> tuple[int, Floats, str] | None:
    """Of several columns that agree, the fullest. The others may show its unit."""
    columns = _length_columns(table, taken, reading)
    if not columns:
        return None
    column = min(
        columns,
        key=lambda each: (table.texts(each).count(""), not unit_of(table.headers[each], "length")),
    )
    stated = unit_of(table.headers[column], "length")
    unit = stated if stated and len(columns) > 1 else reading.unit or stated
    for twin in set(columns) - {column}:
        shown = _unit_by(table, column, twin, reading)
        if shown is None or (unit and LENGTH_NAMES[unit] != shown):
            raise table.error(
                f"several columns could be the length: {table.list_columns(columns)}. Choose one "
                f"with {option('length_column', ...)}"
            )
        unit = shown
    remedy = f"give one, as in {option('unit', 'km')}"
    reader = NumberReader(table, column, reading.decimal, reading.notify, "length", unit, remedy)
    return column, reader.read().require("non-negative", np.nan), reader.shown or "m"


def _unit_by(table: Table, column: int, twin: int, reading: Reading) -> str | None:
    """The unit in which a column's numbers are the twin's lengths, on most rows."""
    own, others = (
        NumberReader(table, each, reading.decimal, lambda _: None).read().values
        for each in (column, twin)
    )
    own_unit, twin_unit = (unit_of(table.headers[each], "length") for each in (column, twin))
    both = (own > 0) & (others > 0)
    if not both.any() or not (own_unit or twin_unit):
        return None
    ratio = float(np.median(others[both] / own[both]))
    pairs = [
        (one, other)
        for one in ([LENGTH_NAMES[own_unit]] if own_unit else METRES)
        for other in ([LENGTH_NAMES[twin_unit]] if twin_unit else METRES)
    ]
    return next(
        (one for one, other in pairs if abs(ratio * METRES[other] / METRES[one] - 1) < 0.01), None
    )


def _vertices(text: str) -> Floats | None:
    with suppress(ValueError):
        if match := _WKT_LINE.fullmatch(text.strip()):
            vertices = np.array([pair.split()[:2] for pair in match[1].split(",")], float)
            if vertices.shape[1:] == (2,) and (np.abs(vertices) <= (180, 90)).all():
                return vertices if len(vertices) > 1 else None
    return None


def _bend(lines: Linework, shapes: list[Floats | None]) -> None:
    """Give each edge the bends of its shape, and keep its length."""
    assert lines.coordinates is not None
    routes = {
        edge: measured(shape)
        for edge, shape in enumerate(shapes)
        if shape is not None and len(shape) > 2
    }
    bends = [
        (edge, along / route[-1, 2], lon, lat)
        for edge, route in routes.items()
        for lon, lat, along in route.tolist()
        if SAME_PLACE < along < route[-1, 2] - SAME_PLACE
    ]
    if bends:
        table, size = np.array(bends), lines.size
        places = lines.split(table[:, 0].astype(int), table[:, 1])
        lines.coordinates[places[places >= size]] = table[places >= size, 2:]
