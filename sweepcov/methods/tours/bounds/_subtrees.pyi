from ...._clock import Clock
from ...._types import Floats
from .._shape import PoiTree

class Subtrees:
    def __init__(self, tree: PoiTree, dwells: Floats, buckets: int) -> None: ...
    def solve(
        self,
        gain: Floats,
        price: float,
        per_length: float,
        per_time: float,
        least: float,
        fee: float,
        served: Floats,
        clock: Clock,
    ) -> tuple[float, float]: ...
