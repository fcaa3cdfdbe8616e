"""A map's lines as a network. They meet at a shared vertex or an end, never at a crossing."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..._lib.spelling import option
from ..._lib.text import counted, figure
from ..._lib.types import Flags, Floats, Ints
from ...geo import connected, lowest_members
from ...tours.space import MAX_PLACES
from .._options import Reading
from ..checks import Chain, one_way_notices, tame
from ..maps import MapFile
from ..placing import chosen_pieces, demands_of
from ..tables import Table
from ._census import Census, announce
from ._doubles import SAME_LINE, count_once
from ._identifiers import Identifiers, identifiers_of
from ._line_names import drawn_in
from ._linework import SAME_PLACE, Linework
from ._ties import Drawing, tie_ends

_OBLIQUE = np.array([0.48, 0.6, 0.64])  # A unit vector.


def noded(content: MapFile, keep: Flags, reading: Reading) -> Linework:
    """The network of the pieces that `keep` and the options leave."""
    pieces = chosen_pieces(content, keep, reading)
    table = content.lines.take(np.array([piece.numbers[0] - 1 for piece in pieces]))
    vertices = np.vstack([piece.vertices for piece in pieces])
    if len(vertices) > MAX_PLACES:
        raise table.error(f"its lines have {len(vertices):,} vertices; the limit is {MAX_PLACES:,}")
    piece_of = np.repeat(np.arange(len(pieces)), [len(piece.vertices) for piece in pieces])
    chain = Chain(vertices)
    if (sound := _sound(chain, piece_of, table, reading)) is not None:
        vertices, piece_of, chain = vertices[sound], piece_of[sound], Chain(vertices[sound])
    firsts = np.flatnonzero(np.diff(piece_of, prepend=-1))
    tips = np.column_stack([firsts, np.append(firsts[1:], len(vertices)) - 1])

    named = identifiers_of(table.take(piece_of[firsts]), vertices[tips], reading)
    place_of = _merged(chain.points, tips, named)
    lines = Linework(int(place_of.max()) + 1, vertices[lowest_members(place_of)])
    steps = np.flatnonzero(np.diff(piece_of) == 0)
    lines.add_edges(np.column_stack([place_of[steps], place_of[steps + 1]]))
    along = np.zeros(len(vertices))
    along[steps + 1] = lines.lengths
    if (drawn := float(lines.lengths.sum())) == 0:
        raise table.error("the line has no length")
    heard: list[str] = []
    if (demands := demands_of(table, [], replace(reading, notify=heard.append))) is not None:
        lines.demands = demands[piece_of[steps]]
    if reading.names_lines:
        lines.drawn = drawn_in(table, replace(reading, notify=heard.append))
        lines.origins = np.column_stack([piece_of[steps], np.cumsum(along)[steps]])
    distinct = lines.merge_repeats()

    drawing = Drawing(place_of, piece_of, np.cumsum(along), steps[distinct])
    loose = tips.ravel() if named is None else tips[named.nodes < 0]
    if named is not None:
        _tie_named(lines, place_of[tips], named)
    on_lines = tie_ends(lines, drawing, loose, reading.join_within)
    # Lines whose nodes have names may be apart on purpose, however they are drawn.
    within = reading.length("merge_within", SAME_LINE if named is None else 0, "non-negative")
    is_asked = reading.makes_pois or reading.options.get("merge_within") is not None
    side_by_side = count_once(lines, within) if is_asked else []
    lines.vertices = np.flatnonzero(lines.degrees()[: place_of.max() + 1])

    if reading.unless_branched is not None and not _branches(lines, content):
        raise reading.unless_branched

    changes = []
    if named is not None:
        changes.append(f"Lines meet where {named.titles} name the same node.")
        changes += named.doubts
    if (repeated := drawn - float(lines.lengths[~lines.is_tie].sum())) >= 1:
        changes.append(f"{figure(repeated, 0)} m that is drawn again counts once.")
    changes += [*side_by_side, *one_way_notices(table)]
    if on_lines:
        changes.append(f"Split a line where an end lies on it, at {counted(on_lines, 'place')}.")
    if len(ties := lines.lengths[lines.is_tie]):
        changes.append(
            f"Tied ends across {counted(len(ties), 'break')} of up to {figure(ties.max(), 2)} m."
        )
    remedy = f"{option('join_within', ...)} ties wider ones"
    if named is not None:
        remedy = f"{option('ignore_nodes', True)} goes by the drawing alone"
    announce(lines, table.name, changes + heard, remedy, reading)
    return lines


def _branches(lines: Linework, content: MapFile) -> bool:
    """Recorded tracks touch by chance, so they make a network only if all are connected."""
    census = Census.of(lines)
    return census.junctions > 0 and (census.parts == 1 or "tracks" not in content.line_layers)


def _sound(chain: Chain, piece_of: Ints, table: Table, reading: Reading) -> Flags | None:
    vertices = chain.places

    def labels(some: Sequence[int]) -> list[str]:
        return [
            f"a vertex of {table.row_word} {table.rows[piece_of[at]]} "
            f"({vertices[at, 1]:g}, {vertices[at, 0]:g})"
            for at in some
        ]

    return tame(chain, table.name, labels, reading, in_order=False, only_far=True)


def _merged(points: Floats, tips: Ints, named: Identifiers | None) -> Ints:
    """Each vertex's place, numbered as they come. With names, only like-named ends can be one."""
    from scipy.spatial import KDTree

    keys = points
    if named is not None:
        # A fourth coordinate keeps lines apart, unless they are copies between the same nodes.
        nodes = np.sort(named.nodes, axis=1)
        pairs = np.unique(nodes[:, 0] * 2 * len(nodes) + nodes[:, 1], return_inverse=True)[1]
        apart = np.repeat(-2.0 - pairs, tips[:, 1] - tips[:, 0] + 1)
        apart[tips] = named.nodes
        keys = np.column_stack([keys, apart])
    # Few vertices have another so near them in even one direction, and only those are searched.
    along = np.einsum("ij,j->i", points, _OBLIQUE)
    order = np.argsort(along)
    is_close = np.diff(along[order]) <= 2 * SAME_PLACE
    order = order[np.append(is_close, True) | np.append(True, is_close)]
    order = order[np.lexsort(keys[order].T)]
    is_new = np.append(True, np.diff(keys[order], axis=0).any(axis=1))
    spots = order[is_new]
    near = KDTree(keys[spots], balanced_tree=False).query_pairs(SAME_PLACE, output_type="ndarray")
    copies = np.column_stack([order, spots[np.cumsum(is_new) - 1]])[~is_new]
    return connected(len(points), np.vstack([copies, spots[near]]))


def _tie_named(lines: Linework, tips: Ints, named: Identifiers) -> None:
    """Tie each end to the first of its name."""
    nodes, places = named.nodes[named.nodes >= 0], tips[named.nodes >= 0]
    firsts = places[np.unique(nodes, return_index=True)[1]]
    ties = np.unique(np.column_stack([firsts[nodes], places]), axis=0)
    lines.add_edges(ties[ties[:, 0] != ties[:, 1]], ties=True)
    lines.node_names = dict(zip(firsts.tolist(), named.names, strict=True))
