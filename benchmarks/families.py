"""The path solver on hard families, beside the plain dynamic program and an earlier commit."""

import argparse
import itertools
import math
from statistics import geometric_mean

import instances
import plain_program
from earlier import RELEASE_2, Solver
from report import heading, machine, row, seconds

import sweepcov as sc

TIES = [
    (500, "cap", (20, 20, 20)),
    (2000, "cap", (40,)),
    (1500, "sqrt", (3, 3), "per_poi", "round_trip"),
    (3000, "linear", (40,), "per_patrol", "round_trip"),
    (5000, "square", (3, 3), "per_poi", "round_trip"),
    (10_000, "linear", (3, 3), "per_poi", "round_trip"),
    (2000, "linear", (30, 30, 30), "per_patrol"),
]
MOST_PLAIN_STEPS = 5e9
SEEDS = (1, 2, 3)
LARGE = (10**5, 5), (10**6, 5)


def solved(problem, **options):
    result = sc.solve(problem, **options)
    if result.plan is not None:
        assert math.isclose(sc.check(result.plan).cost, result.cost, rel_tol=1e-9)
    return result


def beside_plain(problem):
    """Our result, and the plain program's time, once the two are seen to agree."""
    result = min((solved(problem, time_limit=30) for _ in range(2)), key=lambda each: each.runtime)
    if plain_program.steps(problem) > MOST_PLAIN_STEPS:
        return result, None
    time, optimum = plain_program.solve(problem)
    assert result.lower_bound <= optimum * (1 + 1e-9) and optimum <= result.cost * (1 + 1e-9)
    return result, time


def ties(_):
    heading("Ties and capped penalties", "Problem", "Proved", "Time", "Slowest", "Plain program")
    groups = {
        f"few{arguments}": [
            instances.few(round(arguments[0] * scale), *arguments[1:]) for scale in (1, 0.93, 1.07)
        ]
        for arguments in TIES
    }
    groups["priced_by_speed(60, 16)"] = [instances.priced_by_speed(60, 16, n) for n in range(3)]
    for name, (problem, *neighbours) in groups.items():
        first, plain = beside_plain(problem)
        results = [first, *(solved(each, time_limit=30) for each in neighbours)]
        proved = sum(result.status == "optimal" for result in results)
        times = first.runtime, max(result.runtime for result in results)
        row(f"`{name}`", f"{proved} of 3", *map(seconds, times), seconds(plain) if plain else "")


def random(_):
    columns = "Cases", "Proved", "Slower by 10 ms", "Most slower", "Over 0.1 s", "Ratio on those"
    heading("Random problems, beside the plain program", *columns)
    cases = [beside_plain(instances.any_model(seed)) for seed in range(1000, 1150)]
    cases = [(result, plain) for result, plain in cases if plain is not None]
    lags = [result.runtime - plain for result, plain in cases]
    ratios = [plain / result.runtime for result, plain in cases if plain > 0.1]
    row(
        len(cases),
        sum(result.status in ("optimal", "infeasible") for result, _ in cases),
        sum(lag > 0.01 for lag in lags),
        seconds(max(*lags, 0)),
        len(ratios),
        f"{geometric_mean(ratios):.1f}",
    )


def gaps(_):
    heading(
        "Many types, and long patrols", "Problem", "Gap asked", "Proved", "Slowest", "Widest gap"
    )
    sizes = itertools.product((300, 1000), (400, 401, 2000))
    rows = [(instances.catalogue, size, 1e-3, 10) for size in sizes]
    rows += [(instances.long_patrols, (100_000, m), 1e-4, 10) for m in (10, 100, 1000)]
    rows += [(instances.paper, (100_000, 5.7, 200, 1), 1e-2, 60)]
    for family, arguments, tolerance, limit in rows:
        problems = [family(*arguments, seed) for seed in SEEDS]
        results = [solved(each, tolerance=tolerance, time_limit=limit) for each in problems]
        row(
            f"`{family.__name__}{arguments}`",
            f"{tolerance:.0e} in {limit} s",
            f"{sum(result.status == 'optimal' for result in results)} of {len(SEEDS)}",
            seconds(max(result.runtime for result in results)),
            f"{max(result.gap for result in results):.1e}",
        )


def race(commit):
    heading(f"Beside {commit}", "POIs", "Types", "Now", commit, "Ratio", "Peak memory")
    seeds = itertools.count()
    for pois, types in ((300, 5), (600, 10), (1000, 5), (2000, 5), (2000, 10), *LARGE):
        is_large = pois > 10_000
        fleets, repeats = ((5.7,), 1) if is_large else ((4.2, 4.8, 5.7, 7), 3)
        times = []
        with Solver() as ours, Solver(commit) as theirs:
            for fleet, rate in itertools.product(fleets, (0.01, 0.1, 1, 5)):
                arguments = pois, fleet, types, rate, next(seeds)
                # By turns, so that both meet the same load on the machine.
                runs = [side.solve("paper", arguments) for side in (ours, theirs) * repeats]
                bound = max(run["lower_bound"] for run in runs)
                assert bound <= min(run["cost"] for run in runs) * (1 + 1e-9)
                times.append([min(run["runtime"] for run in runs[side::2]) for side in (0, 1)])
        now, then = map(geometric_mean, zip(*times, strict=True))
        memory = f"{runs[0]['memory']:.2f} GiB" if is_large else ""
        row(f"{pois:,}", types, seconds(now), seconds(then), f"{then / now:.1f}", memory)


def main():
    parts = {part.__name__: part for part in (ties, random, gaps, race)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=", ".join(parts))
    parser.add_argument("--against", default=RELEASE_2, help="the commit to race; release 2's")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(parts):
        parser.error(f"there is no part called {unknown.pop()}")
    machine()
    for name in arguments.parts or parts:
        parts[name](arguments.against)


if __name__ == "__main__":
    main()
