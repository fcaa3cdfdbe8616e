from ..._clock import Clock
from ..._core import Model
from ..._types import Floats
from ._graph import Graph

class Scanner:
    def __init__(self, model: Model, stride: int, clock: Clock) -> None: ...
    def scan(self, prices: Floats, margin: float) -> tuple[Graph, float]: ...
