"""One raster of elevations in any coordinate system. It reads only the tiles that are asked for."""

import os
import re
import warnings
from collections import OrderedDict
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from .._lib.spelling import option
from .._lib.text import printable, quoted
from .._lib.types import Flags, Floats
from ..errors import InputError, import_extra
from ..geo import distances
from ..model.units import UNITS, known_unit, normal, unit_size

_WGS84 = "EPSG:4326"
_TILE, _MOST_TILES = 256, 128  # Cells a side, and how many tiles are kept: some 35 MB.
_GDAL_CACHE = 2**25  # Bytes. Its default is a twentieth of the machine's memory.
_LOWEST, _HIGHEST = -500.0, 9000.0  # Metres. Past these, a value marks a cell with no data.
#: GDAL's drivers for grids that are whole in themselves. Others can name files on a network.
_DRIVERS = (
    "GTiff AAIGrid AIG BAG BT DTED EHdr ENVI GPKG GRASSASCIIGrid GRIB GS7BG GSAG GSBG GXF HDF5 "
    "HDF5Image HF2 HFA ISG JDEM JP2OpenJPEG JPEG netCDF NWT_GRD PCRaster PNG RST SAGA SIGDEM "
    "SRTMHGT Terragen USGSDEM XYZ ZMap"
).split()
_MOSAIC_SOURCE = re.compile(r"<SourceFilename( relativeToVRT=\"1\")?[^<>]*>([^<>&]+)</Source")
_NOT_A_MOSAIC = re.compile(r"subclass|sourcedataset|openoptions|<!|://|/vsi", re.IGNORECASE)
_LARGEST_MOSAIC = 2**24  # Bytes.


class Samples(NamedTuple):
    """What a raster holds at some places."""

    heights: Floats  # NaN where there is no data.
    is_on: Flags  # Whether the place is within the raster.
    drops: Floats  # Beside a cell of exactly 0, how much higher the ground is; otherwise 0.


