from ...._types import Floats
from ....geo._metric import Metric
from ....tours._arrays import Tours
from ....tours._cost import TourModel
from .._neighbourhood import Classes
from .._tuning import Objective

class Solution:
    def __init__(
        self,
        model: TourModel,
        metric: Metric,
        classes: Classes,
        objective: Objective,
        counts: Floats,
    ) -> None: ...
    def load(self, tours: Tours) -> None: ...
    def tours_now(self) -> Tours: ...
    def standing(self) -> tuple[float, int, float]: ...
    def elasticity(self) -> float: ...
