"""The sensor types that the search works with, and the way back to the user's own."""

import math
from collections import defaultdict
from dataclasses import replace
from typing import Self

import numpy as np

from ..._core import Model
from ..._lib.types import Flags, Floats, Ints, Patrols
from ..problem import Problem

_BLOCK = 512
_MOST_COMPARED = 4096  # Past this many needed types, the rest are compared with these alone.


def traits_of(model: Model) -> Floats:
    """A row for each trait, in which more is better."""
    return np.array([model.speeds, -model.costs, model.max_lengths])


def better_than(traits: Floats, others: Floats) -> Flags:
    """At [a, b]: whether type a differs from other b, and is no slower, dearer or shorter."""
    ones, others = traits[:, :, None], others[:, None, :]
    return np.asarray((ones >= others).all(axis=0) & (ones > others).any(axis=0))


class Fleet:
    """Each type of `model` stands for a group of the problem's equal types."""

    def __init__(self, problem: Problem, whole: Model, groups: list[list[int]]) -> None:
        self.problem, self._whole, self._groups = problem, whole, groups
        self._is_whole = len(groups) == whole.types
        self.sensors, self.model = problem.fleet, whole
        if self._is_whole:
            return
        self.sensors = tuple(
            replace(problem.fleet[group[0]], count=int(whole.counts[group].sum(dtype=np.int64)))
            for group in groups
        )
        self.model = problem._model(self.sensors)
        self._members = np.concatenate(groups).astype(np.int32)
        self._group_of = np.full(whole.types, -1, dtype=np.int32)
        self._group_of[self._members] = np.arange(len(groups)).repeat([*map(len, groups)])
        self._ends = np.cumsum(whole.counts[self._members], dtype=np.int64)
        self._starts = np.append(0, self._ends)[np.cumsum([0, *map(len, groups[:-1])])]

    @classmethod
    def of(cls, problem: Problem, whole: Model, cost: float) -> "Fleet":
        """Equal types merged, less those that no best plan of up to this cost needs."""
        equal = defaultdict(list)
        for index, sensor in enumerate(problem.fleet):
            if sensor.count != 0:
                equal[sensor.cost, sensor.speed, sensor.max_length].append(index)
        fleet = cls(problem, whole, list(equal.values()))
        return fleet.only(_needed(fleet.model, _most_patrols(fleet.model, cost)))

    def only(self, kinds: Ints) -> Self:
        if len(kinds) == len(self._groups):
            return self
        return type(self)(self.problem, self._whole, [self._groups[kind] for kind in kinds])

    def lowered(self, patrols: Patrols) -> Patrols | None:
        """The same patrols in the search's types; None if they use a type that was dropped."""
        if self._is_whole:
            return patrols
        kinds = self._group_of[patrols[0]]
        return None if kinds.min() < 0 else (kinds, patrols[1])

    def lifted(self, patrols: Patrols) -> Patrols:
        """In the problem's own types, each used up in turn."""
        if self._is_whole:
            return patrols
        kinds, lasts = patrols
        order = np.argsort(kinds, kind="stable")
        ranks = np.arange(len(kinds)) - np.searchsorted(kinds[order], kinds[order])
        sensors = self._starts[kinds[order]] + ranks
        lifted = np.empty_like(kinds)
        lifted[order] = self._members[np.searchsorted(self._ends, sensors, side="right")]
        return lifted, lasts


def _most_patrols(model: Model, cost: float) -> int:
    """As many of the cheapest sensors as the cost pays for."""
    if cost == math.inf:
        return model.size
    order = np.argsort(model.costs)
    costs, counts = model.costs[order], model.counts[order]
    left = cost * (1 + 1e-9) - (np.cumsum(costs * counts) - costs * counts)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        taken = np.where(costs == 0, counts, (left / costs).clip(0, counts))
    return int(np.clip(np.floor(taken).sum(), 1, model.size))


def _needed(model: Model, most_patrols: int) -> Ints:
    """Some best plan uses a type only when every better one is used up, which may be too many."""
    traits = traits_of(model)
    order = np.lexsort(-traits[[2, 0, 1]])  # Every better type comes earlier.
    needed = order[:0]
    for start in range(0, len(order), _BLOCK):
        block = order[start : start + _BLOCK]
        rivals = np.append(needed[:_MOST_COMPARED], block)
        better = model.counts[rivals].astype(float) @ better_than(
            traits[:, rivals], traits[:, block]
        )
        needed = np.append(needed, block[better < most_patrols])
    return np.sort(needed)
