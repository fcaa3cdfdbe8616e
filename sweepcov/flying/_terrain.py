"""The height of the ground, from a GeoTIFF in any coordinate system."""

import os
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from .._spelling import option
from .._text import printable
from .._types import Floats
from .._units import UNITS, known_unit
from ..errors import InputError, import_extra
from ..geo import distances

_WGS84 = "EPSG:4326"
_TILE, _MOST_TILES = 256, 400  # Cells a side, and how many tiles are kept: some 200 MB.
_LOWEST, _HIGHEST = -500.0, 9000.0  # Metres. Past these, a value marks a cell with no data.
_FINEST_STEP = 1.0  # Metres.


class Terrain:
    def __init__(self, file: str | os.PathLike[str], unit: str | None = None) -> None:
        if not isinstance(file, str | os.PathLike):
            raise InputError(f"{option('terrain')} must be the path of a GeoTIFF")
        self._rasterio = import_extra("rasterio", "terrain", "Following the terrain")
        self._warp = import_extra("rasterio.warp", "terrain", "Following the terrain")
        self.path = Path(file)
        self.name = self.path.name
        if not self.path.is_file():
            raise self._error("there is no such file")
        with self._opened() as raster:
            if raster.crs is None or raster.transform.is_identity:
                raise self._error("it has no coordinate system, so it cannot be placed")
            if raster.count >= 3 and raster.dtypes[0] == "uint8":
                raise self._error("it is a picture in colours, and not a model of elevations")
            self._metres = self._unit_of(raster, unit)
            self._crs, self._is_wgs84 = raster.crs, raster.crs == _WGS84
            self._to_cells, (self._height, self._width) = ~raster.transform, raster.shape
            self._west = min(raster.bounds.left, raster.bounds.right)
            #: How far apart to look at the ground, so that no cell is missed.
            self.step = max(self._cell_size(raster) / 4, _FINEST_STEP)
        self._tile = lru_cache(_MOST_TILES)(self._read_tile)

    def heights(self, places: Floats, whose: str) -> Floats:
        """Metres at each longitude and latitude, between the middles of the nearest cells."""
        x, y = places.T
        if not self._is_wgs84:
            with self._errors_reported():
                x, y = np.array(self._warp.transform(_WGS84, self._crs, x, y))
        if self._crs.is_geographic:  # Longitudes may run from 0 to 360.
            x = (x - self._west) % 360 + self._west
        columns = self._to_cells.a * x + self._to_cells.b * y + self._to_cells.c
        rows = self._to_cells.d * x + self._to_cells.e * y + self._to_cells.f
        is_on = (columns >= 0) & (columns < self._width) & (rows >= 0) & (rows < self._height)
        if not is_on.all():
            raise self._error(f"{whose} leaves it at {_lat_lon(places[np.argmin(is_on)])}")
        corners = np.column_stack([rows, columns]).astype(int) // _TILE * _TILE
        firsts = np.flatnonzero(np.diff(corners, axis=0, prepend=-1).any(axis=1))
        heights = np.empty(len(places))
        for first, end in pairwise([*firsts.tolist(), len(places)]):
            (top, left), at = corners[first].tolist(), slice(first, end)
            heights[at] = _between(self._tile(top, left), rows[at] - top, columns[at] - left)
        if np.isnan(heights).any():
            place = _lat_lon(places[np.argmax(np.isnan(heights))])
            raise self._error(f"{whose} passes over cells with no data at {place}")
        return heights

    def _read_tile(self, top: int, left: int) -> Floats:
        """In metres, with a border of one cell. NaN marks no data, and what is off the raster."""
        rows = max(top - 1, 0), min(top + _TILE + 1, self._height)
        columns = max(left - 1, 0), min(left + _TILE + 1, self._width)
        with self._opened() as raster:
            cells = raster.read(1, window=(rows, columns), masked=True).astype(float).filled(np.nan)
            cells = (cells * raster.scales[0] + raster.offsets[0]) * self._metres
        cells[~((cells > _LOWEST) & (cells < _HIGHEST))] = np.nan
        border = (int(top == 0), 1), (int(left == 0), 1)
        return np.pad(cells, border, constant_values=np.nan)

    def _unit_of(self, raster: Any, given: str | None) -> float:
        if given is not None:
            return UNITS["length"][known_unit(given, "length", option("terrain_unit"))]
        vertical = re.search(r'VERT_CS\[.*?UNIT\["[^"]*",([\d.]+)', raster.crs.to_wkt())
        if vertical is not None:
            return float(vertical[1])
        stated = (raster.units[0] or "").lower()
        if stated in UNITS["length"] or "foot" in stated:
            return UNITS["length"].get(stated, UNITS["length"]["usft"])
        if raster.crs.is_projected and raster.crs.linear_units_factor[1] != 1:
            raise self._error(
                "its coordinates are not in metres, and it does not say what its heights are in. "
                f"Give {option('terrain_unit', 'ft')} or {option('terrain_unit', 'm')}"
            )
        return 1.0

    def _cell_size(self, raster: Any) -> float:
        row, column = raster.height // 2, raster.width // 2
        x, y = raster.xy([row, row, row + 1], [column, column + 1, column])
        middle, *beside = np.transpose(self._warp.transform(raster.crs, _WGS84, x, y))
        return float(distances(np.array([middle, middle]), np.array(beside)).min())

    @contextmanager
    def _opened(self) -> Iterator[Any]:
        """Only as a GeoTIFF: other formats can name files elsewhere, or on a network."""
        with self._errors_reported():
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", self._rasterio.errors.NotGeoreferencedWarning)
                raster = self._rasterio.open(self.path.resolve(), driver="GTiff")
            with raster:
                yield raster

    @contextmanager
    def _errors_reported(self) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except Exception as error:  # GDAL's own errors have no public base class.
            cause = printable(str(error).replace(str(self.path.resolve()), self.name), 200)
            raise self._error(f"it cannot be read as a GeoTIFF of elevations ({cause})") from None

    def _error(self, fault: str) -> InputError:
        return InputError(f"{printable(str(self.path))}: {fault}")


def _between(tile: Floats, rows: Floats, columns: Floats) -> Floats:
    """NaN where a place's own cell has no data. A neighbour with none is left out."""
    rows, columns = rows + 1, columns + 1
    (row, down), (column, across) = np.divmod(rows - 0.5, 1), np.divmod(columns - 0.5, 1)
    below, right = np.array([[0, 0, 1, 1], [0, 1, 0, 1]])[:, :, None]
    values = tile[row.astype(int) + below, column.astype(int) + right]
    weights = np.array([1 - down, 1 - down, down, down]) * ([1 - across, across] * 2)
    is_missing = np.isnan(values)
    values[is_missing] = weights[is_missing] = 0
    heights = (values * weights).sum(axis=0) / np.maximum(weights.sum(axis=0), 1e-9)
    return np.where(np.isnan(tile[rows.astype(int), columns.astype(int)]), np.nan, heights)


def _lat_lon(place: Floats) -> str:
    return f"latitude {place[1]:.5f}, longitude {place[0]:.5f}"
