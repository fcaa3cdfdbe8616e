"""The sensor types that the search works with, and the way back to the user's own."""

import math
from collections import defaultdict

import numpy as np

from ..._core import Model
from ..._types import Patrols
from ...fleet import SensorType
from ...problem import Problem
from .._run import firsts_of
from ._quota import dominance

_MAX_TYPES = 400
_MAX_ROWS = 20_000_000  # POIs times types; a scan keeps 20 bytes for each.
_FEW_TYPES = 10
_MAX_GROUPS = 64


def sensor_type(model: Model, members: list[int], count: int) -> SensorType:
    """A type as fast, cheap and long as the best of the members."""
    length = model.max_lengths[members].max()
    return SensorType(
        speed=model.speeds[members].max(),
        count=count,
        cost=model.costs[members].min(),
        max_length=None if math.isinf(length) else length,
    )


class Grouping:
    """Merges equal types, and drops those that no best plan needs.

    Too many types are merged even though they differ, each group into its best traits. That keeps
    every bound true, but `lossless` is then False: bounds may stay short of the optimum.
    """

    def __init__(self, problem: Problem) -> None:
        whole = problem._model()
        self._problem = problem
        equal = defaultdict(list)
        for index, sensor in enumerate(problem.fleet):
            if sensor.count != 0:
                equal[sensor.cost, sensor.speed, sensor.max_length].append(index)
        groups = list(equal.values())
        room = max(_MAX_ROWS // whole.size, _FEW_TYPES)
        self.lossless = len(groups) <= min(room, _MAX_TYPES)
        if not self.lossless:
            members = np.flatnonzero(whole.counts)
            members = members[np.lexsort((whole.costs[members], -whole.speeds[members]))]
            parts = min(max(room // 10, _FEW_TYPES), _MAX_GROUPS)
            groups = [part.tolist() for part in np.array_split(members, parts)]

        self.model = whole if len(groups) == whole.types else self._model_of(groups, whole)
        needed = self.model.counts @ dominance(self.model).astype(np.int64) < whole.size
        if not needed.all():
            groups = [group for group, keep in zip(groups, needed, strict=True) if keep]
            self.model = self._model_of(groups, whole)

        self._same = self.model is whole
        if not self._same:
            self._members = np.concatenate(groups).astype(np.int32)
            self._group_of = np.full(whole.types, -1, dtype=np.int32)
            self._group_of[self._members] = np.arange(len(groups)).repeat([*map(len, groups)])
            self._ends = np.cumsum(whole.counts[self._members], dtype=np.int64)
            heads = np.cumsum([0, *map(len, groups[:-1])])
            self._starts = np.concatenate([[0], self._ends])[heads]

    def _model_of(self, groups: list[list[int]], whole: Model) -> Model:
        return self._problem._model(
            sensor_type(whole, group, int(whole.counts[group].sum(dtype=np.int64)))
            for group in groups
        )

    def lower(self, patrols: Patrols) -> Patrols | None:
        """The same patrols in the search's types; None if they use a type that was dropped."""
        if self._same:
            return patrols
        kinds = self._group_of[patrols[0]]
        return None if kinds.min() < 0 else (kinds, patrols[1])

    def lift(self, patrols: Patrols) -> Patrols:
        """Hand each group's sensors to its patrols, the fastest to the longest."""
        if self._same:
            return patrols
        kinds, lasts = patrols
        positions = self._problem.positions
        order = np.lexsort((positions[firsts_of(lasts)] - positions[lasts], kinds))
        ranks = np.arange(len(kinds)) - np.searchsorted(kinds[order], kinds[order])
        sensors = self._starts[kinds[order]] + ranks
        lifted = np.empty_like(kinds)
        lifted[order] = self._members[np.searchsorted(self._ends, sensors, side="right")]
        return lifted, lasts
