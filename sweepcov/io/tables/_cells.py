"""What a cell or a column of cells can be."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import Self, TypeAlias, overload

from ..._lib.types import Floats, Ints
from ...model.units import normal
from ._grid import Grid

#: Text as it was saved, or a number that a workbook or a map stored as one.
Cell: TypeAlias = str | float

_BLOCK = 4096  # Cells made into strings at once, so that a search can stop early.
_NUMERIC = re.compile(
    r"([a-z.]{0,4} ?[\d.,]+ ?k?m? ?\+ ?\d.*)|(p\.?k\.? ?|k\.?p\.? ?|km\.? ?)?"
    r"[-+]?[.,]?\d[\d.,' :]*(e[-+]?\d+)? ?[^\d\s]{0,10}"
)


class Uncalculated(str):
    """A formula that was saved without its value."""

    FAULT = (
        "is a formula with no saved value; open the workbook in a spreadsheet program, let it "
        "calculate, and save it again"
    )


def text_of(cell: Cell) -> str:
    return cell.strip() if isinstance(cell, str) else f"{cell:.15g}"


def looks_numeric(cell: Cell) -> bool:
    if isinstance(cell, Uncalculated) or not isinstance(cell, str):
        return True
    return _NUMERIC.fullmatch(normal(cell[:100])) is not None


@dataclass(frozen=True)
class GridCells(Sequence[str]):
    """Some rows of a column of a `Grid`. No string is made until one is asked for."""

    grid: Grid
    column: int
    rows: Ints

    def __len__(self) -> int:
        return len(self.rows)

    def __iter__(self) -> Iterator[str]:
        blocks = (self[start : start + _BLOCK] for start in range(0, len(self), _BLOCK))
        return chain.from_iterable(blocks)

    @overload
    def __getitem__(self, index: int) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> list[str]: ...
    def __getitem__(self, index: int | slice) -> str | list[str]:
        if isinstance(index, slice):
            return self.grid.texts(self.column, self.rows[index].copy())
        return self.grid.texts(self.column, self.rows[[index]])[0]

    def take(self, indices: Ints) -> Self:
        return replace(self, rows=self.rows[indices])

    def numbers(self, mark: str) -> Floats | None:
        return self.grid.numbers(self.column, self.rows, ord(mark))