class Raster:
    """One file of elevations, with a cache of the tiles that were last read."""

    def __init__(self, file: str | os.PathLike[str], unit: str | None) -> None:
        self._rasterio = import_extra("rasterio", "terrain", "Following the terrain")
        self._warp = import_extra("rasterio.warp", "terrain", "Following the terrain")
        self.path = Path(file)
        if not self.path.exists():
            raise self.error("there is no such file")
        with self._errors_reported():
            self._drivers = ["VRT"] if self._is_a_local_mosaic() else _DRIVERS
        with self._opened(self.path, self._drivers) as raster:
            if raster.crs is None or raster.transform.is_identity:
                raise self.error("it has no coordinate system, so it cannot be placed")
            self._refuse_pictures(raster, unit)
            self._metres = self._unit_of(raster, unit)
            self._crs, self._is_wgs84 = raster.crs, raster.crs == _WGS84
            self._to_cells, (self._height, self._width) = ~raster.transform, raster.shape
            self._west = min(raster.bounds.left, raster.bounds.right)
            #: Whether it has a mark of its own for cells with no data.
            self.marks_voids = raster.nodata is not None
            #: The shorter and the longer side of a cell, in metres.
            self.finest, self.coarsest = self._cell_sides(raster)
        #: By top row and left column, in the order of their last use.
        self._tiles: OrderedDict[tuple[int, int], Floats] = OrderedDict()

    def samples(self, places: Floats) -> Samples:
        """At each longitude and latitude, between the middles of the nearest cells."""
        x, y = places.T
        if not self._is_wgs84:
            with self._errors_reported():
                x, y = np.array(self._warp.transform(_WGS84, self._crs, x, y))
        if self._crs.is_geographic:  # Longitudes may run from 0 to 360.
            x = (x - self._west) % 360 + self._west
        columns = self._to_cells.a * x + self._to_cells.b * y + self._to_cells.c
        rows = self._to_cells.d * x + self._to_cells.e * y + self._to_cells.f
        is_on = (columns >= 0) & (columns < self._width) & (rows >= 0) & (rows < self._height)

        heights, drops = np.full(len(places), np.nan), np.zeros(len(places))
        on = np.flatnonzero(is_on)
        tops, lefts = (each[on].astype(np.int64) // _TILE * _TILE for each in (rows, columns))
        order = np.argsort(tiles := tops * self._width + lefts, kind="stable")
        firsts = np.flatnonzero(np.diff(tiles[order], prepend=-1))
        # A file may be stored in whole rows. While it is open, GDAL keeps them for the next tile.
        with ExitStack() as files:
            opened = cache(lambda: files.enter_context(self._opened(self.path, self._drivers)))
            for first, end in pairwise([*firsts.tolist(), len(on)]):
                at = on[order[first:end]]
                top, left = int(tops[order[first]]), int(lefts[order[first]])
                if (tile := self._tiles.pop((top, left), None)) is None:
                    tile = self._read_tile(opened(), top, left)
                self._tiles[top, left] = tile
                if len(self._tiles) > _MOST_TILES:
                    self._tiles.popitem(last=False)
                heights[at], drops[at] = _between(tile, rows[at] - top, columns[at] - left)
        return Samples(heights, is_on, drops)

    def error(self, fault: str) -> InputError:
        return InputError(f"{printable(str(self.path))}: {fault}")

    def _read_tile(self, raster: Any, top: int, left: int) -> Floats:
        """In metres, with a border of one cell. NaN marks no data, and what is off the raster."""
        rows = max(top - 1, 0), min(top + _TILE + 1, self._height)
        columns = max(left - 1, 0), min(left + _TILE + 1, self._width)
        cells = raster.read(1, window=(rows, columns), masked=True).astype(float).filled(np.nan)
        cells = (cells * raster.scales[0] + raster.offsets[0]) * self._metres
        cells[~((cells > _LOWEST) & (cells < _HIGHEST))] = np.nan
        border = (int(top == 0), 1), (int(left == 0), 1)
        return np.pad(cells.astype(np.float32), border, constant_values=np.nan)

    def _is_a_local_mosaic(self) -> bool:
        """Whether it is a VRT file that only lays grids on this disk side by side."""
        if not self.path.is_file() or self.path.stat().st_size > _LARGEST_MOSAIC:
            return False
        with self.path.open("rb") as file:
            if not file.read(1000).lstrip().startswith(b"<VRTDataset"):
                return False
        text = self.path.read_text("utf-8")
        sources = _MOSAIC_SOURCE.findall(text)
        if _NOT_A_MOSAIC.search(text) or text.lower().count("sourcefilename") != 2 * len(sources):
            return False
        for is_relative, name in sources:
            with self._opened(self.path.parent / name if is_relative else Path(name), _DRIVERS):
                pass
        return True

    def _refuse_pictures(self, raster: Any, unit: str | None) -> None:
        if raster.dtypes[0] != "uint8":
            return
        if raster.count >= 3 or raster.colorinterp[0].name == "palette":
            raise self.error("it is a picture in colours, and not a model of elevations")
        if unit is None and not raster.units[0] and raster.scales[0] == 1:
            raise self.error(
                "its cells run only from 0 to 255, so it looks like a picture, such as a "
                f"hillshade. If they are heights, say so with {option('terrain_unit', 'm')}"
            )

    def _unit_of(self, raster: Any, given: str | None) -> float:
        if given is not None:
            return UNITS["length"][known_unit(given, "length", option("terrain_unit"))]
        remedy = f"Give {option('terrain_unit', 'ft')} or {option('terrain_unit', 'm')}"
        vertical = re.search(r'VERT_CS\[.*?UNIT\["[^"]*",([\d.]+)', raster.crs.to_wkt())
        if vertical is not None:
            return float(vertical[1])
        tags = {key.lower(): value for key, value in (raster.tags() | raster.tags(1)).items()}
        if stated := raster.units[0] or tags.get("units") or tags.get("unit"):
            if (size := _size_of(stated)) is None:
                raise self.error(f"its heights are in {quoted(stated)}, which is unknown. {remedy}")
            return size
        if raster.crs.is_projected and raster.crs.linear_units_factor[1] != 1:
            raise self.error(
                "its coordinates are not in metres, and it does not say what its heights are in. "
                f"{remedy}"
            )
        return 1.0

    def _cell_sides(self, raster: Any) -> list[float]:
        row, column = raster.height // 2, raster.width // 2
        x, y = raster.xy([row, row, row + 1], [column, column + 1, column])
        middle, *beside = np.transpose(self._warp.transform(raster.crs, _WGS84, x, y))
        return sorted(distances(np.array([middle, middle]), np.array(beside)).tolist())

    @contextmanager
    def _opened(self, path: Path, drivers: list[str]) -> Iterator[Any]:
        with self._errors_reported(), self._rasterio.Env(GDAL_CACHEMAX=_GDAL_CACHE):
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", self._rasterio.errors.NotGeoreferencedWarning)
                raster = self._rasterio.DatasetReader(str(path.resolve(True)), driver=drivers)
            with raster:
                yield raster

    @contextmanager
    def _errors_reported(self) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except Exception as error:  # GDAL's own errors have no public base class.
            cause = printable(str(error).replace(str(self.path.resolve()), self.path.name), 200)
            raise self.error(
                f"it cannot be read as a GeoTIFF or another grid of elevations ({cause})"
            ) from None


def _size_of(stated: str) -> float | None:
    """The metres in a unit of height, as rasters spell it."""
    words = re.findall(r"[^\W\d_]+", normal(stated))
    if {"foot", "feet", "ft"} & set(words):
        return UNITS["length"]["usft" if {"us", "survey"} & set(words) else "ft"]
    return unit_size(words[0], "length") if words else None  # As in "m above sea level".


def _between(tile: Floats, rows: Floats, columns: Floats) -> tuple[Floats, Floats]:
    """Heights and drops. A place's own cell must have data; a neighbour with none is left out."""
    rows, columns = rows + 1, columns + 1
    (row, down), (column, across) = np.divmod(rows - 0.5, 1), np.divmod(columns - 0.5, 1)
    below, right = np.array([[0, 0, 1, 1], [0, 1, 0, 1]])[:, :, None]
    values = tile[row.astype(int) + below, column.astype(int) + right]
    weights = np.array([1 - down, 1 - down, down, down]) * ([1 - across, across] * 2)
    has_zero, is_missing = (values == 0).any(axis=0), np.isnan(values)
    values[is_missing] = weights[is_missing] = 0
    heights = (values * weights).sum(axis=0) / np.maximum(weights.sum(axis=0), 1e-9)
    heights[np.isnan(tile[rows.astype(int), columns.astype(int)])] = np.nan
    return heights, np.where(has_zero, values.max(axis=0), 0)
