from ...._clock import Clock
from ...._types import Ints
from .._neighbourhood import Neighbourhood
from ._solution import Solution

class Inserter:
    def __init__(
        self, solution: Solution, neighbourhood: Neighbourhood, seed: int, blink: int
    ) -> None: ...
    def grow_tours(self, seeds: Ints, kinds: Ints, clock: Clock) -> bool: ...
