"""Reads the beats that are flown today: a row for each, with its two ends, or for each stop."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cached_property

import numpy as np

from .._generic import AnyProblem
from .._text import counted, listed, quoted
from .._types import Floats, Ints
from ..geo._graph import Frontier
from ..problem import Problem
from ..replay._score import Beat
from ..report._labels import poi_label, sensor_label
from ..survey import METRES
from ..tours._arrays import NO_BASE
from ..tours.problem import TourProblem
from ..tours.space import Network
from ._options import Reading
from ._source import File, load
from ._units import EXAMPLES, UNITS, normal
from .tables._headers import name_rank, unit_of, words_of
from .tables._numbers import NumberReader
from .tables._open import key_of, table_in
from .tables._table import Table

_STARTS, _ENDS = {"from", "start", "first", "begin"}, {"to", "end", "last", "finish"}
_SENSORS = "sensor", "sensor name", "sensor type", "type", "drone", "vehicle", "aircraft", "model"
_NEAR = 10.0  # Metres: the most by which a rounded position may miss the POI that it stands for.
_NONE, _SEVERAL = -1, -2


def read_beats(file: File, problem: AnyProblem, reading: Reading) -> list[Beat]:
    """`reading` is that of the POIs, whose unit and decimal mark hold here too."""
    wanted = ["from", "to", "sensor", "patrol", "tour"]
    table = table_in(load(file), wanted, reading.for_another_file())
    beats = _BeatReader(table, problem, reading).read()
    reading.notify(f"{counted(len(beats), 'beat')} in {table.name}.")
    return beats


class _Lookup:
    """Finds things by their names, as typed or as our own CSV guards them."""

    def __init__(
        self, names: Iterable[tuple[str, int]], key: Callable[[str], str] = key_of
    ) -> None:
        self._key, self._found = key, dict[str, int]()
        for name, index in names:
            is_taken = self._found.setdefault(key(name), index) != index
            self._found[key(name)] = _SEVERAL if is_taken else index

    def find(self, texts: list[str]) -> Ints:
        def one(text: str) -> int:
            unguarded = re.sub(r"(^|;)'", r"\1", text)
            return self._found.get(self._key(text), self._found.get(self._key(unguarded), _NONE))

        return np.array([one(text) if text else _NONE for text in texts], int)


class _BeatReader:
    def __init__(self, table: Table, problem: AnyProblem, reading: Reading) -> None:
        self.table, self.problem, self.reading = table, problem, reading

    def read(self) -> list[Beat]:
        table, problem = self.table, self.problem
        starts, ends = (self._columns_with(words) for words in (_STARTS, _ENDS))
        order, group = self._column("flying order"), self._column("tour", "patrol", "beat")
        if order is not None and isinstance(problem, TourProblem):
            return [
                self._tour(problem, row, self._flying_order(row, order))
                for row in range(len(table))
            ]
        if starts and ends and self._column("sortie") is None:
            return self._by_ends(starts, ends)
        named = [at for at, header in enumerate(table.headers) if name_rank(header) is not None]
        named = [
            at
            for at in named
            if words_of(table.headers[at])[0] not in {"base", "sensor", *_STARTS, *_ENDS}
        ]
        if group is not None and named:
            return self._by_stops(group, named)
        raise table.error(
            'beats need the columns "from" and "to", with POIs\' names or positions; or a row for '
            f'each stop, with "patrol" and "name". The columns are {table.list_columns()}'
        )

    def _column(self, *names: str) -> int | None:
        return next((column for name in names for column in self.table.matching(name)), None)

    def _columns_with(self, words: set[str]) -> list[int]:
        found = [(at, set(words_of(header))) for at, header in enumerate(self.table.headers)]
        return [at for at, own in found if own & words and not own & {"row", "time", "date"}]

    def _wholes(self, name: str, default: float) -> Ints:
        if (column := self._column(name)) is None:
            return np.full(len(self.table), int(default))
        values = NumberReader(self.table, column, self.reading.decimal, self.reading.notify).read()
        numbers = values.require("positive", default)
        if (wrong := (numbers % 1 > 0) | (numbers > 1e9)).any():
            raise self.table.cell_error(int(np.argmax(wrong)), column, "is not a whole number")
        return numbers.astype(int)

    @cached_property
    def _teams(self) -> Ints:
        return self._wholes("sensors", 1)

    @cached_property
    def _kinds(self) -> Ints:
        table, fleet = self.table, self.problem.fleet
        labels = [sensor.name or sensor_label(self.problem, at) for at, sensor in enumerate(fleet)]
        if (column := self._column(*_SENSORS)) is None:
            if len(fleet) > 1:
                raise table.error(
                    f'it needs a column "sensor", with one of {listed(map(quoted, labels))}'
                )
            return np.zeros(len(table), int)
        lookup = _Lookup(
            zip(labels, range(len(fleet)), strict=True), lambda name: normal(name).replace(" ", "")
        )
        kinds = lookup.find(table.words(column))
        if (numbered := self._column("sensor_type")) not in (None, column):
            assert numbered is not None
            by_index = _Lookup((str(kind), kind) for kind in range(len(fleet)))
            kinds = np.where(kinds == _SEVERAL, by_index.find(table.texts(numbered)), kinds)
        return self._known(kinds, column, f"sensor type; there are {listed(map(quoted, labels))}")

    def _known(self, found: Ints, column: int, what: str) -> Ints:
        if (found < 0).any():
            row = int(np.argmax(found < 0))
            fault = "names no" if found[row] == _NONE else "names more than one"
            raise self.table.cell_error(row, column, f"{fault} {what}")
        return found

    @cached_property
    def _names(self) -> _Lookup:
        names = self.problem.names or [""] * len(self.problem)
        return _Lookup(
            (name or poi_label(self.problem, poi), poi) for poi, name in enumerate(names)
        )

    def _pois(self, columns: list[int]) -> Ints | None:
        """By name; or, where names do not tell, by the indices in our own CSV."""
        table = self.table
        for column in sorted(columns, key=lambda at: "poi" in words_of(table.headers[at])):
            if unit_of(table.headers[column], "length") is None:
                found = self._names.find(table.words(column))
                if table.headers[column] in ("poi", "first_poi", "last_poi") and len(columns) > 1:
                    indices = _Lookup((str(poi), poi) for poi in range(len(self.problem)))
                    found = indices.find(table.words(column))
                if (found >= 0).all():
                    return found
        return None

    def _by_name(self, columns: list[int]) -> Ints:
        if (found := self._pois(columns)) is None:
            found = self._known(self._names.find(self.table.words(columns[0])), columns[0], "POI")
        return found

    def _positions(self, problem: Problem, columns: list[int]) -> Floats:
        table, reading = self.table, self.reading
        column = max(columns, key=lambda at: unit_of(table.headers[at], "length") is not None)
        unit = unit_of(table.headers[column], "length")
        if unit is None and (self._names.find(table.words(column)) != _NONE).any():
            self._by_name([column])  # Some are names, so the rest are mistyped ones.
        unit = unit or reading.unit
        remedy = f"name a POI, or give the unit in the header's brackets: {EXAMPLES['length']}"
        reader = NumberReader(
            table, column, reading.decimal, reading.notify, "length", unit, remedy
        )
        given = reader.read().require("finite", remedy=", nor is it a POI's name")
        # A position stands for the POI that rounds to it.
        size = UNITS["length"][unit] if unit else METRES[reader.shown or "m"]
        decimals = sum(
            ~np.isclose(given / size, (given / size).round(d), 1e-12, 0) for d in range(9)
        )
        after = np.searchsorted(problem.positions, given).clip(1, max(len(problem) - 1, 1))
        beside = problem.positions[np.array([after - 1, after.clip(max=len(problem) - 1)])]
        nearest = beside[np.argmin(np.abs(beside - given), axis=0), np.arange(len(given))]
        is_near = np.abs(nearest - given) <= np.minimum(0.5001 * size / 10.0**decimals, _NEAR)
        return np.where(is_near, nearest, given)

    def _by_ends(self, starts: list[int], ends: list[int]) -> list[Beat]:
        problem = self.problem
        if isinstance(problem, TourProblem):
            pairs = enumerate(zip(self._by_name(starts), self._by_name(ends), strict=True))
            return [self._tour(problem, row, [_on_the_way(problem, *pair)]) for row, pair in pairs]
        firsts, lasts = self._pois(starts), self._pois(ends)
        if firsts is not None and lasts is not None:
            spans = enumerate(zip(firsts, lasts, strict=True))
            return [self._patrol(problem, row, np.array(span)) for row, span in spans]
        turns = [
            self._positions(problem, columns) if pois is None else problem.positions[pois]
            for pois, columns in ((firsts, starts), (lasts, ends))
        ]
        beats = []
        for row, (start, end) in enumerate(np.sort(turns, axis=0).T.tolist()):
            first = np.searchsorted(problem.positions, start)
            pois = np.arange(first, np.searchsorted(problem.positions, end, side="right"))
            beats.append(Beat(self.table.rows[row], self._kinds[row], [pois], (start, end)))
        return beats

    def _by_stops(self, group: int, named: list[int]) -> list[Beat]:
        problem, pois = self.problem, self._by_name(named)
        sorties, stops = self._wholes("sortie", 1), self._wholes("stop", 1)
        beats: dict[str, list[int]] = defaultdict(list)
        for row, name in enumerate(self.table.words(group)):
            if not name:
                raise self.table.cell_error(row, group, "needs a value")
            beats[key_of(name)].append(row)
        if isinstance(problem, Problem):
            return [self._patrol(problem, rows[0], pois[rows]) for rows in beats.values()]
        tours = []
        for rows in beats.values():
            order = np.array(rows)[np.lexsort((stops[rows], sorties[rows]))]
            flights = np.split(pois[order], np.flatnonzero(np.diff(sorties[order])) + 1)
            tours.append(self._tour(problem, rows[0], [*flights]))
        return tours

    def _flying_order(self, row: int, column: int) -> list[Ints]:
        sorties = [part.split() for part in self.table.words(column)[row].split("|")]
        size = len(self.problem)
        if not all(
            own and all(re.fullmatch("[0-9]{1,9}", at) and int(at) < size for at in own)
            for own in sorties
        ):
            raise self.table.cell_error(row, column, f"is not a list of POIs from 0 to {size - 1}")
        return [np.array(own, int) for own in sorties]

    def _patrol(self, problem: Problem, row: int, held: Ints) -> Beat:
        pois = np.arange(held.min(), held.max() + 1)
        start, end = problem.positions[pois[[0, -1]]].tolist()
        return Beat(self.table.rows[row], self._kinds[row], [pois], (start, end))

    def _tour(self, problem: TourProblem, row: int, sorties: list[Ints]) -> Beat:
        """One that needs a base and names none starts from its first POI."""
        kind, base = self._kinds[row], NO_BASE
        if problem.bases is not None or problem.fleet[kind].endurance is not None:
            base = problem.pois[sorties[0][0]] if self._bases[row] == _NONE else self._bases[row]
        else:
            sorties = [np.concatenate(sorties)]
        return Beat(self.table.rows[row], kind, sorties, sensors=self._teams[row], base=int(base))

    @cached_property
    def _bases(self) -> Ints:
        table, problem = self.table, self.problem
        assert isinstance(problem, TourProblem)
        if (column := self._column("base_name", "base", "dock")) is None:
            return np.full(len(table), _NONE)
        texts, own = table.words(column), problem.survey.place_names or {}
        found = _Lookup((name, place) for place, name in own.items()).find(texts)
        pois = self._names.find(texts)
        found = np.where(
            found == _NONE, np.where(pois < 0, pois, problem.pois[pois.clip(0)]), found
        )
        if (numbered := self._column("base")) not in (None, column):
            assert numbered is not None
            places = _Lookup((str(place), place) for place in problem._sites().tolist())
            found = np.where(found < 0, places.find(table.texts(numbered)), found)
        self._known(np.where(np.array(texts) == "", 0, found), column, "base")
        return found


def _on_the_way(problem: TourProblem, first: int, last: int) -> Ints:
    """The POIs that a sensor passes as it shuttles between two."""
    ends = problem.pois[[first, last]]
    if isinstance(problem.space, Network):
        with suppress(ValueError):  # There is no way, which the score will say.
            ends = Frontier(problem.space._graph).way(ends)[0]
    turns = np.full(len(problem.space), -1)
    turns[ends] = np.arange(len(ends))
    pois = np.flatnonzero(turns[problem.pois] >= 0)
    return pois[np.argsort(turns[problem.pois[pois]], kind="stable")]
