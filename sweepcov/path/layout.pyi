from .._core import Model
from .._lib.types import Ints, Patrols

def lay_out(
    model: Model, order: Ints, lap: float, on_time: bool, first: int = 0, endless: bool = False
) -> Patrols: ...
