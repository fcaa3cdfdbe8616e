"""Columns that name the node at each end of a line."""

from collections.abc import Container, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..._lib.spelling import option
from ..._lib.text import length_text, listed, quoted
from ..._lib.types import Flags, Floats, Ints
from ...geo import cartesian
from .._options import Reading
from .._source import Doubt
from ..checks import PLACEHOLDERS
from ..tables import Table, key_of, mentions, unit_of, words_of

_PLAIN_PAIRS = (
    "from to|start end|begin end|source target|src dst|origin destination|upstream downstream|"
    "von nach|von bis|van naar|desde hasta|origen destino|origem destino|起点 终点"
)
_TERSE_PAIRS = (
    "0 1|1 2|a b|u v|i j|f t|us ds|up dn|up down"  # These count only beside a node's word.
)
_NODE_WORDS = "node bus junction vertex point station stop pole tower place site manhole"
_STEMS = {word + tail for word in ["", *_NODE_WORDS.split()] for tail in ("", "id", "name", "no")}
_MEET = 50.0  # Metres within which most ends of one name must be, for the name to be a node's.
_MOST = 0.9
_STRAY = 500.0  # Metres from the other ends of its name, past which an end's name is a slip.


class Identifiers(NamedTuple):
    """The node that a map's attributes name at each end of each line."""

    nodes: Ints  # For each line, a number for the name at its start and its end; -1 for a blank.
    names: list[str]
    titles: str
    doubts: list[Doubt]


def end_columns(table: Table, reading: Reading) -> list[tuple[int, int]]:
    """The pairs of columns whose headers are as "from" and "to", the likeliest first."""
    one, other = (reading.options.get("from_column"), reading.options.get("to_column"))
    if one is not None and other is not None:
        return [(table.named(one, option("from_column")), table.named(other, option("to_column")))]
    if one is not None or other is not None:
        raise table.error(f"give both {option('from_column', ...)} and {option('to_column', ...)}")
    columns = {
        "".join(words_of(header)): column
        for column, header in reversed(list(enumerate(table.headers)))
        if not (unit_of(header, "length") or mentions(header, "lat") or mentions(header, "lon"))
    }
    found = sorted(
        (stem not in _STEMS, column, columns[partner])
        for word, column in columns.items()
        for stem, partner in partners(word, _STEMS)
        if partner in columns
    )
    return [(start, end) for _, start, end in found]


def partners(word: str, stems: Container[str]) -> Iterator[tuple[str, str]]:
    """For a header about a line's start, the rest of it and what its end's would be."""
    for pairs in (_PLAIN_PAIRS, _TERSE_PAIRS):
        for start, end in map(str.split, pairs.split("|")):
            before, after = word.removeprefix(start), word.removesuffix(start)
            for stem, partner in ((before, end + before), (after, after + end)):
                if stem != word and (pairs is _PLAIN_PAIRS or stem in stems):
                    yield stem, partner


def numbered(table: Table, columns: Sequence[int]) -> tuple[Ints, list[str]]:
    """A number for each cell's name, apart from case and spacing, or -1; and the names."""
    texts = [text for row in zip(*map(table.words, columns), strict=True) for text in row]
    numbers, codes = {"": -1}, {}
    names: list[str] = []
    for text in dict.fromkeys(texts):
        if (key := key_of(text)) not in numbers:
            numbers[key] = len(names)
            names.append(key if text == f"{key}.0" else text)
        codes[text] = numbers[key]
    nodes = np.fromiter(map(codes.__getitem__, texts), np.intp, len(texts))
    return nodes.reshape(-1, len(columns)), names


def identifiers_of(table: Table, tips: Floats, reading: Reading) -> Identifiers | None:
    """The names of a map's nodes, if its geometry bears them out. `tips` are each line's ends."""
    points = cartesian(tips.reshape(-1, 2)).reshape(-1, 2, 3)
    is_chosen = reading.options.get("from_column") is not None
    for columns in [] if reading.options.get("ignore_nodes") else end_columns(table, reading):
        nodes, names = numbered(table, columns)
        # The parts of one feature share its names, and nothing says which part has which end.
        features, counts = np.unique(table.rows, return_inverse=True, return_counts=True)[1:]
        nodes[counts[features] > 1] = -1
        if (nodes >= 0).mean() < _MOST:
            continue
        nodes[np.isin(nodes, placeholders_among(names))] = -1
        nodes = np.where(runs_backwards(nodes, points)[:, None], nodes[:, ::-1], nodes)
        apart = _from_mates(nodes, points)
        if is_chosen or (
            len(apart) and np.quantile(apart, _MOST) <= max(_MEET, reading.join_within)
        ):
            doubts = [] if is_chosen else _unname_strays(nodes, names, points, reading)
            used, nodes[nodes >= 0] = np.unique(nodes[nodes >= 0], return_inverse=True)
            titles = table.list_columns(columns)
            return Identifiers(nodes, [names[node] for node in used], titles, doubts)
    return None


