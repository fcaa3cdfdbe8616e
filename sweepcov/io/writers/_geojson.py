"""A plan as GeoJSON (RFC 7946): a line for each patrol and a point for each POI."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ..._types import Floats
from ...plan import Plan
from ...problem import Problem
from ...report._ground import coordinates_of, tracks_of
from ...report._records import Records, patrol_records, poi_records
from ...result import Result
from .._source import Notify
from ._request import Request, Writer

_DECIMALS = 8  # About a millimetre.


def _check(request: Request, problem: Problem) -> None:
    coordinates_of(problem, "GeoJSON")


def _render(request: Request, result: Result, notify: Notify) -> dict[Path, bytes]:
    return {request.path: _encoded(request.plan_of(result))}


def _encoded(plan: Plan) -> bytes:
    tracks = tracks_of(plan.problem, "GeoJSON")
    lines = (_line(tracks.between(patrol.first, patrol.last)) for patrol in plan)
    places = coordinates_of(plan.problem, "GeoJSON").round(_DECIMALS).tolist()
    points = ({"type": "Point", "coordinates": place} for place in places)
    per_poi = poi_records(plan)
    del per_poi["latitude"], per_poi["longitude"]
    features = [
        *_features("patrol", lines, patrol_records(plan)),
        *_features("poi", points, per_poi),
    ]
    body = ",\n".join(json.dumps(feature, allow_nan=False) for feature in features)
    return f'{{"type": "FeatureCollection", "features": [\n{body}\n]}}\n'.encode()


def _features(kind: str, shapes: Iterator[Any], records: Records) -> Iterator[dict[str, Any]]:
    for shape, *values in zip(shapes, *records.values(), strict=True):
        properties = {"kind": kind} | dict(zip(records, values, strict=True))
        yield {"type": "Feature", "geometry": shape, "properties": properties}


def _line(places: Floats) -> dict[str, Any]:
    """A line, cut where it crosses the 180th meridian. A parked sensor's has no length."""
    places = places.round(_DECIMALS)
    if len(places) == 1:
        places = places.repeat(2, axis=0)
    crossings = np.flatnonzero(np.abs(np.diff(places[:, 0])) > 180) + 1
    parts = [part.tolist() for part in np.split(places, crossings)]
    for index, crossing in enumerate(crossings):
        (lon, lat), (next_lon, next_lat) = places[crossing - 1 : crossing + 1].tolist()
        edge = 180.0 if lon > 0 else -180.0
        share = (edge - lon) / (next_lon + 2 * edge - lon or 1)
        middle = round(lat + share * (next_lat - lat), _DECIMALS)
        parts[index].append([edge, middle])
        parts[index + 1].insert(0, [-edge, middle])
    if len(parts) == 1:
        return {"type": "LineString", "coordinates": parts[0]}
    return {"type": "MultiLineString", "coordinates": parts}


GEOJSON = Writer(_render, _check)
