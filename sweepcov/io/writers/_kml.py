"""A plan as KML, for Google Earth."""

import html
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import numpy as np

from ..._generic import AnyProblem
from ..._lib.text import clock, printable
from ...planning.result import AnyResult
from ...report import (
    LATE,
    ZONE,
    answer,
    colours_of,
    coordinates_of,
    features_of,
    findings,
    has_spans,
    headed,
    lengths_of,
    notices_of,
    poi_label,
)
from .._source import Notify
from ._request import Request, Writer

_FOLDERS = {
    "patrol": "Patrols",
    "tour": "Tours",
    "inspection": "Inspection",
    "transit": "Transit",
    "zone": "Zones",
    "base": "Sites",
    "poi": "POIs",
    "unreached": "Not reached",
}
_MOST_LABELLED = 60


def _check(request: Request, problem: AnyProblem) -> None:
    coordinates_of(problem, "KML")


def _render(request: Request, result: AnyResult, notify: Notify) -> dict[Path, bytes]:
    plan = request.plan_of(result)
    problem, colours = plan.problem, colours_of(plan)
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = SubElement(root, "Document")
    SubElement(document, "name").text = answer(plan)
    warnings = [f"Warning: {each}" for each in notices_of(problem)[0]]
    _describe(document, [*findings(result, plan, everything=True), *warnings])
    for colour in dict.fromkeys(colours):
        _style(document, f"line-{colour[1:]}", colour)
        if has_spans(problem):
            _style(document, f"transit-{colour[1:]}", colour, width=1.5)
    if plan.schedule().zones:
        _style(document, "zone", ZONE, width=2)
    is_labelled = int(np.count_nonzero(lengths_of(problem) == 0)) <= _MOST_LABELLED
    _style(document, "poi", "#ffffff", size=0.5, is_labelled=is_labelled)
    _style(document, "late", LATE, size=0.8, is_labelled=is_labelled)
    _style(document, "base", "#ffffff", size=1.2)

    folders: dict[str, Element] = {}
    for feature in features_of(plan):
        facts = dict(feature["properties"])
        if (kind := facts.pop("kind")) not in _FOLDERS or (kind == "tour" and has_spans(problem)):
            continue
        if kind not in folders:
            folders[kind] = SubElement(document, "Folder")
            SubElement(folders[kind], "name").text = _FOLDERS[kind]
        if kind == "poi":
            name = facts["name"] or poi_label(problem, facts["poi"])
            style = "late" if plan.lateness[facts["poi"]] else "poi"
        elif kind == "unreached":
            name, style = facts["name"], "late"
        elif kind == "base":
            name, style = facts["base_name"], "base"
        elif kind == "zone":
            name, style = f"Zone {facts['zone']}", "zone"
        elif kind in ("inspection", "transit"):
            name = f"Tour {facts['tour']}, sortie {facts['sortie']}: {kind}"
            style = f"{'transit' if kind == 'transit' else 'line'}-{colours[facts['tour'] - 1][1:]}"
        else:
            name = f"{kind.title()} {facts[kind]}: {facts['sensor']}"
            style = f"line-{colours[facts[kind] - 1][1:]}"
        mark = SubElement(folders[kind], "Placemark")
        SubElement(mark, "name").text = printable(name)
        _describe(mark, _facts(problem, facts))
        SubElement(mark, "styleUrl").text = f"#{style}"
        _add_geometry(mark, feature["geometry"])
    indent(root, " ")
    return {request.path: tostring(root, "UTF-8", xml_declaration=True) + b"\n"}


def _facts(problem: AnyProblem, facts: dict[str, Any]) -> list[str]:
    records = {key: [fact] for key, fact in facts.items() if "poi" in facts or key != "name"}
    return [
        f"{title}: {clock(value) if kind == 'time' else value}"
        for _, title, kind, [value] in headed(problem, records)
    ]


def _describe(element: Element, lines: list[str]) -> None:
    """A description is HTML inside the XML, in which "$[" would call up a field."""
    texts = (html.escape(printable(line)).replace("$", "&#36;") for line in lines)
    SubElement(element, "description").text = "<br/>".join(texts)


def _style(
    document: Element,
    name: str,
    colour: str,
    size: float = 1,
    is_labelled: bool = True,
    width: float = 4,
) -> None:
    style = SubElement(document, "Style", id=name)
    shade = "ff" + bytes.fromhex(colour[1:])[::-1].hex()  # KML has opacity, blue, green, red.
    parts: dict[str, dict[str, object]] = {
        "IconStyle": {"color": shade, "scale": size},
        "LabelStyle": {"scale": 0.7 if is_labelled else 0},
        "LineStyle": {"color": shade, "width": width},
        "PolyStyle": {"color": "50" + shade[2:]},
        # The usual balloon would show the name as HTML.
        "BalloonStyle": {"text": "$[description]"},
    }
    for part, fields in parts.items():
        holder = SubElement(style, part)
        for tag, value in fields.items():
            SubElement(holder, tag).text = str(value)


def _add_geometry(holder: Element, geometry: dict[str, Any]) -> None:
    kind, places = geometry["type"], geometry["coordinates"]
    if kind == "MultiLineString":
        several = SubElement(holder, "MultiGeometry")
        for part in places:
            _add_geometry(several, {"type": "LineString", "coordinates": part})
        return
    shape = SubElement(holder, kind)
    if kind == "Polygon":
        for number, ring in enumerate(places):
            side = SubElement(shape, "innerBoundaryIs" if number else "outerBoundaryIs")
            _add_geometry(side, {"type": "LinearRing", "coordinates": ring})
        return
    if kind == "LineString":
        SubElement(shape, "tessellate").text = "1"
    pairs = [places] if kind == "Point" else places
    SubElement(shape, "coordinates").text = " ".join(f"{lon:.7f},{lat:.7f}" for lon, lat in pairs)


KML = Writer(_render, _check)
