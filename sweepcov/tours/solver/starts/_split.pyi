from ...._lib.clock import Clock
from ...._lib.types import Bits, Floats, Ints
from ....geo import Metric
from ... import TourModel

def cut_into_tours(
    model: TourModel,
    metric: Metric,
    chain: Ints,
    backwards: Bits,
    leg: Floats,
    period: Floats,
    kind: int,
    largest_team: float,
    sensors: float,
    searching: float,
    clock: Clock,
) -> tuple[Ints, Floats]: ...
def cut_into_sorties(
    model: TourModel,
    chain: Ints,
    leg: Floats,
    from_base: Floats,
    to_base: Floats,
    kind: int,
    clock: Clock,
) -> tuple[Ints, Floats]: ...
