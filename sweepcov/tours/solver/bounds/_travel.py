"""How far sensors must travel in all: any closed walks through some POIs are so long at least."""

from typing import NamedTuple

ROUNDING = 1e-11


class Line(NamedTuple):
    """`p` walks are at least ``length - p * saving`` long. One that stays put counts as idle."""

    length: float
    saving: float

    def at(self, walks: float) -> float:
        return self.length - walks * self.saving


def aim(best: float) -> float:
    return best + 0.1 * abs(best)
