from ...._clock import Clock
from ....tours._arrays import Tours
from .._neighbourhood import Neighbourhood
from ._solution import Solution

class Annealer:
    def __init__(
        self, solution: Solution, neighbourhood: Neighbourhood, seed: int, to_beat: float
    ) -> None: ...
    def best_tours(self) -> Tours | None: ...
    def dissolve(self, tour: int) -> None: ...
    def anneal(
        self, work: int, hot: float, cold: float, until_better: bool, clock: Clock
    ) -> None: ...
