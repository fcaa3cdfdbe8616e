"""A table with a row for each edge: the names of its two nodes, its length and its shape."""

from dataclasses import dataclass

import numpy as np

from ..._lib.spelling import option
from ..._lib.text import counted, length_text, listed, quoted
from ..._lib.types import Floats, Ints
from ...geo import cartesian, connected, distances
from .._options import Reading
from .._source import Doubt
from ..checks import SLACK, one_way_notices, row_labels, several_networks
from ..placing import demands_of
from ..tables import Table, hidden_in, key_of
from ._edge_columns import NO_PARENT, edge_lengths, length_columns, parent_columns, phase_advice
from ._edge_shapes import Shapes, shapes_in
from ._identifiers import end_columns, numbered, placeholders_among, runs_backwards

_OTHER_PLACE = 1000.0  # Metres between two ends of one name that no large yard would explain.


@dataclass
class EdgeTable:
    """The edges that were read from a table, with their nodes numbered."""

    table: Table
    columns: tuple[int, int]
    nodes: Ints  # The two of each row, by their numbers among the names.
    names: list[str]
    lengths: Floats  # NaN where the table gives none.
    places: Floats  # Of the nodes, as far as the edges' shapes say; otherwise NaN.
    length_column: int | None = None
    unit: str | None = None
    shapes: Shapes | None = None  # Each from its row's first node to its second.
    demands: Floats | None = None

    def sure_places(self) -> Floats:
        """Less those of a line that meets no other, which may be drawn either way round."""
        if self.shapes is None or not self.shapes.traced:
            return self.places
        groups = connected(len(self.names), self.nodes[[*self.shapes.traced]])
        return np.where((np.bincount(groups)[groups] > 2)[:, None], self.places, np.nan)


def read_edges(table: Table, reading: Reading, is_of_pois: bool = False) -> EdgeTable:
    """`is_of_pois` says that the same rows are the POIs, whose other columns are read as theirs."""
    table, columns = _with_two_ends(table, reading)
    nodes, names = numbered(table, columns)
    blanks = np.full(len(table), np.nan)
    edges = EdgeTable(table, columns, nodes, names, blanks, np.empty(0))
    _part_placeholders(edges, reading)
    edges.shapes = shapes_in(table, reading)
    used = [*columns, *(edges.shapes.columns if edges.shapes else ())]
    said = f"Edges: from {table.title(columns[0])} to {table.title(columns[1])}"
    if (found := edge_lengths(table, used, reading)) is not None:
        edges.length_column, edges.lengths, edges.unit = found
        said += f", with lengths from {table.title(found[0])}, in {edges.unit}"
        used += length_columns(table, used, reading)
    for notice in (f"{said}.", *one_way_notices(table)):
        reading.notify(notice)
    if hidden := hidden_in(table, used):
        reading.notify(Doubt(hidden))
    if not is_of_pois or reading.makes_pois:
        edges.demands = demands_of(table, used, reading)

    networks = several_networks(table, used, edges.nodes, edges.lengths)
    advice = "" if networks is None else networks.advice(table, "network")
    edges.places = _places_by_shapes(edges, advice, reading)
    if advice:
        reading.notify(
            Doubt(f"the table seems to hold several networks that share nodes' names: {advice}.")
        )
    _mention_spellings(edges, reading)
    return edges


def _with_two_ends(table: Table, reading: Reading) -> tuple[Table, tuple[int, int]]:
    """The rows that are edges, and the columns of their ends."""
    if pairs := end_columns(table, reading):
        columns = pairs[0]
    elif (parents := parent_columns(table)) is not None:
        columns = parents
        above, own = ([*map(key_of, table.words(column))] for column in columns)
        roots = NO_PARENT - set(own) | {""}
        is_edge = [one not in roots and one != other for one, other in zip(above, own, strict=True)]
        table = table.take(np.flatnonzero(is_edge))
    else:
        raise table.error(
            'an edge table needs columns such as "from" and "to"; name them with '
            f"{option('from_column', ...)} and {option('to_column', ...)}. The columns are "
            f"{table.list_columns()}"
        )
    is_blank = np.column_stack([[not text for text in table.words(each)] for each in columns])
    if not is_blank.any():
        return table, columns
    if not reading.options.get("skip_incomplete") or is_blank.any(axis=1).all():
        row, end = np.argwhere(is_blank)[0]
        raise table.cell_error(row, columns[end], "needs a node's name")
    reading.notify(
        f"Skipped {counted(int(is_blank.any(axis=1).sum()), 'edge')} with no node's name."
    )
    return table.take(np.flatnonzero(~is_blank.any(axis=1))), columns


