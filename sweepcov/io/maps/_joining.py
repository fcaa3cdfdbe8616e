"""Joins a map's pieces of line into one path, or lists them for the user to pick from."""

from collections.abc import Sequence
from itertools import compress
from operator import not_
from typing import NamedTuple

import numpy as np

from ..._lib.spelling import option
from ..._lib.text import counted, figure, listed
from ..._lib.types import Floats
from ...errors import InputError, import_extra
from ...geo import cartesian, distances, measured, places_at
from .._source import Notify, NotOnePath
from ._projection import FlatMap, densified

_TOUCHING = 0.05  # Metres between ends that are one point, as files round coordinates.
_SHOWN = 20
CLOSED_LOOP = "The line is a closed loop; it is planned as an open path from its start."


class Piece(NamedTuple):
    """One unbroken piece of line."""

    numbers: tuple[int, ...]  # As listed to the user; several once pieces have been joined.
    label: str
    vertices: Floats


class _NotOnePath(Exception):
    """The pieces cannot be joined into a single path."""


def join(name: str, pieces: Sequence[Piece], within: float, notify: Notify) -> Floats:
    """The route through all the pieces, in the direction of the first."""
    try:
        touching, chains = _linked(pieces, within, notify)
        if len(chains) > 1:
            raise _NotOnePath(_lateral(pieces, chains, within) or _widest_break(chains))
    except _NotOnePath as fault:
        raise NotOnePath(
            f"{name}: the line is not one path: {fault}. Pick the pieces to use, as in "
            f"{option('pieces', [1, 2])}, or select them with {option('where', ...)}; or plan "
            f"tours over them all with {option('tours', True)}. The pieces are:\n{describe(pieces)}"
        ) from None
    route = measured(chains[0].vertices)
    if route[-1, 2] == 0:
        raise InputError(f"{name}: the line has no length")
    if len(chains[0].numbers) > 1:
        joined = f"Joined {len(chains[0].numbers):,} pieces end to end"
        if len(touching) > 1:
            joined += f", bridging {counted(len(touching) - 1, 'gap')} of up to {within:g} m"
        notify(f"{joined}.")
    if distances(route[:1], route[-1:])[0] <= min(max(within, _TOUCHING), route[-1, 2] / 4):
        notify(
            f"{CLOSED_LOOP} Sensors that circle it can be half as many: {option('tours', True)} "
            "plans that."
        )
    return route


def _linked(
    pieces: Sequence[Piece], within: float, notify: Notify
) -> tuple[list[Piece], list[Piece]]:
    """The chains of pieces that touch, and those chains linked across narrow breaks."""
    try:
        touching = _chains(pieces, min(_TOUCHING, within))
        return touching, _chains(touching, within)
    except _NotOnePath:
        # A stub shorter than a break that would be bridged is a slip of the pen, not a branch.
        is_stub = (_lengths(pieces) <= within).tolist()
        if all(is_stub) or not any(is_stub):
            raise
        touching, chains = _linked([*compress(pieces, map(not_, is_stub))], within, notify)
        if len(chains) > 1:
            raise
    stubs = [*compress(pieces, is_stub)]
    notify(f"Left out {counted(len(stubs), 'stub')} of up to {within:g} m: piece {_names(stubs)}.")
    return touching, chains


def _lengths(pieces: Sequence[Piece]) -> Floats:
    along = measured(np.vstack([piece.vertices for piece in pieces]))[:, 2]
    sizes = np.array([len(piece.vertices) for piece in pieces])
    return np.asarray(along[np.cumsum(sizes) - 1] - along[np.cumsum(sizes) - sizes])


