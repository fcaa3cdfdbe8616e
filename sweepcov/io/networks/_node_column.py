"""Which column of a table names the network's nodes, and where the table says those are."""

from typing import NamedTuple

import numpy as np

from ..._lib.spelling import option
from ..._lib.text import length_text, listed, quoted
from ..._lib.types import Floats, Ints
from ...geo import distances
from .._options import Reading
from .._source import Doubt
from ..checks import NONE, SLACK, Names, row_labels
from ..tables import Table, bare_numbers, name_rank, role_of, words_of
from ._edge_table import EdgeTable

_NODE_WORDS = {"node", "bus", "junction", "vertex", "knoten", "noeud", "nodo"}
_PLACE_WORDS = {"at", "location", "place", "pole", "manhole", "structure", "base", "dock", "depot"}
_FIGURES = ("period", "weight", "dwell", "lat", "lon")


class Named(NamedTuple):
    """A column whose cells name nodes, and the place that each cell names."""

    column: int
    places: Ints  # Each row's, as from `Names.find`.

    @property
    def matched(self) -> int:
        return int(np.count_nonzero(self.places != NONE))

    @property
    def distinct(self) -> int:
        return len(np.unique(self.places[self.places != NONE]))


def node_column(
    table: Table,
    nodes: Names,
    reading: Reading,
    *,
    others: Names | None = None,
    coordinates: tuple[Floats, Floats] | None = None,
) -> Named | None:
    """Nodes are often numbers, and so are a table's own ids, so matching is not enough.

    `others` has further names for a column that is not headed as nodes'. `coordinates` are those
    of the rows and of the nodes, which such a column must agree with.
    """
    if (name := reading.options.get("node_column")) is not None:
        column = table.named(name, option("node_column"))
        return Named(column, nodes.find(table.words(column)))
    of_nodes: list[Named] = []
    of_names: list[Named] = []
    rest: list[Named] = []
    for column, header in enumerate(table.headers):
        words = set(words_of(header))
        if words & _NODE_WORDS:
            of_nodes.append(Named(column, nodes.find(table.texts(column))))
        if role_of(header) not in _FIGURES:
            found = Named(column, (others or nodes).find(table.texts(column)))
            is_index = column == 0 and words <= {"unnamed", "0", "index"}
            is_for_names = name_rank(header) is not None or words & (_PLACE_WORDS | _NODE_WORDS)
            if found.matched and _agrees(found, coordinates):
                (of_names if is_for_names or is_index else rest).append(found)
    if of_nodes := [each for each in of_nodes if 2 * each.matched > len(table)]:
        return _fullest(table, of_nodes, len(nodes), reading)
    best = _fullest(table, of_names, len(nodes), reading) if of_names else None
    rest = [each for each in rest if 2 * each.matched > len(table)]
    rival = max(rest, key=lambda each: each.distinct, default=None)
    if best is None or (rival is not None and rival.distinct > 2 * best.distinct):
        return rival
    if rival is not None and rival.matched == len(table):
        is_in_doubt = _counts_rows(table, best.column) and best.distinct < len(nodes)
        if is_in_doubt and 2 * rival.distinct > len(table):
            _doubt(table, best, rival, reading)
    return best


def _agrees(found: Named, coordinates: tuple[Floats, Floats] | None) -> bool:
    if coordinates is None:
        return True
    away = _from_their_nodes(found, *coordinates)
    return bool(np.count_nonzero(away > SLACK) <= np.count_nonzero(away <= SLACK))


def _from_their_nodes(found: Named, own: Floats, nodes: Floats) -> Floats:
    """How far each row is from the node that it names; NaN where that is not known."""
    away, there = np.full(len(own), np.nan), nodes[found.places.clip(0)]
    rows = np.flatnonzero((found.places >= 0) & ~np.isnan(own + there).any(axis=1))
    away[rows] = distances(own[rows], there[rows])
    return away


def _fullest(table: Table, found: list[Named], nodes: int, reading: Reading) -> Named:
    """Of columns that match as many rows, one that only counts the rows gives way."""
    most = max(each.matched for each in found)
    tied = list(
        {each.places.tobytes(): each for each in found[::-1] if each.matched == most}.values()
    )
    best = [each for each in tied if not _counts_rows(table, each.column)] or tied
    best = [each for each in best if 2 * each.distinct > max(one.distinct for one in best)]
    if len(best) > 1:
        raise table.error(
            f"{table.list_columns(sorted(each.column for each in best))} could each name the "
            'nodes; call the right one "node", and no other'
        )
    for each in tied:
        if each is not best[0] and each.distinct == nodes > best[0].distinct:
            return each  # It is the table of all the nodes.
    return best[0]


def _counts_rows(table: Table, column: int) -> bool:
    numbers = bare_numbers(table.cells(column), ".")
    return numbers is not None and numbers[0] in (0, 1) and bool((np.diff(numbers) == 1).all())


def _doubt(table: Table, chosen: Named, rival: Named, reading: Reading) -> None:
    reading.notify(
        Doubt(
            f"{table.title(chosen.column)} is taken to name the nodes, but it may only count the "
            f"rows. If {table.title(rival.column)} names them, give "
            f"{option('node_column', table.headers[rival.column])}."
        )
    )


def node_places(
    edges: EdgeTable, table: Table, found: Named, own: Floats, is_flat: bool, reading: Reading
) -> Floats:
    """The nodes' coordinates by the rows that name them, or NaN. Those must not contradict."""
    rows = np.flatnonzero((found.places >= 0) & ~np.isnan(own).any(axis=1))
    nodes, places = found.places[rows], np.full((len(edges.names), 2), np.nan)
    places[nodes[::-1]] = own[rows[::-1]]
    away = (
        np.hypot(*(own[rows] - places[nodes]).T) if is_flat else distances(own[rows], places[nodes])
    )
    if away.max(initial=0) > SLACK:
        worst = int(np.argmax(away))
        one, other = table.rows[rows[[int(np.argmax(nodes == nodes[worst])), worst]]]
        fault = (
            f"{quoted(edges.names[nodes[worst]])} is in {table.row_word}s {one} and {other}, which "
            f"are {length_text(away[worst])} apart. Correct or rename one"
        )
        # Several POIs may well be served from one node, as long as no length hangs on it.
        is_of_assets = bool(_NODE_WORDS & set(words_of(table.headers[found.column])))
        if not is_of_assets or np.isnan(edges.lengths[(edges.nodes == nodes[worst]).any(1)]).any():
            raise table.error(fault)
        reading.notify(Doubt(f"{fault}."))
    if (
        not is_flat
        and (far := np.flatnonzero(_from_their_nodes(found, own, edges.sure_places()) > SLACK)).size
    ):
        labels = listed(row_labels(table, far[:4]), 4, len(far))
        reading.notify(Doubt(f"far from where the edges end, and placed there instead: {labels}."))
        places[found.places[far]] = np.nan
    return places
