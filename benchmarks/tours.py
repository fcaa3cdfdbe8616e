"""The solver for tours beside plain baselines. Name some parts to run only those.

`check` replays every plan, with none of the solver's code.
"""

import math
import sys
from dataclasses import replace

import earlier
import tour_instances as families
import tour_peers as peers
from report import heading, in_a_process, machine, peak_memory, row, seconds

import sweepcov as sc

SEEDS = (1, 2, 3)


def solved(problem, time_limit, enough=lambda result: False):
    """The replayed result, at the time limit or as soon as it is good enough."""

    def stop(result):
        if enough(result):
            raise StopIteration

    result = sc.solve(problem, time_limit=time_limit, callback=stop)
    replay = sc.check(result)
    assert replay.ok and math.isclose(replay.cost, result.cost, rel_tol=1e-9), replay
    return result


def within(gap, or_a_sensor=True):
    return lambda r: r.gap <= gap or (or_a_sensor and r.cost - r.lower_bound <= 1 + 1e-9)


def each(values):
    return ", ".join(f"{value:,.4g}" if value < 1e4 else f"{value:,.0f}" for value in values)


def label(family, *arguments):
    return f"`{family.__name__}{arguments}`"


def baselines():
    heading(
        "Sensors in 5 s", "Problem", "One cycle", "One a period", "Insertion", "exact", "Its bound"
    )
    for family, *arguments in (
        (families.plane, 200, 60, False),
        (families.plane, 200, 120, True),
        (families.plane, 1000, 1200, True),
        (families.tree, 300, 600, True),
        (families.tree, 1000, 2400, True),
    ):
        problems = [family(*arguments, seed) for seed in SEEDS]
        results = [solved(problem, 5) for problem in problems]
        methods = peers.round_one_cycle, peers.a_cycle_a_period, peers.insertion
        row(
            label(family, *arguments),
            *(each(map(method, problems)) for method in methods),
            each(result.cost for result in results),
            each(result.lower_bound for result in results),
        )


def docks():
    columns = "Cover, then PyVRP for 20 s", "Insertion", "exact in 5 s", "in 30 s", "Its bound"
    heading("Sensors with docks", "Problem", *columns)
    for *arguments, seeds in (
        (500, 25, 14400, SEEDS),
        (1000, 100, 14400, SEEDS),
        (1000, 100, 86400, SEEDS),
        (1000, 100, 3600, SEEDS[:2]),
        (2000, 200, 14400, SEEDS[:2]),
    ):
        problems = [families.docks(*arguments, seed) for seed in seeds]
        results = [solved(problem, 30) for problem in problems]
        row(
            label(families.docks, *arguments),
            each(peers.cover_then_pyvrp(problem, 20) for problem in problems),
            each(map(peers.insertion, problems)),
            each(min(at.cost for at in r.history if at.runtime <= 5) for r in results),
            each(result.cost for result in results),
            each(result.lower_bound for result in results),
        )


def gaps():
    heading(
        "Proved gaps", "Problem", "Gap asked", "Proved", "Slowest", "Cost", "Bound", "Widest gap"
    )
    for aim, or_a_sensor, family, *arguments in (
        (0.03, True, families.tree, 300, 600, True),
        (0.03, True, families.tree, 1000, 2400, True),
        (0.03, True, families.tree, 5000, 2400, True),
        (0.05, False, families.short_fleet, 300, 600, False),
        (0.05, False, families.short_fleet, 2000, 1200, False),
        (0.05, False, families.short_fleet, 300, 600, True),
        (0.05, False, families.short_fleet, 1000, 2400, True),
        (0.05, False, families.short_fleet, 2000, 2400, True),
        (0.1, True, families.plane, 2000, 600, False),
        (0.1, True, families.villages, 2000, 600, False),
        (0.1, True, families.grid, 2000, 600, False),
        (0.1, True, families.streets, 2000, 600, False),
        (0.1, True, families.tied_tree, 1000, 1200, False),
        (0.2, False, families.plane, 1000, 1200, True),
        (0.2, False, families.plane, 5000, 2400, True),
        (0.2, False, families.villages, 2000, 1800, True),
        (0.2, False, families.grid, 2000, 1800, True),
        (0.2, False, families.streets, 2000, 2400, True),
        (0.2, False, families.tied_tree, 1000, 3600, True),
    ):
        enough = within(aim, or_a_sensor)
        results = [solved(family(*arguments, seed), 30, enough) for seed in SEEDS]
        row(
            label(family, *arguments),
            f"{aim:.0%}" + (" or 1" if or_a_sensor else ""),
            f"{sum(map(enough, results))} of {len(results)}",
            seconds(max(result.runtime for result in results)),
            each(result.cost for result in results),
            each(result.lower_bound for result in results),
            f"{max(result.gap for result in results):.1%}",
        )


