from ..._types import Floats, Patrols
from ._graph import Graph
from ._quota import Quota

class Relaxation:
    prices: Floats
    value: float
    boxed: bool
    def __init__(
        self, graph: Graph, quota: Quota, centre: Floats, radius: float, unit: float
    ) -> None: ...
    def solve(self, precision: float, share: float, enough: float, widen: bool) -> None: ...
    def mixture(self) -> list[tuple[float, Patrols]]: ...
