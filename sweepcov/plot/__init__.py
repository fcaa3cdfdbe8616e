"""Pictures, with the "plot" extra. Each draws on `ax`, or on new axes, and returns them."""

from ._curves import convergence, sizing
from ._path import patrols
from ._route_map import route_map
from ._timeline import timeline
from ._waits import gaps

__all__ = ["convergence", "gaps", "patrols", "route_map", "sizing", "timeline"]
