"""Puts POIs and bases on a network: by their coordinates, or by the names of its nodes."""

import numpy as np

from ..._lib.spelling import option
from ..._lib.text import counted, figure, listed, quoted
from ..._lib.types import Floats, Ints
from .._options import Reading
from .._source import Doubt
from ..checks import row_labels
from ..maps import FAR
from ..tables import Table
from ._edge_table import EdgeTable
from ._linework import SAME_PLACE, EdgeIndex, Linework

_FEW = 0.05


def nearest_places(lines: Linework, table: Table, places: Floats, reading: Reading) -> Ints:
    """Each POI's nearest place on a line."""
    feet = EdgeIndex(lines).nearest(places)
    if feet.offsets.min() > max(lines.lengths.sum(), 100 * FAR):
        raise table.error(
            f"every POI is at least {figure(feet.offsets.min() / 1000, 0)} km from the network; "
            "latitude and longitude may be swapped, or the map may be the wrong one"
        )
    if (feet.offsets > FAR).any():
        reading.notify(
            Doubt(
                f"far off the lines, and placed at their nearest point: "
                f"{_far(table, feet.offsets)}. With {option('travel', 'straight')}, sensors fly "
                "to the POIs themselves."
            )
        )
    return lines.split(feet.edges, feet.shares)


def spurs_to(lines: Linework, table: Table, places: Floats, reading: Reading) -> Ints:
    """A place for each base where it stands, tied to the nearest line."""
    feet = EdgeIndex(lines).nearest(places)
    if (feet.offsets > FAR).any():
        reading.notify(
            f"Warning: far off the lines, so that each sortie flies out to them: the base in "
            f"{_far(table, feet.offsets)}."
        )
    found, is_off = lines.split(feet.edges, feet.shares), feet.offsets > 10 * SAME_PLACE
    own = lines.add_places(int(is_off.sum()), places[is_off])
    lines.add_edges(np.column_stack([own, found[is_off]]), ties=True)
    found[is_off] = own
    return found


def _far(table: Table, offsets: Floats) -> str:
    farthest = np.argsort(-offsets)[: min(np.count_nonzero(offsets > FAR), 5)]
    pairs = zip(row_labels(table, farthest), offsets[farthest], strict=True)
    total = int(np.count_nonzero(offsets > FAR))
    return listed((f"{label} at {offset:,.0f} m" for label, offset in pairs), 5, total)


def check_dead_ends(edges: EdgeTable, known: Ints, table: Table, reading: Reading) -> None:
    """Where the POIs' table lists nearly every node, an edge to nowhere is a slip of the pen."""
    degrees = np.bincount(edges.nodes.ravel())
    is_bare = ~np.isin(np.arange(len(degrees)), known)
    strays = np.argwhere((is_bare & (degrees == 1))[edges.nodes])
    is_slip = 2 * is_bare.sum() < len(degrees) and 0 < len(strays) <= max(1, _FEW * len(degrees))
    if is_slip and not reading.options.get("skip_incomplete"):
        raise edges.table.cell_error(
            strays[0, 0],
            edges.columns[strays[0, 1]],
            f"is an unknown node: it is not in {table.name}, and on no other edge. Correct it, or "
            f"pass over it with {option('skip_incomplete', True)}",
        )
    if is_bare.any():
        bare = np.flatnonzero(is_bare)
        names = listed((quoted(edges.names[node]) for node in bare[:4]), 4, len(bare))
        reading.notify(f"No POI stands at {counted(len(bare), 'node')}: {names}.")
