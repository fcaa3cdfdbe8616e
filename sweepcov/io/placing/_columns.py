"""Which column of a table of POIs holds what."""

from ..._spelling import option
from ..._text import printable
from .._options import Reading
from ..tables._cells import looks_numeric, text_of
from ..tables._headers import name_rank, unit_of, words_of
from ..tables._table import Table

_SAMPLE = 200


def attribute_columns(table: Table, reading: Reading, taken: dict[str, int]) -> dict[str, int]:
    """The columns of names, periods, weights and dwells, among those not taken."""
    chosen = _named(table, reading, ("name", "period", "weight", "dwell"))
    for role in ("period", "weight", "dwell"):
        if role not in chosen:
            chosen |= _only(table, role, _free(table, role, chosen | taken))
    if "name" not in chosen:
        # Names change no figure, so among several candidates the best is taken without a stop.
        ranked = [
            (rank, -len(set(table.cells(column)[:_SAMPLE])), column)
            for column, header in enumerate(table.headers)
            if (rank := name_rank(header)) is not None
            and column not in (chosen | taken).values()
            and any(map(text_of, table.cells(column)))
        ]
        if ranked:
            chosen["name"] = min(ranked)[2]
    return chosen


def place_columns(table: Table, reading: Reading) -> dict[str, int]:
    """The column of positions or gaps, the columns of coordinates, or both."""
    chosen = _named(table, reading, ("position", "gap", "lat", "lon"))
    if "position" in chosen and "gap" in chosen:
        raise table.error(
            f"give {option('position_column', ...)} or {option('gap_column', ...)}, not both"
        )
    others = _named(table, reading, ("name", "period", "weight", "dwell"))
    by_coordinates = "lat" in chosen or "lon" in chosen
    by_distance = "position" in chosen or "gap" in chosen

    coordinates = {role: _free(table, role, chosen | others) for role in ("lat", "lon")}
    by_coordinates |= reading.options.get("route") is not None and all(coordinates.values())
    if not by_distance and not by_coordinates:
        candidates = [
            (role, column)
            for role in ("position", "gap")
            for column in _free(table, role, chosen | others)
            if _could_be_distances(table, column)
        ]
        if len(candidates) > 1:
            raise table.error(
                f"several columns could place the POIs: "
                f"{table.list_columns([column for _, column in candidates])}. "
                f"Choose one with {option('position_column', ...)} or {option('gap_column', ...)}"
            )
        chosen |= dict(candidates)
        by_distance = bool(candidates)

    for role, columns in coordinates.items():
        if role not in chosen and (by_coordinates or not by_distance or len(columns) == 1):
            chosen |= _only(table, role, columns)
    if "lat" in chosen and "lon" in chosen:
        return chosen
    if by_distance:
        return {role: column for role, column in chosen.items() if role in ("position", "gap")}
    raise table.error(
        "no column has a usual name for a position, a gap, or latitude and longitude. Name one "
        f"with {option('position_column', ...)} or {option('gap_column', ...)}, or two with "
        f"{option('lat_column', ...)} and {option('lon_column', ...)}. "
        f"The columns are {table.list_columns()}"
    )


def _named(table: Table, reading: Reading, roles: tuple[str, ...]) -> dict[str, int]:
    names = reading.columns
    return {
        role: table.named(names[role], option(f"{role}_column")) for role in roles if role in names
    }


def _free(table: Table, role: str, taken: dict[str, int]) -> list[int]:
    return [column for column in table.with_role(role) if column not in taken.values()]


def _only(table: Table, role: str, columns: list[int]) -> dict[str, int]:
    if len(columns) > 1:
        raise table.error(
            f"several columns could be the {role}: {table.list_columns(columns)}. Choose one, "
            f"as in {option(role + '_column', printable(table.headers[columns[0]], 60))}"
        )
    return {role: columns[0]} if columns else {}


def _could_be_distances(table: Table, column: int) -> bool:
    """Rules out a "station" or "location" of names, and an "x" that has a "y"."""
    header = table.headers[column]
    if words_of(header)[:1] == ("x",) and any(words_of(h)[:1] == ("y",) for h in table.headers):
        return False
    cells = [cell for cell in table.cells(column)[:_SAMPLE] if text_of(cell)]
    return unit_of(header, "length") is not None or 2 * sum(map(looks_numeric, cells)) > len(cells)
