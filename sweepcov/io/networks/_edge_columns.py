"""Whether a table lists edges, and which of its columns say what of them."""

import re

import numpy as np

from ..._lib.spelling import option
from ..._lib.text import quoted
from ..._lib.types import Floats
from ...errors import InputError
from ...model.survey import METRES
from ...model.units import LENGTH_NAMES
from .._options import Reading
from .._source import Doubt, NotAPath
from ..checks import PLACEHOLDERS, lengths_in
from ..placing import place_columns
from ..tables import UNIT_HEADERS, NumberReader, Table, key_of, role_of, unit_of, words_of
from ._edge_shapes import has_shapes
from ._identifiers import end_columns, numbered

EDGE_HEADERS = ("from", "to", "length", "parent")
PHASES = re.compile(r"(?<=.)(\.[0-3])+$")  # As in "bus7.1.2.3".
NO_PARENT = PLACEHOLDERS | {"", "0", "root", "source"}
_LENGTH_WORDS = {"length", "len", "lange", "laenge", "longueur", "comprimento", "lengte", "长度"}
_PARENT_WORDS = {"parent", "upstream", "downstream", "predecessor", "fed", "feeds", "vorganger"}
_PARENT_WORDS |= {"previous", "prev", "padre", "pai"}
_MOST = 0.75


def is_edge_table(table: Table, reading: Reading) -> bool:
    """Whether rows have lines of their own, or two columns name nodes that are on several rows."""
    if has_shapes(table):
        return True
    pairs = end_columns(table, reading)
    if not pairs or not length_columns(table, [*pairs[0]], reading):
        return False
    return len(numbered(table, pairs[0])[1]) < 2 * len(table)


def parent_columns(table: Table) -> tuple[int, int] | None:
    """A column that names each row's parent, and the column of the names that it uses."""
    for parent, header in enumerate(table.headers):
        words = set(words_of(header))
        if not words & _PARENT_WORDS or role_of(header) == "gap" or unit_of(header, "length"):
            continue
        parents = {key_of(text) for text in set(table.texts(parent))} - NO_PARENT
        found = []
        for own, title in enumerate(table.headers):
            texts = set(table.texts(own))
            is_end = own == parent or _PARENT_WORDS & set(words_of(title))
            if not is_end and len(texts) >= _MOST * len(table):
                found.append((len(parents & set(map(key_of, texts))), -own))
        if (
            parents
            and found
            and max(found)[0] >= max(min(_MOST * len(parents), len(parents) - 1), 1)
        ):
            return parent, -max(found)[1]
    return None


def lists_a_tree(table: Table) -> bool:
    """Whether it names parents, and they are not simply the rows before or after."""
    if (columns := parent_columns(table)) is None:
        return False
    parents, own = numbered(table, columns)[0].T
    return not ((parents[1:] == own[:-1]).all() or (parents[:-1] == own[1:]).all())


def mind_edge_table(table: Table, reading: Reading) -> None:
    """While a path is read: an edge table is for tours, and its lengths are no positions."""
    if reading.columns.keys() & {"position", "gap", "lat"}:
        return
    tours = f"{option('tours', True)} plans tours on it"
    if lists_a_tree(table) and not table.with_role("position"):
        raise NotAPath(
            f"{table.name}: each row names its parent, so it is a tree and not a path; {tours}",
            "each row names its parent",
        )
    if not is_edge_table(table, reading):
        refuse_loose_edges(table, reading)
        return
    advice = f"it seems to list the edges of a network; {tours}"
    try:
        position = place_columns(table, reading).get("position")
    except InputError as error:
        raise NotAPath(f"{table.name}: it is no path: {advice}", "the table lists edges") from error
    if position is not None and set(words_of(table.headers[position])) & {"distance", "dist"}:
        reading.notify(Doubt(f"{table.title(position)} is read as positions, but {advice}."))


def refuse_loose_edges(table: Table, reading: Reading) -> None:
    """Say so if a table that places no POI lists edges, but cannot be taken for a network."""
    if not (pairs := end_columns(table, reading)):
        return
    try:
        place_columns(table, reading)
    except InputError:
        names = numbered(table, pairs[0])[1]
        lists = f"it lists edges, between {table.list_columns(pairs[0])}"
        if len(names) < 2 * len(table):
            raise table.error(
                f"{lists}, but no lengths. Name their column with {option('length_column', ...)}, "
                f"or give this file as {option('edges', ...)} beside a table of nodes with "
                "coordinates"
            ) from None
        if length_columns(table, [*pairs[0]], reading):
            raise table.error(
                f"{lists}, but no node's name comes twice, so no two of them meet."
                + phase_advice(names)
            ) from None


def phase_advice(names: list[str]) -> str:
    """A sentence, after a space, if some names differ in nothing but a list of phases."""
    seen: dict[str, str] = {}
    for name in names:
        if (first := seen.setdefault(PHASES.sub("", key_of(name)), name)) != name:
            return f" If {quoted(first)} and {quoted(name)} are one node, remove the phases"
    return ""


def length_columns(table: Table, taken: list[int], reading: Reading) -> list[int]:
    if (name := reading.options.get("length_column")) is not None:
        return [table.named(name, option("length_column"))]
    free = [
        (column, header)
        for column, header in enumerate(table.headers)
        if column not in taken and not UNIT_HEADERS & set(words_of(header))
    ]
    named = [column for column, header in free if _LENGTH_WORDS & set(words_of(header))]
    return named or [
        column
        for column, header in free
        if (role_of(header) in ("gap", "position") and words_of(header)[:1] != ("x",))
        or header.strip().lower() in LENGTH_NAMES
    ]


def edge_lengths(
    table: Table, taken: list[int], reading: Reading
) -> tuple[int, Floats, str] | None:
    """Of several columns that agree, the fullest. The others may show its unit."""
    columns = length_columns(table, taken, reading)
    if not columns:
        return None
    column = min(
        columns,
        key=lambda each: (table.texts(each).count(""), not unit_of(table.headers[each], "length")),
    )
    stated = unit_of(table.headers[column], "length")
    unit = stated if stated and len(columns) > 1 else reading.unit or stated
    for rival in set(columns) - {column}:
        shown = _unit_by(table, column, rival, reading)
        if shown is None or (unit and LENGTH_NAMES[unit] != shown):
            raise table.error(
                f"several columns could be the length: {table.list_columns(columns)}. Choose one "
                f"with {option('length_column', ...)}"
            )
        unit = shown
    lengths, shown = lengths_in(table, column, unit, reading)
    return column, lengths.require("non-negative", np.nan), shown


def _unit_by(table: Table, column: int, rival: int, reading: Reading) -> str | None:
    """The unit in which a column's numbers are the other's lengths, on most rows."""
    own, others = (
        NumberReader(table, each, reading.decimal, lambda _: None).read().values
        for each in (column, rival)
    )
    own_unit, rival_unit = (unit_of(table.headers[each], "length") for each in (column, rival))
    both = (own > 0) & (others > 0)
    if not both.any() or not (own_unit or rival_unit):
        return None
    ratio = float(np.median(others[both] / own[both]))
    pairs = [
        (one, other)
        for one in ([LENGTH_NAMES[own_unit]] if own_unit else METRES)
        for other in ([LENGTH_NAMES[rival_unit]] if rival_unit else METRES)
    ]
    return next(
        (one for one, other in pairs if abs(ratio * METRES[other] / METRES[one] - 1) < 0.01), None
    )
