"""POIs that have been given their places on the path, but not yet their attributes."""

from dataclasses import dataclass, field, replace
from itertools import compress

import numpy as np

from ..._lib.types import Flags, Floats, Ints
from ..tables import Table


@dataclass
class Placed:
    """Positions in metres: first those of the table's rows, then any that were made on a line."""

    positions: Floats
    unit: str
    table: Table | None = None
    columns: dict[str, int] = field(default_factory=dict)
    coordinates: Floats | None = None
    route: Floats | None = None
    names: list[str] | None = None  # Where they come from no one column.
    joined: bool = False  # Whether the path is only the POIs, joined by straight legs.
    spans: bool = False  # Whether each POI has the row of the span after it, and the last its own.
    left_over: float = 0.0  # The one gap that leads to no POI.
    node_column: int | None = None  # On a network; it names the POIs too, if no other column does.
    demands: Floats | None = None  # For each POI, the strictest of the lines that it is on.

    @property
    def rows(self) -> Ints | None:
        """Each POI's row in the user's file, if each has one."""
        if self.table is None or len(self.table) < len(self.positions):
            return None
        return self.table.rows

    def beside(self, made: "Placed", kept: Flags) -> "Placed":
        """These POIs, and then some of those that were made on a line."""
        coordinates, names = None, None
        if self.coordinates is not None and made.coordinates is not None:
            coordinates = np.vstack([self.coordinates, made.coordinates[kept]])
        if made.names is not None:
            names = [""] * len(self.positions) + list(compress(made.names, kept))
        positions = np.append(self.positions, made.positions[kept])
        return replace(
            self, positions=positions, unit=made.unit, coordinates=coordinates, names=names
        )


def unit_for(metres: float) -> str:
    """The unit to show a length in, when the user's file has none."""
    return "km" if metres >= 10_000 else "m"
