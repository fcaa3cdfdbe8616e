"""The bound for several periods: no tour may cost less than the prices of its POIs."""

import math
from itertools import combinations, permutations

import numpy as np
import pytest
from tour_problems import DRONE, mixed, on_time, scattered

import sweepcov as sc
from sweepcov._lib.clock import Clock
from sweepcov.tours.solver import _tuning
from sweepcov.tours.solver._data import ProblemData
from sweepcov.tours.solver.bounds._cycle_cover import _layers, _Program, cycle_cover_bound

CLOCK = Clock(math.inf)


def raw_bound(problem):
    return max(cycle_cover_bound(ProblemData(problem), CLOCK))


def shortest_cycle(distances, pois):
    first, *rest = pois
    cycles = np.array([(first, *order) for order in permutations(rest)])
    return distances[cycles, np.roll(cycles, 1, axis=1)].sum(axis=1).min()


@pytest.mark.parametrize("seed", range(24))
def test_no_tour_undercuts_the_prices_from_any_multipliers(seed, monkeypatch):
    monkeypatch.setattr(_tuning, "MOST_COVER_NEIGHBOURS", 2 + seed % 6)
    monkeypatch.setattr(_tuning, "SUBTOUR_SHARE", 1 + seed % 4)  # So that some sets are too dear.
    rng = np.random.default_rng(seed)
    points = rng.uniform(0, 900, (3, 2))[rng.integers(3, size=8)] + rng.normal(0, 50, (8, 2))
    periods, dwells = rng.choice([40.0, 70, 160], 8), rng.choice([0, 3.0], 8)
    distances = np.linalg.norm(points[:, None] - points, axis=2)
    tours = [list(pois) for size in range(1, 9) for pois in combinations(range(8), size)]
    laps = [shortest_cycle(distances, pois) / DRONE.speed + dwells[pois].sum() for pois in tours]
    loads = np.array(laps) / [periods[pois].min() for pois in tours]

    data = ProblemData(on_time(sc.Plane(points), periods, dwells=dwells))
    program = _Program(_layers(data, DRONE.speed, CLOCK), CLOCK)
    for _ in range(8):
        prices = program.improve()
        shaken = program._prices(program._dual * rng.uniform(0.9, 1.3, len(program._dual)))
        for own in (prices, shaken):
            assert ([own[pois].sum() for pois in tours] <= loads.clip(1) * (1 + 1e-9)).all()
        program.renew_subtours(prices)
    assert prices.sum() > 0.5  # Or else nothing was put to the test.


def test_it_meets_a_planted_plan_of_full_teams():
    """Six rings far apart, each of which a team of three flies in just its period."""
    turns = np.exp(2j * np.pi * np.arange(60) / 60)
    periods = np.array([100, 200, 400] * 2)
    radii = 3 * DRONE.speed * periods / np.abs(turns - np.roll(turns, 1)).sum()
    points = (1e5 * np.arange(6)[:, None] + radii[:, None] * turns).ravel()
    space = sc.Plane(np.column_stack([points.real, points.imag]))
    assert 17.8 < raw_bound(on_time(space, periods.repeat(60))) <= 18


def test_three_periods_in_the_plane_are_proved_within_a_fifth():
    periods = mixed(400, 1200)

    def stop_when_near(result):
        if result.gap <= 0.2:
            raise StopIteration

    assert sc.solve(on_time(scattered(400), periods), callback=stop_when_near).gap <= 0.2
