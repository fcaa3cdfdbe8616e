"""The POIs that were read, with all that each has: points, or spans of line."""

from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from ..._lib.types import Flags, Floats, Ints
from .._options import Reading
from ..placing import attributes_of, points_beside
from ._sited import PoisInSpace


@dataclass(frozen=True)
class Listing:
    """The POIs as arrays, with an entry for each point or span."""

    places: Ints
    periods: Floats | None
    weights: Floats
    dwells: Floats
    names: list[str] | None
    rows: Ints | None
    coordinates: Floats | None
    lengths: Floats
    shapes: list[Ints] | None = None  # The places that each passes, if any is a span.

    def __len__(self) -> int:
        return len(self.places)

    @property
    def ends(self) -> Ints:
        return self.places if self.shapes is None else np.array([own[-1] for own in self.shapes])

    def only(self, keep: Flags | Ints) -> "Listing":
        chosen = np.arange(len(self))[keep]

        def taken(values: Any) -> Any:
            if isinstance(values, list):
                return [values[at] for at in chosen.tolist()]
            return None if values is None else values[chosen]

        return Listing(*(taken(getattr(self, field.name)) for field in fields(self)))

    def before(self, spans: "Listing") -> "Listing":
        """These points, and then the spans. What either lacks, the whole lacks."""
        if len(self) == 0:
            return spans
        points = replace(
            self, names=self.names or [""] * len(self), shapes=list(self.places[:, None])
        )

        def joined(one: Any, other: Any) -> Any:
            if one is None or other is None:
                return None
            return one + other if isinstance(one, list) else np.concatenate([one, other])

        names = [field.name for field in fields(self)]
        return Listing(*(joined(getattr(points, name), getattr(spans, name)) for name in names))


def points_of(sited: PoisInSpace, reading: Reading) -> Listing:
    placed, places = sited.placed, sited.places
    if len(places) == 0:
        none = np.empty(0)
        return Listing(places, none, none, none, None, None, None, none)
    if (demands := sited.lines.demands_at(np.fmin)) is not None:
        placed.demands = demands[places]
    if reading.covers_lines and (table := placed.table) is not None:  # The rest may be the lines'.
        own = {role: name for role, name in reading.columns.items() if table.matching(name)}
        reading = replace(reading, columns=own)
    periods, weights, dwells, names = attributes_of(placed, reading)
    size = len(weights)
    points = Listing(
        np.arange(size), periods, weights, dwells, names, placed.rows, placed.coordinates,
        np.zeros(size),
    )  # fmt: skip
    if len(places) < size:  # The row that closes a loop is no POI of its own.
        return points.only(places)
    return replace(points, places=places)


def beside_spans(points: Listing, sited: PoisInSpace, reading: Reading) -> Listing:
    """Where the rows of a table trace the line, they are POIs on the terms of a map's points."""
    if sited.along is None or sited.placed.table is None:
        return points
    return points.only(points_beside(sited.placed.table, reading)[points.places])
