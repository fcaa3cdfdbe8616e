"""The zones in a map or a table: polygons, with their holes, and points that have a radius."""

import json
from contextlib import suppress
from dataclasses import replace
from itertools import compress
from typing import NamedTuple

import numpy as np

from ..._lib.spelling import option, spelled_for
from ..._lib.text import counted, listed, quoted
from ..._lib.types import Flags, Floats
from ...geo import Zone
from .._conditions import Condition
from .._foreign import refuse_foreign
from .._options import Reading
from .._source import Source
from ..maps import MapFile, circle, in_layer, is_map, read_map
from ..placing import name_column
from ..tables import Table, is_blank, matches, table_in, values_in, with_wkt_points
from ._ed269 import as_geojson, is_ed269
from ._points import has_coordinates, locate_rows
from ._radii import radii_in

_NAMED = 8


class NamedZone(NamedTuple):
    """A zone, with the name and the file by which messages refer to it."""

    name: str
    rings: Zone
    file: str


class _Shapes(NamedTuple):
    """Those of one kind in one file. A shape that is no zone has None."""

    table: Table
    zones: list[Zone | None]


def zones_in(sources: list[Source], reading: Reading) -> list[NamedZone]:
    """Those that the options leave, which name every other."""
    own = reading.for_another_file("avoid")
    with spelled_for("avoid"):
        kinds = [shapes for source in sources for shapes in _shapes_in(source, reading, own)]
        for condition in own.where:
            _require_column(condition, [shapes.table for shapes in kinds])
        kept: list[NamedZone] = []
        dropped: list[str] = []
        for table, zones in kinds:
            names, keep = _names_in(table), _chosen(table, own.where, reading)
            for name, zone, is_kept in zip(names, zones, keep.tolist(), strict=True):
                if zone is not None and is_kept:
                    kept.append(NamedZone(name, zone, table.name))
                elif zone is not None:
                    dropped.append(name)
        if not kept:
            raise sources[0].error(f"{option('where')} leaves no zone: {_choices(own, kinds)}")
        if dropped:
            reading.notify(
                f"{option('where')} leaves out {counted(len(dropped), 'zone')}, which flights may "
                f"cross: {listed(dict.fromkeys(dropped), _NAMED)}."
            )
    return kept


def _shapes_in(source: Source, reading: Reading, own: Reading) -> list[_Shapes]:
    refuse_foreign(source)
    if is_ed269(source):
        source = as_geojson(source, reading.notify)
    if not is_map(source):
        return [_circles_of_a_table(source, reading, own)]
    as_zones = replace(reading, crs_is_taken=True, polygons_are_zones=True, shapes_are_zones=True)
    content = read_map(source, as_zones)
    content = in_layer(content, own.options.get("layer"), as_zones, is_one_list=True)
    areas = zip(content.rings, content.holes, strict=True)
    polygons = _Shapes(content.polygons, [(ring, *holes) for ring, holes in areas])
    circles = _circles(content.points, content.places, reading)
    outlines = _Shapes(content.lines, [None] * len(content.lines))
    if not reading.polygons_are_zones:  # Otherwise the lines and points are what is to be seen.
        outlines = _closed_lines(content)
    if not any(zone for shapes in (polygons, circles, outlines) for zone in shapes.zones):
        raise source.error(
            "it has no zones: no polygon, no closed line, and no point with a radius"
        )
    for noun, lack, shapes in (
        ("point", "have no radius", circles),
        ("line", "do not close", outlines),
    ):
        count = sum(zone is None for zone in shapes.zones)
        if count and not reading.polygons_are_zones:
            reading.notify(
                f"Warning: in {source.name}, {noun}s that {lack} are no zones, and flights may "
                f"cross them: {counted(count, noun)}."
            )
    return [polygons, circles, outlines]


def _circles_of_a_table(source: Source, reading: Reading, own: Reading) -> _Shapes:
    """Every row is a zone, so none is ever skipped."""
    own = replace(own, where=[], decimal=reading.decimal, notify=lambda _: None)
    own.options["skip_incomplete"] = False
    table = with_wkt_points(table_in(source, ["latitude", "radius"], own))
    if table.mentioning("lat"):  # Degrees stay degrees, whatever the other files are in.
        own.options["crs"] = None
    if not has_coordinates(table, own) or (radii := radii_in(table, reading)) is None:
        raise source.error(
            'zones must be in a map, or be circles in a table with the columns "latitude", '
            f'"longitude" and "radius (m)"; its columns are {table.list_columns()}'
        )
    if not radii.all():
        raise table.error(f"the zone in row {table.rows[np.argmin(radii)]} has no radius")
    places = locate_rows(table, own).coordinates
    assert places is not None
    return _Shapes(table, [(circle(*each),) for each in zip(places, radii.tolist(), strict=True)])


def _circles(table: Table, places: Floats, reading: Reading) -> _Shapes:
    radii = radii_in(table, reading)
    points = zip(places, [0] * len(table) if radii is None else radii.tolist(), strict=True)
    return _Shapes(
        table, [(circle(place, radius),) if radius else None for place, radius in points]
    )


def _closed_lines(content: MapFile) -> _Shapes:
    """A GPX file has no polygons, and drawings often have outlines in their place."""
    return _Shapes(
        content.lines, [(line,) if _is_closed(line) else None for line in content.pieces]
    )


def _is_closed(line: Floats) -> bool:
    return len(line) > 3 and bool(np.abs(line[0] - line[-1]).max() < 1e-7)


def _require_column(condition: Condition, tables: list[Table]) -> None:
    if not any(table.matching(condition.column) for table in tables):
        raise tables[0].error(
            f"{option('where')}: nothing has {condition.wanted} in {quoted(condition.column)}, and "
            "there is no such column"
        )


def _chosen(table: Table, where: list[Condition], reading: Reading) -> Flags:
    """A zone with no value to compare is kept: it may be the one that matters."""
    keep, is_unknown = np.ones(len(table), bool), np.zeros(len(table), bool)
    for condition in where:
        is_met, is_empty = np.full(len(table), condition.sign == "!="), np.ones(len(table), bool)
        for column in table.matching(condition.column)[:1]:
            is_met = matches(table, column, condition)
            is_empty = np.array([*map(is_blank, table.texts(column))], bool)
        if condition.sign not in ("=", "!="):
            is_met, is_unknown = is_met | is_empty, is_unknown | is_empty
        keep &= is_met
    if names := [*compress(_names_in(table), keep & is_unknown)]:
        reading.notify(f"Kept, for want of a value to compare: {listed(names, _NAMED)}.")
    return keep


def _choices(own: Reading, kinds: list[_Shapes]) -> str:
    condition = own.where[-1]
    held = (values_in(table, at) for table, _ in kinds for at in table.matching(condition.column))
    return (
        f"none has {condition.wanted} in {quoted(condition.column)}, which holds {'; '.join(held)}"
    )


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
