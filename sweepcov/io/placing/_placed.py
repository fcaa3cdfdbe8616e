"""POIs that have been given their places on the path, but not yet their attributes."""

from dataclasses import dataclass, field

from ..._types import Floats
from ..tables._table import Table


@dataclass
class Placed:
    """Positions in metres, in the order of the table's rows. POIs made on a line have no table."""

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


def unit_for(metres: float) -> str:
    """The unit to show a length in, when the user's file has none."""
    return "km" if metres >= 10_000 else "m"
