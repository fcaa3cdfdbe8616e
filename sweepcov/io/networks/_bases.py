"""The places that tours may start from: those in a table or a map, and POIs named as such."""

import difflib
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..._lib.spelling import option
from ..._lib.text import counted, figure, listed, quoted
from ..._lib.types import Floats, Ints
from ...errors import InputError
from ...geo import cartesian
from .._conditions import Condition
from .._options import Reading
from .._source import Doubt, Source
from ..checks import (
    SEVERAL,
    Names,
    mention_unread,
    row_labels,
    slip_in,
    thinned,
)
from ..maps import is_map, meeting, other_map
from ..placing import attribute_columns, by_distance, distance_column, grid_columns, place_columns
from ..tables import Table, applies, hidden_in, key_of, other_table, unit_of, with_wkt_points
from ._linework import EdgeIndex
from ._node_column import Named, node_column
from ._on_lines import spurs_to
from ._points import flat_coordinates, has_coordinates, locate_rows
from ._site_terms import SiteTerms
from ._sited import PoisInSpace

_FARTHEST = 1000.0  # Metres from a line.


class BaseFile(NamedTuple):
    """The rows that the options leave of a table, or the points of a map."""

    table: Table
    places: Floats | None
    conditions: list[Condition]  # Those for every file, which these meet.

    @classmethod
    def of(cls, source: Source, reading: Reading) -> "BaseFile":
        own, places = replace(_about_bases(reading), crs_is_taken=True), None
        if is_map(source):
            table, places = other_map(source, "bases", own)[:2]
            if len(table) == 0:
                raise source.error("it has no points to use as bases")
        else:
            wanted = ["latitude", "easting", "position", "name", "node", "base", "dock"]
            table = with_wkt_points(other_table(source, "bases", wanted, own))
        conditions = [each for each in reading.where if applies(table, each)]
        rows = np.flatnonzero(meeting(table, conditions))
        if len(rows) == 0:
            raise source.error(f"{option('where')} leaves no base")
        if conditions:
            reading.notify(
                f"{option('where')} keeps {len(rows):,} of {counted(len(table), 'base')}."
            )
        return cls(table.take(rows), None if places is None else places[rows], conditions)


def _about_bases(reading: Reading) -> Reading:
    def notify(notice: str) -> None:
        is_warning = notice.startswith("Warning")
        reading.notify(notice if is_warning else f"For the bases, {notice[0].lower()}{notice[1:]}")

    return replace(reading, notify=notify)


