"""A plan as GeoJSON features: lines for what is flown, points for bases and POIs, and zones."""

from collections.abc import Callable, Iterator
from itertools import chain, compress, pairwise
from typing import Any

import numpy as np

from .._generic import AnyPlan
from .._lib.types import Floats, Ints
from ..geo import Zone, distances, oriented, partway
from ..model.arrays import ranges
from ..model.way import Way
from ._labels import coordinates_of
from ._lines import has_spans, lines_of, unreached_label
from ._records import Records, point_records, records_of, tables_of, units_of

_DECIMALS = 8  # About a millimetre.
_STEP = 500.0  # Metres.
_OF_UNREACHED = "name", "row", "longitude", "latitude"


def features_of(plan: AnyPlan) -> list[dict[str, Any]]:
    schedule, places = plan.schedule(), coordinates_of(plan.problem, "GeoJSON")
    ways = list(schedule.ways())

    def drawn(passed: Ints) -> list[Any]:
        return _parts(_in_steps(places[passed]) if schedule.zones else places[passed])

    sorties = [drawn(way.places) for way in ways]
    cuts = pairwise(schedule.tours.first_sortie.tolist())
    tours = (_line([*chain(*sorties[first:end])]) for first, end in cuts)
    features = [*_features(schedule.noun, tours, records_of(plan, schedule.noun))]
    if "sortie" in tables_of(plan.problem):
        features += _features("sortie", map(_line, sorties), records_of(plan, "sortie"))
        features += _points("base", records_of(plan, "base"))
    if has_spans(plan.problem):
        for kind in ("inspection", "transit"):
            parts = [[*chain(*map(drawn, way.stretches(kind == "inspection")))] for way in ways]
            own = _features(kind, map(_line, parts), _of_stretches(plan, kind))
            features += compress(own, parts)
        features += _features("line", _lines(plan, ways, drawn), records_of(plan, "line"))
    features += _points("poi", point_records(plan))
    if unreached := [each for each in plan.problem.survey.unreached if each.latitude is not None]:
        columns = {name: [getattr(each, name) for each in unreached] for name in _OF_UNREACHED}
        columns["name"] = [unreached_label(plan.problem, each) for each in unreached]
        features += _points("unreached", columns)
    numbers = {"zone": [*range(1, len(schedule.zones) + 1)]}
    return [*features, *_features("zone", map(_polygon, schedule.zones), numbers)]


def _of_stretches(plan: AnyPlan, kind: str) -> Records:
    records = records_of(plan, "sortie")
    length = units_of(plan.problem)[1]
    own = {name: records[name] for name in ("tour", "sortie", "sensor")}
    return own | {f"length{length}": records[f"{kind}{length}"]}


def _lines(plan: AnyPlan, ways: list[Way], drawn: Callable[[Ints], list[Any]]) -> Iterator[Any]:
    """Each line as it is flown, with its spans joined where one leads on to the next."""
    shapes: dict[int, Ints] = {}
    problem, starts = plan.problem, plan.schedule().ground.pois
    for way in ways:
        for poi, first, last in zip(way.pois.tolist(), way.slots, way.exits, strict=True):
            shapes[poi] = way.places[first : last + 1][
                :: 1 if way.places[first] == starts[poi] else -1
            ]
    spans, firsts = lines_of(problem)
    for own in np.split(spans, firsts[1:]):
        pieces: list[list[int]] = []
        for shape in (shapes[poi].tolist() for poi in own.tolist()):
            if pieces and pieces[-1][-1] == shape[0]:
                pieces[-1] += shape[1:]
            else:
                pieces.append(shape)
        yield _line([part for piece in pieces for part in drawn(np.array(piece))])


def _in_steps(places: Floats) -> Floats:
    """A leg is straight on the Earth, and a map draws it straight in degrees. Short ones agree."""
    counts = (distances(places[:-1], places[1:]) // _STEP).astype(int) + 1
    legs = np.repeat(np.arange(len(counts)), counts)
    inner = partway(places[legs], places[legs + 1], ranges(0, counts) / counts[legs])
    return np.vstack([inner, places[-1:]])


def _polygon(zone: Zone) -> dict[str, Any]:
    """One that crosses the 180th meridian goes on past it."""
    rings = [
        ring - np.outer(np.round((ring[:, 0] - zone[0][0, 0]) / 360), (360, 0)) for ring in zone
    ]
    closed = [ring.round(_DECIMALS).tolist() for ring in oriented(rings)]
    return {"type": "Polygon", "coordinates": closed}


def _points(kind: str, records: Records) -> Iterator[dict[str, Any]]:
    places = np.column_stack([records.pop("longitude"), records.pop("latitude")]).round(_DECIMALS)
    return _features(
        kind, ({"type": "Point", "coordinates": at} for at in places.tolist()), records
    )


def _features(kind: str, shapes: Iterator[Any], records: Records) -> Iterator[dict[str, Any]]:
    for shape, *values in zip(shapes, *records.values(), strict=True):
        properties = {"kind": kind} | dict(zip(records, values, strict=True))
        yield {"type": "Feature", "geometry": shape, "properties": properties}


def _parts(places: Floats) -> list[Any]:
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
    return parts


def _line(parts: list[Any]) -> dict[str, Any]:
    if len(parts) == 1:
        return {"type": "LineString", "coordinates": parts[0]}
    return {"type": "MultiLineString", "coordinates": parts}
