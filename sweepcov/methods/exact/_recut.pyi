from ..._clock import Clock
from ..._core import Model
from ..._types import Ints, Patrols

def recut(
    model: Model, kinds: Ints, lasts: Ints, reach: int, step: int, clock: Clock
) -> tuple[float, Patrols]: ...
