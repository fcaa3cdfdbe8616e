"""Geodesy and tracks."""

from ._geodesy import (
    FLATTEST_RADIUS,
    along_track,
    cartesian,
    distances,
    flown_legs,
    legs,
    measured,
    norms,
    partway,
    places_at,
    places_under,
    rounded,
)
from ._ground import Edges, Ground, Line, OpenGround, ZonedGround
from ._groups import connected, lowest_members
from ._kernels import Detours, Frontier, Graph, Metric, Points, ShortestPaths
from ._ordering import greedy_spans, nearest_nodes, short_cycle, short_path, shortened_spans
from ._thinning import thinned_profile, thinned_track
from ._zones import Zone, Zones, oriented, straight_metric

__all__ = [
    "FLATTEST_RADIUS",
    "Detours",
    "Edges",
    "Frontier",
    "Graph",
    "Ground",
    "Line",
    "Metric",
    "OpenGround",
    "Points",
    "ShortestPaths",
    "Zone",
    "ZonedGround",
    "Zones",
    "along_track",
    "cartesian",
    "connected",
    "distances",
    "flown_legs",
    "greedy_spans",
    "legs",
    "lowest_members",
    "measured",
    "nearest_nodes",
    "norms",
    "oriented",
    "partway",
    "places_at",
    "places_under",
    "rounded",
    "short_cycle",
    "short_path",
    "shortened_spans",
    "straight_metric",
    "thinned_profile",
    "thinned_track",
]
