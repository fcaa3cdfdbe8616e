import numpy as np
from numpy.typing import NDArray

from ..._types import Floats, Patrols
from ._graph import Graph
from ._quota import Quota

class Beam:
    def __init__(
        self, graph: Graph, quota: Quota, prices: Floats, guide: NDArray[np.float32]
    ) -> None: ...
    def run(
        self, width: int, cutoff: float, tolerance: float, guide_weight: float
    ) -> tuple[Patrols | None, float]: ...

def expected_usage(graph: Graph, mixture: list[tuple[float, Patrols]]) -> NDArray[np.float32]: ...
