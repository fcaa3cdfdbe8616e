from ...._clock import Clock
from ...._types import Floats, Ints
from .._levels import Levels
from .._shape import PoiTree

MOST_LEVELS: int

class TreeLabels:
    is_exact: bool
    def __init__(
        self, tree: PoiTree, dwells: Floats, levels: Levels, prices: Floats, parking: float
    ) -> None: ...
    def solve(self, beam: int, spare_worth: float, clock: Clock) -> tuple[float, Ints]: ...
