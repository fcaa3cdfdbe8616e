from ..._clock import Clock
from ..._core import Model

class Rows:
    stride: int
    sink: int
    def __init__(self, model: Model, stride: int, clock: Clock) -> None: ...
