"""Writes a result to a file, in the format that the file's name asks for."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, get_args

from .. import _checks
from .._text import counted, listed, printable
from ..errors import InputError, import_extra
from ..plan import Plan
from ..plot._files import PICTURE_FORMATS, Picture, picture_bytes
from ..problem import Problem
from ..report._ground import coordinates_of
from ..report._records import patrol_records, poi_records
from ..result import Result
from ._plan_file import plan_json
from ._source import Notify
from ._units import quantity
from .writers._csv import csv_bytes
from .writers._files import check_writable, reported, write_files
from .writers._geojson import geojson_bytes
from .writers.missions._mission import MAX_LAPS, MISSION_FORMATS, missions_of

FORMATS = (".json", ".csv", ".geojson", *MISSION_FORMATS, *PICTURE_FORMATS)
DEFAULT_LAPS = 10
_MAX_MISSIONS = 10_000


def export(
    result: Result | Plan,
    path: str | os.PathLike[str],
    *,
    per: Literal["patrol", "poi"] = "patrol",
    picture: Picture = "overview",
    altitude: float | str | None = None,
    laps: int = DEFAULT_LAPS,
    on_notice: Notify | None = None,
) -> list[Path]:
    """Write a result, whole or not at all, and return the files written.

    Parameters
    ----------
    result
        A result, or a plan of your own.
    path
        Its suffix picks the format: .json (the plan file), .csv, .geojson, .png, .svg, .pdf, or
        .waypoints or .plan (a mission for each sensor, numbered after this name).
    per
        Whether a CSV has a row for each "patrol" or each "poi".
    picture
        "overview", "patrols", "gaps", "map" or "convergence".
    altitude
        A mission's height above its launch point: metres, or text with a unit.
    laps
        How many laps a mission flies, from 1 to 32,767.
    on_notice
        Called with each warning, such as that a mission has very many items.
    """
    if isinstance(result, Plan):
        result = Result(
            result.problem, result, "feasible", "Given by the caller.", 0.0, "", 0.0, 0.0
        )
    output = Output(Path(path), per, picture, altitude, laps)
    output.check(result.problem)
    return output.write(result, on_notice or (lambda _: None))


@dataclass(frozen=True)
class Output:
    """One requested output, which can be checked before there is anything to write."""

    path: Path
    per: str
    picture: Picture
    altitude: float | str | None
    laps: int
    inputs: Sequence[str] = ()

    @property
    def suffix(self) -> str:
        return self.path.suffix.lower()

    @property
    def is_mission(self) -> bool:
        return self.suffix in MISSION_FORMATS

    def check(self, problem: Problem) -> None:
        if self.suffix not in FORMATS:
            name = printable(str(self.path))
            raise InputError(f"{name}: an output's name must end in one of {', '.join(FORMATS)}")
        _checks.choice(self.per, "per", ("patrol", "poi"))
        _checks.choice(self.picture, "picture", get_args(Picture))
        if self.suffix in PICTURE_FORMATS:
            import_extra("matplotlib", "plot", "Drawing a picture")
            if self.picture == "map":
                coordinates_of(problem, "A map")
        elif self.suffix == ".geojson":
            coordinates_of(problem, "GeoJSON")
        elif self.is_mission:
            coordinates_of(problem, "A mission")
            self._height()
            if _checks.whole(self.laps, "--laps", 1) > MAX_LAPS:
                raise InputError(f"--laps is {self.laps:,}; autopilots count at most {MAX_LAPS:,}")
            with reported(self.path):
                self.path.parent.mkdir(parents=True, exist_ok=True)
            for path in self._missions_on_disk():
                check_writable(path, self.inputs)
        check_writable(self.path, self.inputs)

    def write(self, result: Result, notify: Notify) -> list[Path]:
        plan = result.plan
        if self.suffix == ".json":
            contents = {self.path: plan_json(result).encode()}
        elif plan is None:
            raise InputError(f"there is no plan to write to {printable(str(self.path))}")
        elif self.suffix == ".csv":
            records = poi_records(plan) if self.per == "poi" else patrol_records(plan)
            contents = {self.path: csv_bytes(records)}
        elif self.suffix == ".geojson":
            contents = {self.path: geojson_bytes(plan)}
        elif self.suffix in PICTURE_FORMATS:
            contents = {self.path: picture_bytes(result, self.picture, self.suffix)}
        else:
            contents = self._missions(plan, notify)
        write_files(contents)
        return list(contents)

    def _height(self) -> float:
        if self.altitude is None:
            raise InputError("a mission needs --altitude, its height above launch, such as 60m")
        return quantity(self.altitude, "length", "--altitude", "positive")

    def _missions(self, plan: Plan, notify: Notify) -> dict[Path, bytes]:
        if len(plan) > _MAX_MISSIONS:
            raise InputError(
                f"that would be {len(plan):,} mission files; the limit is {_MAX_MISSIONS:,}"
            )
        digits, render = len(str(len(plan))), MISSION_FORMATS[self.suffix]
        contents = {
            self.path.with_stem(f"{self.path.stem}-{number:0{digits}}"): render(mission)
            for number, mission in enumerate(
                missions_of(plan, self._height(), int(self.laps), notify), 1
            )
        }
        if stale := [
            printable(path.name) for path in self._missions_on_disk() if path not in contents
        ]:
            notify(
                f"Warning: the folder also holds {counted(len(stale), 'mission')} of another plan: "
                f"{listed(stale, 4)}."
            )
        return contents

    def _missions_on_disk(self) -> list[Path]:
        pattern = re.compile(rf"{re.escape(self.path.stem)}-\d+{re.escape(self.path.suffix)}")
        with reported(self.path):
            return sorted(
                path for path in self.path.parent.iterdir() if pattern.fullmatch(path.name)
            )
