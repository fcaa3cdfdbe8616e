"""GeoJSON's plain lines go round GDAL, which takes several times as long over their vertices.

Each leaves a point with its number in the file, so that it finds its attributes again.
"""

from typing import Any

import numpy as np

from ..._lib.types import Floats

_MARK = -1.25e99  # The x of such a point, which is no place in any coordinate system.


class Bypass:
    """The plain lines that were taken out of a GeoJSON file before GDAL reads it."""

    def __init__(self) -> None:
        self._parts: list[Floats] = []
        self._owners: list[int] = []
        self._count = 0

    def take(self, feature: dict[str, Any]) -> None:
        """Take the feature's geometry, if it is lines about which there can be no doubt."""
        geometry = feature.get("geometry")
        if not isinstance(geometry, dict) or geometry.keys() - {"bbox"} != {"type", "coordinates"}:
            return
        lines = geometry["coordinates"]
        if geometry["type"] == "LineString":
            lines = [lines]
        elif geometry["type"] != "MultiLineString" or not isinstance(lines, list):
            return
        parts = [part for part in map(_vertices, lines) if part is not None]
        if parts and len(parts) == len(lines):
            feature["geometry"] = {"type": "Point", "coordinates": (_MARK, self._count)}
            self._parts += parts
            self._owners += [self._count] * len(parts)
            self._count += 1

    def put_back(self, shapely: Any, shapes: Any) -> None:
        if not self._parts:
            return
        sizes = [len(part) for part in self._parts]
        indices = np.repeat(np.arange(len(sizes)), sizes)
        parts = shapely.linestrings(np.concatenate(self._parts), indices=indices)
        lines = parts
        if len(parts) > self._count:
            lines = shapely.multilinestrings(parts, indices=self._owners)
        places, owners = shapely.get_coordinates(shapes, return_index=True)
        is_mark = places[:, 0] == _MARK
        shapes[owners[is_mark]] = lines[places[is_mark, 1].astype(int)]


def _vertices(line: object) -> Floats | None:
    try:
        vertices = np.array(line)
    except ValueError:  # Its positions differ in length.
        return None
    if vertices.dtype.kind not in "fi" or vertices.ndim != 2 or min(vertices.shape) < 2:
        return None
    return vertices[:, :2]
