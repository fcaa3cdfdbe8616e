"""EUROCAE's ED-269, in which European states publish their zones for drones, as GeoJSON."""

import json
from typing import Any

from .._decode import decode, head_of
from .._source import Notify, Source

_SHAPE = "horizontalProjection"


def is_ed269(source: Source) -> bool:
    is_json = source.frame is None and head_of(source).startswith(("{", "["))
    return is_json and f'"{_SHAPE}"'.encode() in source.data.replace(b"\0", b"")


def as_geojson(source: Source, notify: Notify) -> Source:
    """Each volume of each zone becomes a feature, with the plain attributes of both."""
    with source.reading("ED-269"):
        document = json.loads(decode(source, None, notify))
        features = [
            {
                "type": "Feature",
                "properties": _plain(zone) | _plain(volume),
                "geometry": _geometry(volume[_SHAPE]),
            }
            for zone in _zones_in(document)
            for volume in _listed(zone["geometry"])
        ]
    notify(f"{source.name} is read as ED-269, with the radii of its circles in metres.")
    collection = {"type": "FeatureCollection", "features": features}
    return Source(source.name, json.dumps(collection).encode())


def _zones_in(value: Any) -> list[Any]:
    """States differ in what they wrap the list in."""
    if isinstance(value, dict):
        return [value] if "geometry" in value else _zones_in([*value.values()])
    return [zone for each in value for zone in _zones_in(each)] if isinstance(value, list) else []


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _plain(members: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in members.items() if not isinstance(value, dict | list)}


def _geometry(shape: dict[str, Any]) -> dict[str, Any]:
    if str(shape["type"]).lower() != "circle":
        return shape
    return {"type": "Point", "coordinates": shape["center"], "extent": {"radius": shape["radius"]}}
