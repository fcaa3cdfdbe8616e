"""What a writer is asked for, and what it must offer."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from ..._generic import AnyPlan, AnyProblem
from ..._lib.spelling import option
from ..._lib.text import printable
from ...errors import InputError
from ...flying import Flying
from ...model.units import quantity
from ...planning.result import AnyResult
from ...plot import Picture
from ...report import Dates
from .._source import Notify


class Remark(str):
    """What the command tells of a file, though it is no warning."""


@dataclass(frozen=True)
class Request:
    """An output's name and settings, and the input files that it must not replace."""

    path: Path
    per: str
    picture: Picture
    flying: Flying | None
    laps: int
    aircraft: str
    photos: bool
    gimbal_pitch: float
    tiles: str | None
    dates: Dates
    photo_spacing: float | str | None = None
    inputs: Sequence[str] = ()
    replanning: str | None = None  # The command that plans the same problem again.

    @property
    def suffix(self) -> str:
        return self.path.suffix.lower()

    @property
    def between_photos(self) -> float:
        """Metres along a line. By default, the photos of a usual camera overlap by about half."""
        if self.photo_spacing is None:
            assert self.flying is not None
            return self.flying.altitude / 2
        return quantity(self.photo_spacing, "length", option("photo_spacing"), "positive")

    def plan_of(self, result: AnyResult) -> AnyPlan:
        if result.plan is None:
            raise InputError(f"there is no plan to write to {printable(str(self.path))}")
        return result.plan


class Writer(NamedTuple):
    """`check` fails before any solving as `render` would after it.

    A format that writes several files has `may_write`, which tells the names that they may get, and
    `leftovers`, which lists the files on disk that the same request may have written for any plan.
    """

    render: Callable[[Request, AnyResult, Notify], dict[Path, bytes]]
    check: Callable[[Request, AnyProblem], object] = lambda request, problem: None
    needs_plan: bool = True
    makes_folders: bool = False
    may_write: Callable[[Request, str], bool] = lambda request, name: name == request.path.name
    leftovers: Callable[[Request], list[Path]] = lambda request: []
