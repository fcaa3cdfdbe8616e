"""A plan as GeoJSON (RFC 7946)."""

import json
from pathlib import Path

from ..._generic import AnyProblem
from ...planning.result import AnyResult
from ...report import coordinates_of, features_of
from .._source import Notify
from ._request import Request, Writer


def _check(request: Request, problem: AnyProblem) -> None:
    coordinates_of(problem, "GeoJSON")


def _render(request: Request, result: AnyResult, notify: Notify) -> dict[Path, bytes]:
    features = features_of(request.plan_of(result))
    body = ",\n".join(json.dumps(feature, allow_nan=False) for feature in features)
    return {request.path: f'{{"type": "FeatureCollection", "features": [\n{body}\n]}}\n'.encode()}


GEOJSON = Writer(_render, _check)
