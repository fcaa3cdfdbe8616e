import math

import numpy as np
import oracle
import pytest

import sweepcov as sc
from sweepcov._lib.clock import Clock
from sweepcov.path.genetic._operators import Annealer, Population

PROBLEM = sc.generate(30, 6, types=2)


def population_of(size):
    return Population(PROBLEM._model(), size, 1, Clock(math.inf))


def costs_of(population):
    return [oracle.chromosome_cost(PROBLEM, bits) for bits in population.chromosomes]


def test_the_first_population_has_fewer_ones_than_sensors():
    population = population_of(500)
    population.scatter()
    assert set(population.chromosomes.sum(axis=1).tolist()) == set(range(6))
    assert population.chromosomes.any(axis=0).all()
    assert population.evaluate() == np.argmin(population.costs)
    assert population.costs == pytest.approx(costs_of(population))


@pytest.mark.parametrize(
    ("costs", "share"),
    [
        ((1, 3), 1 - (1 / 4) ** 2),  # The dearer wins only if it is drawn twice.
        ((0, 3), 1),
        ((5, math.inf), 1),
        ((math.inf, math.inf), 1 / 2),
    ],
)
def test_selection_keeps_the_fitter_of_two_drawn_by_fitness(costs, share):
    population = population_of(10_000)
    population.chromosomes[::2, 0] = 1
    population.costs[:] = costs * 5000
    population.select()
    marked = population.chromosomes[:, 0] == 1
    assert marked.mean() == pytest.approx(share, abs=0.015)
    assert (population.costs == np.where(marked, *costs)).all()


@pytest.mark.parametrize("rate", [0, 0.3, 1])
def test_crossover_swaps_one_run_of_bits(rate):
    population = population_of(4000)
    population.chromosomes[1::2] = 1
    population.cross(rate)
    ones, others = population.chromosomes[::2].astype(int), population.chromosomes[1::2]
    runs = (np.diff(ones, prepend=0, axis=1) == 1).sum(axis=1)
    assert (ones + others == 1).all() and runs.max() <= 1
    assert runs.mean() == pytest.approx(rate, abs=0.03)


@pytest.mark.parametrize("rate", [0, 0.3, 1])
def test_mutation_flips_one_bit(rate):
    population = population_of(4000)
    population.mutate(rate)
    flips = population.chromosomes.sum(axis=1)
    assert flips.max() <= 1 and flips.mean() == pytest.approx(rate, abs=0.03)


def test_costs_follow_every_operator():
    population = population_of(31)
    population.scatter()
    for _ in range(5):
        population.evaluate()
        assert population.costs == pytest.approx(costs_of(population))
        population.select()
        population.cross(0.5)
        population.mutate(0.5)


@pytest.mark.parametrize(("temperature", "climbs"), [(1e-9, False), (1e9, True)])
def test_annealing_reverses_bits_and_climbs_only_when_hot(temperature, climbs):
    population = population_of(100)
    population.scatter()
    population.evaluate()
    ones, before = population.chromosomes.sum(axis=1), population.costs.copy()
    annealer = Annealer(PROBLEM._model(), temperature, temperature / 10, 0.8, Clock(math.inf))
    best = annealer.anneal(population, np.arange(100, dtype=np.uint64), 0, 100)
    assert (population.chromosomes.sum(axis=1) == ones).all()
    assert population.costs == pytest.approx(costs_of(population))
    assert (population.costs < before).any()
    assert (population.costs > before + 1e-6).any() == climbs
    assert oracle.chromosome_cost(PROBLEM, annealer.champion) == pytest.approx(best)


def test_the_number_of_threads_changes_nothing():
    problem = sc.generate(120, 20)
    runs = [sc.solve(problem, "gasa", generations=20, threads=threads) for threads in (1, 2, 7)]
    assert len({(run.plan, tuple(entry.cost for entry in run.history)) for run in runs}) == 1


@pytest.mark.parametrize("method", ["ga", "gasa"])
def test_history_has_the_best_cost_of_each_generation(method):
    result = sc.solve(sc.generate(120, 20), method, generations=40)
    costs = [entry.cost for entry in result.history]
    assert len(costs) == 41 and costs == sorted(costs, reverse=True)
    assert costs[0] > costs[-1] == result.cost
