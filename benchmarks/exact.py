"""The exact solver beside its peers. About 15 minutes; name some parts to run only those."""

import argparse
import itertools
from statistics import geometric_mean, median

import instances
import peers
from recompute import confirmed, plan_cost
from report import heading, machine, row, seconds

import sweepcov as sc

RATES = (0.01, 0.1, 1, 5)
FLEETS = {"ample": 4.2, "tight": 4.8, "short": 5.7, "very short": 7}  # POIs a sensor.
SIZES = ((300, 5), (600, 10), (1000, 5), (2000, 5), (2000, 10))


def solved(problem, method="exact", **options):
    return confirmed(sc.solve(problem, method, **options))


def columns(peer):
    return ["POIs", "Types", "Cases", "exact", peer, "Ratio", "Least ratio", "Capped"]


def duel(peer, problem, cap):
    """Our time, the peer's, and whether the peer was stopped short of a proof."""
    ours = solved(problem, tolerance=1e-6)
    theirs, proved, patrols = peers.capped(peer, problem, 1e-6, cap)
    assert ours.status == "optimal"
    assert patrols is None or plan_cost(problem, patrols) >= ours.lower_bound * (1 - 1e-9)
    return ours.runtime, theirs, not proved


def race(peer, name, fleets, rates, cap):
    heading(f"Against {name}, tolerance 1e-6, cap {cap} s; geometric means", *columns(name))
    seeds, everything = itertools.count(), []
    for pois, types in SIZES:
        problems = [
            sc.generate(pois, round(pois / ratio), types=types, rate=rate, rng=next(seeds))
            for ratio, rate in itertools.product(fleets, rates)
        ]
        cases = [duel(peer, problem, cap) for problem in problems]
        summarise(f"{pois:,}", types, cases)
        everything += cases
    summarise("all", "", everything)


def summarise(pois, types, cases):
    ours, theirs, capped = zip(*cases, strict=True)
    ratios = [other / own for own, other, _ in cases]
    times = [seconds(geometric_mean(each)) for each in (ours, theirs)]
    row(
        pois,
        types,
        len(cases),
        *times,
        f"{geometric_mean(ratios):,.0f}",
        f"{min(ratios):,.0f}",
        sum(capped),
    )


def highs():
    race(peers.highs, "HiGHS", [FLEETS["ample"], FLEETS["short"]], (0.01, 5), cap=20)


def cp_sat():
    race(peers.cp_sat, "CP-SAT", [FLEETS["short"]], (0.01, 5), cap=20)


def ilp2():
    heading(
        "Against ILP-2 as written, tolerance 1e-6, cap 60 s; geometric means", *columns("ILP-2")
    )
    problems = [sc.generate(120, 20, rate=rate, rng=seed) for seed, rate in enumerate(RATES)]
    summarise(120, 2, [duel(peers.ilp2, problem, 60) for problem in problems])


def hard():
    heading(
        "Hard kinds",
        "Problems",
        "Cases",
        "Tolerance",
        "Limit",
        "Proved",
        "Median",
        "Slowest",
        "Widest gap",
    )

    def paper(sizes, rates, seeds):
        cases = enumerate(itertools.product(sizes, rates, range(seeds)))
        return [
            sc.generate(n, m, types=k, rate=rate, rng=seed) for seed, ((n, m, k), rate, _) in cases
        ]

    shapes = itertools.product((300, 1000, 5000), (4, 7, 12), (5, 10), RATES)
    clustered = [instances.clustered(*shape, seed) for seed, shape in enumerate(shapes)]
    sizes = [(n, round(n / ratio), k) for n, k in SIZES for ratio in FLEETS.values()]
    for name, problems, tolerance, limit in (
        ("300-2,000 POIs, as above, more seeds", paper(sizes, RATES, 10), 1e-6, 10),
        ("clustered, 300-5,000 POIs", clustered, 1e-6, 10),
        ("300 POIs, 50 speeds", paper([(300, 50, 50)], RATES, 6), 1e-4, 10),
        ("1,100 POIs, 200 speeds", paper([(1100, 200, 200)], RATES, 3), 1e-3, 30),
        ("5,000 POIs, 1,200 sensors, rate 5", paper([(5000, 1200, 5)], [5], 24), 1e-3, 10),
    ):
        results = [solved(problem, tolerance=tolerance, time_limit=limit) for problem in problems]
        times = [result.runtime for result in results]
        proved = sum(result.status == "optimal" for result in results)
        gap = f"{max(result.gap for result in results):.1e}"
        row(
            name,
            len(results),
            f"{tolerance:.0e}",
            f"{limit} s",
            proved,
            seconds(median(times)),
            seconds(max(times)),
            gap,
        )


def cost_and_time(result):
    cost = "no plan" if result.plan is None else f"{result.cost:.6f}"
    return f"{cost}{'*' * (result.status == 'optimal')} ({seconds(result.runtime)})"


def pipeline():
    if not instances.PIPELINE.exists():
        print("\nThe pipeline's file is not beside this checkout, so it is skipped.")
        return
    methods = ("exact", "milp", "greedy", "ga", "gasa")
    heading(
        "A real pipeline of 2,446 POIs: cost (time), limit 30 s, * proved to 1e-6",
        "Period",
        *methods,
    )
    for period, varied in itertools.product((180, 240), (False, True)):
        problem = instances.pipeline(period, varied)
        results = [solved(problem, method, tolerance=1e-6, time_limit=30) for method in methods]
        row(f"{period // 60} min" + " ±20%" * varied, *map(cost_and_time, results))


def main():
    parts = {part.__name__: part for part in (highs, cp_sat, ilp2, hard, pipeline)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=", ".join(parts))
    chosen = parser.parse_args().parts or parts
    if unknown := set(chosen) - set(parts):
        parser.error(f"there is no part called {unknown.pop()}")
    machine("ortools")
    for name in chosen:
        parts[name]()


if __name__ == "__main__":
    main()
