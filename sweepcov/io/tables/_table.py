"""A table, wherever it came from: named columns of cells, and the user's row numbers."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Self

import numpy as np

from ..._lib.text import counted, listed, quoted
from ..._lib.types import Ints
from ...errors import InputError
from ...model.units import normal
from ._cells import Cell, GridCells, Uncalculated, text_of
from ._headers import mentions, role_of, words_of


@dataclass(frozen=True)
class Table:
    """Named columns of cells, with the row numbers that the user sees."""

    name: str
    headers: Sequence[str]
    cells: Callable[[int], Sequence[Cell]]  # A column by its index; only those in use are made.
    rows: Ints
    delimiter: str = ""
    row_word: str = "row"
    hidden_rows: Ints = field(default_factory=lambda: np.empty(0, np.int64))  # By their numbers.
    hidden_columns: Sequence[int] = ()
    _texts: dict[int, list[str]] = field(default_factory=dict, init=False)

    def __len__(self) -> int:
        return len(self.rows)

    def texts(self, column: int) -> list[str]:
        if column not in self._texts:
            cells = self.cells(column)
            self._texts[column] = (
                cells[:] if isinstance(cells, GridCells) else list(map(text_of, cells))
            )
        return self._texts[column]

    def words(self, column: int) -> list[str]:
        """As `texts`, for a column that is read and not only looked over."""
        cells = self.cells(column)
        if not isinstance(cells, GridCells) and Uncalculated in (kinds := list(map(type, cells))):
            raise self.cell_error(kinds.index(Uncalculated), column, Uncalculated.FAULT)
        return self.texts(column)

    def take(self, indices: Ints) -> Self:
        @cache
        def cells(column: int) -> Sequence[Cell]:
            every = self.cells(column)
            if isinstance(every, GridCells):
                return every.take(indices)
            return list(map(every.__getitem__, indices.tolist()))

        return replace(self, cells=cells, rows=self.rows[indices])

    def title(self, column: int) -> str:
        return quoted(self.headers[column]) if self.headers[column] else f"#{column + 1} (unheaded)"

    def error(self, message: str) -> InputError:
        return InputError(f"{self.name}: {message}")

    def cell_error(self, index: int, column: int, fault: str) -> InputError:
        text = text_of(self.cells(column)[index])
        return InputError(
            f"{self.name}, {self.row_word} {self.rows[index]}, column {self.title(column)}: "
            f"{quoted(text) if text else 'the blank cell'} {fault}"
        )

    def matching(self, name: str) -> list[int]:
        """The columns called `name`: exactly, or else apart from case, spacing and unit."""
        keys: tuple[Callable[[str], object], ...] = (str.strip, normal, words_of)
        for key in keys:
            found = [index for index, header in enumerate(self.headers) if key(header) == key(name)]
            if found and key(name):
                return found
        return []

    def named(self, name: str, asked_by: str) -> int:
        found = self.matching(name)
        if len(found) != 1:
            raise self.error(
                f"{asked_by}: {counted(len(found), 'column') if found else 'no column is'} called "
                f"{quoted(name)}. The columns are {self.list_columns()}"
            )
        return found[0]

    def with_role(self, role: str) -> list[int]:
        return [index for index, header in enumerate(self.headers) if role_of(header) == role]

    def mentioning(self, role: str) -> list[int]:
        """The columns with the role's usual name, or failing those, with it in a longer one."""
        return self.with_role(role) or [
            index for index, header in enumerate(self.headers) if mentions(header, role)
        ]

    def with_columns(self, columns: Mapping[str, Sequence[Cell]]) -> Self:
        width, added = len(self.headers), list(columns.values())
        return replace(
            self,
            headers=[*self.headers, *columns],
            cells=lambda column: self.cells(column) if column < width else added[column - width],
        )

    def list_columns(self, columns: Sequence[int] | None = None) -> str:
        chosen = range(len(self.headers)) if columns is None else columns
        return listed((self.title(column) for column in chosen if self.headers[column]), 30)
