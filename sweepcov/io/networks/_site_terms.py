"""What each base costs and how many sensors it holds, from its row or else from the options."""

import math
import re

import numpy as np

from ..._lib import checks
from ..._lib.spelling import option
from ..._lib.text import listed, quoted
from ..._lib.types import Floats, Ints
from .._options import Reading
from .._source import Doubt
from ..checks import PRICES, ROOM, about, unread
from ..tables import Column, Table, amounts, prices, words_of

_COSTS = {"cost", "costs", "price", "capex", "kosten", "coste", "cout"}
_HELD = {"drones", "docks", "sensors", "slots", "pads", "bays"}
_LIMITS = {"max", "maximum", "limit", "number", "of", "no", "capacity"}
_OF_SITES = _HELD | {"site", "base", "dock", "drone", "sensor"}


class SiteTerms:
    """Collects the cost and the capacity of each base as the bases are read."""

    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        cost, capacity = (reading.options.get(name) for name in ("base_cost", "base_capacity"))
        self._usual = {"cost": 0.0, "capacity": math.inf}
        if cost is not None:
            self._usual["cost"] = checks.number(cost, option("base_cost"), "non-negative")
        if capacity is not None:
            self._usual["capacity"] = checks.whole(capacity, option("base_capacity"), 1)
        self._own: dict[str, dict[int, float]] = {"cost": {}, "capacity": {}}
        self._columns: dict[str, int] = {}

    def find_columns(self, table: Table) -> list[int]:
        for role, looks_right in (("cost", _is_a_cost), ("capacity", _is_a_capacity)):
            wanted = self._reading.options.get(f"base_{role}_column")
            found = [at for at, header in enumerate(table.headers) if looks_right(header)]
            if wanted is not None and len(found := table.matching(str(wanted))) != 1:
                raise table.error(
                    f"{option(f'base_{role}_column')}: no one column is {quoted(wanted)}; the "
                    f"columns are {table.list_columns()}"
                )
            if len(found) == 1:
                self._columns[role] = found[0]
                self._reading.notify(f"Each base's {role} is from {table.title(found[0])}.")
        return [*self._columns.values()]

    def read(self, table: Table, places: Ints) -> None:
        """Of two rows at one place, the first counts."""
        for role, column in self._columns.items():
            decimal, notify = self._reading.decimal, self._reading.notify
            if role == "cost":
                cells = prices(table, column, decimal, notify)
                self._warn_of_blanks(cells)
            else:
                cells = amounts(table, column, None, decimal, notify)
            values = cells.require("non-negative", self._usual[role]).tolist()
            for row, (place, value) in enumerate(zip(places.tolist(), values, strict=True)):
                if role == "capacity" and value < math.inf and not value.is_integer():
                    raise table.cell_error(row, column, "is not a whole number of sensors")
                self._own[role].setdefault(place, value)

    def _warn_of_blanks(self, cells: Column) -> None:
        """A site whose price is not known would otherwise win for being free."""
        table, is_blank = cells.table, cells.missing
        if is_blank.any() and not cells.faults and self._reading.options.get("base_cost") is None:
            self._reading.notify(
                Doubt(
                    f"in {table.name}, {table.title(cells.index)} has no price in {table.row_word} "
                    f"{listed(map(str, table.rows[is_blank]))}, so it is taken as 0. Give each a "
                    f"price, or give {option('base_cost', ...)} for those with none."
                )
            )

    def finish(self, table: Table, used: list[int]) -> None:
        """Warn of the columns that look like terms, but were not taken as such."""
        for role, words in (("cost", PRICES), ("capacity", ROOM)):
            if role not in self._columns and (left := about(table, unread(table, used), words)):
                self._reading.notify(
                    f"Warning: the plan does not keep to {table.list_columns(left)}. If that is "
                    f"each base's {role}, name it with {option(f'base_{role}_column', ...)}."
                )
        self._columns = {}

    def of(self, bases: Ints | None) -> tuple[float | Floats, float | Floats | None]:
        costs, capacities = (self._values(role, bases) for role in ("cost", "capacity"))
        return costs, None if np.isinf(capacities).all() else capacities

    def _values(self, role: str, bases: Ints | None) -> float | Floats:
        own, usual = self._own[role], self._usual[role]
        if bases is None or not own:
            return usual
        return np.array([own.get(place, usual) for place in bases.tolist()], float)


def _is_a_cost(header: str) -> bool:
    words = set(words_of(header))
    return bool(words & _COSTS) and not words & {"per", "centre", "center", "code", "kwh"}


def _is_a_capacity(header: str) -> bool:
    """A "capacity" in kW, or a "max height", is none."""
    words = set(words_of(header))
    units = set(re.findall(r"[a-z]+", header.lower())) - words
    is_counted = bool(words & _HELD) or "capacity" in words
    return is_counted and words <= _LIMITS | _OF_SITES and units <= _HELD