class Bases:
    """`names` has a name for each base, by its place."""

    def __init__(self, sited: PoisInSpace, poi_names: list[str] | None, reading: Reading) -> None:
        self._sited, self._reading = sited, reading
        self._known = [*sited.lines.node_names.items()]
        self._known += zip(sited.places.tolist(), poi_names or (), strict=False)
        self.names: dict[int, str] = {}
        self.terms = SiteTerms(reading)

    def read(self, file: BaseFile | None) -> Ints | None:
        """Names that are among the file's bases pick those, and any others add to them."""
        given = self._reading.options.get("base") or ()
        wanted = [given] if isinstance(given, str) else [str(name) for name in given]
        own = [] if file is None else self._names_in(file.table)
        if file is not None:
            rows = np.flatnonzero(np.isin([*map(key_of, own)], [*map(key_of, wanted)]))
            rows = rows if len(rows) else np.arange(len(own))
            self._from_file(
                file.table.take(rows), None if file.places is None else file.places[rows]
            )
        for name in wanted:
            if key_of(name) not in map(key_of, own):
                self._by_name(name, own)
        if not self.names:
            return None
        shown = listed(self.names.values(), 4)
        self._reading.notify(f"Tours may start from {counted(len(self.names), 'base')}: {shown}.")
        return np.array(list(self.names))

    def _by_name(self, name: str, listed_bases: list[str]) -> None:
        key = key_of(name)
        found = {place: own for place, own in self._known if own and key_of(own) == key}
        if len(found) > 1:
            raise InputError(
                f"{option('base')}: {len(found):,} POIs are called {quoted(name)}; give the base "
                f"by its place, with {option('bases', ...)}"
            )
        names = [*filter(None, listed_bases), *(own for _, own in self._known if own)]
        if not found and self._sited.spare_points is not None:
            table, places = self._sited.spare_points
            spare = self._names_in(table)
            names += filter(None, spare)
            if (rows := np.flatnonzero([key_of(own) == key for own in spare])).size:
                self._on_ground(table.take(rows), places[rows])
                return
        if not found:
            near = difflib.get_close_matches(name, names[:100_000], 3) or names
            hint = (
                f"there are {listed(map(quoted, near[:5]), 5, len(near))}"
                if near
                else "none has a name"
            )
            what = "listed base or POI" if listed_bases else "POI"
            raise InputError(f"{option('base')}: no {what} is called {quoted(name)}; {hint}")
        self.names |= found

    def _from_file(self, table: Table, places: Floats | None) -> None:
        used = self.terms.find_columns(table)
        if places is None:
            used += self._from_table(table)
        else:
            self._on_ground(table, places)
        used += [column for column in [self._name_column(table)] if column is not None]
        used += [at for each in self._reading.where for at in table.matching(each.column)]
        if hidden := hidden_in(table, used):
            self._reading.notify(Doubt(f"the bases have cells {hidden}"))
        mention_unread(table, used, self._reading.notify, "bases")
        self.terms.finish(table, used)

    def _from_table(self, table: Table) -> list[int]:
        """Returns the columns that placed the bases."""
        sited, own = self._sited, _about_bases(self._reading.for_another_file())
        own = replace(own, decimal=self._reading.decimal)
        if table.mentioning("lat"):  # Degrees stay degrees, whatever the other files are in.
            own.options["crs"] = None
        if sited.flat is not None and (flat := flat_coordinates(table, sited.placed.unit, own)):
            sited.flat = np.vstack([sited.flat, flat[1]])
            self._add(table, sited.lines.add_places(len(table), None))
            return [*flat[0].columns.values()]
        is_located = has_coordinates(table, own)
        if is_located and sited.lines.coordinates is not None:
            return self._by_coordinates(table, own)
        if sited.along is not None and "position" in (columns := distance_column(table, {})):
            placed = by_distance(table, columns, replace(own, unit=self._unit_for(table, columns)))
            assert placed.table is not None
            self._add(placed.table, self._on_the_line(placed.table, placed.positions))
            return [*columns.values()]
        nodes = Names((name, place) for place, name in sited.lines.node_names.items())
        every = Names((name, place) for place, name in self._known if name)
        if (named := node_column(table, nodes, own, others=every)) is not None:
            self._by_names(table, named)
            return [named.column]
        if is_located:
            return self._by_coordinates(table, own)
        if all(grid_columns(table).values()):
            place_columns(table, own)  # It says that they need their coordinate system.
        raise table.error(
            "bases need a latitude and a longitude, or a column of names of POIs or nodes; the "
            f"columns are {table.list_columns()}"
        )

    def _by_coordinates(self, table: Table, own: Reading) -> list[int]:
        placed = locate_rows(table, own)
        assert placed.table is not None and placed.coordinates is not None
        self._on_ground(placed.table, placed.coordinates)
        return [*placed.columns.values()]

    def _by_names(self, table: Table, named: Named) -> None:
        if (named.places < 0).any():
            row = int(np.argmax(named.places < 0))
            fault = "is no POI's or node's name"
            if named.places[row] == SEVERAL:
                fault = "is the name of several POIs; give the base's position or coordinates"
            raise table.cell_error(row, named.column, fault)
        self._add(table, named.places, table.texts(named.column))

    def _unit_for(self, table: Table, columns: dict[str, int]) -> str | None:
        """That of the POIs' option, for a column that states none."""
        return None if unit_of(table.headers[columns["position"]], "length") else self._reading.unit

    def _add(self, table: Table, places: Ints, otherwise: list[str] | None = None) -> None:
        self.terms.read(table, places)
        names = zip(self._names_in(table), otherwise or [""] * len(table), table.rows, strict=True)
        for place, (name, other, row) in zip(places.tolist(), names, strict=True):
            self.names.setdefault(place, name or other or f"base in {table.row_word} {row}")

    def _name_column(self, table: Table) -> int | None:
        column = attribute_columns(table, self._reading.for_another_file(), {}).get("name")
        titled = (at for word in ("base", "dock", "depot") for at in table.matching(word))
        return next(titled, None) if column is None else column

    def _names_in(self, table: Table) -> list[str]:
        column = self._name_column(table)
        return [""] * len(table) if column is None else table.words(column)

    def _on_ground(self, table: Table, places: Floats) -> None:
        lines, reading = self._sited.lines, self._reading
        if lines.coordinates is None:
            raise table.error(
                "these bases have coordinates, but the POIs have none; give the bases by name"
            )
        is_apart = reading.options.get("travel") == "straight" or len(lines.ends) == 0
        offsets = np.zeros(len(places)) if is_apart else EdgeIndex(lines).nearest(places).offsets
        rows = self._believable(table, places, offsets)
        table, places = table.take(rows), places[rows]
        if is_apart:
            self._add(table, lines.add_places(len(places), places))
        else:
            self._add(table, spurs_to(lines, table, places, reading))

    def _believable(self, table: Table, places: Floats, offsets: Floats) -> Ints:
        """The rows to keep. One that is far off is an error, unless it may be left out."""
        reading, faults = self._reading, {}
        assert self._sited.lines.coordinates is not None
        rest = cartesian(thinned(self._sited.lines.coordinates))
        for row, (place, offset) in enumerate(zip(places, offsets.tolist(), strict=True)):
            if (slip := slip_in(place, rest)) is not None:
                faults[row] = f"is far from every POI: {slip}", ""
            elif offset > max(_FARTHEST, reading.join_within):
                straight = f"; if it is right, give {option('travel', 'straight')}"
                faults[row] = f"is {figure(offset, 0)} m from the nearest line", straight
        is_some_left = len(faults) < len(table)
        for row, (fault, remedy) in faults.items():
            base = f"the base in {row_labels(table, [row])[0]} {fault}"
            if not (reading.options.get("skip_incomplete") and is_some_left):
                skip = f", or leave it out with {option('skip_incomplete', True)}"
                raise table.error(f"{base}. Correct it{skip if is_some_left else ''}{remedy}")
            reading.notify(f"Left out: {base}.")
        return np.setdiff1d(np.arange(len(table)), [*faults])

    def _on_the_line(self, table: Table, positions: Floats) -> Ints:
        """Before any edge is split, edge n leads from the line's nth place to the next."""
        sited, lines = self._sited, self._sited.lines
        assert sited.along is not None
        route = sited.placed.route
        start = float(sited.placed.positions.min() if route is None else route[0, 2])
        marks = start + np.append(0, np.cumsum(lines.lengths))
        slack = 1e-9 * float(np.abs(marks).max())
        if (
            off := np.flatnonzero((positions < start - slack) | (positions > marks[-1] + slack))
        ).size:
            raise table.error(
                f"the base in {row_labels(table, off[:1])[0]} is at "
                f"{figure(positions[off[0]], 1)} m, off the line, which runs from "
                f"{figure(start, 1)} to {figure(marks[-1], 1)} m"
            )
        if len(lines.lengths) == 0:
            return np.zeros(len(positions), np.intp)
        edges = (np.searchsorted(marks, positions) - 1).clip(0, len(lines.lengths) - 1)
        shares = (positions - marks[edges]) / np.maximum(lines.lengths[edges], 1e-300)
        return lines.split(edges, shares.clip(0, 1))
