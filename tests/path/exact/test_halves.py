"""A scan in two halves stands for a whole one."""

import math

import numpy as np
import pytest
from problems import varied

import sweepcov as sc
from sweepcov._lib.clock import Clock
from sweepcov.path.exact import _tuning
from sweepcov.path.exact._halves import scan_in_halves
from sweepcov.path.exact._kernels import Scanner

CLOCK = Clock(math.inf)


@pytest.mark.parametrize("overlap", [4, 40, 80])
def test_halves_that_agree_give_the_shortest_path(overlap, monkeypatch):
    monkeypatch.setattr(_tuning, "HALVES_OVERLAP", overlap)
    agreed = 0
    for seed in range(40):
        model = varied(seed, 1500, 8)._model()
        prices = model.costs + np.random.default_rng(seed).uniform(0.1, 3, len(model.costs))
        whole = Scanner(model, 1, CLOCK).scan(prices, 0.05)[0].shortest_path(prices)[0]
        found = scan_in_halves(model, Scanner(model, 1, CLOCK), prices, 0.05, CLOCK, 2)
        if found is not None:
            agreed += 1
            assert found[0].shortest_path(prices)[0] == pytest.approx(whole, rel=1e-10)
    assert 0 < agreed < 40


@pytest.mark.parametrize("seed", range(8))
def test_the_optimum_is_the_same_in_halves_on_any_number_of_threads(seed, monkeypatch):
    problem = varied(seed, 900, 8)
    whole = sc.solve(problem, tolerance=1e-7)
    monkeypatch.setattr(_tuning, "HALVED_PATH", 0)
    monkeypatch.setattr(_tuning, "HALVES_OVERLAP", 5)
    one, two = (sc.solve(problem, tolerance=1e-7, threads=threads) for threads in (1, 2))
    assert (one.plan, one.lower_bound) == (two.plan, two.lower_bound)
    assert one.cost == pytest.approx(whole.cost, rel=2e-7)
    assert one.lower_bound <= whole.cost * (1 + 1e-9)
