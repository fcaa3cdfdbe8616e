"""The paper's GA and GA-SA. docs/methods.md gives the measurements behind the defaults."""

import math
from collections.abc import Callable

import numpy as np

from ..._core import Decoder
from ..._lib import checks
from ..._lib.spelling import option
from ..._lib.types import Bits
from ...errors import InputError
from ..run import Run
from ._annealing import annealing
from ._operators import Population

_MAX_BYTES = 2**31


def solve_ga(
    run: Run,
    population: int = 100,
    generations: int = 1000,
    crossover_rate: float = 0.8,
    mutation_rate: float = 0.8,
) -> str:
    return _evolve(run, population, generations, crossover_rate, mutation_rate)


def solve_gasa(
    run: Run,
    population: int = 100,
    generations: int = 1000,
    crossover_rate: float = 0.8,
    mutation_rate: float = 0.2,
    start_temperature: float | None = None,
    end_temperature: float | None = None,
    cooling: float = 0.7,
    threads: int | None = None,
) -> str:
    with annealing(run, start_temperature, end_temperature, cooling, threads) as anneal:
        return _evolve(run, population, generations, crossover_rate, mutation_rate, anneal)


def _evolve(
    run: Run,
    size: int,
    generations: int,
    crossover_rate: float,
    mutation_rate: float,
    anneal: Callable[[Population], tuple[float, Bits]] | None = None,
) -> str:
    generations = checks.whole(generations, option("generations"))
    crossover_rate = checks.probability(crossover_rate, option("crossover_rate"))
    mutation_rate = checks.probability(mutation_rate, option("mutation_rate"))
    population = _first_population(run, checks.whole(size, option("population"), 2))
    decoder = Decoder(run.model)
    best = math.inf

    def keep(cost: float, chromosome: Bits) -> None:
        nonlocal best
        if cost < best:
            best = cost
            run.offer(decoder.decode(chromosome))

    for generation in range(generations + 1):
        if generation > 0:
            run.clock.check()
            population.select()
            population.cross(crossover_rate)
            population.mutate(mutation_rate)
        fittest = population.evaluate()
        keep(population.costs[fittest], population.chromosomes[fittest])
        if anneal is not None and generation > 0:
            keep(*anneal(population))
        run.report()
    return f"Finished {generations:,} generations; a heuristic proves nothing."


def _first_population(run: Run, size: int) -> Population:
    needed = size * (2 * run.model.size + 32)
    if needed > _MAX_BYTES:
        raise InputError(
            f"a population of {size:,} on {run.model.size:,} POIs needs {needed / 2**30:,.1f} GiB; "
            f'the limit is {_MAX_BYTES // 2**30} GiB. Use a smaller one, or method "exact"'
        )
    seed = int(run.rng.integers(2**64, dtype=np.uint64))
    population = Population(run.model, size, seed, run.clock)
    population.scatter()
    if run.plan is not None:
        population.chromosomes[0] = 0
        population.chromosomes[0, run.plan.lasts[:-1]] = 1
    return population
