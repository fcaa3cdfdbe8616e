"""The cost of patrols under a linear penalty, in NumPy, apart from sweepcov's own kernels."""

import numpy as np


def patrol_costs(problem, kinds, firsts, lasts):
    sizes = lasts - firsts + 1
    starts = np.cumsum(sizes) - sizes
    owner = np.repeat(np.arange(len(kinds)), sizes)
    pois = firsts[owner] + np.arange(sizes.sum()) - starts[owner]
    x = problem.positions
    speeds, costs = np.array([(sensor.speed, sensor.cost) for sensor in problem.fleet]).T
    farther = np.maximum(x[pois] - x[firsts[owner]], x[lasts[owner]] - x[pois])
    gaps, periods = 2 * farther / speeds[kinds[owner]], problem.periods[pois]
    lateness = np.where(gaps > periods * (1 + 1e-9), gaps - periods, 0)
    charges = problem.penalty.rate * problem.weights[pois] * lateness
    return costs[kinds] + np.add.reduceat(charges, starts)


def plan_cost(problem, patrols):
    """The cost of (kind, first, last) rows, which must make a plan."""
    kinds, firsts, lasts = np.array(sorted(patrols, key=lambda patrol: patrol[1])).T
    assert np.array_equal(np.append(firsts, len(problem)), np.append(0, lasts + 1))
    used = np.bincount(kinds, minlength=len(problem.fleet))
    assert all(n <= sensor.count for n, sensor in zip(used, problem.fleet, strict=True))
    return float(patrol_costs(problem, kinds, firsts, lasts).sum())


def confirmed(result):
    """The result, once its plan is seen to cost what it says."""
    if result.plan is not None:
        assert abs(plan_cost(result.problem, result.plan) - result.cost) <= 1e-9 * result.cost
    return result
