"""Which column of a table of POIs holds what."""

from collections.abc import Collection
from itertools import permutations

from ..._lib.spelling import option
from ..._lib.text import printable
from ...errors import InputError
from ...model.units import UNITS
from .._options import Reading
from ..tables import Table, looks_numeric, name_rank, text_of, unit_of, words_of

_SAMPLE = 200
_CHAINS = {"ch", "chain", "chains"}
_CHAIN = 20.1168


def attribute_columns(table: Table, reading: Reading, taken: dict[str, int]) -> dict[str, int]:
    """The columns of names, periods, weights and dwells, among those not taken."""
    chosen = _named(table, reading, ("name", "period", "weight", "dwell"))
    for role in ("period", "weight", "dwell"):
        if role not in chosen:
            chosen |= _only(table, role, _free(table, role, chosen | taken))
    if "name" not in chosen and (names := name_column(table, (chosen | taken).values())) >= 0:
        chosen["name"] = names
    return chosen


def name_column(table: Table, taken: Collection[int]) -> int:
    """-1 for none. Names change no figure, so the best of several is taken without a stop."""
    ranked = [
        (rank, -len(set(table.cells(column)[:_SAMPLE])), column)
        for column, header in enumerate(table.headers)
        if (rank := name_rank(header)) is not None
        and column not in taken
        and any(map(text_of, table.cells(column)))
    ]
    return min(ranked)[2] if ranked else -1


def place_columns(table: Table, reading: Reading) -> dict[str, int]:
    """The column of positions or gaps, the columns of coordinates, or both."""
    chosen = _named(table, reading, ("position", "gap", "lat", "lon"))
    if "position" in chosen and "gap" in chosen:
        raise table.error(f"give {option('position_column')} or {option('gap_column')}, not both")
    taken = chosen | _named(table, reading, ("name", "period", "weight", "dwell"))
    coordinates = _coordinate_candidates(table, reading, taken)
    on_route = reading.options.get("route") is not None and all(coordinates.values())
    by_coordinates = on_route or reading.prefers_coordinates or "lat" in chosen or "lon" in chosen
    if not chosen and not by_coordinates:
        chosen = distance_column(table, taken)
    by_distance = "position" in chosen or "gap" in chosen
    if "position" in chosen:
        chosen |= _remainder_column(table, chosen["position"], reading)

    for role, columns in coordinates.items():
        if role not in chosen and (by_coordinates or not by_distance or len(columns) == 1):
            chosen |= _only(table, role, columns)
    if "lat" in chosen and "lon" in chosen:
        return chosen
    if by_distance:
        return {role: column for role, column in chosen.items() if role not in ("lat", "lon")}
    if reading.prefers_coordinates:
        raise table.error(
            f"each {table.row_word} needs a latitude and a longitude; the columns are "
            f"{table.list_columns()}"
        )
    raise _no_place(table)


def distance_column(table: Table, taken: dict[str, int]) -> dict[str, int]:
    """The one column that has a usual name for positions or gaps, if there is any."""
    candidates = [
        (role, column)
        for role in ("position", "gap")
        for column in _free(table, role, taken)
        if _could_be_distances(table, column)
    ]
    for whole, (_, rest) in permutations(candidates, 2) if len(candidates) == 2 else ():
        if whole[0] == "position" and _is_remainder(table, whole[1], rest, None):
            return dict([whole])
    if len(candidates) > 1:
        raise table.error(
            f"several columns could place the POIs: "
            f"{table.list_columns([column for _, column in candidates])}. "
            f"Choose one with {option('position_column', ...)} or {option('gap_column', ...)}"
        )
    return dict(candidates)


def _coordinate_candidates(
    table: Table, reading: Reading, taken: dict[str, int]
) -> dict[str, list[int]]:
    found = {role: table.mentioning(role) for role in ("lat", "lon")}
    grid = grid_columns(table)
    if reading.options.get("crs") and all(grid.values()) and not all(found.values()):
        found = grid
    return {
        role: [column for column in columns if column not in taken.values()]
        for role, columns in found.items()
    }


def grid_columns(table: Table) -> dict[str, list[int]]:
    """The columns of northings and eastings, under the roles that they play."""
    letters = [words_of(header)[:1] for header in table.headers]
    return {
        role: table.mentioning(axis)
        or [at for at, first in enumerate(letters) if first == (letter,)]
        for role, axis, letter in (("lat", "north", "y"), ("lon", "east", "x"))
    }


def _no_place(table: Table) -> InputError:
    unusual = "no column has a usual name for a position, a gap, or latitude and longitude"
    if all((grid := grid_columns(table)).values()):
        return table.error(
            f"{unusual}. {table.list_columns([grid['lon'][0], grid['lat'][0]])} need their "
            f"coordinate system, such as {option('crs', 'EPSG:32631')}, or "
            f"{option('crs', 'EPSG:4326')} for degrees"
        )
    return table.error(
        f"{unusual}. Name one with {option('position_column', ...)} or "
        f"{option('gap_column', ...)}, or two with {option('lat_column', ...)} and "
        f"{option('lon_column', ...)}. The columns are {table.list_columns()}"
    )


def _remainder_column(table: Table, position: int, reading: Reading) -> dict[str, int]:
    for other in range(len(table.headers)):
        if other != position and _is_remainder(table, position, other, reading.unit):
            return {"remainder": other}
    return {}


def _is_remainder(table: Table, position: int, beside: int, unit: str | None) -> bool:
    """Whether two columns are one position, as whole kilometres and then metres."""
    major = unit or unit_of(table.headers[position], "length")
    minor = remainder_size(table.headers[beside], table.headers[position])
    if major is None or minor is None:
        return False
    ratio = UNITS["length"][major] / minor
    wholes, rests = (_leading_numbers(table, column) for column in (position, beside))
    if ratio < 10 or not wholes or not rests or any(whole % 1 for whole in wholes):
        return False
    # Long kilometres occur where a line was rebuilt, but a second copy of the position is no rest.
    return 2 * sum(0 <= rest < ratio for rest in rests) > len(rests) and any(
        rest % ratio for rest in rests
    )


def remainder_size(header: str, position_header: str) -> float | None:
    """The metres in the unit of a column whose header adds nothing but a unit to the other's."""
    words = set(words_of(header)) - set(words_of(position_header)) - {"plus", "offset"}
    if words and words <= _CHAINS:
        return _CHAIN
    unit = unit_of(header, "length")
    return UNITS["length"][unit] if unit and words <= UNITS["length"].keys() else None


def _leading_numbers(table: Table, column: int) -> list[float]:
    texts = [text_of(cell).replace(",", ".") for cell in table.cells(column)[:_SAMPLE]]
    try:
        return [float(text) for text in texts if text]
    except ValueError:
        return []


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
