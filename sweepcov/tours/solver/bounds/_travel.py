"""How far sensors must travel in all: any closed walks through some POIs are so long at least."""

from typing import NamedTuple

ROUNDING = 1e-11


class TravelBound(NamedTuple):
    """A lower bound on the length of `p` closed walks: ``length - p * saving``.

    A walk that stays at one place counts as idle.
    """

    length: float
    saving: float

    def at(self, walks: float) -> float:
        return self.length - walks * self.saving


def aim(best: float) -> float:
    return best + 0.1 * abs(best)
