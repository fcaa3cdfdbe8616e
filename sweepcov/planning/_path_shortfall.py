"""Why there is no plan, in the user's terms."""

import math

import numpy as np

from ..model.penalty import OnTime
from ..path.layout import lay_out
from ..path.problem import Problem
from ..path.start import fastest_first
from ..report import poi_place, sensor_label

TYPES_TO_TRY = 3  # Advice tries more sensors of so many of the fastest types.


def explain_shortfall(problem: Problem, proved: bool) -> str:
    """Say how far the fleet reaches and what would finish the job, from a layout that shows it."""
    model = problem._model()
    on_time = isinstance(problem.penalty, OnTime)
    order = fastest_first(model)
    last = int(lay_out(model, order, math.inf, on_time)[1][-1])
    if last == len(problem) - 1:
        return 'The fleet is large enough: method "exact" will find a plan.'

    candidates = [*order[:TYPES_TO_TRY].tolist(), int(np.argmax(model.max_lengths))]
    needed = {
        kind: len(lay_out(model, np.array([kind], np.int32), math.inf, on_time, last + 1, True)[0])
        for kind in candidates
    }
    kind = min(needed, key=needed.__getitem__)
    return (
        f"Laid out fastest first, the fleet serves {last + 1:,} of {len(problem):,} POIs "
        f"{'on time' if on_time else 'within its max_length'}, as far as "
        f"{poi_place(problem, last)}. {needed[kind]:,} more "
        f"{'sensors' if needed[kind] > 1 else 'sensor'} "
        f"of type {sensor_label(problem, kind)} would do"
        f"{', as would a penalty for lateness' if on_time and _reaches_late(problem) else ''}."
        + ("" if proved else ' Method "exact" can tell whether a plan exists.')
    )


def _reaches_late(problem: Problem) -> bool:
    model = problem._model()
    return bool(lay_out(model, fastest_first(model), math.inf, False)[1][-1] == len(problem) - 1)