def placeholders_among(names: list[str]) -> list[int]:
    return [node for node, name in enumerate(names) if key_of(name) in PLACEHOLDERS]


def _unname_strays(nodes: Ints, names: list[str], points: Floats, reading: Reading) -> list[Doubt]:
    """An end that is far from the first of its name loses the name, and goes by the drawing."""
    away = np.linalg.norm(points - _first_places(nodes, points, len(names))[nodes], axis=2)
    is_stray = (nodes >= 0) & (away > max(_STRAY, reading.join_within))
    if not is_stray.any():
        return []
    strays = listed((quoted(names[node]) for node in np.unique(nodes[is_stray])), 4)
    nodes[is_stray] = -1
    widest = length_text(float(away[is_stray].max()))
    return [
        Doubt(f"ends that share a name are up to {widest} apart, and are not joined: {strays}.")
    ]


def _first_places(nodes: Ints, points: Floats, size: int) -> Floats:
    """For each name, where the first end with it is; NaN if there is none, and for a blank."""
    places = np.full((size + 1, 3), np.nan)
    used, firsts = np.unique(nodes, return_index=True)
    places[used[used >= 0]] = points.reshape(-1, 3)[firsts[used >= 0]]
    return places


def _mates(nodes: Ints) -> Ints:
    """For each end, counted flat, the next end of the same name; itself if there is none."""
    flat = nodes.ravel()
    order = np.argsort(flat, kind="stable")
    is_last = np.diff(flat[order], append=-2) != 0
    mates = np.empty_like(order)
    mates[order] = np.roll(order, -1)
    mates[order[is_last]] = order[np.roll(is_last, 1)]
    return np.where(flat < 0, np.arange(len(flat)), mates)


def runs_backwards(nodes: Ints, points: Floats) -> Flags:
    """Which lines are drawn against their names. The lines that share the names show that."""
    mates = _mates(nodes)
    others, has_mate = points[mates // 2], mates // 2 != np.arange(len(mates)) // 2

    def misfit(own: Floats) -> Floats:
        away = np.linalg.norm(others - own.reshape(-1, 1, 3), axis=2).min(axis=1)
        return np.asarray(np.where(has_mate, away, 0).reshape(-1, 2).sum(axis=1))

    forwards, backwards = misfit(points), misfit(points[:, ::-1])
    is_reversed = 2 * backwards + 1 < forwards
    # Two lines between the same nodes tell nothing of each other, so they follow the rest.
    is_open = ~is_reversed & (2 * forwards + 1 >= backwards)
    settled = np.where(is_reversed[:, None], nodes[:, ::-1], nodes)
    places = _first_places(np.where(is_open[:, None], -1, settled), points, nodes.max() + 1)
    is_alone = is_open & np.isnan(places[nodes, 0]).all(axis=1)
    seeds = _first_places(np.where(is_alone[:, None], nodes, -1), points, nodes.max() + 1)
    places = np.where(np.isnan(places), seeds, places)
    return np.where(is_open, runs_against(places[nodes], points), is_reversed)


def runs_against(known: Floats, tips: Floats) -> Flags:
    """Which lines' ends fit where their nodes are known to be better if they change places."""
    forwards, backwards = (
        np.nansum(np.linalg.norm(own - known, axis=2), axis=1) for own in (tips, tips[:, ::-1])
    )
    return np.asarray(backwards < forwards)


def _from_mates(nodes: Ints, points: Floats) -> Floats:
    mates, flat = _mates(nodes), points.reshape(-1, 3)
    return np.asarray(np.linalg.norm(flat[mates] - flat, axis=1)[mates != np.arange(len(mates))])
