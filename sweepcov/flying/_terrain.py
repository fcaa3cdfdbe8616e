"""The height of the ground, from one raster or several, and what puts it in doubt."""

import os
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from .._lib.spelling import option
from .._lib.text import length_text, listed, printable
from .._lib.types import Floats
from ..errors import InputError
from ._raster import Raster, Samples

Files: TypeAlias = str | os.PathLike[str] | Sequence[str | os.PathLike[str]]

_FINEST_STEP = 1.0  # Metres.
_COARSE = 100.0  # Metres. A cell that is wider can hide a hill of the height that drones fly at.
#: A fall to exactly 0 within one step is in doubt from the first of these heights, in metres, and
#: is taken for a void from the second. On cells that are wide, so are falls of these slopes.
_DOUBTFUL_DROP, _SURE_DROP = (10.0, 0.5), (100.0, 2.0)


class Terrain:
    """Where rasters overlap, the finest that has data counts."""

    def __init__(self, files: Files, unit: str | None = None) -> None:
        given = [files] if isinstance(files, str | os.PathLike) else files
        is_listed = isinstance(given, list | tuple) and len(given) > 0
        if not is_listed or not all(isinstance(file, str | os.PathLike) for file in given):
            raise InputError(f"{option('terrain')} must be the path of a raster, or a list of them")
        rasters = [Raster(file, unit) for file in given]
        self.paths = [raster.path for raster in rasters]
        self.name = listed((path.name for path in self.paths), 4)
        self._rasters = sorted(rasters, key=lambda raster: round(raster.finest, 1))
        self.cell = self._rasters[0].finest
        #: How far apart to look at the ground, so that no cell is missed.
        self.step = max(self.cell / 4, _FINEST_STEP)
        #: Warnings about the ground under the routes that have been asked for, by their kind.
        self.doubts: dict[str, str] = {}

    def heights(self, places: Floats, whose: str) -> Floats:
        """Metres at each longitude and latitude of a route. All must be known."""
        (heights, is_on, drops), sources = self._samples(places)
        if not is_on.all():
            it = "it" if len(self.paths) == 1 else "them"
            raise self._error(f"{whose} leaves {it} at {lat_lon(places[np.argmin(is_on)])}")
        if np.isnan(heights).any():
            place = lat_lon(places[np.argmax(np.isnan(heights))])
            raise self._error(f"{whose} passes over cells with no data at {place}")
        used = [self._rasters[index] for index in np.unique(sources).tolist()]
        self._look_for_voids(places, heights, drops, used, whose)
        if (widest := max(raster.coarsest for raster in used)) > _COARSE:
            self._doubt(
                "coarse",
                f"has cells {length_text(widest)} wide, which is too coarse to fly by: a hill "
                "within a cell is not seen. Use one with cells of 30 m or less.",
            )
        return heights

    def known_heights(self, places: Floats) -> Floats:
        """With NaN where the rasters have none."""
        return self._samples(places)[0].heights

    def _samples(self, places: Floats) -> tuple[Samples, np.ndarray]:
        """And the index of the raster that each is from."""
        found, sources = self._rasters[0].samples(places), np.zeros(len(places), int)
        for index, raster in enumerate(self._rasters[1:], 1):
            if len(left := np.flatnonzero(np.isnan(found.heights))):
                more = raster.samples(places[left])
                found.heights[left], found.drops[left] = more.heights, more.drops
                found.is_on[left] |= more.is_on
                sources[left] = index
        return found, sources

    def _look_for_voids(
        self, places: Floats, heights: Floats, drops: Floats, used: list[Raster], whose: str
    ) -> None:
        """Voids are often filled with 0, and a mission would dive into the ground there."""
        is_zero = heights == 0
        # Samples may be farther apart than cells, and then no sample is beside the edge of a void.
        steps = np.abs(np.diff(heights)) * (is_zero[1:] != is_zero[:-1])
        drops, cell = np.maximum(drops, np.append(steps, 0)), used[0].finest
        worst = float(drops.max())
        fall = f"falls by {worst:,.0f} m to exactly 0 at {lat_lon(places[np.argmax(drops)])}"
        is_sure = worst >= max(_SURE_DROP[0], _SURE_DROP[1] * cell)
        if is_sure and not all(raster.marks_voids for raster in used):
            raise self._error(
                f"under {whose}, the ground {fall}, so a void seems to be filled with 0. Fill it "
                "with true heights; or, if that is a sea cliff, give the raster a nodata value "
                "other than 0"
            )
        if worst >= max(_DOUBTFUL_DROP[0], _DOUBTFUL_DROP[1] * cell):
            self._doubt("void", f"{fall}. If that is a void, missions will fly too low there.")
        elif is_zero.all() and len(heights) > 1:
            self._doubt("void", f"is exactly 0 all along {whose}, as a void that was filled is.")

    def _doubt(self, kind: str, fault: str) -> None:
        self.doubts.setdefault(kind, f"Warning: the terrain of {printable(self.name)} {fault}")

    def _error(self, fault: str) -> InputError:
        return InputError(f"{listed((printable(str(path)) for path in self.paths), 4)}: {fault}")


def lat_lon(place: Floats) -> str:
    return f"latitude {place[1]:.5f}, longitude {place[0]:.5f}"
