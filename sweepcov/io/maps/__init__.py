"""Map files to points and lines; joining lines, and projecting points onto them."""

from ._circles import WIDEST_CIRCLE, circle
from ._crs import to_wgs84
from ._file import MapFile, mention_polygons, read_map
from ._joining import CLOSED_LOOP, Piece, describe, join
from ._narrowing import in_layer, map_in, meeting, mention_layers, other_map, share_conditions
from ._projection import FAR, FlatMap, Projection, densified, project
from ._staging import is_map

__all__ = [
    "CLOSED_LOOP",
    "FAR",
    "WIDEST_CIRCLE",
    "FlatMap",
    "MapFile",
    "Piece",
    "Projection",
    "circle",
    "densified",
    "describe",
    "in_layer",
    "is_map",
    "join",
    "map_in",
    "meeting",
    "mention_layers",
    "mention_polygons",
    "other_map",
    "project",
    "read_map",
    "share_conditions",
    "to_wgs84",
]
