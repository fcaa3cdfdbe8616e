"""How greedy scales, and the GA beside pymoo's GA with the same operators and a NumPy fitness."""

import time
from functools import partial

import numpy as np
from pymoo.algorithms.base.genetic import GeneticAlgorithm
from pymoo.core.mutation import Mutation
from pymoo.core.problem import Problem
from pymoo.core.selection import Selection
from pymoo.core.survival import Survival
from pymoo.operators.crossover.pntx import TwoPointCrossover
from pymoo.optimize import minimize
from recompute import patrol_costs, plan_cost
from report import best_time, heading, machine, row, seconds

import sweepcov as sc

SETTINGS = {"population": 100, "generations": 1000, "crossover_rate": 0.8, "mutation_rate": 0.8}


class Cuts(Problem):
    """The paper's fitness, for the whole population at once."""

    def __init__(self, problem):
        super().__init__(n_var=len(problem), n_obj=1, xl=0, xu=1, vtype=bool)
        self.path = problem
        order = np.argsort([-sensor.speed for sensor in problem.fleet])
        self.sensors = order.repeat([problem.fleet[kind].count for kind in order])

    def _evaluate(self, bits, out, *args, **kwargs):
        ends = bits.astype(bool)
        ends[:, -1] = True
        owners, lasts = np.nonzero(ends)
        firsts = (np.roll(lasts, 1) + 1) % self.n_var
        order = np.lexsort((self.path.positions[firsts] - self.path.positions[lasts], owners))
        ranks = np.minimum(
            np.arange(len(owners)) - np.searchsorted(owners, owners), len(self.sensors) - 1
        )
        costs = patrol_costs(self.path, self.sensors[ranks], firsts[order], lasts[order])
        out["F"] = np.where(
            ends.sum(axis=1) > len(self.sensors), np.inf, np.bincount(owners, costs)
        )


class FitterOfTwo(Selection):
    def _do(self, problem, population, pairs, parents, random_state=None, **kwargs):
        fitness = 1 / population.get("F")[:, 0]
        one, other = random_state.choice(
            len(fitness), (2, pairs, parents), p=fitness / fitness.sum()
        )
        return np.where(fitness[one] >= fitness[other], one, other)


class FlipOne(Mutation):
    def _do(self, problem, bits, random_state=None, **kwargs):
        flipped = bits.astype(bool)
        flipped[np.arange(len(bits)), random_state.integers(problem.n_var, size=len(bits))] ^= True
        return flipped


class ChildrenOnly(Survival):
    def __init__(self):
        super().__init__(filter_infeasible=False)

    def _do(self, problem, population, n_survive=None, **kwargs):
        return population[-n_survive:]


def pymoo_ga(problem, seed):
    cuts, rng, size = Cuts(problem), np.random.default_rng(seed), SETTINGS["population"]
    ones = rng.integers(len(cuts.sensors), size=(size, 1))
    algorithm = GeneticAlgorithm(
        pop_size=size,
        sampling=rng.permuted(np.arange(len(problem)) < ones, axis=1),
        selection=FitterOfTwo(),
        crossover=TwoPointCrossover(prob=SETTINGS["crossover_rate"]),
        mutation=FlipOne(prob=SETTINGS["mutation_rate"]),
        survival=ChildrenOnly(),
        eliminate_duplicates=False,
    )
    best = []
    minimize(
        cuts,
        algorithm,
        ("n_gen", SETTINGS["generations"] + 1),
        seed=seed,
        copy_algorithm=False,
        callback=lambda state: best.append(state.opt[0].F[0]),
    )
    return min(best)


def main():
    machine("pymoo")
    heading("Greedy, 5 types; best of 5", "10,000 POIs, 1,750 sensors", "Ten times both", "Ratio")
    problems = [sc.generate(10_000 * scale, 1750 * scale, types=5) for scale in (1, 10)]
    small, large = (best_time(partial(sc.solve, problem, "greedy")) for problem in problems)
    row(seconds(small), seconds(large), f"{large / small:.1f}")

    heading(
        "The GA: 300 POIs, 50 sensors, 100 individuals, 1,000 generations",
        "Seed",
        "ga",
        "pymoo",
        "Ratio",
        "ga's cost",
        "pymoo's",
    )
    problem = sc.generate(300, 50)
    for seed in range(3):
        ours = sc.solve(problem, "ga", rng=seed, **SETTINGS)
        started = time.perf_counter()
        cost = pymoo_ga(problem, seed)
        theirs = time.perf_counter() - started
        own_cost = plan_cost(problem, ours.plan)
        row(
            seed,
            seconds(ours.runtime),
            seconds(theirs),
            f"{theirs / ours.runtime:.0f}",
            f"{own_cost:,.0f}",
            f"{cost:,.0f}",
        )


if __name__ == "__main__":
    main()