def _part_placeholders(edges: EdgeTable, reading: Reading) -> None:
    """Ends that are all called "unknown" are not one node."""
    for node in placeholders_among(edges.names):
        rows, ends = np.nonzero(edges.nodes == node)
        if len(rows) > 1:
            name, numbers = edges.names[node], edges.table.rows[rows].tolist()
            edges.nodes[rows[1:], ends[1:]] = len(edges.names) + np.arange(len(rows) - 1)
            edges.names += [f"{name} in row {number}" for number in numbers[1:]]
            reading.notify(
                Doubt(
                    f"{quoted(name)} is taken for no name, so the edges in rows "
                    f"{listed(map(str, numbers), 5)} do not meet there. If they do, name that node."
                )
            )


def _places_by_shapes(edges: EdgeTable, advice: str, reading: Reading) -> Floats:
    """Turn each shape to run from its first node, and see that a node is in one place."""
    places, shapes, nodes = np.full((len(edges.names), 2), np.nan), edges.shapes, edges.nodes
    if shapes is None:
        return places
    if shapes.traced:
        rows = np.array([*shapes.traced])
        points = cartesian(shapes.tips[rows].reshape(-1, 2)).reshape(-1, 2, 3)
        turn_round(shapes, rows[runs_backwards(nodes[rows], points)])
    ends = np.flatnonzero(~np.isnan(shapes.tips).any(axis=2))
    named, tips = nodes.ravel()[ends], shapes.tips.reshape(-1, 2)[ends]
    places[named[::-1]] = tips[::-1]
    away = distances(tips, places[named])
    if away.max(initial=0) > SLACK:
        worst = int(np.argmax(away))
        one, other = row_labels(
            edges.table, ends[[int(np.argmax(named == named[worst])), worst]] // 2
        )
        fault = (
            f"{quoted(edges.names[named[worst]])} is at two places, {length_text(away[worst])} "
            f"apart, in {one} and {other}. "
            + (f"It holds several networks: {advice}" if advice else "Correct or rename one")
        )
        if away[worst] > _OTHER_PLACE:
            raise edges.table.error(fault)
        reading.notify(Doubt(f"{fault}."))
    return places


def turn_round(shapes: Shapes, rows: Ints) -> None:
    shapes.tips[rows] = shapes.tips[rows, ::-1]
    for row in rows.tolist():
        shapes.traced[row] = shapes.traced[row][::-1]


def _mention_spellings(edges: EdgeTable, reading: Reading) -> None:
    """Names that differ only in case are one node, and those with other phases are not."""
    size = len(edges.names)
    parts = int(connected(size, edges.nodes).max()) + 1
    if parts > 1 and (advice := phase_advice(edges.names)):
        reading.notify(Doubt(f"the network falls into {parts:,} parts.{advice}."))
    texts = [
        text for row in zip(*map(edges.table.words, edges.columns), strict=True) for text in row
    ]
    spellings = dict(zip(texts, edges.nodes.ravel().tolist(), strict=True))
    pairs = [
        f"{quoted(edges.names[node])} and {quoted(text)}"
        for text, node in spellings.items()
        if text != edges.names[node] and text.casefold() == edges.names[node].casefold()
    ]
    if not pairs:
        return
    said = f"names that differ only in case are one node: {listed(pairs, 3)}."
    numbers = {text: number for number, text in enumerate(spellings)}
    apart = np.fromiter(map(numbers.__getitem__, texts), np.intp, len(texts)).reshape(-1, 2)
    if connected(len(numbers), apart).max() + 1 < parts + len(numbers) - size:
        reading.notify(Doubt(f"{said} That closes a cycle; if they are two nodes, rename one."))
    else:
        reading.notify(f"N{said[1:]}")
