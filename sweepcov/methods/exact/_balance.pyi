from ..._clock import Clock
from ..._core import Model
from ..._types import Ints

def balanced(
    model: Model,
    kinds: Ints,
    lasts: Ints,
    *,
    precision: float,
    sweeps: int,
    moves_late: bool,
    clock: Clock,
) -> Ints: ...
