"""KML's placemarks, in the file's order and in one pass.

GDAL makes a layer of each folder and reads the file again for each, which loses the order and
takes quadratic time.
"""

import re
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np

from ..._lib.text import quoted
from ..._lib.types import Floats
from ...errors import import_extra
from ...geo import cartesian, norms
from .._options import Reading
from .._source import Source
from ._layer import WITHIN, Layer, layer_of

MAX_ATTRIBUTES = 500
_CLEARLY_SHORTER = 0.1


def kml_layer(source: Source, root: Element, reading: Reading) -> Layer:
    shapely = import_extra("shapely", "geo", "Reading a map")
    placemarks = list(_placemarks(root))
    shapes = np.full(len(placemarks), None)
    fields: dict[str, Any] = {}
    for index, (_, placemark) in enumerate(placemarks):
        try:
            parts = list(_shapes(shapely, placemark))
        except ValueError as fault:
            if not reading.options.get("skip_incomplete"):
                name = quoted(placemark.findtext("name", ""))
                raise source.error(f"feature {index + 1}, {name}: {fault}") from None
            parts = []
        if parts:
            shapes[index] = parts[0] if len(parts) == 1 else shapely.GeometryCollection(parts)
        for field, value in _attributes(placemark):
            if field not in fields:
                if len(fields) == MAX_ATTRIBUTES:
                    raise source.error(f"it has more than the limit of {MAX_ATTRIBUTES} attributes")
                fields[field] = np.full(len(placemarks), None)
            fields[field][index] = value
    folders = [folder for folder, _ in placemarks]
    return layer_of(source, folders, shapes, fields, "EPSG:4326", reading)


def _placemarks(root: Element) -> Iterator[tuple[str, Element]]:
    """Each placemark, after the names of the folders that hold it."""
    pending = [("map", root)]
    while pending:
        folder, element = pending.pop()
        if element.tag == "Placemark":
            yield folder, element
        elif element.tag in ("kml", "Document", "Folder"):
            own = element.findtext("name", "").strip()
            name = f"{folder}{WITHIN}{own}" if own else folder
            pending.extend((name, child) for child in reversed(element))


def _attributes(placemark: Element) -> Iterator[tuple[str, str]]:
    if "id" in placemark.attrib:
        yield "id", placemark.attrib["id"]
    for field, tag in (("Name", "name"), ("description", "description")):
        if text := placemark.findtext(tag, "").strip():
            yield field, text
    for data in placemark.iterfind("ExtendedData//*[@name]"):
        value = data.findtext("value") if data.tag == "Data" else data.text
        if value and value.strip():
            yield data.attrib["name"], value.strip()


def _shapes(shapely: Any, placemark: Element) -> Iterator[Any]:
    pending = list(reversed(placemark))
    while pending:
        element = pending.pop()
        if element.tag in ("MultiGeometry", "MultiTrack"):
            pending.extend(reversed(element))
        elif element.tag == "Point":
            yield from shapely.points(_places(element)[:1])
        elif element.tag in ("LineString", "LinearRing", "Track"):
            places = _places(element)
            yield shapely.LineString(places if len(places) > 1 else None)
        elif element.tag == "Polygon":
            rings = [ring for ring in map(_places, element.iter("LinearRing")) if len(ring) > 2]
            yield shapely.Polygon(rings[0], rings[1:]) if rings else shapely.Polygon()


def _places(element: Element) -> Floats:
    if element.tag == "Track":
        tuples = [(coord.text or "").split() for coord in element.iterfind("coord")]
    else:
        text = re.sub(r" ?, ?", ",", " ".join(element.findtext("coordinates", "").split()))
        tuples = [each.strip(",").split(",") for each in text.split()]
    try:
        if len(tuples) == 1 and len(tuples[0]) > 3:
            return _regrouped(np.array(tuples[0], float))
        if all(len(each) in (2, 3) for each in tuples if each):
            return np.array([each[:2] for each in tuples if each], float).reshape(-1, 2)
    except ValueError:
        pass
    raise ValueError(
        'its coordinates are unclear; write "longitude,latitude" or "longitude,latitude,height", '
        "with a point for decimals, and a space and no comma between places"
    )


def _regrouped(numbers: Floats) -> Floats:
    """Places from numbers with nothing but commas between them: in twos, or in threes."""
    readings = [numbers.reshape(-1, size)[:, :2] for size in (2, 3) if len(numbers) % size == 0]
    readings = [places for places in readings if (np.abs(places) <= (360, 90)).all()]
    lengths = [norms(np.diff(cartesian(places), axis=0)).sum() for places in readings]
    if not readings or (len(readings) > 1 and min(lengths) >= _CLEARLY_SHORTER * max(lengths)):
        raise ValueError
    return readings[int(np.argmin(lengths))]