def _lateral(pieces: Sequence[Piece], chains: Sequence[Piece], within: float) -> str | None:
    """Says where the end of one chain meets another between its ends, if any does."""
    shapely = import_extra("shapely", "geo", "Reading a map")
    flatten = FlatMap(np.vstack([piece.vertices for piece in pieces]))
    lines = shapely.STRtree([shapely.linestrings(flatten(densified(p.vertices))) for p in pieces])
    ends = _ends(chains)
    for end, met in lines.query(shapely.points(flatten(ends)), "dwithin", within).T.tolist():
        own = chains[end // 2].numbers
        if pieces[met].numbers[0] not in own:
            return (
                f"piece {own[-(end % 2)]} leaves piece {pieces[met].numbers[0]} in a branch at "
                f"{_place(ends[end])}"
            )
    return None


def describe(pieces: Sequence[Piece]) -> str:
    lines = [
        f"  {piece.numbers[0]}: {piece.label + ', ' if piece.label else ''}"
        f"{figure(measured(piece.vertices)[-1, 2], 0)} m, "
        f"from {_place(piece.vertices[0])} to {_place(piece.vertices[-1])}"
        for piece in pieces[:_SHOWN]
    ]
    if len(pieces) > _SHOWN:
        lines.append(f"  and {len(pieces) - _SHOWN:,} more")
    return "\n".join(lines)


def _place(vertex: Floats) -> str:
    return f"({vertex[1]:.5f}, {vertex[0]:.5f})"


def _ends(pieces: Sequence[Piece]) -> Floats:
    """Piece i starts at row 2i and ends at row 2i + 1."""
    return np.array([piece.vertices[end] for piece in pieces for end in (0, -1)])


def _names(pieces: Sequence[Piece]) -> str:
    return listed(str(number) for piece in pieces for number in piece.numbers)


def _chains(pieces: Sequence[Piece], within: float) -> list[Piece]:
    """Link the pieces whose ends are within a distance of each other."""
    if len(pieces) == 1:
        return list(pieces)
    from scipy.spatial import KDTree

    ends = _ends(pieces)
    points = cartesian(ends)
    _, nearest = KDTree(points).query(points, k=4, distance_upper_bound=within + 1e-9)
    partner = {}
    for end, found in enumerate(nearest.tolist()):
        others = [other for other in found if other < len(ends) and other // 2 != end // 2]
        if len(others) > 1:
            meeting = [pieces[index] for index in sorted({each // 2 for each in [end, *others]})]
            raise _NotOnePath(f"pieces {_names(meeting)} meet in a branch at {_place(ends[end])}")
        if others:
            partner[end] = others[0]

    chains, done = [], set()
    for index in range(len(pieces)):
        if index in done:
            continue
        entry = 2 * index  # Walk back to where the chain begins; a loop begins here.
        while entry in partner and partner[entry] // 2 != index:
            entry = partner[entry] ^ 1
        entry = 2 * index if entry in partner else entry
        links: list[Piece] = []
        while entry // 2 not in done:
            done.add(entry // 2)
            piece = pieces[entry // 2]
            links.append(piece._replace(vertices=piece.vertices[:: -1 if entry % 2 else 1]))
            if len(links) > 1 and _retraces(*links[-2:]):
                raise _NotOnePath(f"pieces {_names(links[-2:])} are duplicates of one stretch")
            entry = partner.get(entry ^ 1, entry)
        numbers = tuple(number for link in links for number in link.numbers)
        chains.append(Piece(numbers, "", np.vstack([link.vertices for link in links])))
    return chains


def _retraces(one: Piece, other: Piece) -> bool:
    """Whether the second piece runs back along the first, for the length of the shorter."""
    routes = [measured(one.vertices[::-1]), measured(other.vertices)]
    length = min(route[-1, 2] for route in routes)
    back, forth = (places_at(route, np.linspace(0, length, 9)) for route in routes)
    return bool(distances(back, forth).max() < 0.03 * length)


def _widest_break(chains: Sequence[Piece]) -> str:
    ends = _ends(chains)
    gaps = np.linalg.norm(cartesian(ends[2:])[:, None] - cartesian(ends[:2]), axis=2)
    other = chains[1 + int(np.argmin(gaps.min(axis=1))) // 2]
    return (
        f"it falls into {len(chains):,} parts, and the ends of piece {chains[0].numbers[0]}'s part "
        f"are {figure(float(gaps.min()), 1)} m from the nearest other, piece {other.numbers[0]}'s "
        f"({option('join_within', ...)} bridges a gap)"
    )
