"""A layer of a map, whichever reader made it."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..._lib.spelling import option
from ..._lib.text import counted, listed, quoted
from ..._lib.types import Ints
from ...errors import import_extra
from .._options import Reading
from .._source import Doubt, Source
from ._crs import to_wgs84

POINT, LINE, RING, POLYGON = 0, 1, 2, 3  # Shapely's type ids; collections follow.
WITHIN = "\x1f"  # Parts a folder's name from that of a folder in it.


class Layer(NamedTuple):
    """The geometries of a map's layer, with their features' attributes."""

    names: Sequence[str]  # The layer's name for each feature: in KML, those of its folders.
    shapes: Any  # Simple geometries, in WGS84.
    features: Ints  # The feature that each came from.
    fields: dict[str, Any]  # An array for each attribute, with a value for each feature.


def innermost(layer: str) -> str:
    return layer.rpartition(WITHIN)[2]


def layer_of(
    source: Source,
    names: Sequence[str],
    shapes: Any,
    fields: dict[str, Any],
    crs: str | None,
    reading: Reading,
) -> Layer:
    """A layer from a geometry for each feature, which is None where there is no usable one."""
    shapely = import_extra("shapely", "geo", "Reading a map")
    missing = np.flatnonzero(shapely.is_missing(shapes))
    if missing.size and not reading.options.get("skip_incomplete"):
        remedy = f"{option('skip_incomplete', True)} leaves such features out"
        if reading.shapes_are_zones:
            remedy = "redraw it, as it may be a zone"
        raise source.error(
            f"feature {missing[0] + 1} of layer {quoted(innermost(names[missing[0]]))} has no "
            f"usable geometry; {remedy}"
        )
    if missing.size:
        numbers = listed(map(str, missing + 1))
        skipped = f"{counted(missing.size, 'feature')} with no geometry: {numbers}"
        if reading.shapes_are_zones:
            reading.notify(Doubt(f"flights may cross zones of {source.name}, which has {skipped}."))
        else:
            reading.notify(f"Skipped {skipped}.")
    features = np.arange(len(shapes))
    while True:
        shapes, owners = shapely.get_parts(shapes, return_index=True)
        features = features[owners]
        if not (shapely.get_type_id(shapes) > POLYGON).any():
            break
    filled = ~shapely.is_empty(shapes)
    shapes = shapes[filled]
    if len(shapes):
        crs = reading.crs_for(None if "undefined" in str(crs).lower() else crs)
        if crs is None:
            raise source.error(
                f"it has no coordinate system; give one, such as {option('crs', 'EPSG:4326')}"
            )
        places = to_wgs84(shapely.get_coordinates(shapes), crs, source.name, reading.notify)
        shapes = shapely.set_coordinates(shapes, places)
    return Layer(names, shapes, features[filled], fields)
