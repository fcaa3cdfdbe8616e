from ..._clock import Clock
from ..._core import Model
from ..._types import Ints

def last_affordable(
    model: Model, ceiling: float, shortest: Ints, longest: Ints, most: int, clock: Clock
) -> int: ...
