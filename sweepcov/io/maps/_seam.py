"""Polygons that a file has cut in two at the 180th meridian, as GeoJSON asks it to."""

import numpy as np

from ..._lib.types import Floats, Ints
from ...errors import import_extra
from ..tables import wrapped

_ON_THE_SEAM = 1e-7  # Degrees.


def without_seams(rings: list[Floats]) -> tuple[Ints, list[Floats]]:
    """The outlines with such halves joined, and for each the index of a ring that it is from."""
    cut = [at for at, ring in enumerate(rings) if _is_on_the_seam(ring).sum() > 1]
    if len(cut) < 2:
        return np.arange(len(rings)), rings
    shapely = import_extra("shapely", "geo", "Reading a map")
    halves = [shapely.make_valid(shapely.Polygon(_eastwards(rings[at]))) for at in cut]
    found = [(at, ring) for at, ring in enumerate(rings) if at not in cut]
    for whole in shapely.get_parts(shapely.union_all(halves)):
        if isinstance(whole, shapely.Polygon):
            largest = np.argmax(shapely.area(shapely.intersection(halves, whole)))
            found.append((cut[largest], wrapped(shapely.get_coordinates(whole.exterior))))
    found.sort(key=lambda pair: pair[0])
    return np.array([at for at, _ in found]), [ring for _, ring in found]


def _is_on_the_seam(ring: Floats) -> Floats:
    return np.asarray(np.abs(np.abs(ring[:, 0]) - 180) < _ON_THE_SEAM)


def _eastwards(ring: Floats) -> Floats:
    """With longitudes from 0 to 360, in which the two halves share their cut."""
    return np.column_stack([np.where(_is_on_the_seam(ring), 180, ring[:, 0] % 360), ring[:, 1]])
