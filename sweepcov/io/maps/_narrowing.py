"""The part of a map that a layer's name and some conditions leave."""

from collections.abc import Sequence

import numpy as np

from ..._lib.spelling import option, spelled_for
from ..._lib.text import counted, listed, quoted
from ..._lib.types import Flags
from ...model.units import normal
from .._conditions import Condition
from .._foreign import refuse_foreign
from .._options import Reading
from .._source import Source
from ..tables import Table, applies, matches, values_in
from ._file import MapFile, read_map
from ._layer import WITHIN, innermost


def map_in(source: Source, reading: Reading) -> MapFile:
    return in_layer(read_map(source, reading), reading.options.get("layer"), reading)


def other_map(source: Source, file: str, reading: Reading) -> MapFile:
    """Another file than the POIs', such as the "edges", as its own options leave it."""
    refuse_foreign(source)
    own = reading.for_another_file(file)
    with spelled_for(file):
        content = in_layer(read_map(source, reading), own.options.get("layer"), reading)
        tables = content.points, content.lines, content.polygons
        return content.only(*map(meeting, tables, share_conditions(tables, own)))


def in_layer(
    content: MapFile, wanted: str | None, reading: Reading, is_one_list: bool = False
) -> MapFile:
    """A layer narrows the kinds of shape that it holds. So one of points leaves all the lines.

    If all the shapes are one list, as zones are, it leaves only its own.
    """
    if wanted is None:
        return content
    every = content.point_layers, content.line_layers, content.ring_layers
    names = dict.fromkeys(layer for layers in every for layer in layers)
    chosen = {name for name in names if normal(wanted) in map(normal, name.split(WITHIN))}
    if not chosen:
        folders = dict.fromkeys(part for name in names for part in name.split(WITHIN)[1:] or [name])
        raise content.points.error(
            f"{option('layer')}: no layer is called {quoted(wanted)}; there are "
            f"{listed(map(quoted, folders))}"
        )
    points, lines, polygons = (np.array([name in chosen for name in own], bool) for own in every)
    counts = zip((points, lines, polygons), ("point", "line", "polygon"), strict=True)
    held = listed(counted(int(own.sum()), noun) for own, noun in counts if own.any())
    reading.notify(f"The layer {quoted(wanted)} of {content.points.name} has {held}.")
    if is_one_list:
        return content.only(points, lines, polygons)
    if not lines.any() and points.any():
        lines[:] = True
        polygons |= not polygons.any()
    return content.only(points | (not points.any()), lines, polygons)


def mention_layers(layers: list[str], what: str, remedy: str, reading: Reading) -> None:
    """`what` has a place for their names."""
    if len(names := dict.fromkeys(map(innermost, layers))) > 1:
        reading.notify(
            f"{what.format(listed(map(quoted, names)))}; {option(remedy, ...)} picks one."
        )


def share_conditions(tables: Sequence[Table], reading: Reading) -> list[list[Condition]]:
    """For each table, its conditions. One applies wherever something meets it."""
    shares = [[each for each in reading.where if applies(table, each)] for table in tables]
    for condition in reading.where:
        if not any(condition in share for share in [*shares, reading.met_elsewhere]):
            name = condition.column
            values = "; ".join(
                values_in(table, column) for table in tables for column in table.matching(name)[:1]
            )
            raise tables[0].error(
                f"{option('where')}: nothing has {condition.wanted} in {quoted(name)}"
                + (f", which holds {values}" if values else ", and there is no such column")
            )
    return shares


def meeting(table: Table, conditions: list[Condition]) -> Flags:
    keep = np.ones(len(table), bool)
    for condition in conditions:
        keep &= matches(table, table.matching(condition.column)[0], condition)
    return keep
