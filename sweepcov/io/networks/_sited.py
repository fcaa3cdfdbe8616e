"""POIs that have their places in a network or the plane, but not yet their attributes."""

from dataclasses import dataclass

from ..._lib.types import Floats, Ints
from ..placing import Placed
from ..tables import Table
from ._edge_table import EdgeTable
from ._linework import Linework


@dataclass
class PoisInSpace:
    """POIs at places of a network or the plane, before their periods are read."""

    lines: Linework
    places: Ints
    placed: Placed  # Its positions mean something only along one line.
    along: Ints | None = None  # The places of that line, in order.
    edges: EdgeTable | None = None
    #: A map's points, where they are not the POIs. One may still be named as a base.
    spare_points: tuple[Table, Floats] | None = None
    #: With no lines and no longitudes: each place's x and y in metres.
    flat: Floats | None = None
