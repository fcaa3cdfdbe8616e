import numpy as np
import pytest
from problems import varied

import sweepcov as sc
from sweepcov.path import exact


def least_strain(problem, sensors):
    """The least largest wait over period with so many sensors, by a table of every patrol."""
    size = len(problem)
    strains = np.full((size, size + 1), np.inf)
    times = problem.positions / problem.fleet[0].speed
    times = times + np.cumsum(problem.dwells) - problem.dwells / 2
    for first in range(size):
        for end in range(first + 1, size + 1):
            held = times[first:end]
            waits = 2 * np.maximum(held - held[0], held[-1] - held)
            if problem.revisit == "round_trip":
                waits[:] = waits.max()
            strains[first, end] = (waits / problem.periods[first:end]).max()
    rest = np.append(np.full(size, np.inf), 0)
    for _ in range(sensors):
        rest[:-1] = np.maximum(strains, rest).min(axis=1)
    return rest[0]


def test_two_sensors_share_a_line_that_one_just_cannot_keep():
    problem = sc.Problem(100.0 * np.arange(176), 58 * 60, [sc.SensorType(10, None)])
    result = sc.solve(problem)
    assert result.cost == 2 and result.plan.lap_times.tolist() == [1740, 1740]


@pytest.mark.parametrize("seed", range(24))
def test_with_one_type_the_tightest_poi_has_the_most_slack_possible(seed):
    rng = np.random.default_rng(seed)
    problem = sc.Problem(
        np.cumsum(rng.exponential(100, 70)),
        rng.uniform(100, 700) * rng.choice([1, 1 + seed % 3], 70),
        [sc.SensorType(10, None)],
        dwells=rng.uniform(0, 5, 70) * (seed % 2),
        penalty=sc.OnTime() if seed % 5 else sc.Linear(1000),
        revisit="round_trip" if seed % 4 < 2 else "longest_gap",
    )
    plan = sc.solve(problem).plan
    assert (plan.gaps / problem.periods).max() <= 1.01 * least_strain(problem, len(plan))


@pytest.mark.parametrize("seed", range(24))
def test_it_never_raises_the_cost_or_the_strain(seed, monkeypatch):
    problem = varied(seed, 150, 12)
    after = sc.solve(problem)
    monkeypatch.setattr(exact, "_balance", lambda _: None)
    before = sc.solve(problem)
    assert after.cost <= before.cost and after.status == before.status
    if after.plan is not None:
        strains = [(result.plan.gaps / problem.periods).max() for result in (after, before)]
        assert strains[0] <= strains[1] * (1 + 1e-9)
