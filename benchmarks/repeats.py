"""Repeated visits, beside plans with one visit a lap. Name some parts to run only those.

`check` works every wait out again from the flights, with none of the solver's code.
"""

import sys

import numpy as np
import tour_instances as families
from lines import DATA
from report import heading, machine, row, seconds
from tours import SEEDS, each, label, solved, within

import sweepcov as sc

HOUR, DAY = 3600, 86_400
REAL = {
    "Walker": ("river_walker.gpkg", 250),
    "Katsina": ("power_katsina_33kv.shp", 250),
    "ky4": ("water_ky4_pipes.geojson", 500),
    "New Hope": ("river_new_hope.gpkg", 1000),
}


def star(periods):
    """A visit to any point and back to the hub takes 1."""
    spokes = sc.Network([(0, point + 1, 0.5) for point in range(len(periods))])
    rest = {"pois": range(1, len(periods) + 1), "bases": [0], "penalty": sc.OnTime()}
    return sc.TourProblem(spokes, periods, [sc.SensorType(1, None)], repeat=True, **rest)


def real(name, draw):
    """A POI at each junction and at the spacing. One in thirty is due every 2 h, the rest daily."""
    file, spacing = REAL[name]
    pois = sc.io.read_network(DATA / "networks" / file, every=spacing, dwell=20)
    junctions = np.flatnonzero(np.bincount(pois.space.ends.ravel()) > 2)
    places = np.union1d(pois.pois, junctions)
    due = np.where(np.random.default_rng(draw).random(len(places)) < 1 / 30, 2 * HOUR, DAY)
    rest = {"pois": places, "dwells": 20, "penalty": sc.OnTime(), "repeat": True}
    return sc.TourProblem(pois.space, due, [families.DOCKED], **rest)


def flying_hours(result):
    return 168 * sum(flight.duration / flight.every for flight in result.plan.schedule(rest=True))


def stars():
    heading("Stars", "Periods", "One visit a lap", "With repeats", "Time")
    for periods in ((2, 4, 4), (2, 4, 8, 8), (3, 3, 6, 6), (4, 4, 6, 6, 6), (3, 4, 5, 8)):
        once, repeated = solved(star(periods).replace(repeat=False), 10), solved(star(periods), 10)
        row(periods, each([once.cost]), each([repeated.cost]), seconds(repeated.runtime))


def urgent():
    heading("Two periods, in 30 s", "Problem", "Sensors", "Bound", "Within 35% or 1")
    for arguments, seeds in (
        ((300, 100, HOUR, 4 * HOUR), [1]),
        ((600, 200, 2 * HOUR, DAY), [2]),
        ((600, 200, 2 * HOUR, 12 * HOUR), [4]),
        ((1000, 300, 3 * HOUR, DAY), [5]),
        ((300, 100, HOUR, 4 * HOUR), (2, 3, 4)),
        ((1000, 300, 2 * HOUR, DAY), SEEDS),
        ((2000, 600, HOUR, 12 * HOUR), SEEDS),
    ):
        results = [solved(families.urgent(*arguments, seed), 30) for seed in seeds]
        row(
            label(families.urgent, *arguments),
            each(result.cost for result in results),
            each(result.lower_bound for result in results),
            f"{sum(map(within(0.35), results))} of {len(results)}",
        )


def _beside_one_visit(name, problems):
    once = [solved(problem.replace(repeat=False), 30) for problem in problems]
    repeated = [solved(problem, 30) for problem in problems]
    before, after = (sum(result.cost for result in own) for own in (once, repeated))
    hours = sum(map(flying_hours, repeated)) / sum(map(flying_hours, once))
    row(
        name,
        *(each(result.cost for result in own) for own in (once, repeated)),
        each(result.lower_bound for result in repeated),
        f"{1 - after / before:.0%}",
        f"{1 - hours:.0%}",
    )
    return before, after


COLUMNS = "One visit a lap", "With repeats", "Bound", "Sensors saved", "Flying hours saved"


def networks():
    heading("Real networks, in 30 s", "Network", *COLUMNS)
    totals = [_beside_one_visit(name, [real(name, draw) for draw in (1, 2)]) for name in REAL]
    before, after = np.sum(totals, axis=0)
    row("All", f"{before:.0f}", f"{after:.0f}", "", f"{1 - after / before:.0%}", "")


def periods():
    heading("Several periods on 600 poles, in 30 s", "Periods in hours", *COLUMNS)
    for hours, odds in (
        ((1, 4, 24), (0.02, 0.1, 0.88)),
        ((1, 4, 24, 168), (0.02, 0.08, 0.3, 0.6)),
        ((1.5, 5, 14, 48, 168), (0.02, 0.05, 0.13, 0.3, 0.5)),
    ):
        problems = [
            families.urgent(600, 200, 1, 1, seed).replace(
                periods=HOUR * np.random.default_rng(seed).choice(hours, 600, p=odds)
            )
            for seed in (1, 2)
        ]
        _beside_one_visit(each(hours), problems)


PARTS = {part.__name__: part for part in (stars, urgent, networks, periods)}

if __name__ == "__main__":
    machine()
    for name in sys.argv[1:] or PARTS:
        PARTS[name]()
