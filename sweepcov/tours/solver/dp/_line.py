"""On a line with no dwells, the path solver's best plan under "round_trip" is a plan of tours."""

from functools import partial

import numpy as np

from ...._lib.types import Floats
from ....model.arrays import NO_BASE, Tours
from ....model.variants import Variant
from ....path.exact import solve_exact
from ....path.problem import Problem
from ....path.run import Run
from ...space import Plane
from .. import _tuning
from .._data import ProblemData
from .._run import TourRun

_STRAIGHT = 1e-12


def path_tours(data: ProblemData, run: TourRun) -> Tours | None:
    if not data.allows("line"):
        return None
    problem, kinds = data.problem, data.kinds[~data.travel.based[data.kinds]]
    positions = _positions(data) if len(kinds) and not data.stays.any() else None
    if positions is None:
        return None
    order = np.argsort(positions, kind="stable")
    path = Problem(
        positions[order],
        problem.periods[order],
        [problem.fleet[kind] for kind in kinds],
        weights=problem.weights[order],
        penalty=problem.penalty,
        revisit="round_trip",
        charge=problem.charge,
    )
    attempt = run.solve_inside(
        Variant(path),
        partial(solve_exact, threads=1),
        _tuning.LINE_SHARE * run.time_left,
        kind=Run,
        tolerance=0 if data.size <= _tuning.EXACT_LINE else None,
    )
    if (plan := attempt.plan) is None:
        return None
    ones, sizes = np.ones(len(plan), int), plan.lasts - plan.firsts + 1
    return Tours.of(kinds[plan.sensor_types], ones, NO_BASE * ones, ones, sizes, order)


def _positions(data: ProblemData) -> Floats | None:
    space = data.problem.space
    if data.shape is not None:
        return data.shape.positions()
    assert isinstance(space, Plane)
    points = space.points[data.problem.pois] - space.points[data.problem.pois[0]]
    x, y = points[np.argmax(np.hypot(*points.T))]
    if space.degrees or np.abs(points @ (y, -x)).max() > _STRAIGHT * (x * x + y * y):
        return None
    return np.asarray(points @ (x, y) / (np.hypot(x, y) or 1))
