"""The periods, dwells and weights of a path's pieces, for the POIs that stand on them."""

import numpy as np

from ..._lib.types import Flags, Floats
from ...errors import import_extra
from .._options import Reading
from ..maps import FlatMap, MapFile, densified
from ._attributes import demands_of

_AS_NEAR = 0.1  # Metres.


class LineDemands:
    """Gives each POI the period, dwell and weight of the piece of line under it."""

    def __init__(self, pieces: list[Floats], demands: Floats, join_within: float) -> None:
        self._shapely = import_extra("shapely", "geo", "Placing POIs on a line")
        self._demands, self._join_within = demands, join_within
        self._tips = np.vstack([piece[[0, -1]] for piece in pieces])
        self._flatten = FlatMap(self._tips)
        lines = [self._shapely.LineString(self._flatten(densified(piece))) for piece in pieces]
        self._tree = self._shapely.STRtree(lines)

    @classmethod
    def of(cls, content: MapFile, keep: Flags, reading: Reading) -> "LineDemands | None":
        rows = np.flatnonzero(keep)
        if (numbers := reading.options.get("pieces")) is not None:
            rows = rows[np.isin(rows + 1, numbers)]
        if (demands := demands_of(content.lines.take(rows), [], reading)) is None:
            return None
        return cls([content.pieces[row] for row in rows], demands, reading.join_within)

    def at(self, places: Floats, choose: np.ufunc, margin: float = _AS_NEAR) -> Floats:
        """Those of the nearest piece. Where pieces meet, `choose` picks among them."""
        points = self._shapely.points(self._flatten(places))
        away = self._tree.query_nearest(points, all_matches=False, return_distance=True)[1]
        which, pieces = self._tree.query(points, "dwithin", away + margin)
        found = np.full((len(places), self._demands.shape[1]), np.nan)
        choose.at(found, which, self._demands[pieces])
        return found

    def changes(self) -> Floats:
        """The ends of pieces that ask for more than the next, so that none is left with no POI."""
        laxest = self.at(self._tips, np.fmax, self._join_within + _AS_NEAR)
        return self._tips[(self._demands.repeat(2, axis=0) < laxest).any(axis=1)]
