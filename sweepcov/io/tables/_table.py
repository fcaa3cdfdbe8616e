"""A table, wherever it came from: named columns of cells, and the user's row numbers."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Self, TypeAlias

from ..._text import counted, listed, quoted
from ..._types import Ints
from ...errors import InputError
from .._units import normal
from ._headers import role_of, words_of

#: Text as it was saved, or a number that a workbook or a map stored as one.
Cell: TypeAlias = str | float

_NUMERIC = re.compile(
    r"[a-z]{0,3} ?\d+ ?k?\+\d.*|[-+]?[.,]?\d[\d.,' :]*(e[-+]?\d+)? ?[^\d\s]{0,10}"
)


def text_of(cell: Cell) -> str:
    return cell.strip() if isinstance(cell, str) else f"{cell:.15g}"


def looks_numeric(cell: Cell) -> bool:
    return not isinstance(cell, str) or _NUMERIC.fullmatch(normal(cell[:100])) is not None


@dataclass(frozen=True)
class Table:
    name: str
    headers: Sequence[str]
    cells: Callable[[int], Sequence[Cell]]  # A column by its index; only those in use are made.
    rows: Ints
    delimiter: str = ""
    row_word: str = "row"
    _texts: dict[int, list[str]] = field(default_factory=dict, init=False)

    def __len__(self) -> int:
        return len(self.rows)

    def texts(self, column: int) -> list[str]:
        if column not in self._texts:
            self._texts[column] = list(map(text_of, self.cells(column)))
        return self._texts[column]

    def take(self, indices: Ints) -> Self:
        chosen = indices.tolist()

        def cells(column: int) -> list[Cell]:
            return list(map(self.cells(column).__getitem__, chosen))

        return replace(self, cells=cells, rows=self.rows[indices])

    def title(self, column: int) -> str:
        return quoted(self.headers[column])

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

    def list_columns(self, columns: Sequence[int] | None = None) -> str:
        chosen = range(len(self.headers)) if columns is None else columns
        return listed((self.title(column) for column in chosen if self.headers[column]), 30)
