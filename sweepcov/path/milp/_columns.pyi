from ..._core import Model
from ..._lib.clock import Clock
from ..._lib.types import Ints

def last_affordable(
    model: Model, ceiling: float, shortest: Ints, longest: Ints, most: int, clock: Clock
) -> int: ...
