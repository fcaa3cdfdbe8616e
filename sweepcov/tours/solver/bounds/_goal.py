"""What the bounds and the search tell one another between rounds."""

import math
from dataclasses import dataclass

from ...._lib.types import Floats
from ...plan import TourPlan
from .. import _tuning


@dataclass
class Goal:
    """The best plan's figures, which the bounds aim at, and the bounds' hints for the search."""

    cost: float  # Of the best plan; or, with none, a guess.
    sensors: int  # Likewise.
    waits: Floats | None = None
    is_punctual: bool = False  # Whether it pays next to nothing in penalties.
    #: How many sensors the relaxation has lately put at each site.
    at_sites: Floats | None = None

    def follow(self, plan: TourPlan | None) -> None:
        if plan is None:
            return
        self.cost, self.sensors, self.waits = plan.cost, plan.sensors_used, plan.waits
        sensors = plan.problem._model().costs[plan.sensor_types] @ plan.sensors
        self.is_punctual = plan.cost - plan.base_costs.sum() <= float(sensors) * _tuning.PUNCTUAL

    def keeps(self, periods: Floats) -> bool:
        """Whether the best plan would be on time with these periods."""
        return self.waits is not None and bool((self.waits <= periods).all())

    def above(self, bound: float) -> float:
        """A value for an ascent to aim at."""
        return max(self.cost, 1.02 * bound) if self.cost < math.inf else 1.2 * abs(bound) + 1

    def note_bases(self, sensors: Floats) -> None:
        before = sensors if self.at_sites is None else self.at_sites
        self.at_sites = _tuning.SITE_MEMORY * before + (1 - _tuning.SITE_MEMORY) * sensors
