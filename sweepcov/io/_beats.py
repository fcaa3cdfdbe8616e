"""Reads the beats that are flown today: a row for each, with its two ends, or for each stop."""

import re
from collections import defaultdict
from contextlib import suppress
from functools import cached_property

import numpy as np

from .._generic import AnyPlan, AnyProblem
from .._lib.text import counted, listed, quoted
from .._lib.types import Floats, Ints
from ..geo import Frontier
from ..model.arrays import NO_BASE
from ..model.survey import METRES
from ..model.units import EXAMPLES, UNITS, normal
from ..path.problem import Problem
from ..replay import Beat
from ..report import Records, base_names, exact_records, poi_label, sensor_label, with_flying_order
from ..tours.problem import TourProblem
from ..tours.space import Network
from ._options import Reading
from ._source import Doubt, File, Source, load
from .checks import NONE, SEVERAL, Names, known, mention_unread
from .plan_file import is_plan_file, read_plan
from .tables import (
    NumberReader,
    Table,
    hidden_in,
    key_of,
    looks_numeric,
    name_rank,
    other_table,
    unit_of,
    words_of,
)

_STARTS, _ENDS = {"from", "start", "first", "begin"}, {"to", "end", "last", "finish"}
_STOPS = "stop", "order", "visit", "step", "stop number", "stop no", "visit order"
_SENSORS = "sensor", "sensor name", "sensor type", "type", "drone", "vehicle", "aircraft", "model"
_NEAR = 10.0  # Metres: the most by which a rounded position may miss the POI that it stands for.


def read_beats(file: File, problem: AnyProblem, reading: Reading) -> list[Beat]:
    """`reading` is that of the POIs, whose unit and decimal mark hold here too."""
    source = load(file)
    if is_plan_file(source):
        if (plan := read_plan(source).plan) is None:
            raise source.error("it holds no plan to score")
        table = _table_of_plan(source, plan, problem)
    else:
        wanted = ["from", "to", "sensor", "patrol", "tour", "beat", "name"]
        table = other_table(source, "patrols", wanted, reading)
    reader = _BeatReader(table, problem, reading)
    beats = reader.read()
    reading.notify(f"{counted(len(beats), 'beat')} in {table.name}.")
    if not is_plan_file(source):
        reader.mention_the_rest()
    return beats


def _table_of_plan(source: Source, plan: AnyPlan, problem: AnyProblem) -> Table:
    """A saved plan as its table of POIs, which are then found by name as any table's are."""
    saved, kinds = plan.problem, {Problem: "patrols on a path", TourProblem: "tours"}
    if type(saved) is not type(problem):
        raise source.error(
            f"it plans {kinds[type(saved)]}, and these POIs are read for {kinds[type(problem)]}; "
            "give the options that it was planned with"
        )
    if plan.schedule().tours.repeats is not None and len(saved) == len(problem):
        return _table_of(source, with_flying_order(exact_records(plan, "tour"), plan), "tour")
    records = exact_records(plan, "poi")
    names = [name for name in records["name"] if name]
    if len(set(names)) == len(saved) and problem.names is not None:
        del records["poi"]
    elif len(saved) != len(problem):
        raise source.error(
            f"it plans {counted(len(saved), 'POI')} that have no names to be found by, and there "
            f"are {len(problem):,} here; give the options that it was planned with"
        )
    group = "patrol" if "patrol" in records else "tour"
    records["sensor_type"] = [plan.sensor_types[number - 1] for number in records[group]]
    return _table_of(source, records, group)


def _table_of(source: Source, records: Records, group: str) -> Table:
    columns = [["" if cell is None else str(cell) for cell in own] for own in records.values()]
    return Table(
        source.name, [*records], columns.__getitem__, np.array(records[group]), row_word=group
    )


