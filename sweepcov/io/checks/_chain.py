"""Places joined by straight legs in the order given, measured once for all the checks."""

from functools import cached_property

import numpy as np

from ..._lib.types import Floats
from ...geo import cartesian, legs, norms

_SAMPLE = 20_000


class Chain:
    """Places in order, joined by straight legs."""

    def __init__(self, places: Floats) -> None:
        self.places = places
        self.points = cartesian(places)

    def __len__(self) -> int:
        return len(self.places)

    @cached_property
    def chords(self) -> Floats:
        return norms(np.diff(self.points, axis=0))

    @cached_property
    def spacing(self) -> float:
        return usual(self.chords)

    def positions(self) -> Floats:
        return np.concatenate([[0.0], np.cumsum(legs(self.places, self.points))])


def usual(lengths: Floats) -> float:
    """The median of those that are not 0, taking the lower of two."""
    sample = thinned(lengths[lengths > 0])
    return float(np.quantile(sample, 0.5, method="lower")) if len(sample) else 0.0


def thinned(values: Floats) -> Floats:
    return values[:: len(values) // _SAMPLE + 1]
