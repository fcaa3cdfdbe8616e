"""The zones in a map: its polygons, with their holes, and its points that have a radius."""

import json
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..._text import counted, quoted
from ..._types import Floats
from ...geo import Zone
from .._options import Reading
from .._source import Source
from ..maps import WIDEST_CIRCLE, MapFile, circle, is_map, other_map
from ..placing import name_column
from ..tables import NumberReader, Table, unit_of, words_of


class NamedZone(NamedTuple):
    name: str
    rings: Zone


def zones_in(source: Source, reading: Reading) -> list[NamedZone]:
    if not is_map(source):
        raise source.error(
            "zones must be in a map: a GeoJSON, KML, KMZ, Shapefile or GeoPackage file"
        )
    own = replace(reading, crs_is_taken=True, polygons_are_zones=True)
    content = other_map(source, "avoid", own, is_one_list=True)
    areas = zip(_names_in(content.polygons), content.rings, content.holes, strict=True)
    zones = [NamedZone(name, (ring, *holes)) for name, ring, holes in areas]
    circles = _circles(content, reading)
    outlines = [] if reading.polygons_are_zones else _closed_lines(content)
    if not (zones := zones + circles + outlines):
        raise source.error(
            "it has no zones: no polygon, no closed line, and no point with a radius"
        )
    unread = {
        "point": len(content.points) - len(circles),
        "line": len(content.lines) - len(outlines),
    }
    for noun, count in unread.items():
        if count and not reading.polygons_are_zones:
            lack = "have no radius" if noun == "point" else "do not close"
            reading.notify(
                f"Warning: in {source.name}, {noun}s that {lack} are no zones, and flights may "
                f"cross them: {counted(count, noun)}."
            )
    return zones


def _closed_lines(content: MapFile) -> list[NamedZone]:
    """A GPX file has no polygons, and drawings often have outlines in their place."""
    lines = zip(_names_in(content.lines), content.pieces, strict=True)
    return [NamedZone(name, (line,)) for name, line in lines if _is_closed(line)]


def _is_closed(line: Floats) -> bool:
    return len(line) > 3 and bool(np.abs(line[0] - line[-1]).max() < 1e-7)


def _circles(content: MapFile, reading: Reading) -> list[NamedZone]:
    table = content.points
    columns = [at for at, header in enumerate(table.headers) if "radius" in words_of(header)]
    if not columns or not len(table):
        return []
    unit = unit_of(table.headers[columns[0]], "length") or "m"
    reader = NumberReader(table, columns[0], reading.decimal, reading.notify, "length", unit, "")
    radii = reader.read().require("non-negative", 0.0)
    if (radii > WIDEST_CIRCLE).any():
        fault = f"is over the limit of {WIDEST_CIRCLE / 1000:,.0f} km"
        raise table.cell_error(int(np.argmax(radii)), columns[0], fault)
    reading.notify(f"Circular zones have their radius from {table.title(columns[0])}, in {unit}.")
    points = zip(_names_in(table), content.places, radii.tolist(), strict=True)
    return [NamedZone(name, (circle(place, radius),)) for name, place, radius in points if radius]


def _names_in(table: Table) -> list[str]:
    column = name_column(table, ())
    names = [""] * len(table) if column < 0 else map(_in_one_language, table.words(column))
    return [
        f"the zone {quoted(name)}" if name else f"the zone in feature {row}"
        for name, row in zip(names, table.rows.tolist(), strict=True)
    ]


def _in_one_language(name: str) -> str:
    """ED-318 gives a name as a list of texts, each with its language."""
    if name.startswith("["):
        with suppress(ValueError, TypeError, LookupError, AttributeError, RecursionError):
            texts = json.loads(name)
            english = [own for own in texts if str(own.get("lang")).startswith("en")]
            return str((english or texts)[0]["text"])
    return name
