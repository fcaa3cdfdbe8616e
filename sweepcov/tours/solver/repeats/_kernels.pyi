from collections.abc import Sequence

from ...._lib.clock import Clock
from ...._lib.types import Floats
from ....geo import Metric
from ... import TourModel
from .._neighbourhood import Neighbourhood
from .._tuning import RepeatObjective
from ._chains import Chains
from ._trees import Tree

class Forest:
    def __init__(self, model: TourModel, metric: Metric, chains: Chains) -> None: ...
    def load(self, tours: Sequence[Tree]) -> None: ...
    def dump(self) -> list[Tree]: ...
    def kept_totals(self) -> list[tuple[float, float]]: ...

class Fitter:
    def __init__(
        self,
        forest: Forest,
        neighbourhood: Neighbourhood,
        site_terms: tuple[Floats, Floats],
        weights: Floats,
        seed: int,
    ) -> None: ...
    @property
    def missing(self) -> int: ...
    def keep_to(self, budget: float) -> None: ...
    def anneal(
        self, work: int, hot: float, cold: float, objective: RepeatObjective, clock: Clock
    ) -> None: ...
    def fill(self, clock: Clock) -> None: ...
