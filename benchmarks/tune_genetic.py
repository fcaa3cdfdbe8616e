"""Varies one setting of the GA or GA-SA at a time, to choose their defaults."""

import numpy as np
from report import heading, row

import sweepcov as sc

PROBLEMS = [
    sc.generate(pois, sensors, rate=rate, rng=seed)
    for seed, (pois, sensors, rate) in enumerate([(120, 20, 1), (200, 50, 0.1), (300, 50, 0.01)])
]
OPTIMA = [sc.solve(problem, tolerance=0).cost for problem in PROBLEMS]


def trial(method, seeds, **settings):
    results = [
        (sc.solve(problem, method, rng=seed, **settings), optimum)
        for problem, optimum in zip(PROBLEMS, OPTIMA, strict=True)
        for seed in range(seeds)
    ]
    excess = np.mean([result.cost / optimum - 1 for result, optimum in results])
    seconds = np.mean([result.runtime for result, _ in results])
    setting = ", ".join(f"{name}={value}" for name, value in settings.items())
    row(method, setting or "defaults", f"{excess:.1%}", f"{seconds:.2f} s")


def main():
    heading("One setting at a time", "Method", "Setting", "Mean excess", "Mean time")
    trial("ga", 10)
    for rate in (0.3, 0.6, 1.0):
        trial("ga", 10, crossover_rate=rate)
    for rate in (0.05, 0.2, 0.5, 1.0):
        trial("ga", 10, mutation_rate=rate)
    trial("gasa", 3)
    for start in (0.001, 0.1, 10):
        trial("gasa", 3, start_temperature=start)
    for cooling in (0.3, 0.5, 0.9):
        trial("gasa", 3, cooling=cooling)
    for rate in (0.05, 0.5, 0.8):
        trial("gasa", 3, mutation_rate=rate)


if __name__ == "__main__":
    main()