def _measure(family, arguments, options, time_limit):
    result = sc.solve(family(*arguments, **options), time_limit=time_limit)
    memory = peak_memory()
    assert sc.check(result).ok
    first = next(at.runtime for at in result.history if at.cost < math.inf and at.lower_bound > 0)
    return replace(result, problem=None, plan=None), result.cost, first, memory


def measured(family, *arguments, time_limit=60, **options):
    return in_a_process(_measure, family, arguments, options, time_limit)


def scaling():
    def quickest(family, size, dwell):
        runs = [measured(family, size, 1200, False, seed, dwells=dwell) for seed in SEEDS]
        assert all(result.status == "optimal" for result, *_ in runs)
        return min(runs, key=lambda run: run[0].runtime)

    columns = "Problem", "100,000 POIs", "1,000,000", "Ratio", "Memory"
    heading("Trees and rings, proved; best of 3", *columns)
    for family in (families.tree, families.ring):
        for dwell in (0, 10):
            runs = [quickest(family, size, dwell) for size in (10**5, 10**6)]
            small, large = (result.runtime for result, *_ in runs)
            figures = (
                seconds(small),
                seconds(large),
                f"{large / small:.1f}",
                f"{runs[1][3]:.2f} GiB",
            )
            row(f"{family.__name__}, dwell {dwell} s", *figures)


def large():
    columns = "Plan and bound by", "Stops at", "Cost", "Bound", "Memory"
    heading("Large problems with batteries", "Problem", *columns)
    for family, *arguments in (
        (families.tree, 10_000, 1e7, False),
        (families.plane, 100_000, 14400, True),
        (families.grid, 100_000, 14400, True),
    ):
        result, cost, first, memory = measured(
            family, *arguments, 1, sensor=families.DOCKED, time_limit=55
        )
        times = seconds(first), seconds(result.runtime)
        row(
            label(family, *arguments),
            *times,
            each([cost]),
            each([result.lower_bound]),
            f"{memory:.2f} GiB",
        )


def sites():
    heading("Priced sites, in up to 30 s", "Problem", "Cost", "Bound", "Gaps", "Within 15% or 1")
    close = within(0.15)
    for arguments, seeds in (
        ((300, 100, 14400), (2, 3, 4)),
        ((600, 200, 14400), (1, 3, 4)),
        ((1000, 300, 14400), SEEDS),
        ((2000, 600, 14400), SEEDS),
        ((2000, 600, 86400), SEEDS),
        ((1000, 300, 7200), SEEDS),
    ):
        results = [solved(families.priced(*arguments, seed), 30, close) for seed in seeds]
        row(
            label(families.priced, *arguments),
            each(result.cost for result in results),
            each(result.lower_bound for result in results),
            ", ".join(f"{result.gap:.0%}" for result in results),
            f"{sum(map(close, results))} of {len(results)}",
        )
    heading("Where only reach limits the plan", "Problem", "Cost", "Bound", "Slowest")
    farther = [replace(families.DOCKED, endurance=3000)]
    problems = [families.priced(10_000, 1000, 1e7, seed).replace(fleet=farther) for seed in SEEDS]
    results = [solved(problem, 30) for problem in problems]
    costs, bounds = zip(*((result.cost, result.lower_bound) for result in results), strict=True)
    slowest = seconds(max(result.runtime for result in results))
    row(label(families.priced, 10_000, 1000, 1e7), each(costs), each(bounds), slowest)


def release_2():
    """Each run goes on until it stops by itself, so that both do the same counted work."""
    heading("Beside release 2", "Problem", "Its costs", "Costs now", "Time, as a share of its")
    with earlier.Solver(earlier.RELEASE_2) as before, earlier.Solver() as now:
        for family, *arguments in (
            (families.plane, 100, 120, True),
            (families.streets, 100, 600, True),
            (families.tree, 300, 600, True),
            (families.docks, 200, 60, 3600),
            (families.short_fleet, 100, 300, True),
        ):
            name = f"tour_instances.{family.__name__}"
            runs = [
                [solver.solve(name, [*arguments, seed]) for solver in (before, now)]
                for seed in SEEDS
            ]
            costs = [each([pair[side]["cost"] for pair in runs]) for side in (0, 1)]
            old, new = (sum(pair[side]["runtime"] for pair in runs) for side in (0, 1))
            row(label(family, *arguments), *costs, f"{new / old:.2f}")


PARTS = {part.__name__: part for part in (baselines, docks, gaps, scaling, large, sites, release_2)}

if __name__ == "__main__":
    machine("pyvrp")
    for name in sys.argv[1:] or PARTS:
        PARTS[name]()
