"""A short path that stands in for a very long one while the prices are first sought."""

import numpy as np

from ..._core import Model
from ...problem import Problem
from ._fleet import sensor_type

_BLOCKS = 32
_BLOCK = 512
_LEAST_COUNT = 20  # Fewer sensors of a type than this would be distorted by rounding.


def sample_of(problem: Problem, model: Model) -> Model | None:
    """Evenly spread blocks of POIs with their share of the fleet; None if that would not pay."""
    share = _BLOCKS * _BLOCK / model.size
    if share > 0.25 or model.counts.min() * share < _LEAST_COUNT:
        return None
    starts = np.linspace(0, model.size - _BLOCK, _BLOCKS).astype(np.intp)
    pois = (starts[:, None] + np.arange(_BLOCK)).ravel()
    fleet = [
        sensor_type(model, [kind], round(model.counts[kind] * share)) for kind in range(model.types)
    ]
    return problem.replace(
        positions=np.cumsum(np.diff(problem.positions, prepend=problem.positions[0])[pois]),
        periods=problem.periods[pois],
        weights=problem.weights[pois],
        dwells=problem.dwells[pois],
        fleet=fleet,
        names=None,
        survey=None,
    )._model()
