"""A sortie over the ground: every place that it passes, and what it does there."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from .._lib.types import Flags, Floats, Ints
from .arrays import ranges


class Way(NamedTuple):
    """From its base or its first POI and back; of a patrol, the way out."""

    tour: int
    places: Ints
    pois: Ints
    slots: Ints  # Where among the places each POI is reached,
    exits: Ints  # and where it is left, which for a span is at its far end.
    holds: Floats  # How long the sensor dwells at each place,
    stays: Floats  # and how long it takes there, with its delays and braking.

    @property
    def is_line(self) -> Flags:
        """For each leg, whether it is along a span. The other legs are transit."""
        is_line = np.zeros(len(self.places) - 1, bool)
        is_line[ranges(self.slots, self.exits - self.slots)] = True
        return is_line

    def stretches(self, on_line: bool) -> Iterator[Ints]:
        """The places of each unbroken stretch of inspection, or else of transit."""
        is_line = self.is_line
        cuts = np.flatnonzero(np.diff(is_line.astype(int), prepend=-1, append=-1))
        for first, last in pairwise(cuts.tolist()):
            if is_line[first] == on_line:
                yield self.places[first : last + 1]


def with_shapes(
    places: Ints, slots: Ints, exits: Ints, shapes: Sequence[Ints]
) -> tuple[Ints, Ints, Ints]:
    """The same three, with each shape in place of the shortest way between its span's ends."""
    transits = zip([0, *exits.tolist()], slots.tolist(), strict=False)
    parts = [
        part
        for (start, end), shape in zip(transits, shapes, strict=True)
        for part in (places[start:end], shape[:-1])
    ]
    sizes = np.cumsum([len(part) for part in parts])
    return np.concatenate([*parts, places[exits[-1] :]]), sizes[::2], sizes[1::2]
