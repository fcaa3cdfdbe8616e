from .._lib.types import Flags, Floats
from ..geo import Metric
from ..model.arrays import Tours
from ..model.travel import Travel
from .problem import TourProblem

MOST_SENSORS: float

class TourModel:
    size: int
    types: int
    travel: Travel
    costs: Floats
    counts: Floats
    radio: Metric | None
    on_time: bool
    def __init__(self, problem: TourProblem, penalty_kind: str) -> None: ...
    def penalty_at(self, wait: float) -> float: ...
    def penalties(self, lateness: Floats) -> Floats: ...
    def directions(self, metric: Metric, tours: Tours) -> Flags: ...
    def measure(
        self, metric: Metric, tours: Tours
    ) -> tuple[Floats, Floats, Flags, Floats, Floats]: ...