class _BeatReader:
    """Matches the cells of a table of beats to a problem's POIs, types and bases."""

    def __init__(self, table: Table, problem: AnyProblem, reading: Reading) -> None:
        self.table, self.problem, self.reading = table, problem, reading
        self._used: set[int] = set()
        self._assumed: list[str] = []  # Where beats that name no base are taken to have it.

    def mention_the_rest(self) -> None:
        """What was assumed, and what was read unseen or not at all."""
        notify = self.reading.notify
        if self._assumed:
            notify(
                f"Warning: {counted(len(self._assumed), 'beat')} in {self.table.name} must have a "
                f"dock, but none is named, so it is taken to be at {listed(self._assumed, 5)}. "
                'A column "base" can say where it is.'
            )
        if hidden := hidden_in(self.table, self._used):
            notify(Doubt(f"the beats have cells {hidden}"))
        mention_unread(self.table, self._used, notify, "beats", others=0)

    def read(self) -> list[Beat]:
        table, problem = self.table, self.problem
        starts, ends = (self._columns_with(words) for words in (_STARTS, _ENDS))
        order, group = self._column("flying order"), self._column("tour", "patrol", "beat")
        if order is not None and isinstance(problem, TourProblem):
            return [self._as_written(problem, row, order) for row in range(len(table))]
        if starts and ends and self._column("sortie") is None:
            self._used |= {*starts, *ends}
            return self._by_ends(starts, ends)
        named = [at for at, header in enumerate(table.headers) if name_rank(header) is not None]
        named = [
            at
            for at in named
            if words_of(table.headers[at])[0] not in {"base", "sensor", *_STARTS, *_ENDS}
        ]
        if group is not None and named:
            self._used |= set(named)
            return self._by_stops(group, named)
        raise table.error(
            'beats need the columns "from" and "to", with POIs\' names or positions; or a row for '
            f'each stop, with "patrol" and "name". The columns are {table.list_columns()}'
        )

    def _column(self, *names: str) -> int | None:
        found = [column for name in names for column in self.table.matching(name)][:1]
        self._used.update(found)
        return found[0] if found else None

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
        lookup = Names(
            zip(labels, range(len(fleet)), strict=True), lambda name: normal(name).replace(" ", "")
        )
        kinds = lookup.find(table.words(column))
        if (numbered := self._column("sensor_type")) not in (None, column):
            assert numbered is not None
            by_index = Names((str(kind), kind) for kind in range(len(fleet)))
            kinds = np.where(kinds == SEVERAL, by_index.find(table.texts(numbered)), kinds)
        return known(
            self.table, kinds, column, f"sensor type; there are {listed(map(quoted, labels))}"
        )

    @cached_property
    def _names(self) -> Names:
        names = self.problem.names or [""] * len(self.problem)
        return Names((name or poi_label(self.problem, poi), poi) for poi, name in enumerate(names))

    def _pois(self, columns: list[int]) -> Ints | None:
        """By name; or, where names do not tell, by the indices in our own CSV."""
        table = self.table
        for column in sorted(columns, key=lambda at: "poi" in words_of(table.headers[at])):
            if unit_of(table.headers[column], "length") is None:
                found = self._names.find(table.words(column))
                if table.headers[column] in ("poi", "first_poi", "last_poi") and len(columns) > 1:
                    indices = Names((str(poi), poi) for poi in range(len(self.problem)))
                    found = indices.find(table.words(column))
                if (found >= 0).all():
                    return found
        return None

    def _by_name(self, columns: list[int]) -> Ints:
        if (found := self._pois(columns)) is None:
            found = known(
                self.table, self._names.find(self.table.words(columns[0])), columns[0], "POI"
            )
        return found

    def _positions(self, problem: Problem, columns: list[int]) -> Floats:
        table, reading = self.table, self.reading
        column = max(columns, key=lambda at: unit_of(table.headers[at], "length") is not None)
        unit = unit_of(table.headers[column], "length")
        if unit is None and (self._names.find(table.words(column)) != NONE).any():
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
        sorties, stops = self._wholes("sortie", 1), self._turns()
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

    def _turns(self) -> Floats:
        """Numbers that put the stops in order, if a column has them."""
        table, reading = self.table, self.reading
        for column in [
            *table.mentioning("sequence"),
            *(at for name in _STOPS for at in table.matching(name)),
        ]:
            if any(map(looks_numeric, table.cells(column))):
                self._used.add(column)
                numbers = NumberReader(table, column, reading.decimal, reading.notify).read()
                return numbers.require("finite")
        return np.zeros(len(table))

    def _as_written(self, problem: TourProblem, row: int, column: int) -> Beat:
        """From our own table of tours."""
        text, size = self.table.words(column)[row], len(problem)
        sorties = [part.split() for part in text.replace("r", "").split("|")]
        if not all(
            own and all(re.fullmatch("[0-9]{1,9}", at) and int(at) < size for at in own)
            for own in sorties
        ):
            raise self.table.cell_error(row, column, f"is not a list of POIs from 0 to {size - 1}")
        beat = self._tour(problem, row, [np.array(own, int) for own in sorties])
        if (timing := self._column("slots")) is None:
            return beat
        slots = [part.split() for part in self.table.words(timing)[row].split("|")]
        if not all(re.fullmatch("-|[1-9][0-9]{0,8}", at) for own in slots for at in own):
            raise self.table.cell_error(row, timing, "is not a list of the tour's sorties")
        return beat._replace(
            slots=[tuple(None if at == "-" else int(at) - 1 for at in own) for own in slots],
            backwards=np.array([stop.endswith("r") for stop in text.replace("|", " ").split()]),
        )

    def _patrol(self, problem: Problem, row: int, held: Ints) -> Beat:
        pois = np.arange(held.min(), held.max() + 1)
        start, end = problem.positions[pois[[0, -1]]].tolist()
        return Beat(self.table.rows[row], self._kinds[row], [pois], (start, end))

    def _tour(self, problem: TourProblem, row: int, sorties: list[Ints]) -> Beat:
        """One that needs a base and names none starts from the nearest to its first POI."""
        kind, base = self._kinds[row], NO_BASE
        if problem.bases is not None or problem.fleet[kind].endurance is not None:
            if (base := self._bases[row]) == NONE:
                nearest = problem.space._metric.closest(
                    problem._sites.places, problem.pois[sorties[0][:1]]
                )
                base = nearest[0][0] if nearest[0][0] >= 0 else problem._sites.places[0]
                name = base_names(problem, np.array([base]))[int(base)]
                self._assumed.append(
                    f"{quoted(name)} for {self.table.row_word} {self.table.rows[row]}"
                )
        else:
            sorties = [np.concatenate(sorties)]
        return Beat(self.table.rows[row], kind, sorties, sensors=self._teams[row], base=int(base))

    @cached_property
    def _bases(self) -> Ints:
        table, problem = self.table, self.problem
        assert isinstance(problem, TourProblem)
        if (column := self._column("base_name", "base", "dock", "depot")) is None:
            return np.full(len(table), NONE)
        texts, own = table.words(column), problem.survey.place_names or {}
        found = Names((name, place) for place, name in own.items()).find(texts)
        pois = self._names.find(texts)
        found = np.where(found == NONE, np.where(pois < 0, pois, problem.pois[pois.clip(0)]), found)
        if (numbered := self._column("base")) not in (None, column):
            assert numbered is not None
            places = Names((str(place), place) for place in problem._sites.places.tolist())
            found = np.where(found < 0, places.find(table.texts(numbered)), found)
        known(self.table, np.where(np.array(texts) == "", 0, found), column, "base")
        return found


def _on_the_way(problem: TourProblem, first: int, last: int) -> Ints:
    """The POIs that a sensor passes as it shuttles between two."""
    ends = np.array([problem.pois[first], problem._ends[last]])
    if isinstance(problem.space, Network):
        with suppress(ValueError):  # There is no way, which the score will say.
            ends = Frontier(problem.space._graph).way(ends)[0]
    turns = np.full(len(problem.space), -1)
    turns[ends] = np.arange(len(ends))
    pois = np.flatnonzero((turns[problem.pois] >= 0) & (turns[problem._ends] >= 0))
    return pois[np.argsort(turns[problem.pois[pois]], kind="stable")]
